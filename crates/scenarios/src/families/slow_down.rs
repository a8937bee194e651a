//! Slow vehicles in every lane. A lane change only moves the problem.

use lanebench_core::ActorKind;

use crate::generate::{Stage, Vehicle, family};

family! {
    "slow-down", revision 1, VARIED, "Slow down, as every lane is taken";
    /// The ego's speed at the start.
    speed_mps = 12.0..=40.0 within 1.0..=50.0;
    /// The share of the grip that slowing to their speed takes.
    brake_demand = 0.2..=0.9 within 0.05..=3.0;
    /// The slow vehicles' speed over the ego's.
    speed_ratio = 0.0..=0.6 within 0.0..=0.95;
    /// How much further on the vehicles in the other lanes are.
    stagger_m = -2.0..=8.0 within -20.0..=100.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let slow_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - slow_mps;
    let gap_m = stage.braking_gap_m(closing_mps, values.brake_demand);
    stage.add(Vehicle::new("slow", stage.kind(), stage.ego_lane, slow_mps).ahead(gap_m));
    for lane in stage.other_lanes() {
        let beside = Vehicle::new(format!("beside-{lane}"), ActorKind::Car, lane, slow_mps);
        stage.add(beside.ahead(gap_m + values.stagger_m));
    }
    stage.duration_s = 6.0 + 2.0 * gap_m / closing_mps;
}
