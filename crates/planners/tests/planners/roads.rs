//! What the behaviour layer owes every method: bends, ice, limits, blocked lanes, goals and people.

use std::path::Path;

use lanebench_scenarios::parse_scenario;
use lanebench_sim::Outcome;

use crate::harness::{COACH, Drive, drive_scenario};

/// One for each way of drawing a path under the layer.
const KINDS: [&str; 4] = ["bezier-optimal", "srn", "drn", "apf"];
/// `apf` stays in the local minimum in front of a row of obstacles.
const LANE_CHOOSERS: [&str; 4] = ["bezier-optimal", "bezier-risk", "srn", "drn"];

/// Each planner must complete the scenario and its task, and pass `expect`.
#[track_caller]
fn check(planners: &[&str], text: &str, expect: impl Fn(&Drive) -> bool) {
    let scenario = parse_scenario(Path::new("case.toml"), text).unwrap();
    for planner in planners {
        let drive = drive_scenario(planner, &[], &scenario);
        let is_done = drive.episode.outcome == Outcome::Completed && drive.episode.goal_reached;
        assert!(is_done && expect(&drive), "{planner} in\n{text}\n{:#?}", drive.episode);
    }
}

/// A straight, and then a quarter turn.
fn corner(road: &str, straight_m: f64, radius_m: f64, ego: &str) -> String {
    let bend = format!("{{ length = {}, radius = {radius_m} }}", 1.57 * radius_m.abs());
    let segments = format!("segments = [{{ length = {straight_m} }}, {bend}]");
    format!("duration = 70\nroad = {{ {road}, {segments} }}\nego = {{ {ego} }}\n")
}

#[test]
fn a_bend_is_taken_at_the_speed_of_the_lanes_own_radius() {
    // Lane 2 lies 7 m left of the line, so its radius is 9 m or 23 m.
    for (radius_m, straight_m) in [(16.0, 55.0), (16.0, 62.0), (-16.0, 55.0)] {
        let text =
            corner("lanes = 3", straight_m, radius_m, "lane = 2, speed = 11, target_lane = 2");
        check(&KINDS, &text, |drive| {
            (2.5..3.8).contains(&drive.episode.metrics.max_lat_accel_mps2)
        });
    }
}

#[test]
fn a_bend_that_is_near_or_slippery_is_braked_for_as_hard_as_it_takes() {
    for (friction, speed_mps, radius_m) in
        [(0.9, 20.0, -11.0), (0.5, 30.0, 45.0), (0.2, 22.0, 30.0), (0.1, 28.0, -70.0_f64)]
    {
        let grip_mps2 = friction * 9.81;
        let least_m = (speed_mps * speed_mps - grip_mps2 * radius_m.abs()) / (2.0 * grip_mps2);
        for slack in [1.25, 2.0] {
            let straight_m = slack * least_m + 0.4 * speed_mps;
            let road = format!("lanes = 1, friction = {friction}");
            let text =
                corner(&road, straight_m, radius_m, &format!("lane = 0, speed = {speed_mps}"));
            check(&KINDS, &text, |drive| drive.last().s_m > straight_m + radius_m.abs());
        }
    }
}

#[test]
fn ice_in_a_bend_is_braked_for_on_the_dry() {
    let road = "lanes = 1, zones = [{ start = 170, end = 400, friction = 0.12 }]";
    check(&KINDS, &corner(road, 180.0, 50.0, "lane = 0, speed = 24"), |it| it.last().s_m > 260.0);
}

/// On the lane's centre, the outer front corner is 8.2² / (2 · 23) − 2.7² / (2 · 22) = 1.3 m further
/// out than the side is on a straight, where it has 0.65 m and a tolerance of 0.3 m.
#[test]
fn a_long_vehicle_keeps_its_nose_on_the_road() {
    let coach = "length = 11, width = 2.5, mass = 12000, yaw_inertia = 110000, front_axle = 3, \
        rear_axle = 2.7, front_stiffness = 380000, rear_stiffness = 700000, max_steer = 0.7";
    for (radius_m, speed_mps) in [(22.0, 5), (-22.0, 12)] {
        let ego = format!("lane = 0, speed = {speed_mps}, vehicle = {{ {coach} }}");
        let text = corner("lanes = 1, lane_width = 3.8", 45.0, radius_m, &ego);
        check(&KINDS, &text, |drive| drive.last().s_m > 100.0);
    }
}

