//! A slow vehicle ahead. The ego is to end in the lane that it started in.

use lanebench_core::ActorKind;

use crate::generate::{Stage, Vehicle, family};

family! {
    "overtake", revision 1, VARIED, "Overtake a slow vehicle and return to the lane";
    /// The ego's speed at the start.
    speed_mps = 12.0..=38.0 within 1.0..=50.0;
    /// The slow vehicle's speed over the ego's.
    speed_ratio = 0.35..=0.75 within 0.0..=0.95;
    /// The time in which the ego would reach it.
    reach_s = 3.0..=8.0 within 0.5..=30.0;
    /// How far behind the vehicle in the side lane starts, in time.
    passer_gap_s = 0.2..=4.0 within 0.0..=20.0;
    /// Its speed over the ego's.
    passer_ratio = 1.0..=1.25 within 0.2..=1.5;
}

fn arrange(values: Values, stage: &mut Stage) {
    let slow_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - slow_mps;
    let gap_m = (values.reach_s * closing_mps).max(stage.braking_gap_m(closing_mps, 0.7));
    stage.add(Vehicle::new("slow", stage.kind(), stage.ego_lane, slow_mps).ahead(gap_m));
    let passer_mps = values.passer_ratio * stage.speed_mps;
    let passer = Vehicle::new("passer", ActorKind::Car, stage.side_lane, passer_mps);
    stage.add(passer.behind(values.passer_gap_s * stage.speed_mps).reactive());
    stage.target_lane = Some(stage.ego_lane);
    stage.duration_s = 16.0 + gap_m / closing_mps;
}
