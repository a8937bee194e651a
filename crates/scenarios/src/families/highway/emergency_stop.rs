//! The leader brakes hard, for a moment or for good, with vehicles around the ego.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "emergency-stop", revision 2, HIGHWAY, "The leader brakes hard, for a moment or for good";
    /// The ego's speed at the start.
    speed_mps = 12.0..=38.0 within 1.0..=50.0;
    /// It only dabs the brakes (0), halves its speed (1), stops for good (2), or does so near the lane line (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The time gap to the leader, on top of the sensors' delay.
    headway_s = 0.3..=0.75 within 0.1..=20.0;
    /// The share of the grip that it brakes with.
    brake_share = 0.75..=1.0 within 0.05..=1.0;
    /// When it starts to brake.
    wait_s = 0.2..=1.5 within 0.0..=20.0;
    /// The time gap of the follower, beyond its reaction time.
    follower_gap_s = 0.3..=1.2 within 0.0..=15.0;
}
twists!(Dabs, Halves, BreaksDown, BreaksDownAskew);

fn arrange(values: Values, stage: &mut Stage) {
    let (speed_mps, easy_mps2) = (stage.speed_mps, stage.easy_mps2());
    let (brake, rate_mps2) = (Trigger::Time(values.wait_s), values.brake_share * stage.grip_mps2());
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, speed_mps)
        .ahead(stage.following_gap_m(values.headway_s + stage.delay_s()));
    let stopping_s = speed_mps / rate_mps2;
    let shedding = |leader: Vehicle, share: f64| {
        let slowed = leader.reaching((1.0 - share) * speed_mps, brake, 0.0, rate_mps2);
        slowed.reaching(speed_mps, brake, share * (stopping_s + 1.5), easy_mps2)
    };
    stage.add(match Twist::of(values.twist) {
        Twist::Dabs => shedding(leader, 0.1),
        Twist::Halves => shedding(leader, 0.5),
        Twist::BreaksDown => leader.stopping(brake, 0.0, rate_mps2),
        Twist::BreaksDownAskew => leader.stopping(brake, 0.0, rate_mps2).shifting(
            0.8 * stage.side(),
            brake,
            0.0,
            (0.8 * stopping_s).max(0.5),
        ),
    });
    stage.add_company(Some(stage.side_lane));
    stage.add_company(stage.far_lane());
    stage.add_follower(stage.ego_lane, values.follower_gap_s);
    stage.duration_s = values.wait_s + 14.0 + stopping_s;
}
