//! A cyclist at the kerb of a lane that may be wide enough to pass in.

use lanebench_core::actor::{Action, Trigger};
use lanebench_core::{ActorKind, Interval};

use crate::generate::{Stage, Vehicle, family};

family! {
    "cyclist", revision 1, TWO_LANES, "Pass a cyclist who may swerve, take the lane, turn across the road or fall";
    /// The ego's speed at the start.
    speed_mps = 11.0..=24.0 within 1.0..=50.0;
    /// The cyclist holds the line (0), swerves and returns (1), takes the lane (2), turns across (3), or falls (4).
    twist = 0.0..=4.0 within 0.0..=4.0, whole;
    /// The cyclist's speed over the ego's.
    speed_ratio = 0.2..=0.4 within 0.05..=0.9;
    /// How much wider than the other the ego's lane is.
    extra_width_m = 0.0..=1.8 within 0.0..=3.0, usually(0.0);
    /// The share of the grip that slowing takes once the cyclist moves over.
    brake_demand = 0.9..=1.4 within 0.05..=3.0;
    /// Whether the other lane is an oncoming one (1) or not (0).
    two_way = 0.0..=1.0 within 0.0..=1.0, whole;
    /// When the cyclist moves over, if the ego keeps its speed.
    wait_s = 2.0..=4.5 within 0.0..=20.0;
}
twists!(HoldsLine, Swerves, TakesLane, TurnsAcross, Falls);

/// From the kerb to the cyclist's centre.
const KERB_DISTANCE_M: f64 = 0.7;
/// The angle at which the cyclist crosses.
const CROSSING_RAD: f64 = 0.45;

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let across_m = stage.lanes().len() as f64 * stage.lane_width_m() + values.extra_width_m + 0.5;
    if values.two_way > 0.0 {
        stage.make_two_way();
    }
    stage.widen_ego_lane(values.extra_width_m);
    let cyclist_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - cyclist_mps;
    let near_m = 0.6 * closing_mps + stage.braking_gap_m(closing_mps, values.brake_demand);
    let (near, kerb_m) = (Trigger::GapBelow(near_m), stage.kerb_offset_m(KERB_DISTANCE_M));
    let gap_m = near_m + values.wait_s * closing_mps;
    let cyclist = Vehicle::new("cyclist", ActorKind::Cyclist, stage.ego_lane, cyclist_mps)
        .ahead(gap_m)
        .offset(kerb_m);
    let turn = |heading_rad| Action::Turn { heading_rad, duration_s: 1.0 };
    stage.add(match Twist::of(values.twist) {
        Twist::HoldsLine => cyclist,
        Twist::Swerves => cyclist
            .shifting(kerb_m + 1.2 * stage.side(), near, 0.0, 1.5)
            .shifting(kerb_m, near, 2.5, 2.0),
        Twist::TakesLane => cyclist.shifting(0.0, near, 0.0, 2.0),
        Twist::TurnsAcross => cyclist.on(near, 0.0, turn(stage.side() * CROSSING_RAD)).on(
            near,
            across_m / (cyclist_mps * CROSSING_RAD.sin()),
            turn(0.0),
        ),
        Twist::Falls => {
            cyclist.shifting(0.0, near, 0.0, 2.0).stopping(near, 1.5, 0.4 * stage.grip_mps2())
        }
    });
    stage.add_side_traffic(stage.speed_mps * (values.wait_s + near_m / closing_mps));
    stage.duration_s = (values.wait_s + 16.0 + near_m / closing_mps).ceil().min(40.0);
    if values.two_way > 0.0 {
        // Staying behind the cyclist does not get there.
        let goal_m = (gap_m + cyclist_mps * stage.duration_s + 15.0).ceil();
        stage.set_goal(stage.ego_lane, Interval::new(goal_m, goal_m + 100.0));
    }
}
