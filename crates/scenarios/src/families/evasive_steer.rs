//! An obstacle that is revealed too late to brake for, beside a free lane.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "evasive-steer", revision 1, VARIED, "Swerve round an obstacle that is revealed too late to brake for";
    /// The ego's speed at the start.
    speed_mps = 22.0..=40.0 within 1.0..=50.0;
    /// The share of the grip that the swerve takes.
    steer_demand = 0.12..=0.6 within 0.02..=2.0;
    /// How much of the ego's width the obstacle covers.
    overlap = 0.2..=1.0 within 0.0..=1.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let (ego_width_m, clearance_m) = (1.85, 0.2);
    let width_m = stage.kind().usual_size_m().1;
    let covered_m = values.overlap * ego_width_m;
    let offset_m = (covered_m - 0.5 * (ego_width_m + width_m)).min(0.0);
    let sideways_m = offset_m + 0.5 * (ego_width_m + width_m) + clearance_m;
    let swerve_s = (2.0 * sideways_m / (values.steer_demand * stage.grip_mps2())).sqrt();
    let reveal_s = stage.response_s() + swerve_s;
    let reveal_m = reveal_s * stage.speed_mps;
    let obstacle = Vehicle::new("obstacle", stage.kind(), stage.ego_lane, 0.0)
        .ahead(reveal_m + 2.0 * stage.speed_mps)
        .offset(offset_m * stage.side());
    stage.add(obstacle.hidden_until(Trigger::GapBelow(reveal_m)));
    stage.duration_s = 8.0 + reveal_s;
}
