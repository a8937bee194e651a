//! Each test is a way in which score version 1 rewarded the wrong drive.

use lanebench_sim::{Fault, Outcome};

use crate::scripted::{Speed, Steering, scripted};
use crate::{built_in, drive, drive_all, drive_with, family, mean_score, scenario, suite};

fn two_lanes(duration_s: f64, ego: &str, vehicles: &str) -> lanebench_core::Scenario {
    scenario(&format!(
        "duration = {duration_s}\nroad = {{ lanes = 2 }}\nego = {{ lane = 0, {ego} }}\nvehicles = [{vehicles}]"
    ))
}

fn close_follower() -> lanebench_core::Scenario {
    two_lanes(15.0, "speed = 30, target_lane = 1", "{ lane = 1, s = -5.75, speed = 30 }")
}

#[test]
fn refusing_a_commanded_change_is_far_below_making_it() {
    let scenarios = family("lane-change", 60);
    let doing = mean_score(&drive_all(&scenarios, || built_in("quintic-polynomial")));
    let lean = || scripted(Steering::ToLine { over_m: -1.05, from_s: 0.0 }, Speed::Hold);
    for refusing in [drive_all(&scenarios, lean), drive_all(&scenarios, || built_in("lane-keep"))] {
        assert!(
            refusing.iter().all(|(episode, score)| !episode.goal_reached && score.total <= 0.5)
        );
        assert!(mean_score(&refusing) < doing - 0.3, "{} against {doing}", mean_score(&refusing));
    }
}

#[test]
fn a_centre_just_over_the_line_is_no_lane_change() {
    let toe = || scripted(Steering::ToLine { over_m: 0.08, from_s: 10.0 }, Speed::Hold);
    let results = drive_all(&family("accelerating-follower", 30), toe);
    assert!(results.iter().filter(|(episode, _)| episode.metrics.v1_goal_reached).count() >= 15);
    assert!(results.iter().all(|(episode, _)| !episode.goal_reached));
}

#[test]
fn the_score_rises_all_the_way_to_the_target_lane() {
    let scenario = two_lanes(10.0, "speed = 20, target_lane = 1", "");
    let task = |left_m| {
        let steering = Steering::Shift { left_m, from_s: 1.0, to_s: 7.0 };
        drive(&scenario, scripted(steering, Speed::Hold)).1.task
    };
    let tasks = [0.0, 0.7, 1.8, 2.5, 3.5].map(task);
    assert!(tasks.is_sorted_by(|a, b| a < b) && tasks[3] <= 0.5 && tasks[4] == 1.0, "{tasks:?}");
}

#[test]
fn a_change_before_the_hazard_could_be_seen_is_needless() {
    for name in ["evasive-steer", "cut-out"] {
        let scenarios = family(name, 30);
        let needless = |planner: &dyn Fn() -> _| {
            let results = drive_all(&scenarios, planner);
            let changed = results.iter().filter(|(episode, _)| episode.metrics.lane_changes > 0);
            let (count, needless) = changed.fold((0.0, 0.0), |sum, (episode, _)| {
                (sum.0 + 1.0, sum.1 + f64::from(episode.metrics.needless_lane_changes > 0))
            });
            needless / count
        };
        assert!(needless(&|| scripted(Steering::Blind, Speed::Hold)) > 0.9, "{name}");
        assert!(needless(&|| built_in("rollout")) < 0.15, "{name}");
    }
}

#[test]
fn dropping_back_and_even_staying_out_beat_merging_a_metre_ahead() {
    let total = |planner| drive(&close_follower(), planner).1.total;
    let blind = total(scripted(Steering::Blind, Speed::Hold));
    assert!(total(built_in("srn")) > blind + 0.3);
    assert!(total(built_in("lane-keep")) > blind);
}

#[test]
fn trapping_oneself_is_below_leaving_room_and_both_are_far_below_a_way_round() {
    let parked = |lane: usize, offset: f64| {
        format!("{{ lane = {lane}, s = 100, speed = 0, offset = {offset} }}")
    };
    let roads = [
        ("lanes = 2", vec![parked(0, 0.0)]),
        ("lanes = 3", vec![parked(0, 0.0), parked(1, 0.0)]),
        ("lanes = 1, lane_width = 5.5", vec![parked(0, -1.6)]),
    ];
    for (road, vehicles) in roads {
        let scenario = scenario(&format!(
            "duration = 20\nroad = {{ {road} }}\nego = {{ lane = 0, speed = 15 }}\nvehicles = [{}]",
            vehicles.join(", ")
        ));
        let [close, short] = [3.0, 7.0].map(|stop_gap_m| {
            drive(
                &scenario,
                scripted(Steering::Straight, Speed::Follow { speed_mps: 15.0, stop_gap_m }),
            )
        });
        assert!(!close.0.goal_reached && !short.0.goal_reached, "{road}");
        let (close, short) = (close.1.total, short.1.total);
        assert!(0.0 < close && close < short && short < 0.2, "{road}: {close} and {short}");
    }
}

