//! `frenet` and `rollout` in plain situations that no family was written for, each at several
//! speeds and distances.

use std::path::Path;

use lanebench_scenarios::parse_scenario;
use lanebench_sim::{Metrics, Outcome, ScoreSettings};

use crate::harness::{COACH, SEARCHERS, drive_scenario};

/// Both must do the task with an open gate, make 60% of the attainable progress, and pass `expect`.
#[track_caller]
fn check(road: &str, ego: &str, rest: &str, expect: impl Fn(&Metrics) -> bool) {
    let text = format!("duration = 30\nroad = {{ {road} }}\nego = {{ {ego} }}\n{rest}");
    let scenario = parse_scenario(Path::new("case.toml"), &text).unwrap();
    for planner in SEARCHERS {
        let episode = drive_scenario(planner, &[], &scenario).episode;
        let score = ScoreSettings::default().score(&episode);
        let is_done = episode.outcome == Outcome::Completed && episode.goal_reached;
        let passes =
            is_done && score.gate > 0.0 && score.progress > 0.6 && expect(&episode.metrics);
        assert!(passes, "{planner} in\n{text}\n{score:?}\n{episode:#?}");
    }
}

fn vehicles(each: impl IntoIterator<Item = String>) -> String {
    format!(
        "vehicles = [{}]",
        each.into_iter().map(|it| format!("{{ {it} }}")).collect::<Vec<_>>().join(", ")
    )
}

fn keeps_clear_by(least_m: f64) -> impl Fn(&Metrics) -> bool {
    move |metrics| metrics.min_gap_m.unwrap() >= least_m
}

#[test]
fn they_let_someone_cross() {
    for (speed, s_m, walk_mps) in
        [(9, 35, 1.2), (9, 50, 0.8), (13, 55, 1.0), (13, 45, 2.0), (16, 70, 1.1), (16, 60, 1.6)]
    {
        for (lane, offset_m, heading) in [(0, -3.5, 90), (1, 3.5, -90)] {
            let person = format!(
                "kind = 'pedestrian', lane = {lane}, s = {s_m}, offset = {offset_m}, heading = '{heading} deg', speed = {walk_mps}"
            );
            check(
                "lanes = 2",
                &format!("lane = {lane}, speed = {speed}"),
                &vehicles([person]),
                keeps_clear_by(1.0),
            );
        }
    }
}

#[test]
fn they_slow_where_someone_could_step_out() {
    let van = |offset_m: f64| {
        vehicles([format!(
            "lane = 0, s = 120, speed = 0, length = 6, width = 2, offset = {offset_m}"
        )])
    };
    check("lanes = 1", "lane = 0, speed = 20", &van(-3.0), |metrics| metrics.distance_m < 597.0);
    check("lanes = 1", "lane = 0, speed = 20", &van(-9.0), |metrics| metrics.distance_m > 599.5);
}

#[test]
fn they_pass_within_a_lane_and_astride_a_line() {
    for speed in [6, 12, 19] {
        let (ego, s_m) = (format!("lane = 0, speed = {speed}"), 6 * speed);
        let parked = |lane, offset_m: f64| {
            format!("lane = {lane}, s = {s_m}, speed = 0, width = 1.8, offset = {offset_m}")
        };
        check(
            "lanes = 1, lane_width = 5.2",
            &ego,
            &vehicles([parked(0, 1.6)]),
            keeps_clear_by(0.5),
        );
        check("lanes = 1", &ego, &vehicles([parked(0, -2.0)]), keeps_clear_by(0.5));
        check("lanes = 2", &ego, &vehicles([parked(0, -0.7), parked(1, 0.7)]), keeps_clear_by(0.3));
        let cyclist = format!("kind = 'cyclist', lane = 0, s = {s_m}, speed = 3, offset = -1.9");
        check("lanes = 1, lane_width = 5.2", &ego, &vehicles([cyclist]), keeps_clear_by(1.4));
    }
}

