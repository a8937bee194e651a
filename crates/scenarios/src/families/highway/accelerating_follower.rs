//! A commanded lane change that the follower in the target lane may grant or contest.

use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "accelerating-follower", revision 2, HIGHWAY, "Change lanes ahead of a follower who may yield or speed up";
    /// The ego's speed at the start.
    speed_mps = 10.0..=35.0 within 1.0..=50.0;
    /// It yields (0), holds on (1), speeds up at the command (2), or once the ego moves over (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The follower's time gap when the command comes.
    gap_s = 0.1..=0.9 within 0.0..=20.0;
    /// How much faster than the ego it is.
    closing_mps = 0.0..=4.0 within 0.0..=20.0;
    /// Its acceleration, as far as half the grip allows.
    accel_mps2 = 1.5..=4.0 within 0.1..=8.0;
    /// How long it speeds up, before it minds the ego again.
    push_s = 2.0..=3.5 within 0.0..=3.5;
    /// When the command comes.
    command_s = 0.5..=2.5 within 0.0..=20.0;
}
twists!(Yields, HoldsOn, PushesAtOnce, PushesLate);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, follower_mps) = (Twist::of(values.twist), stage.speed_mps + values.closing_mps);
    let gap_m = stage.following_gap_m(values.gap_s) + values.closing_mps * values.command_s;
    let follower =
        Vehicle::new("follower", stage.kind(), stage.side_lane, follower_mps).behind(gap_m);
    let temper = if twist == Twist::Yields { Temper::Yielding } else { Temper::Ordinary };
    let follower = stage.with_driver(follower, Some(temper));
    let rate_mps2 = values.accel_mps2.min(0.5 * stage.grip_mps2());
    let pushed_mps = follower_mps + rate_mps2 * values.push_s;
    stage.add(match twist {
        Twist::PushesAtOnce => {
            follower.reaching(pushed_mps, Trigger::Time(values.command_s), 0.3, rate_mps2)
        }
        Twist::PushesLate => follower.reaching(pushed_mps, Trigger::EgoChangesLane, 0.0, rate_mps2),
        Twist::Yields | Twist::HoldsOn => follower,
    });
    stage.command(values.command_s, stage.side_lane);
    stage.duration_s = values.command_s + 12.0;
}
