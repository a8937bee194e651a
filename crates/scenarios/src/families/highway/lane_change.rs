//! A lane change that is commanded on the way, with a vehicle near the place that the ego needs.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "lane-change", revision 2, HIGHWAY, "Change lanes on a command that comes on the way, into a column of traffic";
    /// The ego's speed at the start.
    speed_mps = 8.0..=38.0 within 1.0..=50.0;
    /// The column lets the ego in (0) or closes up (1), both lanes brake (2), or the command is withdrawn (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The mean time gap in the target lane.
    gap_s = 1.6..=3.2 within 0.5..=20.0;
    /// The target lane's speed over the ego's.
    speed_ratio = 0.85..=1.1 within 0.2..=1.5;
    /// When the command comes.
    command_s = 0.5..=4.0 within 0.0..=20.0;
    /// The time that the ego then has to get there.
    deadline_s = 11.0..=17.0 within 1.0..=20.0, whole;
}
twists!(LetsIn, ClosesUp, Brakes, Withdrawn);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, column_mps) = (Twist::of(values.twist), values.speed_ratio * stage.speed_mps);
    let temper = match twist {
        Twist::LetsIn => Some(Temper::Yielding),
        Twist::ClosesUp => Some(Temper::Assertive),
        Twist::Brakes | Twist::Withdrawn => None,
    };
    let level_m = (stage.speed_mps - column_mps) * (values.command_s + 2.0);
    let rear_m = level_m + stage.random(-18.0, 4.0);
    stage.add_side_column(rear_m, Flow { temper, ..Flow::steady(column_mps, values.gap_s) });
    let leader = Vehicle::new("leader", ActorKind::Car, stage.ego_lane, stage.speed_mps);
    stage.add(leader.ahead(stage.following_gap_m(2.0)));
    stage.command(values.command_s, stage.side_lane);
    if twist == Twist::Brakes {
        let (brake, rate_mps2) = (Trigger::Time(values.command_s + 1.5), 0.4 * stage.grip_mps2());
        let slow_down = |leader: Vehicle| leader.reaching(0.7 * column_mps, brake, 0.0, rate_mps2);
        stage.script_leader(stage.side_lane, rear_m + 15.0, slow_down);
        stage.script_leader(stage.ego_lane, 0.0, slow_down);
    }
    if twist == Twist::Withdrawn {
        stage.command(values.command_s + 3.0, stage.ego_lane);
    }
    stage.duration_s = values.command_s + values.deadline_s;
}
