use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_core::actor::Simulated;
use lanebench_core::{
    ActorKind, Change, Layout, ReferenceLine, Road, Scenario, Segment, VehicleParams,
};
use lanebench_sim::{Rates, Setup, is_avoidable};

use crate::stage::*;

fn check(speed_mps: f64, friction: f64, cars: &[Simulated], expected: bool) {
    let mut scenario = scene(speed_mps, 12.0, cars.to_vec());
    scenario.road.friction = friction;
    assert_eq!(has_way(&scenario), expected, "{cars:?}");
}

fn has_way(scenario: &Scenario) -> bool {
    let (vehicle, mpc) = (VehicleParams::default(), &lanebench_control::trackers()[0]);
    let setup = Setup { scenario, vehicle: &vehicle, rates: Rates::default() };
    let new_tracker = || mpc.build(mpc.defaults(), &vehicle, 0.05);
    is_avoidable(&setup, &new_tracker)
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

/// At 25 m/s on one lane, which takes 38 m to stop.
fn single_lane(width_m: f64, oncoming_lanes: usize, cars: &[Simulated]) -> Scenario {
    let mut scenario = scene(25.0, 6.0, cars.to_vec());
    let layout =
        Layout { oncoming_widths_m: vec![3.5; oncoming_lanes], ..Layout::uniform(1, width_m) };
    scenario.road = Road::laid_out(ReferenceLine::straight(), layout);
    scenario
}

#[test]
fn it_uses_the_oncoming_lane_if_there_is_one() {
    let wrong_way = [Simulated { heading_rad: PI, ..car(0, 90.0, 20.0) }];
    assert!(has_way(&single_lane(3.5, 1, &wrong_way)));
    assert!(!has_way(&single_lane(3.5, 0, &wrong_way)));
}

#[test]
fn it_passes_on_a_line_that_is_no_lanes_centre() {
    // Too near to stop for. The 1.85 m wide ego has 2.35 m beside it, or 1.35 m.
    let parked = |offset_m| [Simulated { offset_m, ..car(0, 34.0, 0.0) }];
    assert!(has_way(&single_lane(4.5, 0, &parked(-1.0))));
    assert!(!has_way(&single_lane(4.5, 0, &parked(0.0))));
    // Between two cars, 2.5 m apart across the lane line.
    let pair = [(0, -0.4), (1, 0.4)]
        .map(|(lane, offset_m)| Simulated { offset_m, ..car(lane, 38.0, 0.0) });
    check(27.0, 0.9, &pair, true);
}

#[test]
fn it_waits_for_people_and_drives_on_before_it_is_run_into() {
    // They block the lane from about 1 to 6 s, and the truck behind is there at 9 s.
    let person = |offset_m| Simulated { offset_m, heading_rad: FRAC_PI_2, ..car(0, 55.0, 1.0) };
    let mut scenario =
        single_lane(3.0, 0, &[person(-2.0), person(-3.5), person(-5.0), car(0, -90.0, 15.0)]);
    scenario.duration_s = 20.0;
    for actor in &mut scenario.actors[..3] {
        (actor.length_m, actor.width_m) = ActorKind::Pedestrian.usual_size_m();
    }
    assert!(has_way(&scenario));
}

#[test]
fn it_slows_before_ice_in_a_bend() {
    // On the ice the bend allows √(0.15·9.81·100) = 12 m/s, and slowing to that takes 27 m.
    for (straight_m, expected) in [(60.0, true), (5.0, false)] {
        let segment = |length_m, curvature| Segment {
            length_m,
            start_curvature_per_m: curvature,
            end_curvature_per_m: curvature,
        };
        let mut scenario = single_lane(3.5, 0, &[]);
        scenario.road.line =
            ReferenceLine::from_segments(&[segment(straight_m, 0.0), segment(300.0, 0.01)]);
        scenario.road.frictions = vec![Change { start_m: straight_m, value: 0.15 }];
        assert_eq!(has_way(&scenario), expected);
    }
}
