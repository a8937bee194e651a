//! `srn`, `drn` and `apf` in closed loop with the MPC.

use lanebench_core::actor::{Action, Event, Motion, Simulated, Trigger};
use lanebench_core::{
    Actor, ActorKind, EgoStart, Goal, Interval, ReferenceLine, Road, Scenario, Segment,
};
use lanebench_planners::Assists;
use lanebench_sim::{Episode, Outcome, Trace};

use crate::harness::{Drive, drive_scenario, level};

const ALL: [&str; 3] = ["srn", "drn", "apf"];
const NETWORKS: [&str; 2] = ["srn", "drn"];

fn straight(lanes: usize) -> Road {
    Road::uniform(ReferenceLine::straight(), lanes, 3.5)
}

fn scenario(road: Road, lane: usize, speed_mps: f64) -> Scenario {
    let ego = EgoStart::in_lane(&road, lane, 0.0, speed_mps);
    Scenario::new("test", "test", 20.0, road, ego)
}

fn commanded(road: Road, from: usize, to: usize, speed_mps: f64) -> Scenario {
    let mut scenario = scenario(road, from, speed_mps);
    scenario.task.target_lane = Some(to);
    scenario
}

fn car(lane: usize, s_m: f64, speed_mps: f64, events: Vec<Event>) -> Actor {
    let motion = Simulated { lane, s_m, speed_mps, events, ..Simulated::default() };
    Actor::new(format!("{lane}-{s_m}"), ActorKind::Car, Motion::Simulated(motion))
}

/// Drives it to the end, which must come without a crash.
fn drive(planner: &str, scenario: &Scenario) -> (Episode, Trace) {
    let Drive { episode, trace } = drive_scenario(planner, &[], scenario);
    assert_eq!(episode.outcome, Outcome::Completed, "{planner} in {:?}", scenario.ego);
    (episode, trace)
}

/// Checks the lanes that the ego passes through, and that it ends near the last one's centre.
fn check(planners: &[&str], scenario: &Scenario, expected_lanes: &[usize]) {
    for planner in planners {
        let (_, trace) = drive(planner, scenario);
        let mut lanes: Vec<_> = trace.frames.iter().map(|frame| frame.ego.lane).collect();
        lanes.dedup();
        assert_eq!(lanes, expected_lanes, "{planner} from {:?}", scenario.ego);
        let ego = trace.frames.last().expect("a frame").ego;
        let offset_m = ego.d_m - scenario.road.lanes[ego.lane].centre_m(ego.s_m);
        assert!(offset_m.abs() < 0.3, "{planner} ends {offset_m} m off from {:?}", scenario.ego);
    }
}

#[test]
fn they_reach_the_target_lane_either_way_at_any_speed() {
    for speed_mps in [0.0, 3.0, 14.0, 40.0] {
        for lanes in [&[0, 1][..], &[3, 2, 1]] {
            let mut scenario = commanded(straight(4), lanes[0], lanes[lanes.len() - 1], speed_mps);
            scenario.task.desired_speed_mps = speed_mps.max(8.0);
            check(&ALL, &scenario, lanes);
        }
    }
}

#[test]
fn they_change_lanes_in_a_bend() {
    for curvature in [0.004, -0.004] {
        let bend = Segment {
            length_m: 600.0,
            start_curvature_per_m: curvature,
            end_curvature_per_m: curvature,
        };
        let road = Road::uniform(ReferenceLine::from_segments(&[bend]), 2, 3.5);
        check(&ALL, &commanded(road, 0, 1, 20.0), &[0, 1]);
    }
}

#[test]
fn they_take_over_in_the_middle_of_a_change() {
    for (target, lanes) in [(1, &[0, 1][..]), (0, &[0])] {
        let mut scenario = commanded(straight(2), 0, target, 20.0);
        (scenario.ego.pose.position.y_m, scenario.ego.pose.heading_rad) = (1.0, 0.04);
        check(&ALL, &scenario, lanes);
    }
}

