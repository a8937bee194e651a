//! The planners in closed loop, with the MPC and the nonlinear vehicle.

use std::path::Path;

use lanebench_scenarios::parse_scenario;
use lanebench_sim::{Episode, Outcome};

use crate::harness::{Drive, changers, drive_scenario};

fn drive(planner: &str, overrides: &[(&str, f64)], scenario: &str) -> Drive {
    drive_scenario(planner, overrides, &parse_scenario(Path::new("case.toml"), scenario).unwrap())
}

/// Twenty seconds on three lanes; each argument is the inside of an inline table or array.
fn scenario(road: &str, ego: &str, vehicles: &str) -> String {
    format!(
        "duration = 20\nroad = {{ lanes = 3, {road} }}\nego = {{ {ego} }}\nvehicles = [{vehicles}]\n"
    )
}

const DRY: &str = "friction = 0.9";

/// Every planner that changes lanes must finish its task without a crash, and pass `expect`.
#[track_caller]
fn check(scenario: &str, expect: impl Fn(&Drive) -> bool) {
    for planner in &changers() {
        let drive = drive(planner, &[], scenario);
        let Episode { outcome, goal_reached, .. } = &drive.episode;
        let passes = *outcome == Outcome::Completed && *goal_reached && expect(&drive);
        assert!(passes, "{planner} in\n{scenario}{:#?}", drive.episode);
    }
}

#[test]
fn each_changes_lanes_by_its_own_path_on_any_road_at_any_speed() {
    let bend = "segments = [{ length = 900, radius = 900 }]";
    for road in [DRY, bend, "friction = 0.25"] {
        for (speed, target) in [(0, 2), (3, 0), (15, 2), (40, 0)] {
            let ego = format!(
                "lane = 1, speed = {speed}, desired_speed = {}, target_lane = {target}",
                speed.max(8)
            );
            check(&scenario(road, &ego, ""), |drive| {
                let metrics = &drive.episode.metrics;
                let centred = (drive.last().d_m - 3.5 * f64::from(target)).abs() < 0.1;
                centred && metrics.lane_changes == 1 && metrics.fallbacks == 0
            });
        }
    }
}

/// From 60 km/h the brakes need 16.7² / (2 · 0.9 · 9.81) = 16 m, and about 4 m for their lag.
#[test]
fn none_is_stranded_behind_a_stopped_car_that_it_had_room_to_stop_well_short_of() {
    for centre_m in [32, 36, 40, 44] {
        let car = format!("{{ lane = 0, s = {centre_m}, speed = 0 }}");
        check(&scenario(DRY, "lane = 0, speed = '60 km/h'", &car), |drive| {
            drive.last().s_m > f64::from(centre_m) + 5.0
        });
    }
}

#[test]
fn comfort_keeps_within_15_percent_of_its_bound() {
    for bound_mps2 in [0.5, 1.0] {
        for speed in [10, 20, 30] {
            let scenario =
                scenario(DRY, &format!("lane = 0, speed = {speed}, target_lane = 1"), "");
            let drive = drive("bezier-comfort", &[("lateral_accel_mps2", bound_mps2)], &scenario);
            let share = drive.episode.metrics.max_lat_accel_mps2 / bound_mps2;
            assert!((0.85..=1.15).contains(&share), "{share} of {bound_mps2} at {speed} m/s");
        }
    }
}

#[test]
fn the_cubic_changes_lanes_on_ice_with_any_handles() {
    let scenario = scenario("friction = 0.25", "lane = 0, speed = 20, target_lane = 1", "");
    for handle_share in [0.25, 0.7] {
        let overrides = [("handle_share", handle_share), ("duration_s", 2.0)];
        let metrics = drive("bezier-cubic", &overrides, &scenario).episode.metrics;
        assert_eq!((metrics.lane_changes, metrics.fallback_paths), (1, 0), "{handle_share}");
    }
}

#[test]
fn a_path_that_is_forced_on_a_change_under_way_is_a_fallback() {
    let obstacle = "{ lane = 0, s = 45, speed = 0, hidden_until = { time = 0.5 } }";
    let scenario = scenario(DRY, "lane = 0, speed = 20, target_lane = 1", obstacle);
    for planner in ["bezier-static", "srn", "drn"] {
        let episode = drive(planner, &[], &scenario).episode;
        let seen = (&episode.outcome, episode.metrics.fallback_paths);
        assert_eq!(seen, (&Outcome::Completed, 1), "{planner}");
    }
}

