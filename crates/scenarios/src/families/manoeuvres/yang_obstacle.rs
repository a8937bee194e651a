//! Yang's two scenes: at 60 km/h, a car 50 m ahead that stands or drives at 40 km/h.

use crate::generate::{Stage, Vehicle, family};

family! {
    "yang-obstacle", revision 1, WIDE_TRACK, "Change lanes round a stopped or slower car, around Yang's two scenes";
    /// The ego's speed at the start.
    speed_mps = 12.0..=22.0 within 1.0..=50.0;
    /// The gap to the car ahead.
    gap_m = 25.0..=75.0 within 1.0..=300.0;
    /// Its speed over the ego's.
    leader_ratio = 0.0..=0.8 within 0.0..=1.0, usually(0.0);
}

fn arrange(values: Values, stage: &mut Stage) {
    let speed_mps = values.leader_ratio * stage.speed_mps;
    stage
        .add(Vehicle::new("obstacle", stage.kind(), stage.ego_lane, speed_mps).ahead(values.gap_m));
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 15.0;
}
