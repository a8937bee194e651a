//! Slow vehicles in every lane. Those beside the first come into view later, so a lane change
//! looks like the answer and only moves the problem.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Driver, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "slow-down", revision 1, VARIED, "Slow down, as every lane turns out to be taken";
    /// The ego's speed at the start.
    speed_mps = 12.0..=40.0 within 1.0..=50.0;
    /// The share of the grip that slowing to their speed takes from the start.
    brake_demand = 0.25..=0.7 within 0.05..=3.0;
    /// The share that it takes at full speed from where the other lanes come into view.
    reveal_demand = 0.4..=1.0 within 0.05..=3.0;
    /// The slow vehicles' speed over the ego's.
    speed_ratio = 0.0..=0.6 within 0.0..=0.95;
    /// How much further on the vehicles in the other lanes are.
    stagger_m = -2.0..=6.0 within -20.0..=100.0;
    /// The time gap of a follower whose brakes are weaker than the ego's.
    follower_gap_s = 0.4..=1.2 within 0.1..=20.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let slow_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - slow_mps;
    let gap_m = stage.braking_gap_m(closing_mps, values.brake_demand);
    let reveal = Trigger::GapBelow(stage.braking_gap_m(closing_mps, values.reveal_demand));
    stage.add(Vehicle::new("slow", stage.kind(), stage.ego_lane, slow_mps).ahead(gap_m));
    for lane in stage.other_lanes() {
        let beside = Vehicle::new(format!("beside-{lane}"), ActorKind::Car, lane, slow_mps);
        stage.add(beside.ahead(gap_m + values.stagger_m).hidden_until(reveal));
    }
    // Braking late and hard gets the ego hit from behind.
    let driver = Driver {
        headway_s: values.follower_gap_s,
        max_brake_mps2: 0.7 * stage.grip_mps2(),
        ..Driver::new(1.2 * stage.speed_mps)
    };
    let follower = Vehicle::new("follower", ActorKind::Car, stage.ego_lane, stage.speed_mps);
    stage.add(follower.behind(stage.following_gap_m(values.follower_gap_s)).driven_by(driver));
    stage.duration_s = 6.0 + 2.0 * gap_m / closing_mps;
}
