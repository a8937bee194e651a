//! Euro NCAP's car-to-car rear moving test, after the ranges of vectorgrp/OSC-NCAP-scenarios.

use crate::generate::{Stage, Vehicle, family};

family! {
    "ncap-ccrm", revision 1, TEST_TRACK, "Euro NCAP CCRm: a slow car ahead";
    /// The ego's speed at the start.
    speed_mps = 8.333..=22.222 within 1.0..=50.0;
    /// The speed of the car ahead.
    target_mps = 5.556..=5.556 within 0.0..=50.0;
    /// The time in which the ego would reach it.
    reach_s = 4.0..=4.0 within 0.5..=30.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let closing_mps = (stage.speed_mps - values.target_mps).max(1.0);
    let target = Vehicle::new("target", stage.kind(), stage.ego_lane, values.target_mps);
    stage.add(target.ahead(values.reach_s * closing_mps));
    stage.duration_s = 8.0 + values.reach_s;
}
