//! `frenet` and `rollout` in closed loop, on scenes whose right answer is plain.

use std::path::Path;

use lanebench_core::{
    EgoState, Observation, OtherVehicle, ReferenceLine, Road, Task, VehicleParams,
};
use lanebench_planners::frenet::{Batch, Grid};
use lanebench_scenarios::parse_scenario;
use lanebench_sim::{Episode, Metrics, Outcome};

use crate::harness::{SEARCHERS, drive_scenario};

/// Both planners must finish the task without a crash, and pass `expect`.
#[track_caller]
fn check(scenario: &str, expect: impl Fn(&Metrics) -> bool) {
    let scenario = parse_scenario(Path::new("case.toml"), &format!("duration = 20\n{scenario}"));
    for planner in SEARCHERS {
        let episode = drive_scenario(planner, &[], scenario.as_ref().unwrap()).episode;
        let Episode { outcome, goal_reached, metrics } = &episode;
        let passes = *outcome == Outcome::Completed && *goal_reached && expect(metrics);
        assert!(passes, "{planner}: {episode:#?}");
    }
}

#[test]
fn on_an_empty_road_they_do_nothing() {
    check("road.lanes = 3\nego = { lane = 1, speed = 25 }", |metrics| {
        (metrics.distance_m - 500.0).abs() < 2.0 && metrics.max_lat_accel_mps2 < 0.01
    });
}

#[test]
fn they_change_lanes_gently_on_any_road_at_any_speed() {
    for road in ["friction = 0.9", "friction = 0.2", "segments = [{ length = 900, radius = 3000 }]"]
    {
        for speed in [0, 3, 15, 40] {
            let ego = format!("speed = {speed}, desired_speed = {}", speed.max(8));
            let scenario = format!(
                "road = {{ lanes = 2, {road} }}\nego = {{ lane = 0, target_lane = 1, {ego} }}"
            );
            check(&scenario, |metrics| {
                metrics.lane_changes == 1 && metrics.max_lat_accel_mps2 < 2.0
            });
        }
    }
}

#[test]
fn they_overtake_and_return() {
    let scenario = "road.lanes = 2
        ego = { lane = 0, speed = 25, target_lane = 0 }
        vehicles = [{ lane = 0, s = 70, speed = 12 }]";
    check(scenario, |metrics| metrics.lane_changes == 2 && metrics.distance_m > 480.0);
}

/// Stopping from 30 m/s takes 30² / (2 · 0.9 · 9.81) = 51 m, and they are given 40.
#[test]
fn they_swerve_when_it_is_too_late_to_brake() {
    let scenario = "road.lanes = 2
        ego = { lane = 0, speed = 30 }
        vehicles = [{ lane = 0, s = 120, speed = 0, hidden_until = { gap = 40 } }]";
    check(scenario, |metrics| metrics.distance_m > 500.0);
}

/// Stopping from 30 km/h takes 8.33² / (2 · 0.9 · 9.81) = 3.9 m, and about 2 m for the lags.
#[test]
fn in_town_they_do_not_try_a_swerve_that_outruns_the_steering() {
    for centre_m in [11, 12, 13, 14] {
        let scenario = format!(
            "duration = 20
            road.lanes = 2
            ego = {{ lane = 0, speed = '30 km/h' }}
            vehicles = [{{ lane = 0, s = {centre_m}, speed = 0 }}]"
        );
        let scenario = parse_scenario(Path::new("case.toml"), &scenario).unwrap();
        // A stop this close may leave no room to pull out, so only the lack of a crash is asked.
        for planner in SEARCHERS {
            let outcome = drive_scenario(planner, &[], &scenario).episode.outcome;
            assert_eq!(outcome, Outcome::Completed, "{planner} at {centre_m} m");
        }
    }
}

/// Shedding 20 m/s within 65 m takes 20² / (2 · 65) = 3.1 m/s², a third of the grip. That falls to
/// 26% of it only below 8 + √(2 · 2.3 · 65) = 25.3 m/s.
#[test]
fn rollout_can_be_made_to_brake_before_it_passes_what_may_be_a_queue() {
    let scenario = "duration = 20
        road.lanes = 2
        ego = { lane = 0, speed = 28 }
        vehicles = [{ lane = 0, s = 69.5, speed = 8 }]";
    let scenario = parse_scenario(Path::new("case.toml"), scenario).unwrap();
    let speed_on_leaving_mps = |overrides: &[(&str, f64)]| {
        let frames = drive_scenario("rollout", overrides, &scenario).trace.frames;
        frames.iter().find(|frame| frame.ego.lane == 1).unwrap().ego.speed_mps
    };
    let wary_mps = speed_on_leaving_mps(&[("queue_cost_s", 25.0)]);
    let heedless_mps = speed_on_leaving_mps(&[("queue_cost_s", 25.0), ("queue_grip_share", 1.0)]);
    assert!(wary_mps < 25.3 && wary_mps < heedless_mps - 2.0, "{wary_mps}, {heedless_mps}");
}

