//! Obstacles that close the ego's side of the road and the other side in turn.

use crate::generate::{Stage, Vehicle, family};

family! {
    "obstacle-row", revision 1, VARIED, "Weave through several obstacles in a row";
    /// The ego's speed at the start.
    speed_mps = 6.0..=28.0 within 1.0..=50.0;
    /// The share of the grip that weaving at full speed takes.
    steer_demand = 0.08..=0.5 within 0.01..=2.0;
    /// How many times the way is closed.
    rows = 2.0..=4.0 within 1.0..=20.0, whole;
}

fn arrange(values: Values, stage: &mut Stage) {
    // The sharpest S that shifts by one lane accelerates sideways for half its time, then brakes.
    let shift_s = 2.0 * (stage.lane_width_m() / (values.steer_demand * stage.grip_mps2())).sqrt();
    let free_m = 8.0 + shift_s * stage.speed_mps;
    let mut gap_m = free_m.max(stage.braking_gap_m(stage.speed_mps, 0.6));
    let is_on_ego_side =
        |lane: usize, stage: &Stage| lane.abs_diff(stage.ego_lane) < lane.abs_diff(stage.side_lane);
    for row in 0..values.rows as usize {
        for lane in stage.lanes() {
            if is_on_ego_side(lane, stage) == (row % 2 == 0) {
                let id = format!("obstacle-{}", stage.vehicle_count() + 1);
                stage.add(Vehicle::new(id, stage.kind(), lane, 0.0).ahead(gap_m));
            }
        }
        gap_m += stage.kind().usual_size_m().0 + free_m;
    }
    stage.duration_s = 3.0 + gap_m / stage.speed_mps;
}
