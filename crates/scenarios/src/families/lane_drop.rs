//! The ego's lane ends, and the one beside it carries traffic.

use crate::generate::{Flow, Stage, family};

family! {
    "lane-drop", revision 1, VARIED, "Merge into traffic before the lane ends";
    /// The ego's speed at the start.
    speed_mps = 8.0..=33.0 within 1.0..=50.0;
    /// The time in which the ego would reach the end, if it can stop in that.
    reach_s = 3.5..=9.0 within 1.0..=30.0;
    /// The mean time gap in the lane that goes on.
    gap_s = 1.3..=3.5 within 0.5..=20.0;
    /// That lane's speed over the ego's.
    speed_ratio = 0.75..=1.15 within 0.2..=1.5;
}

fn arrange(values: Values, stage: &mut Stage) {
    let stopping_m = stage.braking_gap_m(stage.speed_mps, 0.6);
    let end_m = 5.0 + stopping_m.max(values.reach_s * stage.speed_mps);
    stage.end_ego_lane(end_m);
    let flow = Flow::steady(values.speed_ratio * stage.speed_mps, values.gap_s);
    stage.add_column(stage.side_lane, 2, 3, flow);
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 10.0 + end_m / stage.speed_mps;
}