#[test]
fn a_start_towards_the_edge_is_straightened_in_time() {
    for (friction, speed_mps, degrees) in [(0.9, 28, 4.5), (0.9, 12, 11.0), (0.4, 20, 5.0)] {
        for (lane, side) in [(0, -1.0), (1, 1.0)] {
            let heading = format!("heading = '{} deg'", side * degrees);
            let text = format!(
                "duration = 12\nroad = {{ lanes = 2, friction = {friction} }}\n\
                 ego = {{ lane = {lane}, speed = {speed_mps}, {heading} }}"
            );
            check(&KINDS, &text, |drive| drive.episode.metrics.lane_changes == 0);
            let commanded =
                text.replace("heading =", &format!("target_lane = {}, heading =", 1 - lane));
            check(&["bezier-adaptive", "bezier-comfort", "srn"], &commanded, |_| true);
        }
    }
}

/// From 24 m/s, a stop on the ice alone takes 24² / (2 · 0.12 · 9.81) = 245 m, and there are 75.
#[test]
fn a_car_that_stands_on_ice_is_braked_for_on_the_dry() {
    let text = "duration = 40\nego = { lane = 0, speed = 24 }\n\
        road = { lanes = 1, zones = [{ start = 100, end = 400, friction = 0.12 }] }\n\
        vehicles = [{ lane = 0, s = 180, speed = 0 }]";
    check(&KINDS, text, |drive| drive.last().s_m > 150.0);
}

#[test]
fn a_lower_limit_is_met_at_its_sign() {
    let text = "duration = 25\nego = { lane = 0, speed = 28 }\n\
        road = { lanes = 1, zones = [{ start = 320, end = 900, speed_limit = 14 }] }";
    check(&KINDS, text, |drive| {
        let at_sign = drive.trace.frames.iter().find(|frame| frame.ego.s_m > 320.0).unwrap();
        (13.0..14.5).contains(&at_sign.ego.speed_mps) && drive.episode.metrics.max_brake_mps2 < 2.0
    });
}

#[test]
fn lanes_that_are_blocked_side_by_side_are_crossed_to_the_free_one() {
    for (blocked, speed_mps, s_m) in [(2, 22, 140.0), (3, 14, 130.0), (3, 25, 260.0)] {
        for (from, free) in [(0, blocked), (blocked, 0)] {
            let cars: Vec<_> = ((0..=blocked).filter(|lane| *lane != free))
                .map(|lane| {
                    format!("{{ lane = {lane}, s = {}, speed = 0 }}", s_m + f64::from(lane))
                })
                .collect();
            let text = format!(
                "duration = 45\nroad = {{ lanes = {} }}\nego = {{ lane = {from}, speed = {speed_mps} }}\n\
                 vehicles = [{}]",
                blocked + 1,
                cars.join(", ")
            );
            check(&LANE_CHOOSERS, &text, |drive| drive.last().s_m > s_m + 20.0);
        }
    }
}

/// At its first speed, the ego would be past each goal in 9 s, and three changes take 12 s or more.
#[test]
fn it_slows_to_leave_room_for_the_changes_to_a_goal() {
    for (speed_mps, s_m) in [(12, 95), (19, 160), (26, 220)] {
        let text = format!(
            "duration = 30\nroad = {{ lanes = 4 }}\nego = {{ lane = 0, speed = {speed_mps} }}\n\
             goals = [{{ lane = 3, s = [{}, {}] }}]",
            s_m - 10,
            s_m + 10
        );
        check(&LANE_CHOOSERS, &text, |_| true);
    }
}

