//! Euro NCAP's car-to-car rear stationary test, after the ranges of vectorgrp/OSC-NCAP-scenarios.

use crate::generate::{Stage, Vehicle, family};

family! {
    "ncap-ccrs", revision 1, TEST_TRACK, "Euro NCAP CCRs: a stopped car ahead";
    /// The ego's speed at the start.
    speed_mps = 2.778..=13.889 within 1.0..=50.0;
    /// The time in which the ego would reach it.
    reach_s = 4.0..=4.0 within 0.5..=30.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let target = Vehicle::new("target", stage.kind(), stage.ego_lane, 0.0);
    stage.add(target.ahead(values.reach_s * stage.speed_mps));
    // Stopping is a full answer, so the episode ends before it counts as standing about.
    stage.duration_s = 3.0 + values.reach_s;
}
