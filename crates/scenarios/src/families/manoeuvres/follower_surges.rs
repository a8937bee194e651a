//! The new lane's follower speeds up during a commanded change: Li 2025's dynamic condition 2.

use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "follower-surges", revision 1, TWO_LANE_TRACK, "The new lane's follower speeds up during a commanded change";
    /// The ego's speed at the start.
    speed_mps = 20.0..=33.0 within 1.0..=50.0;
    /// The gap to the follower, which starts at the ego's speed.
    gap_m = 8.0..=30.0 within 1.0..=200.0;
    /// When the follower starts to speed up.
    onset_s = 0.1..=1.5 within 0.0..=10.0;
    /// Its acceleration. After 2 s it slows at the same rate to its first speed.
    surge_mps2 = 0.5..=3.0 within 0.1..=5.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    /// A follower that kept its higher speed would run into every ego, whatever its path.
    const SURGE_S: f64 = 2.0;
    let (speed_mps, rate_mps2) = (stage.speed_mps, values.surge_mps2);
    let towards = |target_mps| Action::Speed { target_mps, rate_mps2 };
    let follower = Vehicle::new("follower", stage.kind(), stage.side_lane, speed_mps)
        .behind(values.gap_m)
        .on(Trigger::Time(values.onset_s), 0.0, towards(speed_mps + rate_mps2 * SURGE_S))
        .on(Trigger::Time(values.onset_s + SURGE_S), 0.0, towards(speed_mps));
    stage.add(follower);
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 12.0;
}
