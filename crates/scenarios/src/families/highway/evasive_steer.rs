//! Lost load that the sensors pick up late, in either lane or not at all.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{EGO_WIDTH_M, Stage, Vehicle, family};

family! {
    "evasive-steer", revision 2, HIGHWAY, "Swerve round lost load that is seen too late to brake for, if it is in the way";
    /// The ego's speed at the start.
    speed_mps = 20.0..=38.0 within 1.0..=50.0;
    /// It lies nowhere (0), in the ego's lane (1), in the side lane (2), or in both, the ego's first (3) or second (4).
    twist = 0.0..=4.0 within 0.0..=4.0, whole;
    /// The share of the grip that the swerve takes.
    steer_demand = 0.3..=0.62 within 0.02..=2.0;
    /// How much of the ego's width the load covers.
    overlap = 0.3..=1.0 within 0.0..=1.0;
    /// When the ego comes within sight of it.
    wait_s = 2.0..=5.0 within 0.0..=20.0;
}
twists!(Nowhere, Own, Side, OwnThenSide, SideThenOwn);

const LOAD_WIDTH_M: f64 = 1.2;

fn arrange(values: Values, stage: &mut Stage) {
    let (own, side, speed_mps) = (stage.ego_lane, stage.side_lane, stage.speed_mps);
    let lanes: &[usize] = match Twist::of(values.twist) {
        Twist::Nowhere => &[],
        Twist::Own => &[own],
        Twist::Side => &[side],
        Twist::OwnThenSide => &[own, side],
        Twist::SideThenOwn => &[side, own],
    };
    let level_m = 0.5 * (EGO_WIDTH_M + LOAD_WIDTH_M);
    let aside_m = (level_m - values.overlap * EGO_WIDTH_M).max(0.0);
    let sight_m = stage.steering_gap_m(speed_mps, level_m - aside_m + 0.3, values.steer_demand);
    let mut gap_m = sight_m + values.wait_s * speed_mps;
    stage.duration_s = 8.0 + (gap_m + sight_m) / speed_mps;
    for &lane in lanes {
        // It lies away from the other lane, which is then the way round.
        let offset_m = if lane == own { -aside_m } else { aside_m } * stage.side();
        let load = Vehicle::new(format!("load-{lane}"), ActorKind::Obstacle, lane, 0.0);
        let load = load.sized(1.0, LOAD_WIDTH_M).ahead(gap_m).offset(offset_m);
        stage.add(load.hidden_until(Trigger::GapBelow(sight_m)));
        gap_m += sight_m + 3.0 * speed_mps;
    }
    stage.add_company(stage.far_lane());
}
