//! An oncoming truck hides a car, which may pull out to pass it with too little room.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "oncoming-overtaker", revision 1, TWO_LANES, "An oncoming car may pull out from behind a truck, and need the ego to make time";
    /// The ego's speed at the start.
    speed_mps = 16.0..=27.0 within 1.0..=50.0;
    /// The car looks out and goes back (0), or passes (1).
    twist = 0.0..=1.0 within 0.0..=1.0, whole;
    /// The share of the grip that the ego must brake with, from when the car is half way out.
    brake_demand = 0.5..=1.0 within 0.05..=1.0;
    /// How far it moves over to look, as a share of a lane.
    look_out = 0.0..=0.55 within 0.0..=0.6;
    /// The truck's speed.
    truck_mps = 10.0..=18.0 within 1.0..=30.0;
    /// When the car pulls out.
    wait_s = 0.5..=2.0 within 0.0..=20.0;
}
twists!(LooksOut, Passes);

const SENSOR_RANGE_M: f64 = 450.0;
/// How much faster than the truck the car passes.
const PASSING_MPS: f64 = 8.0;
/// From the car's centre to the truck's, before it passes and when it starts back.
const BEHIND_M: f64 = 20.0;
const AHEAD_M: f64 = 10.0;

fn arrange(values: Values, stage: &mut Stage) {
    stage.make_two_way();
    stage.least_sensor_range_m = SENSOR_RANGE_M;
    let (speed_mps, truck_mps, change_s) =
        (stage.speed_mps, values.truck_mps, stage.within_grip_s(2.2));
    let rate_mps2 = (0.6 * stage.grip_mps2()).min(3.0);
    let lost_s = 0.5 * PASSING_MPS / rate_mps2;
    let pass_s = lost_s + (BEHIND_M + AHEAD_M) / PASSING_MPS;
    // The two would meet just as the car is back in its lane.
    let back_s = values.wait_s + pass_s + 0.7 * change_s;
    let car_m = truck_mps * back_s + PASSING_MPS * (back_s - values.wait_s - lost_s);
    let brake_mps2 = values.brake_demand * stage.grip_mps2();
    let unbraked_s = values.wait_s + 0.5 * change_s + stage.response_s();
    let braking_s = (back_s - unbraked_s).min(speed_mps / brake_mps2);
    let ego_m = speed_mps * (unbraked_s + braking_s) - 0.5 * brake_mps2 * braking_s * braking_s;
    let start_m = ego_m + car_m + 8.0;

    let truck = Vehicle::new("truck", ActorKind::Truck, stage.side_lane, truck_mps).oncoming();
    stage.add(truck.at(start_m - BEHIND_M));
    let car = Vehicle::new("overtaker", ActorKind::Car, stage.side_lane, truck_mps)
        .oncoming()
        .at(start_m);
    let (out, over_m) = (Trigger::Time(values.wait_s), -stage.side() * stage.lane_width_m());
    stage.add(match Twist::of(values.twist) {
        Twist::LooksOut => car
            .shifting(values.look_out * over_m, out, 0.0, change_s)
            .shifting(0.0, out, change_s, change_s),
        Twist::Passes => car
            .reaching(truck_mps + PASSING_MPS, out, 0.0, rate_mps2)
            .shifting(over_m, out, 0.0, change_s)
            .shifting(0.0, out, pass_s, change_s),
    });
    stage.add_follower(stage.ego_lane, 1.2);
    stage.duration_s = back_s + 8.0;
}
