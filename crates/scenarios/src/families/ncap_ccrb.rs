//! Euro NCAP's car-to-car rear braking test, after the ranges of vectorgrp/OSC-NCAP-scenarios.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "ncap-ccrb", revision 1, TEST_TRACK, "Euro NCAP CCRb: the car ahead brakes";
    /// The ego's speed at the start.
    speed_mps = 13.889..=13.889 within 1.0..=50.0;
    /// Whether the gap is 40 m (1) or 12 m (0).
    far = 0.0..=1.0 within 0.0..=1.0, whole;
    /// Whether the car ahead brakes at 6 m/s² (1) or 2 m/s² (0).
    hard = 0.0..=1.0 within 0.0..=1.0, whole;
}

fn arrange(values: Values, stage: &mut Stage) {
    let gap_m = [12.0, 40.0][values.far as usize];
    let brake_mps2 = [2.0, 6.0][values.hard as usize];
    let target = Vehicle::new("target", stage.kind(), stage.ego_lane, stage.speed_mps).ahead(gap_m);
    // It brakes at once, or a planner would first open the gap that the test prescribes.
    stage.add(target.stopping(Trigger::Time(0.0), 0.0, brake_mps2));
    stage.end_after_stop(0.0, gap_m, brake_mps2);
}
