//! A commanded change in front of a stopped car, as in Li 2019 and Li 2025's static conditions.

use crate::generate::{Stage, Vehicle, family};

family! {
    "near-obstacle", revision 1, SLIPPERY_TRACK, "Change lanes round a stopped car that is ever nearer";
    /// The ego's speed at the start.
    speed_mps = 10.0..=35.0 within 1.0..=50.0;
    /// The gap to the stopped car, as a time at the ego's speed.
    headway_s = 0.8..=4.0 within 0.1..=10.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let obstacle = Vehicle::new("obstacle", stage.kind(), stage.ego_lane, 0.0);
    stage.add(obstacle.ahead(values.headway_s * stage.speed_mps));
    stage.target_lane = Some(stage.side_lane);
    // Long enough to brake hard first, and to pass after that.
    stage.duration_s = 12.0 + stage.stopping_s();
}