/// Two changes take about 8 s, so there is just room at the goal's own speed.
#[test]
fn it_does_not_slow_below_what_the_goal_asks() {
    let text = "duration = 12\nroad = { lanes = 3 }\nego = { lane = 0, speed = 15 }\n\
        goals = [{ lane = 2, s = [120, 135], speed = [13, 17] }]";
    check(&["bezier-cubic", "srn"], text, |it| {
        it.trace.frames.iter().all(|at| at.ego.speed_mps > 13.0)
    });
}

/// The steady braking is 0.5, 2.5 and 3.3 m/s².
#[test]
fn it_stops_in_a_short_goal_and_brakes_no_harder_than_it_must() {
    for (speed_mps, s_m) in [(10.0, 100.0), (15.0, 45.0), (27.0, 110.0_f64)] {
        let text = format!(
            "duration = 30\nroad = {{ lanes = 1 }}\nego = {{ lane = 0, speed = {speed_mps} }}\n\
             goals = [{{ lane = 0, s = [{}, {}], speed = [0, 0.3] }}]",
            s_m - 1.0,
            s_m + 1.0
        );
        let steady_mps2 = speed_mps * speed_mps / (2.0 * s_m);
        check(&KINDS, &text, |drive| drive.episode.metrics.max_brake_mps2 < steady_mps2 + 1.5);
    }
}

/// The person is in the ego's way from about 4 s to 7 s, and the ego would be there after 5 s.
#[test]
fn someone_who_crosses_is_waited_for() {
    let text = "duration = 20\nroad = { lanes = 1 }\nego = { lane = 0, speed = 13 }\n\
        vehicles = [{ lane = 0, s = 68, speed = 0, kind = 'obstacle', offset = -4, length = 0.5, \
        width = 0.5, events = [{ time = 1, lane = 0, offset = 4, duration = 9 }] }]";
    check(&KINDS, text, |drive| {
        drive.episode.metrics.fallback_brakes == 0 && drive.last().s_m > 90.0
    });
}

#[test]
fn every_planner_declares_the_one_prediction() {
    let names = |planner: &lanebench_core::PlannerDef| -> Vec<_> {
        let specs = planner.defaults().iter().filter(|(it, _)| it.name.starts_with("prediction."));
        specs.map(|(spec, value)| (spec.name.clone(), value)).collect()
    };
    let planners = lanebench_planners::planners();
    let rollouts = names(planners.last().unwrap());
    assert!(!rollouts.is_empty());
    planners.iter().for_each(|planner| assert_eq!(names(planner), rollouts, "{}", planner.name()));
}

/// The leader loses 4 m/s at 2 m/s². Taken for the start of a stop, that is braked for sooner.
#[test]
fn the_predictions_parameters_act_on_every_kind_of_planner() {
    let text = "duration = 8\nroad = { lanes = 1 }\nego = { lane = 0, speed = 25 }\n\
        vehicles = [{ lane = 0, s = 60, speed = 25, events = [{ time = 1, speed = 21, rate = 2 }] }]";
    let scenario = parse_scenario(Path::new("case.toml"), text).unwrap();
    for planner in KINDS {
        let [wary, calm] = [1.0, 4.0].map(|lasting_mps2| {
            let overrides = [("prediction.lasting_brake_mps2", lasting_mps2)];
            drive_scenario(planner, &overrides, &scenario).episode.metrics.max_brake_mps2
        });
        assert!(wary > calm + 0.3, "{planner}: {wary} and {calm}");
    }
}

#[test]
fn a_coach_stays_on_the_road_in_a_slow_change() {
    for speed in [2, 4, 6] {
        let ego = format!("lane = 0, speed = {speed}, target_lane = 1, vehicle = {{ {COACH} }}");
        let text = format!("duration = 40\nroad = {{ lanes = 2 }}\nego = {{ {ego} }}");
        check(&["quintic-polynomial", "bezier-comfort", "srn", "drn"], &text, |_| true);
    }
}
