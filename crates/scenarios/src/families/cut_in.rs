//! A slower vehicle that moves into the ego's lane close ahead.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "cut-in", revision 1, VARIED, "A slower vehicle cuts in close ahead";
    /// The ego's speed at the start.
    speed_mps = 12.0..=38.0 within 1.0..=50.0;
    /// The share of the grip that slowing to its speed takes.
    brake_demand = 0.55..=1.1 within 0.05..=3.0;
    /// Its speed over the ego's.
    speed_ratio = 0.35..=0.8 within 0.1..=0.98;
    /// How long its lane change takes, if the grip allows that.
    change_s = 1.5..=3.5 within 0.5..=10.0;
    /// The share of the grip that it then brakes with, down to half its speed.
    brake_share = 0.0..=0.5 within 0.0..=1.0, usually(0.0);
}

fn arrange(values: Values, stage: &mut Stage) {
    let change_s = stage.within_grip_s(values.change_s);
    let other_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - other_mps;
    // A fifth of the way through, it has moved a third of a metre and its intent is plain.
    let unnoticed_m = 0.2 * change_s * closing_mps;
    let gap_m = unnoticed_m + stage.braking_gap_m(closing_mps, values.brake_demand);
    let cut = Trigger::GapBelow(gap_m);
    let mut other = Vehicle::new("cutting-in", stage.kind(), stage.side_lane, other_mps)
        .ahead(gap_m + 2.0 * closing_mps)
        .changing_to(stage.ego_lane, cut, change_s);
    if values.brake_share > 0.0 {
        let rate_mps2 = values.brake_share * stage.grip_mps2();
        let slow_down = Action::Speed { target_mps: 0.5 * other_mps, rate_mps2 };
        other = other.on(cut, 0.75 * change_s, slow_down);
    }
    stage.add(other);
    // It takes the lane that the other leaves, so a swerve there is not free.
    let follower = Vehicle::new("follower", ActorKind::Car, stage.side_lane, stage.speed_mps);
    stage.add(follower.behind(stage.following_gap_m(0.5)).reactive());
    stage.duration_s = 8.0 + 2.0 * gap_m / closing_mps;
}
