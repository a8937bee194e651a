//! The distance that a scenario allows, against values worked out by hand.

use lanebench_core::actor::Simulated;
use lanebench_core::{Change, Interval, Scenario};

use crate::stage::*;

fn attainable_m(scenario: &Scenario) -> f64 {
    cruise(scenario).0.metrics.attainable_distance_m
}

#[test]
fn it_goes_round_what_it_can_and_stays_behind_what_it_cannot() {
    let jutting = Simulated { offset_m: -1.7, ..car(0, 150.0, 0.0) };
    // Standing, it leaves 5.875 m to pull out in; following, 0.8 s. Centres are 4.65 m further apart.
    let cases = [
        (vec![car(0, 150.0, 0.0)], 400.0),
        (vec![jutting, car(1, 175.0, 0.0)], 400.0),
        (vec![car(0, 150.0, 0.0), car(1, 150.0, 0.0)], 150.0 - 4.65 - 5.875),
        (vec![car(0, 60.0, 10.0), car(1, 60.0, 10.0)], 260.0 - 4.65 - 8.0),
    ];
    for (cars, expected_m) in cases {
        assert_near(attainable_m(&scene(20.0, 20.0, cars)), expected_m, 0.5);
    }
}

#[test]
fn it_keeps_solid_lines_limits_and_the_task() {
    let mut scenario = scene(20.0, 20.0, [car(0, 150.0, 0.0)]);
    scenario.road.paint_solid(0, 1, Interval::new(-100.0, 1000.0));
    assert_near(attainable_m(&scenario), 150.0 - 4.65 - 5.875, 0.5);

    // Slowing from 20 to 10 m/s at 1.5 m/s² takes 100 m and 6.67 s, and ends at the sign.
    let mut scenario = scene(20.0, 20.0, []);
    scenario.road.speed_limits = vec![Change { start_m: 200.0, value: Some(10.0) }];
    assert_near(attainable_m(&scenario), 200.0 + 10.0 * (20.0 - 5.0 - 6.67), 6.0);

    let mut scenario = scene(20.0, 40.0, [car(1, 40.0, 16.0)]);
    scenario.task.target_lane = Some(1);
    assert_near(attainable_m(&scenario), 680.0 - 4.65 - 12.8, 0.5);
}

#[test]
fn it_is_the_same_however_the_ego_drives() {
    let scenario = scene(20.0, 20.0, [car(0, 60.0, 10.0), car(1, 90.0, 12.0)]);
    let braking = drive(&scenario, change_over(80.0), |time_s| 20.0 - 2.0 * time_s).0.metrics;
    assert_eq!(braking.attainable_distance_m, attainable_m(&scenario));
}
