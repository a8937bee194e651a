use lanebench_core::actor::Simulated;
use lanebench_core::{Params, VehicleParams};
use lanebench_sim::{Rates, Setup, is_avoidable};

use crate::stage::*;

fn check(speed_mps: f64, friction: f64, cars: &[Simulated], expected: bool) {
    let mut scenario = scene(speed_mps, 12.0, cars.to_vec());
    scenario.road.friction = friction;
    let (vehicle, mpc) = (VehicleParams::default(), lanebench_control::trackers()[0]);
    let setup = Setup { scenario: &scenario, vehicle: &vehicle, rates: Rates::default() };
    let new_tracker = || (mpc.build)(&Params::defaults((mpc.params)()), &vehicle, 0.05);
    assert_eq!(is_avoidable(&setup, &new_tracker), expected, "{cars:?}");
}

fn wall(gap_m: f64) -> [Simulated; 2] {
    [car(0, gap_m + 4.65, 0.0), car(1, gap_m + 4.65, 0.0)]
}

#[test]
fn a_wall_is_avoidable_only_beyond_the_stopping_distance() {
    // From 30 m/s that is 54 m on a dry road, and 115 m at a friction of 0.4.
    check(30.0, 0.9, &wall(60.0), true);
    check(30.0, 0.9, &wall(50.0), false);
    check(30.0, 0.4, &wall(100.0), false);
}

#[test]
fn steering_gets_past_what_braking_cannot() {
    check(30.0, 0.9, &wall(42.0)[..1], true);
    // 1.8 m sideways at the limit of grip takes 0.64 s, which is 19 m.
    check(30.0, 0.9, &wall(15.0)[..1], false);
}

#[test]
fn it_finds_a_way_that_takes_several_manoeuvres() {
    // The cars behind never brake, so it has to keep going, round three that stand.
    let cars = [
        car(0, 70.0, 0.0),
        car(1, 160.0, 0.0),
        car(0, 250.0, 0.0),
        car(0, -25.0, 24.0),
        car(1, -25.0, 24.0),
    ];
    check(25.0, 0.9, &cars, true);
}
