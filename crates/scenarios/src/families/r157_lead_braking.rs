//! UN R157's braking leader, after the ranges of asam-oss/OSC-ALKS-scenarios.

use lanebench_core::GRAVITY_MPS2;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "r157-lead-braking", revision 1, TEST_TRACK, "UN R157: the leader brakes to a stop";
    /// The ego's speed at the start.
    speed_mps = 1.389..=16.667 within 1.0..=50.0;
    /// The leader's braking, as far as the road allows.
    brake_mps2 = 1.0..=10.0 within 0.5..=15.0;
    /// The time gap to the leader.
    headway_s = 2.0..=2.0 within 0.5..=20.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let (wait_s, gap_m) = (2.0, values.headway_s * stage.speed_mps);
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, stage.speed_mps).ahead(gap_m);
    stage.add(leader.stopping(Trigger::Time(wait_s), 0.0, values.brake_mps2));
    stage.driven.push(("brake_mps2", values.brake_mps2.min(stage.friction() * GRAVITY_MPS2)));
    stage.end_after_stop(wait_s, gap_m, values.brake_mps2);
}
