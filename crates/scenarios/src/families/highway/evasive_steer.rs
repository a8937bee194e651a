//! Lost load that the sensors pick up late, in either lane. With a vehicle alongside, the way
//! round it is within the lane.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{EGO_WIDTH_M, Stage, Vehicle, family};

family! {
    "evasive-steer", revision 2, HIGHWAY, "Swerve round lost load that is seen too late to brake for, if it is in the way";
    /// The ego's speed at the start.
    speed_mps = 20.0..=38.0 within 1.0..=50.0;
    /// It lies in the side lane (0), in the ego's (1), or in the ego's and further on in the side lane (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The share of the grip that the swerve takes.
    steer_demand = 0.3..=0.62 within 0.02..=2.0;
    /// Beside the ego is nobody (0), a car (1) or a motorcycle (2).
    beside = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The share of the ego's width that the load covers; with someone beside, of its room in the lane.
    overlap = 0.5..=1.0 within 0.0..=1.0;
    /// When the ego comes within sight of it.
    wait_s = 1.5..=4.0 within 0.0..=20.0;
}
twists!(Side, Own, OwnThenSide);

const LOAD_WIDTH_M: f64 = 1.2;
const CLEARANCE_M: f64 = 0.25;
/// A smaller swerve is hardly quicker, as the vehicle takes time to respond.
const LEAST_SWERVE_M: f64 = 1.6;

fn arrange(values: Values, stage: &mut Stage) {
    let (own, side, speed_mps) = (stage.ego_lane, stage.side_lane, stage.speed_mps);
    let lanes: &[usize] = match Twist::of(values.twist) {
        Twist::Side => &[side],
        Twist::Own => &[own],
        Twist::OwnThenSide => &[own, side],
    };
    let beside = [None, Some(ActorKind::Car), Some(ActorKind::Motorcycle)][values.beside as usize];
    let room_m = 0.5 * (stage.lane_width_m() - EGO_WIDTH_M) - CLEARANCE_M;
    let level_m = 0.5 * (EGO_WIDTH_M + LOAD_WIDTH_M);
    let covered_m = (values.overlap * beside.map_or(EGO_WIDTH_M, |_| room_m)).min(level_m);
    let swerve_m = (covered_m + CLEARANCE_M).max(LEAST_SWERVE_M);
    let sight_m = stage.steering_gap_m(speed_mps, swerve_m, values.steer_demand);
    let mut gap_m = sight_m + values.wait_s * speed_mps;
    stage.duration_s = 8.0 + (gap_m + sight_m) / speed_mps;
    for &lane in lanes {
        // It lies away from the other lane, on whose side is the way round.
        let outwards = if lane == own { -stage.side() } else { stage.side() };
        let load = Vehicle::new(format!("load-{lane}"), ActorKind::Obstacle, lane, 0.0);
        let load =
            load.sized(1.0, LOAD_WIDTH_M).ahead(gap_m).offset(outwards * (level_m - covered_m));
        stage.add(load.hidden_until(Trigger::GapBelow(sight_m)));
        gap_m += sight_m + 3.0 * speed_mps;
    }
    stage.add_company(stage.far_lane());
    if let Some(kind) = beside {
        stage.add_beside(side, kind);
    }
}
