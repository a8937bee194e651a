//! A stopped vehicle in plain view, while another comes up in the lane that leads past it.

use lanebench_core::ActorKind;

use crate::generate::{Stage, Vehicle, family};

family! {
    "stopped-obstacle", revision 1, VARIED, "Pass a stopped vehicle, minding one that comes from behind";
    /// The ego's speed at the start.
    speed_mps = 5.0..=35.0 within 1.0..=50.0;
    /// The share of the grip that stopping for the obstacle takes.
    brake_demand = 0.15..=0.85 within 0.05..=3.0;
    /// How far the obstacle stands off its lane's centre, towards the side lane.
    offset_m = -1.4..=0.6 within -2.0..=2.0;
    /// How far behind the vehicle in the side lane starts, in time.
    passer_gap_s = 0.0..=3.0 within 0.0..=20.0;
    /// Its speed over the ego's.
    speed_ratio = 0.9..=1.2 within 0.2..=1.5;
}

fn arrange(values: Values, stage: &mut Stage) {
    let gap_m = 8.0 + stage.braking_gap_m(stage.speed_mps, values.brake_demand);
    let obstacle = Vehicle::new("obstacle", stage.kind(), stage.ego_lane, 0.0);
    stage.add(obstacle.ahead(gap_m).offset(values.offset_m * stage.side()));
    let passer_mps = values.speed_ratio * stage.speed_mps;
    let passer = Vehicle::new("passer", ActorKind::Car, stage.side_lane, passer_mps);
    stage.add(passer.behind(values.passer_gap_s * stage.speed_mps).reactive());
    stage.duration_s = 9.0 + 1.5 * gap_m / stage.speed_mps;
}
