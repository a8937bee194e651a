//! The ego is catching up with traffic that runs into a jam, in some lanes or in all.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Driver, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "slow-down", revision 2, HIGHWAY, "Meet the tail of a jam, in some lanes or in all, with a truck close behind";
    /// The ego's speed at the start.
    speed_mps = 18.0..=38.0 within 1.0..=50.0;
    /// The jam is in the ego's lane (0), in the others (1), in all (2), or in all but clears (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that the traffic brakes with.
    brake_share = 0.6..=1.0 within 0.05..=1.0;
    /// The share of the grip that a prompt ego then needs.
    brake_demand = 0.75..=1.4 within 0.05..=3.0;
    /// The jam's speed over the ego's.
    speed_ratio = 0.0..=0.3 within 0.0..=0.8, usually(0.0);
    /// When it starts to brake.
    wait_s = 0.5..=2.0 within 0.0..=20.0;
    /// The time gap of the truck, beyond its reaction time.
    follower_gap_s = 0.1..=0.6 within 0.0..=15.0;
}
twists!(OwnLane, OtherLanes, AllLanes, Clears);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let (traffic_mps, jam_mps) = (0.85 * speed_mps, values.speed_ratio * speed_mps);
    let rate_mps2 = values.brake_share * stage.grip_mps2();
    let braking_s = (traffic_mps - jam_mps) / rate_mps2;
    let gap_m = stage.braking_gap_m(speed_mps - jam_mps, values.brake_demand)
        - 0.5 * rate_mps2 * braking_s * braking_s;
    let gap_m = gap_m.max(stage.following_gap_m(0.6)) + (speed_mps - traffic_mps) * values.wait_s;
    let jam = Trigger::Time(values.wait_s);
    for lane in std::iter::once(stage.ego_lane).chain(stage.other_lanes()) {
        let is_own = lane == stage.ego_lane;
        let (kind, beyond_m) =
            if is_own { (stage.kind(), 0.0) } else { (ActorKind::Car, stage.random(-2.0, 8.0)) };
        let mut tail =
            Vehicle::new(format!("tail-{lane}"), kind, lane, traffic_mps).ahead(gap_m + beyond_m);
        let late_s = if is_own { 0.0 } else { stage.random(0.0, 0.8) };
        let spared_by = if is_own { Twist::OtherLanes } else { Twist::OwnLane };
        if twist != spared_by {
            tail = tail.reaching(jam_mps, jam, late_s, rate_mps2);
        }
        if twist == Twist::Clears {
            tail = tail.reaching(speed_mps, jam, braking_s + 1.0, stage.easy_mps2());
        }
        stage.add(tail);
    }
    stage.add_company(Some(stage.side_lane));
    // Its brakes are weaker than the ego's, so braking late and hard gets the ego hit.
    let driver = stage.individual(Driver::new(1.1 * speed_mps), None);
    let headway_s = driver.reaction_s + values.follower_gap_s;
    let driver = Driver { headway_s, max_brake_mps2: 0.75 * stage.grip_mps2(), ..driver };
    let truck = Vehicle::new("follower", ActorKind::Truck, stage.ego_lane, speed_mps);
    stage.add(truck.behind(stage.following_gap_m(headway_s)).driven_by(driver));
    stage.duration_s = values.wait_s + braking_s + 14.0;
}
