//! The leader brakes to a stop, with vehicles beside the ego that bar a swerve.

use lanebench_core::actor::Trigger;

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "emergency-stop", revision 1, VARIED, "The leader brakes hard to a stop, with no way round at first";
    /// The ego's speed at the start.
    speed_mps = 10.0..=38.0 within 1.0..=50.0;
    /// The time gap to the leader, on top of the sensors' delay.
    headway_s = 0.2..=1.0 within 0.1..=20.0;
    /// The share of the grip that it brakes with.
    brake_share = 0.65..=1.0 within 0.05..=1.0;
    /// When it starts to brake.
    wait_s = 0.2..=1.5 within 0.0..=20.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, stage.speed_mps)
        .ahead(stage.following_gap_m(values.headway_s + stage.delay_s()));
    let rate_mps2 = values.brake_share * stage.grip_mps2();
    stage.add(leader.stopping(Trigger::Time(values.wait_s), 0.0, rate_mps2));
    for lane in stage.other_lanes() {
        if lane.abs_diff(stage.ego_lane) == 1 {
            stage.add_column_behind(
                lane,
                0.8 * stage.speed_mps,
                3,
                Flow::steady(stage.speed_mps, 1.0),
            );
        }
    }
    stage.duration_s = values.wait_s + 5.0 + stage.stopping_s() / values.brake_share;
}
