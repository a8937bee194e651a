//! A commanded lane change during which the leader of either lane, or of both, may brake hard.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "braking-leader", revision 2, HIGHWAY, "Change lanes while either leader may brake";
    /// The ego's speed at the start.
    speed_mps = 12.0..=35.0 within 1.0..=50.0;
    /// Neither leader brakes (0), the ego's does (1), the target lane's (2), or both (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The time gap to the target lane's leader.
    headway_s = 0.3..=0.9 within 0.1..=20.0;
    /// The share of the grip that they brake with.
    brake_share = 0.6..=1.0 within 0.05..=1.0;
    /// The share of their speed that they keep.
    speed_ratio = 0.0..=0.5 within 0.0..=1.0;
    /// From the ego's first move to the braking.
    wait_s = 0.0..=1.2 within 0.0..=10.0;
    /// The time gap of the follower in the target lane, beyond its reaction time.
    follower_gap_s = 0.0..=0.9 within 0.0..=15.0;
}
twists!(Neither, Own, Target, Both);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let (slow_mps, rate_mps2) =
        (values.speed_ratio * speed_mps, values.brake_share * stage.grip_mps2());
    let braking_s = (speed_mps - slow_mps) / rate_mps2;
    let leaders = [
        (Twist::Target, stage.side_lane, stage.kind(), values.headway_s),
        (Twist::Own, stage.ego_lane, ActorKind::Car, stage.random(0.8, 1.5)),
    ];
    for (brakes_in, lane, kind, headway_s) in leaders {
        let mut leader = Vehicle::new(format!("leader-{lane}"), kind, lane, speed_mps)
            .ahead(stage.following_gap_m(headway_s + stage.delay_s()));
        if twist == brakes_in || twist == Twist::Both {
            let drive_on_s = values.wait_s + braking_s + 1.0;
            leader = leader
                .reaching(slow_mps, Trigger::EgoChangesLane, values.wait_s, rate_mps2)
                .reaching(speed_mps, Trigger::EgoChangesLane, drive_on_s, stage.easy_mps2());
        }
        stage.add(leader);
    }
    stage.add_follower(stage.side_lane, values.follower_gap_s);
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 11.0 + braking_s;
}
