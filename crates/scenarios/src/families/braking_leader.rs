//! A commanded lane change during which a leader, in either lane, brakes hard.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "braking-leader", revision 1, VARIED, "Change lanes while a leader brakes";
    /// The ego's speed at the start.
    speed_mps = 10.0..=35.0 within 1.0..=50.0;
    /// The time gap to the leader that brakes.
    headway_s = 0.5..=1.4 within 0.1..=20.0;
    /// The share of the grip that it brakes with.
    brake_share = 0.5..=1.0 within 0.05..=1.0;
    /// The share of its speed that it keeps.
    speed_ratio = 0.0..=0.5 within 0.0..=1.0;
    /// From the ego's first move to the braking.
    wait_s = 0.0..=1.0 within 0.0..=10.0;
    /// The time gap of the follower in the target lane.
    follower_gap_s = 0.8..=2.5 within 0.1..=20.0;
    /// Whether the leader that brakes is in the target lane (1) or the ego's (0).
    in_target_lane = 0.0..=1.0 within 0.0..=1.0, whole;
}

fn arrange(values: Values, stage: &mut Stage) {
    let lanes = [stage.ego_lane, stage.side_lane];
    let braking_lane = values.in_target_lane as usize;
    let slow_down = Action::Speed {
        target_mps: values.speed_ratio * stage.speed_mps,
        rate_mps2: values.brake_share * stage.grip_mps2(),
    };
    let braking_s = (1.0 - values.speed_ratio) * stage.stopping_s() / values.brake_share;
    let drive_on = Action::Speed { target_mps: stage.speed_mps, rate_mps2: 1.5 };
    let leader = Vehicle::new("braking", stage.kind(), lanes[braking_lane], stage.speed_mps)
        .ahead(stage.following_gap_m(values.headway_s))
        .on(Trigger::EgoChangesLane, values.wait_s, slow_down)
        .on(Trigger::EgoChangesLane, values.wait_s + braking_s + 2.0, drive_on);
    stage.add(leader);
    let other = Vehicle::new("leader", ActorKind::Car, lanes[1 - braking_lane], stage.speed_mps);
    stage.add(other.ahead(stage.following_gap_m(2.0)));
    let follower = Vehicle::new("follower", ActorKind::Car, stage.side_lane, stage.speed_mps);
    stage.add(follower.behind(stage.following_gap_m(values.follower_gap_s)).reactive());
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 10.0 + braking_s;
}
