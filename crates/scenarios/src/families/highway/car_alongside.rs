//! A commanded lane change with a vehicle exactly in the way, whose driver has ideas too.

use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "car-alongside", revision 1, HIGHWAY, "Change lanes with a vehicle alongside, which may slow just as the ego does";
    /// The ego's speed at the start.
    speed_mps = 10.0..=35.0 within 1.0..=50.0;
    /// It stays there (0), slows down (1), draws ahead (2), or draws ahead and then slows (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// How far its centre is ahead of the ego's.
    lead_m = -3.0..=3.0 within -20.0..=20.0;
    /// When it changes its speed.
    wait_s = 0.8..=3.0 within 0.0..=20.0;
    /// The time gap of the next one behind it, beyond its reaction time.
    follower_gap_s = 1.0..=3.0 within 0.0..=15.0;
    /// The time that the ego has to get there.
    deadline_s = 10.0..=18.0 within 1.0..=40.0, whole;
}
twists!(Stays, Slows, DrawsAhead, DrawsAheadAndSlows);

fn arrange(values: Values, stage: &mut Stage) {
    let (speed_mps, rate_mps2, now) =
        (stage.speed_mps, stage.easy_mps2(), Trigger::Time(values.wait_s));
    let other =
        Vehicle::new("alongside", stage.kind(), stage.side_lane, speed_mps).at(values.lead_m);
    let other = stage.with_driver(other, Some(Temper::Ordinary));
    stage.add(match Twist::of(values.twist) {
        Twist::Stays => other,
        Twist::Slows => other.reaching(0.8 * speed_mps, now, 0.0, rate_mps2),
        Twist::DrawsAhead => other.reaching(speed_mps + 3.0, now, 0.0, rate_mps2),
        Twist::DrawsAheadAndSlows => other.reaching(speed_mps + 3.0, now, 0.0, rate_mps2).reaching(
            0.7 * speed_mps,
            now,
            3.5,
            2.0 * rate_mps2,
        ),
    });
    stage.add_follower(stage.side_lane, values.follower_gap_s);
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = values.deadline_s;
}