#[test]
fn they_cross_several_lanes_to_the_free_one_or_to_a_goal() {
    for (speed, lanes) in [(9, 3), (17, 4), (26, 5)] {
        let (road, ego) = (format!("lanes = {lanes}"), format!("lane = 0, speed = {speed}"));
        let blocked =
            (0..lanes - 1).map(|lane| format!("lane = {lane}, s = {}, speed = 0", 8 * speed));
        check(&road, &ego, &vehicles(blocked), |metrics| metrics.lane_changes == lanes - 1);
        let goal =
            format!("goals = [{{ lane = {}, s = [{}, {}] }}]", lanes - 1, 7 * speed, 8 * speed);
        check(&road, &ego, &goal, |_| true);
    }
}

#[test]
fn they_pass_on_the_oncoming_side_once_it_is_clear() {
    for (speed, oncoming_m) in [(9, 110), (14, 170), (20, 600)] {
        let others = [
            format!("lane = 0, s = {}, speed = 0", 6 * speed),
            format!("lane = 1, s = {oncoming_m}, speed = {speed}"),
        ];
        let ego = format!("lane = 0, speed = {speed}");
        check("lanes = 1, oncoming_lanes = 1", &ego, &vehicles(others), |metrics| {
            metrics.lane_changes == 2 && metrics.needless_oncoming_s == 0.0
        });
    }
}

#[test]
fn they_make_a_gap_and_leave_the_follower_room() {
    for (speed, s_m, kind) in [(10, 0, "car"), (18, -2, "truck"), (25, 2, "car"), (33, 0, "truck")]
    {
        let alongside = format!("kind = '{kind}', lane = 1, s = {s_m}, speed = {speed}");
        check(
            "lanes = 2",
            &format!("lane = 0, speed = {speed}, target_lane = 1"),
            &vehicles([alongside]),
            |metrics| {
                metrics.lane_changes == 1
                    && metrics.min_follower_gap_s.is_none_or(|gap_s| gap_s > 0.5)
            },
        );
    }
}

#[test]
fn they_do_not_weave_between_equally_slow_lanes() {
    for (speed, period_s) in [(10, 9), (16, 12), (24, 11)] {
        let waving = (0..3).map(|lane| {
            format!("lane = {lane}, s = {}, speed = {speed}, events = [{{ time = {}, amplitude = 2, period = {period_s} }}]", 2 * speed + 8, 4 * lane)
        });
        let ego = format!("lane = 1, speed = {speed}, desired_speed = {}", speed + 8);
        check("lanes = 3", &ego, &vehicles(waving), |metrics| metrics.lane_changes <= 2);
    }
}

#[test]
fn a_swerve_ends_in_the_next_lane() {
    for (speed, s_m) in [(25, 48), (31, 60), (37, 70)] {
        let stopped = vehicles([format!("lane = 0, s = {s_m}, speed = 0")]);
        check("lanes = 4", &format!("lane = 0, speed = {speed}"), &stopped, |metrics| {
            metrics.lane_changes == 1
        });
    }
}

#[test]
fn they_slow_for_the_radius_of_their_own_lane() {
    for (speed, radius_m, lane) in [(9, 16, 2), (13, 20, 2), (13, -16, 0), (9, 16, 0)] {
        let road = format!(
            "lanes = 3, segments = [{{ length = 70 }}, {{ length = 35, radius = {radius_m} }}]"
        );
        let ego = format!("lane = {lane}, speed = {speed}, target_lane = {lane}");
        check(&road, &ego, "", |metrics| {
            metrics.lane_changes == 0 && metrics.max_lat_accel_mps2 < 4.0
        });
    }
}

#[test]
fn a_coach_keeps_its_whole_body_on_the_road() {
    for (speed, radius_m) in [(6, 24), (9, -28), (12, 45)] {
        let road = format!(
            "lanes = 1, lane_width = 3.7, segments = [{{ length = 60 }}, {{ length = 40, radius = {radius_m} }}]"
        );
        check(&road, &format!("lane = 0, speed = {speed}, vehicle = {{ {COACH} }}"), "", |_| true);
    }
}

