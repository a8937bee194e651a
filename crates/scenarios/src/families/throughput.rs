//! Plain reactive traffic, for measuring the harness's speed.

use crate::generate::{Flow, Stage, family};

family! {
    "throughput", revision 1, TEST_TRACK, "Reactive traffic for 20 s, for speed measurements";
    /// The ego's speed at the start.
    speed_mps = 20.0..=30.0 within 1.0..=50.0;
    /// The number of other vehicles.
    vehicles = 8.0..=8.0 within 0.0..=800.0, whole;
}

fn arrange(values: Values, stage: &mut Stage) {
    stage.desired_speed_mps = 1.1 * stage.speed_mps;
    let flow =
        Flow { speed_spread: 0.2, changes_lanes: true, ..Flow::steady(stage.speed_mps, 2.2) };
    stage.fill_lanes(values.vehicles as usize, flow);
    stage.duration_s = 20.0;
}
