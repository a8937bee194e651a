//! A slow vehicle ahead, and another further on in the side lane, so that the ego must pass and
//! then return. It is to end in the lane that it started in.

use lanebench_core::ActorKind;

use crate::generate::{Stage, Vehicle, family};

family! {
    "overtake", revision 1, VARIED, "Overtake a slow vehicle and return before the next one";
    /// The ego's speed at the start.
    speed_mps = 12.0..=38.0 within 1.0..=50.0;
    /// The slow vehicles' speed over the ego's.
    speed_ratio = 0.3..=0.7 within 0.0..=0.95;
    /// The time in which the ego would reach the first.
    reach_s = 2.5..=6.0 within 0.5..=30.0;
    /// The time that the ego would then have to return, before it reached the second.
    return_s = 2.5..=6.0 within 0.5..=60.0;
    /// How far behind a faster vehicle in the side lane starts, in time.
    passer_gap_s = 1.0..=5.0 within 0.0..=20.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let slow_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - slow_mps;
    let gap_m = (values.reach_s * closing_mps).max(stage.braking_gap_m(closing_mps, 0.7));
    let slow = Vehicle::new("slow", stage.kind(), stage.ego_lane, slow_mps).ahead(gap_m);
    let second_m = gap_m + slow.length_m() + 15.0 + values.return_s * closing_mps;
    stage.add(slow);
    stage.add(Vehicle::new("second", ActorKind::Car, stage.side_lane, slow_mps).ahead(second_m));
    let passer = Vehicle::new("passer", ActorKind::Car, stage.side_lane, 1.05 * stage.speed_mps);
    stage.add(passer.behind(values.passer_gap_s * stage.speed_mps).reactive());
    stage.target_lane = Some(stage.ego_lane);
    stage.duration_s = 6.0 + 1.2 * second_m / closing_mps;
}
