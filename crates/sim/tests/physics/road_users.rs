//! People, vehicles at an angle, two-way roads, and drivers' tempers.

use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_core::actor::{Action, Driver, Simulated, Temper, Trigger};
use lanebench_core::{
    Change, Command, Interval, LaneCommand, Layout, Observation, ReferenceLine, Road, Scenario,
    Trajectory, WidthChange,
};
use lanebench_sim::{OtherFrame, Rates, Trace};

use crate::stage::*;

fn at(trace: &Trace, time_s: f64) -> &OtherFrame {
    &trace.frames[(time_s * 20.0).round() as usize].others[0]
}

fn driven(car: Simulated, driver: Driver) -> Simulated {
    Simulated { driver: Some(driver), ..car }
}

fn facing(heading_rad: f64, car: Simulated) -> Simulated {
    Simulated { heading_rad, ..car }
}

/// With `own` lanes the ego's way, and two against it.
fn two_way(mut scenario: Scenario, own: usize) -> Scenario {
    let layout = Layout { oncoming_widths_m: vec![3.5; 2], ..Layout::uniform(own, 3.5) };
    scenario.road = Road::laid_out(ReferenceLine::straight(), layout);
    scenario
}

#[test]
fn a_road_user_moves_along_its_heading_forwards_or_back() {
    let root_3 = 3.0_f64.sqrt();
    for (heading_rad, speed_mps, s_m, d_m) in [
        (FRAC_PI_2, 1.5, 100.0, 6.5),
        (PI, 10.0, 80.0, 3.5),
        (0.0, -2.0, 96.0, 3.5),
        (PI / 6.0, -1.0, 100.0 - root_3, 2.5),
    ] {
        let (_, trace) = cruise(&scene(0.0, 2.0, [facing(heading_rad, car(1, 100.0, speed_mps))]));
        let other = at(&trace, 2.0);
        assert_near(other.pose.position.x_m, s_m, 1e-9);
        assert_near(other.pose.position.y_m, d_m, 1e-9);
        assert_near(other.pose.heading_rad, heading_rad, 1e-9);
        assert_near(other.speed_mps, speed_mps, 1e-9);
    }
}

#[test]
fn a_car_can_stop_and_reverse() {
    // From 4 to −2 m/s at 2 m/s² takes 3 s and gains 3 m; then it loses 2 m each second.
    let reverse = Action::Speed { target_mps: -2.0, rate_mps2: 2.0 };
    let (_, trace) =
        cruise(&scene(0.0, 5.0, [scripted(car(1, 50.0, 4.0), Trigger::Time(0.0), reverse)]));
    assert_near(at(&trace, 5.0).s_m, 49.0, 1e-6);
}

#[test]
fn a_turn_is_an_arc() {
    // A quarter turn in 2 s at 5 m/s has a radius of 20/π.
    let turn = Action::Turn { heading_rad: FRAC_PI_2, duration_s: 2.0 };
    let (_, trace) =
        cruise(&scene(0.0, 3.0, [scripted(car(0, 50.0, 5.0), Trigger::Time(0.0), turn)]));
    assert_near(at(&trace, 3.0).s_m, 50.0 + 20.0 / PI, 0.01);
    assert_near(at(&trace, 3.0).d_m, 5.0 + 20.0 / PI, 0.01);
}

#[test]
fn a_car_across_the_next_lane_is_hit_if_it_reaches_far_enough() {
    // Turned across the road it covers 2.3 m to each side, and the ego 0.925 m.
    for (offset_m, hits) in [(-0.2, false), (-0.35, true)] {
        let across = facing(FRAC_PI_2, Simulated { offset_m, ..car(1, 30.0, 0.0) });
        assert_eq!(cruise(&scene(20.0, 3.0, [across])).0.outcome.is_collision(), hits);
    }
}

#[test]
fn a_vehicle_points_along_a_lane_that_shifts() {
    // Lane 0 gains 2 m over 40 m, so lane 1 moves by 1 m, at a slope of 1.5/40 halfway.
    let mut scenario = scene(0.0, 4.0, [car(1, 80.0, 20.0)]);
    let width_changes = vec![WidthChange { lane: 0, start_m: 100.0, length_m: 40.0, width_m: 5.5 }];
    let layout = Layout { width_changes, ..Layout::uniform(2, 3.5) };
    scenario.road = Road::laid_out(ReferenceLine::straight(), layout);
    let (_, trace) = cruise(&scenario);
    assert_near(at(&trace, 2.0).pose.heading_rad, 0.0375, 0.001);
    assert_near(at(&trace, 4.0).d_m, 4.5, 1e-9);
}

#[test]
fn an_oncoming_driver_follows_at_the_idm_gap() {
    // (2 + 1.4·20) / √(1 − (20/30)⁴)
    let cars = [driven(car(1, 80.0, 20.0), Driver::new(30.0)), car(1, 0.0, 20.0)];
    let (_, trace) = cruise(&two_way(scene(0.0, 120.0, cars.map(|car| facing(PI, car))), 1));
    assert_near(at(&trace, 120.0).s_m + 2400.0 - 4.6, 33.489, 0.01);
}

#[test]
fn drivers_pass_only_over_a_broken_line_and_on_their_own_side() {
    let keen = Driver { changes_lanes: true, ..Driver::new(30.0) };
    let forwards = [driven(car(0, 50.0, 20.0), keen), car(0, 100.0, 10.0)];
    let last_d_m = |scenario: &Scenario| at(&cruise(scenario).1, 15.0).d_m;
    let mut scenario = scene(0.0, 15.0, forwards.clone());
    assert_eq!(last_d_m(&scenario), 3.5);
    scenario.road.paint_solid(0, 1, Interval::new(0.0, 1000.0));
    assert_eq!(last_d_m(&scenario), 0.0);
    assert_eq!(last_d_m(&two_way(scene(0.0, 15.0, forwards), 1)), 0.0);
    let oncoming =
        [driven(car(1, 900.0, 20.0), keen), car(1, 850.0, 10.0)].map(|car| facing(PI, car));
    assert_eq!(last_d_m(&two_way(scene(0.0, 15.0, oncoming), 1)), 7.0);
}

