//! A vehicle that stands in plain view and may not stay, while others come up in the next lane.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "stopped-obstacle", revision 2, HIGHWAY, "Pass a stopped vehicle that may move off, minding two that come from behind";
    /// The ego's speed at the start.
    speed_mps = 10.0..=35.0 within 1.0..=50.0;
    /// Those behind yield (0) or press on (1); the stopped one drives off (2) or pulls out (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that stopping for the obstacle takes.
    brake_demand = 0.8..=1.75 within 0.05..=3.0;
    /// How far the obstacle stands off its lane's centre, towards the side lane.
    offset_m = -1.2..=0.5 within -2.0..=2.0;
    /// When the first vehicle in the side lane would draw level with the ego.
    level_s = 1.0..=6.0 within 0.0..=20.0;
    /// Its speed over the ego's.
    speed_ratio = 1.02..=1.25 within 1.0..=1.5;
}
twists!(Yields, PressesOn, DrivesOff, PullsOut);

const PASSERS: usize = 2;

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let gap_m = 8.0 + stage.braking_gap_m(speed_mps, values.brake_demand);
    let mut obstacle = Vehicle::new("obstacle", stage.kind(), stage.ego_lane, 0.0)
        .ahead(gap_m)
        .offset(values.offset_m * stage.side());
    let passer_mps = values.speed_ratio * speed_mps;
    if twist == Twist::DrivesOff {
        obstacle = obstacle.reaching(speed_mps, Trigger::Time(0.5), 0.0, stage.easy_mps2());
    }
    if twist == Twist::PullsOut {
        // It waits for the others to pass, and overlooks the ego.
        let passed =
            Trigger::Time((gap_m + obstacle.length_m() + 10.0) / passer_mps + values.level_s + 2.0);
        obstacle = obstacle.reaching(speed_mps, passed, 0.0, stage.easy_mps2()).changing_to(
            stage.side_lane,
            passed,
            4.0,
        );
    }
    stage.add(obstacle);
    let temper = if twist == Twist::Yields { Temper::Yielding } else { Temper::Assertive };
    let passer_m = (speed_mps - passer_mps) * values.level_s;
    let passer = Vehicle::new("passer", ActorKind::Car, stage.side_lane, passer_mps).at(passer_m);
    let passer = stage.with_driver(passer, Some(temper));
    stage.add(passer);
    let flow = Flow { temper: Some(temper), ..Flow::steady(passer_mps, 1.4) };
    stage.add_column_behind(stage.side_lane, passer_m - 3.0, PASSERS - 1, flow);
    stage.add_company(stage.far_lane());
    stage.duration_s = 14.0 + 1.5 * gap_m / speed_mps;
}
