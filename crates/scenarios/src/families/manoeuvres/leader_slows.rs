//! The car ahead brakes during a commanded change: Li 2025's dynamic condition 3.

use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "leader-slows", revision 1, TWO_LANE_TRACK, "The car ahead brakes during a commanded change";
    /// The ego's speed at the start.
    speed_mps = 20.0..=33.0 within 1.0..=50.0;
    /// The gap to the leader, which starts at the ego's speed.
    gap_m = 12.0..=40.0 within 1.0..=200.0;
    /// When the leader starts to brake.
    onset_s = 0.1..=1.5 within 0.0..=10.0;
    /// Its braking.
    brake_mps2 = 1.0..=6.0 within 0.1..=9.0;
    /// The share of its speed that it sheds.
    shed = 0.15..=0.6 within 0.0..=1.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let target_mps = (1.0 - values.shed) * stage.speed_mps;
    let braking = Action::Speed { target_mps, rate_mps2: values.brake_mps2 };
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, stage.speed_mps);
    stage.add(leader.ahead(values.gap_m).on(Trigger::Time(values.onset_s), 0.0, braking));
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 12.0;
}
