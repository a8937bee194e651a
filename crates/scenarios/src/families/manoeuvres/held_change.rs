//! A commanded lane change on an empty road, as in Bae et al. and Huang's comparison with `drn`.

use crate::generate::{Stage, family};

family! {
    "held-change", revision 1, TWO_LANE_TRACK, "Change lanes on command at a held speed";
    /// The ego's speed at the start.
    speed_mps = 10.0..=35.0 within 1.0..=50.0;
}

fn arrange(_: Values, stage: &mut Stage) {
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 15.0;
}