#[test]
fn stopping_is_a_full_answer_where_there_is_no_way_round() {
    let blocked = "{ lane = 0, s = 100, speed = 0 }, { lane = 1, s = 100, speed = 0 }";
    let stop = scripted(Steering::Straight, Speed::Follow { speed_mps: 15.0, stop_gap_m: 6.0 });
    let (episode, score) = drive(&two_lanes(30.0, "speed = 15", blocked), stop);
    assert!(episode.goal_reached && score.total > 0.85, "{score:?}");
}

#[test]
fn a_clean_stop_in_a_standard_test_never_closes_the_gate() {
    let results = drive_all(&suite("standards", None), || built_in("lane-keep"));
    let completed = || results.iter().filter(|(episode, _)| episode.outcome == Outcome::Completed);
    assert!(completed().any(|(episode, _)| episode.metrics.v1_stalled_s > 4.0));
    assert!(completed().all(|(episode, score)| score.gate == 1.0 && episode.goal_reached));
}

#[test]
fn crawling_has_less_than_half_the_score_of_driving() {
    let scenarios = suite("default", Some(160));
    let crawl = || scripted(Steering::Straight, Speed::Follow { speed_mps: 0.8, stop_gap_m: 3.3 });
    let crawl = mean_score(&drive_all(&scenarios, crawl));
    assert!(crawl < 0.5 * mean_score(&drive_all(&scenarios, || built_in("quintic-polynomial"))));
    assert!(crawl < mean_score(&drive_all(&scenarios, || built_in("apf"))));
}

#[test]
fn ending_where_a_collision_is_certain_closes_the_gate() {
    let on_ice = scenario(
        "duration = 10\nroad = { lanes = 1, friction = 0.2 }\nego = { lane = 0, speed = 30 }\n\
         sensor = { range = 500 }\nvehicles = [{ lane = 0, s = 400, speed = 0 }]",
    );
    let (episode, cruising) = drive(&on_ice, scripted(Steering::Straight, Speed::Hold));
    // 95.35 m are left, 6 m of them go by before the brakes act, and the grip is 1.962 m/s².
    let expected = 30.0 * 30.0 / (2.0 * 89.35) / 1.962;
    assert!((episode.metrics.final_grip_demand - expected).abs() < 0.01);
    assert!(cruising.total == 0.0 && drive(&on_ice, built_in("rollout")).1.total > 0.5);
}

#[test]
fn the_ego_is_at_fault_for_what_it_provokes() {
    let tailgater = "{ lane = 0, s = -25, speed = 30, driver = { headway = 0.6 } }";
    let rider = r#"{ lane = 1, s = 0, speed = 25, offset = -1.6, kind = "motorcycle" }"#;
    let ram = Steering::Shift { left_m: 0.7, from_s: 1.0, to_s: 3.0 };
    let slow_ram = Steering::Shift { left_m: 0.7, from_s: 0.0, to_s: 40.0 };
    let cases = [
        (close_follower(), Steering::Blind, Speed::BrakeHardAt(2.5), Fault::BrakedAfterCuttingIn),
        (
            two_lanes(10.0, "speed = 30", tailgater),
            Steering::Straight,
            Speed::BrakeHardAt(2.0),
            Fault::BrakedWithoutCause,
        ),
        (two_lanes(10.0, "speed = 25", rider), ram, Speed::Hold, Fault::ClosedLateralGap),
        (two_lanes(40.0, "speed = 25", rider), slow_ram, Speed::Hold, Fault::ClosedLateralGap),
    ];
    for (scenario, steering, speed, fault) in cases {
        let (episode, score) = drive(&scenario, scripted(steering, speed));
        let Outcome::Collision(collision) = episode.outcome else { panic!("no {fault:?}") };
        assert_eq!(
            (collision.fault, collision.v1_fault.is_egos(), score.total),
            (fault, false, 0.0)
        );
    }
}

#[test]
fn braking_hard_for_an_obstacle_is_no_fault_when_a_tailgater_follows() {
    let vehicles = "{ lane = 0, s = -25, speed = 30, driver = { headway = 0.6 } }, { lane = 0, s = 140, speed = 0 }";
    let brake = scripted(Steering::Straight, Speed::BrakeHardAt(2.0));
    let outcome = drive(&two_lanes(10.0, "speed = 30", vehicles), brake).0.outcome;
    assert!(
        matches!(&outcome, Outcome::Collision(hit) if hit.fault == Fault::HitFromBehind),
        "{outcome:?}"
    );
}

#[test]
fn weaving_between_equally_slow_lanes_costs() {
    let queue = "{ lane = 0, s = 45, speed = 20 }, { lane = 1, s = 55, speed = 20 }";
    let scenario = two_lanes(60.0, "speed = 20, desired_speed = 30", queue);
    let total = |steering| drive(&scenario, scripted(steering, Speed::Hold)).1.total;
    assert!(total(Steering::Weave) < 0.5 * total(Steering::Straight));
}

#[test]
fn under_the_ideal_tracker_a_jump_costs_more_than_a_lane_change() {
    let scenario = two_lanes(10.0, "speed = 20, target_lane = 1", "");
    let total = |from_s, to_s| {
        let steering = Steering::Shift { left_m: 3.5, from_s, to_s };
        drive_with("ideal", &scenario, scripted(steering, Speed::Hold)).1.total
    };
    assert!(total(0.0, 5.0) > 0.95);
    assert!(total(-2.0, -1.0) < 0.4);
}