#[test]
fn they_keep_their_lane_behind_a_leader_that_is_no_slower() {
    let mut scenario = scenario(straight(3), 0, 25.0);
    scenario.actors.push(car(0, 50.0, 25.0, vec![]));
    check(&ALL, &scenario, &[0]);
}

#[test]
fn they_leave_a_lane_that_ends() {
    let mut road = straight(2);
    road.lanes[0].end_m = 150.0;
    check(&ALL, &scenario(road, 0, 20.0), &[0, 1]);
}

#[test]
fn they_pass_a_stopped_car_from_any_speed_but_unassisted_apf_sticks() {
    for (speed_mps, ahead_m) in [(0.0, 18.0), (14.0, 40.0), (40.0, 300.0)] {
        let mut scenario = scenario(straight(2), 1, speed_mps);
        // From 40 m/s, `apf` first stops, and then pulls out at a crawl.
        scenario.duration_s = 25.0;
        scenario.task.desired_speed_mps = speed_mps.max(10.0);
        scenario.actors.push(car(1, ahead_m, 0.0, vec![]));
        check(&ALL, &scenario, &[1, 0]);
        let unassisted = drive_scenario("apf", &[level(Assists::None)], &scenario);
        assert!(unassisted.last().s_m < ahead_m && unassisted.last().lane == 1);
    }
}

#[test]
fn the_networks_stop_when_both_lanes_are_blocked() {
    let mut scenario = scenario(straight(2), 0, 20.0);
    scenario.actors.extend([car(0, 120.0, 0.0, vec![]), car(1, 120.0, 0.0, vec![])]);
    check(&NETWORKS, &scenario, &[0]);
}

#[test]
fn the_networks_let_a_fast_car_by_before_they_pull_out() {
    let mut scenario = commanded(straight(2), 0, 1, 14.0);
    scenario.actors.push(car(1, -45.0, 30.0, vec![]));
    check(&NETWORKS, &scenario, &[0, 1]);
    let (_, trace) = drive("srn", &scenario);
    let leaving = trace.frames.iter().find(|frame| frame.ego.d_m > 0.8).expect("a lane change");
    assert!(leaving.others[0].s_m > leaving.ego.s_m);
}

#[test]
fn the_networks_drop_behind_a_car_alongside_or_close_behind() {
    for s_m in [0.0, -10.0] {
        let mut scenario = commanded(straight(2), 0, 1, 20.0);
        scenario.actors.push(car(1, s_m, 20.0, vec![]));
        check(&NETWORKS, &scenario, &[0, 1]);
    }
}

#[test]
fn srn_swerves_round_what_it_cannot_stop_for_and_admits_the_fallback() {
    // Stopping from 30 m/s takes 51 m, and a half cosine past it asks for about 4.5 m/s².
    let mut scenario = scenario(straight(2), 0, 30.0);
    scenario.actors.push(car(0, 38.0, 0.0, vec![]));
    let metrics = drive("srn", &scenario).0.metrics;
    assert_eq!((metrics.lane_changes, metrics.fallback_paths), (1, 1));
}

#[test]
fn srn_turns_back_when_the_gap_closes() {
    let action = Action::Speed { target_mps: 35.0, rate_mps2: 5.0 };
    let speeding = Event { trigger: Trigger::Time(0.3), delay_s: 0.0, action };
    let mut scenario = commanded(straight(2), 0, 1, 20.0);
    scenario.actors.push(car(1, -20.0, 20.0, vec![speeding]));
    let (episode, _) = drive("srn", &scenario);
    assert!(episode.goal_reached && episode.metrics.fallbacks > 0, "{episode:?}");
}

#[test]
fn they_slow_for_a_goal_in_another_lane() {
    let mut scenario = commanded(straight(3), 0, 1, 20.0);
    let mut goal = Goal::default();
    goal.time_s = Interval::new(14.0, 16.0);
    (goal.s_m, goal.d_m) = (Some(Interval::new(200.0, 230.0)), Some(Interval::new(2.5, 4.5)));
    scenario.task.goals.push(goal);
    for planner in ALL {
        assert!(drive(planner, &scenario).0.goal_reached, "{planner}");
    }
}
