//! A slow truck on a two-way road, which hides the oncoming lane. The goal lies beyond where
//! following it leads.

use lanebench_core::actor::Trigger;
use lanebench_core::{ActorKind, Interval};

use crate::generate::{Stage, Vehicle, family};

family! {
    "oncoming-pass", revision 1, TWO_LANES, "Get past a slow truck on a two-way road, where it hides oncoming traffic";
    /// The truck's speed, and the ego's at the start.
    speed_mps = 7.0..=14.0 within 1.0..=40.0;
    /// The other lane is clear (0), or traffic comes while the truck holds on (1), speeds up (2) or pulls over (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// How much faster the ego wants to go.
    gain_mps = 8.0..=13.0 within 1.0..=25.0;
    /// The time gap to the truck.
    headway_s = 1.3..=2.0 within 0.2..=20.0;
    /// When the first oncoming car meets an ego that follows the truck.
    meet_s = 5.0..=8.0 within 1.0..=20.0;
    /// How far the centre line is solid from the start.
    solid_m = 0.0..=60.0 within 0.0..=1000.0, usually(0.0);
}
twists!(Clear, HoldsOn, SpeedsUp, PullsOver);

/// Passing takes a longer view than driving in one direction.
const SENSOR_RANGE_M: f64 = 450.0;
const DURATION_S: f64 = 28.0;

fn arrange(values: Values, stage: &mut Stage) {
    stage.make_two_way();
    let (twist, slow_mps) = (Twist::of(values.twist), stage.speed_mps);
    let free_mps = slow_mps + values.gain_mps;
    (stage.desired_speed_mps, stage.duration_s) = (free_mps, DURATION_S);
    stage.least_sensor_range_m = SENSOR_RANGE_M;
    if values.solid_m > 0.0 {
        stage.road.solid_line =
            Some((stage.ego_lane, stage.side_lane, Interval::new(-100.0, values.solid_m)));
    }
    let gap_m = stage.following_gap_m(values.headway_s);
    let truck = Vehicle::new("truck", ActorKind::Truck, stage.ego_lane, slow_mps).ahead(gap_m);
    let goal_m = (gap_m + truck.length_m() + 10.0 + slow_mps * DURATION_S).ceil();
    stage.set_goal(stage.ego_lane, Interval::new(goal_m, goal_m + 100.0));
    let (soon, verge_m) =
        (Trigger::Time(values.meet_s), stage.kerb_offset_m(-0.6 - 0.5 * truck.width_m()));
    stage.add(match twist {
        Twist::Clear | Twist::HoldsOn => truck,
        Twist::SpeedsUp => truck.reaching(free_mps, soon, 0.0, 0.6 * stage.easy_mps2()),
        Twist::PullsOver => {
            truck.shifting(verge_m, soon, 0.0, 4.0).stopping(soon, 2.0, stage.easy_mps2())
        }
    });
    if twist != Twist::Clear {
        for (number, later_s) in [(1, 0.0), (2, stage.random(1.5, 3.0))] {
            let car = Vehicle::new(
                format!("oncoming-{number}"),
                ActorKind::Car,
                stage.side_lane,
                free_mps,
            );
            let car = car.oncoming().ahead((values.meet_s + later_s) * (slow_mps + free_mps));
            let car = stage.with_driver(car, None);
            stage.add(car);
        }
    }
}
