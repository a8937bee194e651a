//! A truck has stopped in the next lane, perhaps to let someone cross in front of it.

use std::f64::consts::FRAC_PI_2;

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "waved-across", revision 1, TWO_LANES, "Pass a truck that has stopped in the next lane, from behind which someone may step";
    /// The ego's speed at the start.
    speed_mps = 8.0..=16.0 within 1.0..=50.0;
    /// They stop at the truck's corner (0), cross (1), or freeze in the ego's lane (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The share of the grip that stopping takes as they pass the truck's corner.
    brake_demand = 0.6..=1.1 within 0.05..=3.0;
    /// When they set off, if the ego keeps its speed.
    wait_s = 2.5..=6.0 within 0.0..=20.0;
}
twists!(StopsAtCorner, Crosses, Freezes);

/// How far from the kerb they start.
const SETBACK_M: f64 = 0.5;
const FREEZE_S: f64 = 2.5;

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let (speed_mps, width_m, side) = (stage.speed_mps, stage.lane_width_m(), stage.side());
    let truck = Vehicle::new("truck", ActorKind::Truck, stage.side_lane, 0.0);
    let to_corner_m = SETBACK_M + 0.5 * (width_m + truck.width_m());
    let (to_ego_m, across_m) = (SETBACK_M + 1.5 * width_m, SETBACK_M + 2.0 * width_m + 1.5);
    let (corner_gap_m, rate_mps2) =
        (stage.braking_gap_m(speed_mps, values.brake_demand), stage.grip_mps2().min(3.0));
    // At this pace they meet an ego that does nothing.
    let walk_mps = ((to_ego_m - to_corner_m) * speed_mps / corner_gap_m).clamp(0.8, 3.0);
    let set_off_m =
        corner_gap_m + speed_mps * (to_corner_m / walk_mps + 0.5 * walk_mps / rate_mps2);
    let (set_off, gap_m) = (Trigger::GapBelow(set_off_m), set_off_m + values.wait_s * speed_mps);
    let person = Vehicle::new("person", ActorKind::Pedestrian, stage.side_lane, 0.0)
        .facing(-side * FRAC_PI_2)
        .ahead(gap_m)
        .offset(side * (0.5 * width_m + SETBACK_M));
    let walking = |person: Vehicle, distance_m, delay_s| {
        person.moving_by(distance_m, walk_mps, (set_off, delay_s), rate_mps2)
    };
    stage.add(match Twist::of(values.twist) {
        Twist::StopsAtCorner => walking(person, to_corner_m, 0.0),
        Twist::Crosses => walking(person, across_m, 0.0),
        Twist::Freezes => walking(
            walking(person, to_ego_m, 0.0),
            across_m - to_ego_m,
            to_ego_m / walk_mps + FREEZE_S,
        ),
    });
    let rear_m = gap_m - truck.length_m() - 1.5;
    stage.add(truck.ahead(rear_m));
    stage.add_follower(stage.ego_lane, 1.2);
    stage.duration_s = 10.0 + gap_m / speed_mps + width_m / walk_mps;
}