#[test]
fn they_start_close_behind_a_parked_car_at_an_angle_and_at_a_crawl() {
    for s_m in [9.3, 10.0, 12.0] {
        let parked = vehicles([format!("lane = 0, s = {s_m}, speed = 0")]);
        check("lanes = 2", "lane = 0, speed = 0, desired_speed = 12", &parked, keeps_clear_by(0.2));
    }
    for (speed, heading) in [(0, 30), (12, -8), (30, -4), (30, 6)] {
        let ego = format!(
            "lane = 0, speed = {speed}, desired_speed = {}, heading = '{heading} deg'",
            speed.max(8)
        );
        check("lanes = 2", &ego, "", |_| true);
    }
    for speed in [0.7, 2.0] {
        check("lanes = 2", &format!("lane = 1, speed = {speed}, target_lane = 0"), "", |_| true);
    }
}

#[test]
fn they_stop_at_a_goal() {
    for (speed, s_m, lane) in [(5, 50, 0), (14, 120, 1), (24, 260, 0)] {
        let goal =
            format!("goals = [{{ lane = {lane}, s = [{s_m}, {}], speed = [0, 0.2] }}]", s_m + 2);
        check("lanes = 2", &format!("lane = 0, speed = {speed}"), &goal, |metrics| {
            metrics.max_brake_mps2 < 4.5
        });
    }
}

#[test]
fn they_stop_at_a_goal_beside_the_kerb() {
    for (speed, d_m) in [(5, "-0.7, -0.3"), (12, "0.4, 0.8")] {
        let goal = format!("goals = [{{ s = [70, 76], d = [{d_m}], speed = [0, 0.2] }}]");
        check("lanes = 2", &format!("lane = 0, speed = {speed}"), &goal, |_| true);
    }
}

#[test]
fn a_second_parked_car_is_no_reason_to_wait_before_the_first() {
    for (second_m, side) in [(105, 1.0), (125, -1.0)] {
        let parked = |s_m, offset_m: f64| {
            format!("lane = 0, s = {s_m}, speed = 0, width = 1.8, offset = {offset_m}")
        };
        let both = vehicles([parked(60, 1.7 * side), parked(second_m, -1.7 * side)]);
        check("lanes = 1, lane_width = 5.2", "lane = 0, speed = 9", &both, keeps_clear_by(0.4));
    }
}

#[test]
fn they_drop_back_behind_a_column_to_change_lanes() {
    for speed in [13, 23] {
        let truck =
            |s_m| format!("kind = 'truck', length = 15, lane = 1, s = {s_m}, speed = {speed}");
        let ego = format!("lane = 0, speed = {speed}, target_lane = 1");
        check("lanes = 2", &ego, &vehicles([23, 0, -23].map(truck)), |metrics| {
            metrics.max_brake_mps2 < 4.5
        });
    }
}

#[test]
fn a_coach_changes_lanes_at_a_crawl_and_pulls_out_from_rest() {
    let coach = |ego: &str| format!("lane = 0, {ego}, vehicle = {{ {COACH} }}");
    check("lanes = 2", &coach("speed = 3.5, target_lane = 1"), "", |_| true);
    let parked = vehicles(["lane = 0, s = 40, speed = 0".to_owned()]);
    check("lanes = 2", &coach("speed = 0, desired_speed = 8"), &parked, keeps_clear_by(0.5));
}

#[test]
fn they_cross_two_blocked_lanes_to_the_oncoming_one_on_either_side() {
    let parked = vehicles([0, 1].map(|lane| format!("lane = {lane}, s = 90, speed = 0")));
    for (side, lane) in [("left", 0), ("right", 1)] {
        let road = format!("lanes = 2, oncoming_lanes = 1, oncoming_side = '{side}'");
        check(&road, &format!("lane = {lane}, speed = 9"), &parked, keeps_clear_by(0.5));
    }
}

#[test]
fn they_allow_for_a_trucks_overhang_in_a_bend() {
    let road = "lanes = 2, segments = [{ length = 10 }, { length = 170, radius = 55 }]";
    let truck = vehicles(["kind = 'truck', length = 16, lane = 1, s = 0, speed = 4".to_owned()]);
    check(road, "lane = 0, speed = 4, target_lane = 1", &truck, keeps_clear_by(0.2));
}
