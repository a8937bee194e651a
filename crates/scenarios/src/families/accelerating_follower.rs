//! A commanded lane change that the follower in the target lane contests.

use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "accelerating-follower", revision 1, VARIED, "Change lanes while the follower in the target lane speeds up";
    /// The ego's speed at the start.
    speed_mps = 8.0..=35.0 within 1.0..=50.0;
    /// The follower's time gap.
    gap_s = 0.4..=1.5 within 0.0..=20.0;
    /// Its acceleration once the ego moves over, as far as half the grip allows.
    accel_mps2 = 1.0..=4.0 within 0.1..=8.0;
    /// How long it does so, before it minds the ego again.
    push_s = 1.0..=3.5 within 0.0..=6.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let rate_mps2 = values.accel_mps2.min(0.5 * stage.grip_mps2());
    let speed_up =
        Action::Speed { target_mps: stage.speed_mps + rate_mps2 * values.push_s, rate_mps2 };
    let follower = Vehicle::new("follower", stage.kind(), stage.side_lane, stage.speed_mps)
        .behind(stage.following_gap_m(values.gap_s));
    stage.add(follower.reactive().on(Trigger::EgoChangesLane, 0.0, speed_up));
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 16.0;
}
