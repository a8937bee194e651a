//! UN R157's cut-in, after the ranges of asam-oss/OSC-ALKS-scenarios.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "r157-cut-in", revision 1, TEST_TRACK, "UN R157: a slower vehicle cuts in";
    /// The ego's speed at the start.
    speed_mps = 5.556..=16.667 within 1.0..=50.0;
    /// How much slower the other vehicle is, though it keeps at least 10 km/h.
    closing_mps = 2.778..=13.889 within 0.0..=40.0;
    /// The gap at which it starts to cut in.
    gap_m = 0.0..=60.0 within 0.0..=200.0;
    /// Its peak speed sideways.
    lateral_mps = 0.5..=3.0 within 0.2..=5.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let other_mps = (stage.speed_mps - values.closing_mps).max(10.0 / 3.6);
    let closing_mps = (stage.speed_mps - other_mps).max(0.0);
    stage.driven.push(("closing_mps", closing_mps));
    let change_s = stage.lane_change_s(values.lateral_mps);
    let other = Vehicle::new("cutting-in", stage.kind(), stage.side_lane, other_mps)
        .ahead(values.gap_m + 2.0 * closing_mps);
    stage.add(other.changing_to(stage.ego_lane, Trigger::GapBelow(values.gap_m), change_s));
    stage.duration_s = 8.0 + change_s.max(values.gap_m / closing_mps.max(1.0));
}
