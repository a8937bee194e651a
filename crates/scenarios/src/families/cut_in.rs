//! A slower vehicle that moves into the ego's lane close ahead.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "cut-in", revision 1, VARIED, "A slower vehicle cuts in close ahead";
    /// The ego's speed at the start.
    speed_mps = 12.0..=38.0 within 1.0..=50.0;
    /// The share of the grip that slowing to its speed takes.
    brake_demand = 0.25..=0.95 within 0.05..=3.0;
    /// Its speed over the ego's.
    speed_ratio = 0.45..=0.85 within 0.1..=0.98;
    /// How long its lane change takes.
    change_s = 1.5..=4.0 within 0.5..=10.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let other_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - other_mps;
    // A fifth of the way through, it has moved a third of a metre and its intent is plain.
    let unnoticed_m = 0.2 * values.change_s * closing_mps;
    let gap_m = unnoticed_m + stage.braking_gap_m(closing_mps, values.brake_demand);
    let other = Vehicle::new("cutting-in", stage.kind(), stage.side_lane, other_mps)
        .ahead(gap_m + 2.0 * closing_mps);
    stage.add(other.changing_to(stage.ego_lane, Trigger::GapBelow(gap_m), values.change_s));
    stage.duration_s = 8.0 + 2.0 * gap_m / closing_mps;
}
