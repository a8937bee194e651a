//! From a standstill or a crawl behind a parked vehicle, into a lane where a truck hides what follows.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Temper, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "pull-out", revision 2, TWO_LANES, "Pull out from behind a parked vehicle, with a truck coming that may hide more";
    /// The ego's speed at the start.
    speed_mps = 0.0..=3.0 within 0.0..=50.0, usually(0.0);
    /// The truck lets the ego out (0), drives on (1) or hides a motorcycle (2), or the parked vehicle drives off (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The room ahead, beyond what stopping takes.
    room_m = 3.5..=9.5 within 0.5..=200.0;
    /// The speed of the passing traffic, which the ego wants too.
    traffic_mps = 8.0..=17.0 within 1.0..=40.0;
    /// When the truck would reach the ego's place.
    reach_s = 1.2..=3.5 within 0.0..=20.0;
    /// The time gap of the motorcycle behind it.
    gap_s = 0.8..=1.3 within 0.2..=20.0;
}
twists!(LetsOut, DrivesOn, HidesMotorcycle, ParkedLeaves);

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let (twist, traffic_mps, side) = (Twist::of(values.twist), values.traffic_mps, stage.side_lane);
    // A wider vehicle takes more room to steer round.
    let wider_m = stage.kind().usual_size_m().1 - ActorKind::Car.usual_size_m().1;
    let gap_m = values.room_m + 1.5 * wider_m.max(0.0) + stage.braking_gap_m(stage.speed_mps, 0.5);
    let mut parked = Vehicle::new("parked", stage.kind(), stage.ego_lane, 0.0).ahead(gap_m);
    if twist == Twist::ParkedLeaves {
        parked = parked.reaching(traffic_mps, Trigger::Time(1.5), 0.0, stage.easy_mps2());
    }
    stage.add(parked);
    let behind_m = values.reach_s * traffic_mps;
    let truck = Vehicle::new("truck", ActorKind::Truck, side, traffic_mps).behind(behind_m);
    let hidden_m = behind_m + truck.length_m() + values.gap_s * traffic_mps;
    let temper = if twist == Twist::LetsOut { Temper::Yielding } else { Temper::Assertive };
    let truck = stage.with_driver(truck, Some(temper));
    stage.add(truck);
    if twist == Twist::HidesMotorcycle {
        let motorcycle = Vehicle::new("motorcycle", ActorKind::Motorcycle, side, traffic_mps);
        let motorcycle = motorcycle.behind(hidden_m).offset(0.8 * stage.side());
        let motorcycle = stage.with_driver(motorcycle, Some(Temper::Assertive));
        stage.add(motorcycle);
    }
    stage.desired_speed_mps = traffic_mps;
    stage.target_lane = Some(side);
    stage.duration_s = values.reach_s + 14.0;
}
