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

#[test]
fn it_waits_where_a_stream_has_no_gap() {
    let stream = (0..45).map(|place| car(1, 30.0 - 12.0 * f64::from(place), 20.0));
    let mut scenario = scene(0.0, 20.0, stream.chain([car(0, 10.5, 0.0)]));
    scenario.task.desired_speed_mps = 20.0;
    assert_near(attainable_m(&scenario), 0.0, 0.5);
}

#[test]
fn it_passes_only_at_a_speed_that_the_clearance_allows() {
    // A slot with 0.7 m on each side is due at 10 m/s, and one with 0.4 m at none.
    let slot = |clearance_m: f64| {
        let side = |lane, sign: f64| Simulated {
            offset_m: sign * (clearance_m + 0.075),
            ..car(lane, 150.0, 0.0)
        };
        attainable_m(&scene(20.0, 20.0, [side(0, -1.0), side(1, 1.0)]))
    };
    assert!(slot(0.4) < 145.0 && (200.0..370.0).contains(&slot(0.7)), "{}", slot(0.7));
    assert_near(slot(1.1), 400.0, 0.5);
}