#[test]
fn drivers_of_both_directions_slow_before_a_lower_limit() {
    for (lane, s_m, heading_rad) in [(0, 100.0, 0.0), (1, 800.0, PI)] {
        let driver = driven(facing(heading_rad, car(lane, s_m, 30.0)), Driver::new(30.0));
        let mut scenario = two_way(scene(0.0, 60.0, [driver]), 1);
        scenario.road.speed_limits = vec![
            Change { start_m: 400.0, value: Some(15.0) },
            Change { start_m: 500.0, value: None },
        ];
        let (_, trace) = cruise(&scenario);
        let others = trace.frames.iter().map(|frame| &frame.others[0]);
        let inside = others.filter(|other| (400.0..500.0).contains(&other.s_m));
        assert_near(inside.map(|other| other.speed_mps).fold(0.0, f64::max), 15.0, 0.7);
        assert_near(at(&trace, 60.0).speed_mps, 30.0, 0.5);
    }
}

#[test]
fn traffic_brakes_with_the_friction_where_it_is() {
    // 20 m/s takes 400 / (2·0.2·9.81) m on the ice.
    let stop = Action::Speed { target_mps: 0.0, rate_mps2: 5.0 };
    let mut scenario = scene(0.0, 15.0, [scripted(car(1, 10.0, 20.0), Trigger::Time(1.0), stop)]);
    scenario.road.frictions = vec![Change { start_m: 20.0, value: 0.2 }];
    assert_near(at(&cruise(&scenario).1, 15.0).s_m, 30.0 + 101.94, 0.01);
}

#[test]
fn a_reaction_time_lengthens_the_stop() {
    // From 30 m/s at 6 m/s² it needs 75 m, and 30 m more for each second that it waits.
    for (reaction_s, hits) in [(0.0, false), (0.3, false), (0.6, true)] {
        let follower = driven(car(0, -94.65, 30.0), Driver { reaction_s, ..Driver::new(30.0) });
        assert_eq!(cruise(&scene(0.0, 15.0, [follower])).0.outcome.is_collision(), hits);
    }
}

#[test]
fn tempers_differ_only_once_the_ego_signals() {
    let gap_m = |temper, target_lane| {
        let follower = driven(car(1, -12.0, 20.0), Driver { temper, ..Driver::new(20.0) });
        let mut scenario = scene(20.0, 6.0, [follower]);
        scenario.task.target_lane = target_lane;
        120.0 - at(&cruise(&scenario).1, 6.0).s_m
    };
    Temper::ALL.into_iter().for_each(|temper| assert_near(gap_m(temper, None), 12.0, 1e-6));
    assert_near(gap_m(Temper::Ordinary, Some(1)), 12.0, 1e-6);
    assert!(gap_m(Temper::Yielding, Some(1)) > 25.0);
    assert!(gap_m(Temper::Assertive, Some(1)) < 4.65);
}

#[test]
fn a_driver_waits_for_someone_who_crosses() {
    let person = facing(FRAC_PI_2, Simulated { offset_m: -2.0, ..car(0, 60.0, 1.0) });
    let (_, trace) =
        cruise(&scene(0.0, 25.0, [driven(car(1, 0.0, 12.0), Driver::new(12.0)), person]));
    // Unhindered it would be there at 5 s, as the other is.
    assert!(at(&trace, 7.0).s_m < 56.0 && at(&trace, 25.0).s_m > 100.0);
}

#[test]
fn the_egos_tyres_meet_the_friction_under_them() {
    // Under full braking from 30 m/s, 20 m of ice at 0.1 take the place of 20·0.1/0.9 m of dry road.
    let stop_m = |frictions| {
        let mut scenario = scene(30.0, 8.0, []);
        scenario.road.frictions = frictions;
        let brake = Command::Actuate { steer_rad: 0.0, accel_mps2: -20.0, fallback: false };
        run(&scenario, Rates::default(), &mut follow(|_| 0.0, |_| 0.0), brake).0.metrics.distance_m
    };
    let ice = vec![Change { start_m: 20.0, value: 0.1 }, Change { start_m: 40.0, value: 0.9 }];
    assert_near(stop_m(ice) - stop_m(Vec::new()), 20.0 - 20.0 / 9.0, 1.0);
}

#[test]
fn a_planner_learns_of_limits_and_commands_as_they_come_into_force() {
    let mut scenario = two_way(scene(20.0, 3.0, [facing(PI, car(2, 150.0, 20.0))]), 2);
    scenario.road.speed_limits = vec![Change { start_m: 19.0, value: Some(15.0) }];
    scenario.lane_commands = vec![LaneCommand { time_s: 2.0, lane: 1 }];
    let mut told = Vec::new();
    let mut planner = Planned(|seen: &Observation, trajectory: &mut Trajectory| {
        assert_eq!((seen.road.lanes.len(), seen.others[0].lane), (2, None));
        told.push((seen.cruise_speed_mps(), seen.task.target_lane));
        plan(seen, trajectory, |_| 0.0, |_| 20.0);
        Ok(())
    });
    run(&scenario, Rates::default(), &mut planner, Command::FollowExactly);
    let expected = [(20.0, None), (15.0, None), (15.0, Some(1))];
    assert_eq!(told, expected.map(|each| [each; 10]).concat());
}
