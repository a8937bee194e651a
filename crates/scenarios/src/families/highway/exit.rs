//! An exit on the far side of the road, with traffic in every lane on the way to it.

use lanebench_core::Interval;
use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Flow, Stage, family};

family! {
    "exit", revision 1, MANY_LANES, "Cross several lanes of traffic to an exit";
    /// The ego's speed at the start.
    speed_mps = 15.0..=32.0 within 1.0..=50.0;
    /// The traffic lets the ego through (0), closes up (1), or queues for the exit (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The lanes to cross, as far as the road has them.
    changes = 2.0..=3.0 within 1.0..=7.0, whole;
    /// The time to the exit for each of them, at the ego's speed.
    per_lane_s = 4.5..=8.0 within 1.0..=20.0;
    /// The mean time gap in those lanes.
    gap_s = 1.9..=3.5 within 0.5..=20.0;
}
twists!(LetsThrough, ClosesUp, Queues);

/// The exit can be taken for this long, at the ego's speed.
const OPEN_S: f64 = 2.0;

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps, last) =
        (Twist::of(values.twist), stage.speed_mps, stage.lanes().end - 1);
    let changes = (values.changes as usize).min(last);
    let to_left = stage.side() > 0.0;
    let from_exit = |lanes: usize| if to_left { last - lanes } else { lanes };
    (stage.ego_lane, stage.side_lane) = (from_exit(changes), from_exit(changes - 1));
    let temper = match twist {
        Twist::LetsThrough => Some(Temper::Yielding),
        Twist::ClosesUp => Some(Temper::Assertive),
        Twist::Queues => None,
    };
    let lane_mps = |lanes: usize| speed_mps * (1.0 - 0.05 * (changes - lanes) as f64);
    for lanes in (0..changes).rev() {
        let flow = Flow { temper, ..Flow::steady(lane_mps(lanes), values.gap_s) };
        stage.add_column(from_exit(lanes), 2, 2, flow);
    }
    if twist == Twist::Queues {
        let rate_mps2 = stage.easy_mps2();
        stage.script_leader(from_exit(0), 0.0, |leader| {
            leader.reaching(0.7 * lane_mps(0), Trigger::Time(3.0), 0.0, rate_mps2)
        });
    }
    let exit_m = changes as f64 * values.per_lane_s * speed_mps;
    let open_m = Interval::new(exit_m, exit_m + OPEN_S * speed_mps);
    stage.set_goal(from_exit(0), open_m);
    stage.road.solid_line =
        Some((from_exit(0), from_exit(1), Interval::new(open_m.max, open_m.max + 300.0)));
    stage.duration_s = 4.0 + 1.6 * exit_m / speed_mps;
}
