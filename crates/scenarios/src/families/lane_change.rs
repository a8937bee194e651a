//! A commanded lane change. The gap may have to be reached first, or let go by.

use lanebench_core::ActorKind;

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "lane-change", revision 1, VARIED, "Change lanes on command, into a column of traffic";
    /// The ego's speed at the start.
    speed_mps = 5.0..=40.0 within 1.0..=50.0;
    /// The mean time gap in the target lane.
    gap_s = 1.2..=3.5 within 0.5..=20.0;
    /// The target lane's speed over the ego's.
    speed_ratio = 0.8..=1.1 within 0.2..=1.5;
    /// The time gap to the ego's leader.
    headway_s = 1.0..=3.0 within 0.2..=20.0;
    /// The time that the ego has to get there.
    deadline_s = 7.0..=16.0 within 1.0..=40.0, whole;
}

fn arrange(values: Values, stage: &mut Stage) {
    let flow = Flow::steady(values.speed_ratio * stage.speed_mps, values.gap_s);
    stage.add_column(stage.side_lane, 3, 3, flow);
    let leader = Vehicle::new("leader", ActorKind::Car, stage.ego_lane, stage.speed_mps);
    stage.add(leader.ahead(stage.following_gap_m(values.headway_s)));
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = values.deadline_s;
}
