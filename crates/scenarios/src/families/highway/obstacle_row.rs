//! Three obstacles in poor sight, each of which closes one lane or the other.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{EGO_WIDTH_M, Stage, Vehicle, family};

family! {
    "obstacle-row", revision 2, TWO_LANES, "Weave past three obstacles that come into sight one by one, in either lane";
    /// The ego's speed at the start.
    speed_mps = 8.0..=28.0 within 1.0..=50.0;
    /// The sum of 1, 2 and 4 for the first, second and third that lie in the side lane, not the ego's.
    twist = 0.0..=7.0 within 0.0..=7.0, whole;
    /// The share of the grip that each swerve takes at full speed.
    steer_demand = 0.35..=0.8 within 0.01..=2.0;
    /// The width of each obstacle.
    width_m = 1.2..=2.2 within 0.2..=3.0;
    /// How far each lies off its lane's centre, towards the other lane.
    offset_m = 0.0..=1.0 within -1.0..=1.5;
}

const ROWS: u8 = 3;

fn arrange(values: Values, stage: &mut Stage) {
    let sideways_m = 0.5 * (EGO_WIDTH_M + values.width_m) + values.offset_m + 0.3;
    let sight_m = 3.0 + stage.steering_gap_m(stage.speed_mps, sideways_m, values.steer_demand);
    let mut gap_m = sight_m + 1.5 * stage.speed_mps;
    for row in 0..ROWS {
        let lane = [stage.ego_lane, stage.side_lane][usize::from(values.twist as u8 >> row & 1)];
        let obstacle =
            Vehicle::new(format!("obstacle-{}", row + 1), ActorKind::Obstacle, lane, 0.0);
        let obstacle = obstacle.sized(1.0, values.width_m).ahead(gap_m);
        let inwards = if lane == stage.ego_lane { stage.side() } else { -stage.side() };
        let obstacle = obstacle.offset(inwards * values.offset_m);
        stage.add(obstacle.hidden_until(Trigger::GapBelow(sight_m)));
        gap_m += sight_m + 4.0 + 0.5 * stage.speed_mps;
    }
    stage.duration_s = 5.0 + gap_m / stage.speed_mps;
}
