//! A slow vehicle that hides what is ahead of it. The ego is to end in the lane that it started in.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "overtake", revision 2, HIGHWAY, "Overtake a slow vehicle that may not make it easy, and return";
    /// The ego's speed at the start.
    speed_mps = 15.0..=36.0 within 1.0..=50.0;
    /// It holds on (0), speeds up (1), hides a second (2), or pulls out to pass that one (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// Its speed over the ego's.
    speed_ratio = 0.4..=0.7 within 0.0..=0.95;
    /// The time in which the ego would reach it.
    reach_s = 3.5..=6.0 within 0.5..=30.0;
    /// The share of the grip that slowing to its speed takes, if it pulls out.
    brake_demand = 0.9..=1.85 within 0.05..=3.0;
    /// How far behind a faster vehicle in the side lane starts, in time.
    passer_gap_s = 0.0..=3.0 within 0.0..=20.0;
}
twists!(HoldsOn, SpeedsUp, HidesSecond, PullsOut);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, slow_mps) = (Twist::of(values.twist), values.speed_ratio * stage.speed_mps);
    let closing_mps = stage.speed_mps - slow_mps;
    let gap_m = (values.reach_s * closing_mps).max(stage.braking_gap_m(closing_mps, 0.5));
    let slow = Vehicle::new("slow", stage.wide_kind(), stage.ego_lane, slow_mps).ahead(gap_m);
    let second_m = gap_m + slow.length_m() + 5.0 + slow_mps;
    let change_s = stage.within_grip_s(3.0);
    let pull_out_m =
        0.25 * change_s * closing_mps + stage.braking_gap_m(closing_mps, values.brake_demand);
    stage.add(match twist {
        Twist::SpeedsUp => {
            slow.reaching(0.95 * stage.speed_mps, Trigger::EgoChangesLane, 0.5, stage.easy_mps2())
        }
        Twist::PullsOut => {
            let near = Trigger::GapBelow(pull_out_m);
            slow.changing_to(stage.side_lane, near, change_s).reaching(
                stage.speed_mps,
                near,
                change_s,
                stage.easy_mps2(),
            )
        }
        Twist::HoldsOn | Twist::HidesSecond => slow,
    });
    let passer = Vehicle::new("passer", ActorKind::Car, stage.side_lane, 1.08 * stage.speed_mps);
    let passer = stage.with_driver(passer.behind(values.passer_gap_s * stage.speed_mps), None);
    stage.add(passer);
    if matches!(twist, Twist::HidesSecond | Twist::PullsOut) {
        stage.add(Vehicle::new("second", ActorKind::Car, stage.ego_lane, slow_mps).ahead(second_m));
    }
    stage.target_lane = Some(stage.ego_lane);
    stage.duration_s = 11.0 + 1.2 * second_m / closing_mps;
}
