//! The leader leaves the lane, and uncovers a stopped vehicle.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "cut-out", revision 1, VARIED, "The leader swerves away and reveals a stopped vehicle";
    /// The ego's speed at the start.
    speed_mps = 12.0..=36.0 within 1.0..=50.0;
    /// The share of the grip that stopping after the reveal takes.
    brake_demand = 0.5..=1.6 within 0.05..=3.0;
    /// The time gap to the leader.
    headway_s = 0.7..=1.5 within 0.1..=20.0;
    /// How long its lane change takes, if the grip allows that.
    change_s = 1.5..=3.0 within 0.5..=10.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let change_s = stage.within_grip_s(values.change_s);
    let (speed_mps, change_at_s) = (stage.speed_mps, 1.5);
    let leader_gap_m = stage.following_gap_m(values.headway_s);
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, speed_mps)
        .ahead(leader_gap_m)
        .changing_to(stage.side_lane, Trigger::Time(change_at_s), change_s);
    // The view is free halfway through the change, and the leader is clear after three quarters.
    let reveal_s = change_at_s + 0.5 * change_s;
    let clear_m = leader_gap_m + leader.length_m() + 0.25 * change_s * speed_mps + 1.0;
    let reveal_m = stage.braking_gap_m(speed_mps, values.brake_demand).max(clear_m);
    stage.add(leader);
    let stopped = Vehicle::new("stopped", ActorKind::Car, stage.ego_lane, 0.0)
        .ahead(reveal_m + reveal_s * speed_mps);
    stage.add(stopped.hidden_until(Trigger::Time(reveal_s)));
    stage.duration_s = reveal_s + 5.0 + 2.0 * reveal_m / speed_mps;
}