#[test]
fn srn_sharpens_a_begun_crossing_round_what_it_cannot_stop_for() {
    // It appears 35 m ahead, and stopping from 30 m/s takes 51 m.
    let obstacle = "{ lane = 0, s = 58, speed = 0, hidden_until = { time = 0.6 } }";
    let scenario = scenario(DRY, "lane = 0, speed = 30, target_lane = 1", obstacle);
    let episode = drive("srn", &[], &scenario).episode;
    assert_eq!((episode.outcome, episode.metrics.fallback_paths), (Outcome::Completed, 1));
}

#[test]
fn each_overtakes_and_returns() {
    let scenario =
        scenario(DRY, "lane = 0, speed = 25, target_lane = 0", "{ lane = 0, s = 70, speed = 12 }");
    check(&scenario, |drive| {
        drive.episode.metrics.lane_changes == 2 && drive.episode.metrics.fallbacks == 0
    });
}

#[test]
fn each_drops_back_to_merge_before_its_lane_ends() {
    let road = "partial_lanes = [{ lane = 0, end = 250 }]";
    let scenario = scenario(road, "lane = 0, speed = 20", "{ lane = 1, s = 0, speed = 20 }");
    check(&scenario, |drive| drive.trace.frames.iter().all(|frame| frame.ego.speed_mps > 12.0));
}

#[test]
fn each_stops_with_room_and_pulls_out_when_the_way_opens() {
    let vehicles = "{ lane = 0, s = 50, speed = 0 }, \
        { lane = 1, s = 50, speed = 0, events = [{ time = 10, speed = 15, rate = 3 }] }, \
        { lane = 2, s = 50, speed = 0 }";
    check(&scenario(DRY, "lane = 0, speed = 12", vehicles), |drive| drive.last().s_m > 60.0);
}

#[test]
fn each_gives_up_for_a_follower_that_closes_the_gap_and_says_so() {
    let follower =
        "{ lane = 1, s = -22, speed = 20, events = [{ time = 0.3, speed = 30, rate = 3 }] }";
    let scenario = scenario(DRY, "lane = 0, speed = 20, target_lane = 1", follower);
    check(&scenario, |drive| drive.episode.metrics.fallback_paths == 1);
}

#[test]
fn each_swerves_where_braking_would_not_do() {
    // Stopping from 30 m/s takes 51 m.
    let scenario = scenario(DRY, "lane = 0, speed = 30", "{ lane = 0, s = 45, speed = 0 }");
    check(&scenario, |drive| drive.last().speed_mps > 29.0);
    let drive = drive("bezier-comfort", &[], &scenario);
    assert_eq!(drive.episode.metrics.fallback_paths, 1, "its own path is too long for this");
}

#[test]
fn each_turns_from_the_middle_of_a_change_when_an_obstacle_appears() {
    let obstacle = "{ lane = 1, s = 95, speed = 0, hidden_until = { time = 2.0 } }";
    let scenario = scenario(DRY, "lane = 0, speed = 22, target_lane = 1", obstacle);
    check(&scenario, |drive| drive.last().s_m > 200.0);
}

#[test]
fn each_meets_a_goal_with_a_place_a_time_and_a_speed() {
    let goal = "goals = [{ lane = 1, s = [200, 220], time = [14, 16], speed = [8, 12] }]\n";
    check(&(scenario(DRY, "lane = 0, speed = 20", "") + goal), |_| true);
}

#[test]
fn lane_keep_slows_for_a_bend_and_marks_an_emergency_stop() {
    let road = "segments = [{ length = 200 }, { length = 400, radius = 100 }]";
    let bend = drive("lane-keep", &[], &scenario(road, "lane = 0, speed = 25", ""));
    assert!((2.7..3.3).contains(&bend.episode.metrics.max_lat_accel_mps2), "{:#?}", bend.episode);

    let stop = drive(
        "lane-keep",
        &[],
        &scenario(DRY, "lane = 0, speed = 25", "{ lane = 0, s = 55, speed = 0 }"),
    );
    assert_eq!(stop.episode.outcome, Outcome::Completed);
    assert_eq!((stop.episode.metrics.fallback_brakes, stop.episode.metrics.lane_changes), (1, 0));
}
