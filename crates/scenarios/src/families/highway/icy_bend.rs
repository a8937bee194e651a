//! Ice that begins before a bend, where someone may already have come to grief.

use lanebench_core::{ActorKind, Change};

use crate::generate::{Stage, Vehicle, family};

family! {
    "icy-bend", revision 1, WINDING, "Slow for a bend on ice that begins before it, where a car may be stranded";
    /// The ego's speed at the start.
    speed_mps = 18.0..=30.0 within 1.0..=50.0;
    /// The bend is clear (0), or a car is stranded in the ego's lane (1) or the side lane (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The share of the ice's grip that the bend would take at that speed.
    steer_demand = 0.8..=1.7 within 0.1..=5.0;
    /// How long before the bend the ice begins, at that speed.
    run_up_s = 0.5..=4.0 within 0.0..=10.0;
}
twists!(Clear, StrandedAhead, StrandedBeside);

const LEAST_FRICTION: f64 = 0.08;

fn arrange(values: Values, stage: &mut Stage) {
    let speed_mps = stage.speed_mps;
    let ice = (stage.friction() * stage.bend() / values.steer_demand)
        .max(LEAST_FRICTION)
        .min(stage.friction());
    let ice_m = (2.5 * speed_mps).ceil();
    stage.road.straight_m = ice_m + values.run_up_s * speed_mps;
    stage.add_company(stage.far_lane());
    let stranded_m = (stage.road.straight_m + 4.0 * speed_mps).max(stage.sensor_range_m() + 30.0);
    let thaw_m = (stranded_m + 2.0 * speed_mps).ceil();
    stage.road.frictions = vec![
        Change { start_m: ice_m, value: ice },
        Change { start_m: thaw_m, value: stage.friction() },
    ];
    stage.duration_s = 12.0 + 1.3 * thaw_m / speed_mps;
    let lane = match Twist::of(values.twist) {
        Twist::Clear => return,
        Twist::StrandedAhead => stage.ego_lane,
        Twist::StrandedBeside => stage.side_lane,
    };
    let stranded =
        Vehicle::new("stranded", ActorKind::Car, lane, 0.0).facing(stage.random(-0.3, 0.3));
    stage.add(stranded.ahead(stranded_m));
}
