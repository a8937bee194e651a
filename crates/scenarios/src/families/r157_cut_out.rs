//! UN R157's cut-out, after the ranges of asam-oss/OSC-ALKS-scenarios.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "r157-cut-out", revision 1, TEST_TRACK, "UN R157: the leader cuts out before a stopped car";
    /// The ego's speed at the start.
    speed_mps = 1.389..=16.667 within 1.0..=50.0;
    /// From the leader to the stopped car as the cut-out starts, if the leader clears it in that.
    gap_m = 10.0..=100.0 within 1.0..=300.0;
    /// Its peak speed sideways.
    lateral_mps = 0.5..=3.0 within 0.2..=5.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let (speed_mps, change_at_s) = (stage.speed_mps, 1.0);
    let change_s = stage.lane_change_s(values.lateral_mps);
    let leader_gap_m = 2.0 * speed_mps;
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, speed_mps)
        .ahead(leader_gap_m)
        .changing_to(stage.side_lane, Trigger::Time(change_at_s), change_s);
    let ahead_m = values.gap_m.max(0.65 * change_s * speed_mps);
    stage.driven.push(("gap_m", ahead_m));
    let gap_m = leader_gap_m + leader.length_m() + change_at_s * speed_mps + ahead_m;
    stage.add(leader);
    let stopped = Vehicle::new("stopped", ActorKind::Car, stage.ego_lane, 0.0).ahead(gap_m);
    stage.add(stopped.hidden_until(Trigger::Time(change_at_s + 0.5 * change_s)));
    // Stopping is a full answer, so the episode ends before it counts as standing about.
    stage.duration_s = 3.0 + gap_m / speed_mps;
}
