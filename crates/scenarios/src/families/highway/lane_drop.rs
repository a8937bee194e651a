//! The ego's lane ends, and the one beside it carries traffic that may not make room.

use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Flow, Stage, family};

family! {
    "lane-drop", revision 2, HIGHWAY, "Merge before the lane ends, into traffic that may not make room";
    /// The ego's speed at the start.
    speed_mps = 10.0..=33.0 within 1.0..=50.0;
    /// The traffic lets the ego in (0), closes up (1), or slows for the merge (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The time in which the ego would reach the end, if it can stop in that.
    reach_s = 4.0..=9.0 within 1.0..=30.0;
    /// The mean time gap in the lane that goes on.
    gap_s = 1.6..=3.2 within 0.5..=20.0;
    /// That lane's speed over the ego's.
    speed_ratio = 0.8..=1.15 within 0.2..=1.5;
}
twists!(LetsIn, ClosesUp, Slows);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, column_mps) = (Twist::of(values.twist), values.speed_ratio * stage.speed_mps);
    let stopping_m = stage.braking_gap_m(stage.speed_mps, 0.5);
    let end_m = 5.0 + stopping_m.max(values.reach_s * stage.speed_mps);
    stage.end_ego_lane(end_m);
    let temper = match twist {
        Twist::LetsIn => Some(Temper::Yielding),
        Twist::ClosesUp => Some(Temper::Assertive),
        Twist::Slows => None,
    };
    let rear_m = 2.0 * (stage.speed_mps - column_mps) + stage.random(-14.0, 4.0);
    stage.add_side_column(rear_m, Flow { temper, ..Flow::steady(column_mps, values.gap_s) });
    if twist == Twist::Slows {
        let rate_mps2 = 0.4 * stage.grip_mps2();
        stage.script_leader(stage.side_lane, rear_m + 15.0, |leader| {
            leader.reaching(0.5 * column_mps, Trigger::Time(1.0), 0.0, rate_mps2)
        });
    }
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 13.0 + end_m / stage.speed_mps;
}