/// Stopping from 20 m/s takes 20² / (2 · 0.2 · 9.81) = 102 m, and they are given 135.
#[test]
fn they_stop_on_ice_when_every_lane_is_closed() {
    let scenario = "road = { lanes = 2, friction = 0.2 }
        ego = { lane = 0, speed = 20 }
        vehicles = [{ lane = 0, s = 140, speed = 0 }, { lane = 1, s = 140, speed = 0 }]";
    check(scenario, |metrics| (102.0..135.0).contains(&metrics.distance_m));
}

#[test]
fn they_pull_out_from_close_behind_a_parked_truck() {
    let scenario = "road.lanes = 2
        ego = { lane = 0, speed = 0, desired_speed = 12 }
        vehicles = [{ lane = 0, s = 14, speed = 0, kind = 'truck' }]";
    check(scenario, |metrics| metrics.distance_m > 60.0 && metrics.stalled_s < 4.0);
}

#[test]
fn they_let_a_fast_vehicle_by_before_they_leave_an_ending_lane() {
    let scenario = "road = { lanes = 2, partial_lanes = [{ lane = 0, end = 200 }] }
        ego = { lane = 0, speed = 20 }
        vehicles = [{ lane = 1, s = -25, speed = 30 }]";
    check(scenario, |metrics| metrics.imposed_braking_mps2 == 0.0 && metrics.distance_m > 350.0);
}

#[test]
fn noise_does_not_reach_the_pedals() {
    let scenario = "road.lanes = 1
        ego = { lane = 0, speed = 20, desired_speed = 25 }
        sensor = { position_noise = 0.3, speed_noise = 0.3, delay = 0.2 }
        vehicles = [{ lane = 0, s = 32, speed = 20 }]";
    check(scenario, |metrics| metrics.rms_lon_jerk_mps3 < 0.5 && metrics.max_brake_mps2 < 1.0);
}

/// At their own 15 m/s they would be at 120 m after 8 s.
#[test]
fn they_meet_a_goal_of_place_time_and_speed() {
    for (place_m, speeds) in [(95, "[5, 9]"), (140, "[17, 22]")] {
        let goal = format!(
            "lane = 1, s = [{place_m}, {}], time = [7.5, 8.5], speed = {speeds}",
            place_m + 3
        );
        let scenario =
            format!("road.lanes = 2\nego = {{ lane = 0, speed = 15 }}\ngoals = [{{ {goal} }}]");
        check(&scenario, |metrics| metrics.lane_changes == 1);
    }
}

#[test]
fn a_batch_tells_the_safe_from_the_colliding_and_the_undrivable() {
    let road = Road::uniform(ReferenceLine::straight(), 2, 3.5);
    let (task, vehicle) = (Task::cruise(20.0), VehicleParams::default());
    let (mut ego, mut parked) = (EgoState::default(), OtherVehicle::default());
    ego.speed_mps = 20.0;
    (parked.s_m, parked.half_span_s_m, parked.half_span_d_m, parked.lane) =
        (90.0, 2.3, 0.9, Some(0));
    let others = [parked];
    let observation = Observation::new(0.0, &road, &task, &vehicle, ego, &others);
    let grid = Grid {
        end_times_s: vec![1.0, 4.0],
        end_speeds_mps: vec![20.0],
        end_offsets_m: vec![0.0, 3.5, 7.0],
    };

    let mut batch = Batch::default();
    let ranked = batch.rank(&observation, &grid);
    assert_eq!((ranked.len(), ranked[0].end_time_s, ranked[0].end_offset_m), (6, 4.0, 3.5));
    for one in ranked {
        // A lane in one second peaks at 5.77 · 3.5 = 20 m/s², and the road ends at 5.25 m.
        let is_drivable =
            one.end_offset_m == 0.0 || (one.end_offset_m, one.end_time_s) == (3.5, 4.0);
        assert_eq!(
            (one.is_drivable, one.collides),
            (is_drivable, one.end_offset_m == 0.0),
            "{one:?}"
        );
    }
}
