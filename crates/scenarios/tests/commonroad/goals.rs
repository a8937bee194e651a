//! Planning problems as tasks.

use lanebench_core::{Interval, Point, Scenario};

use crate::build::*;

fn with_goals(goals: &str) -> Scenario {
    scenario(&[&two_lanes(), &problem(goals)])
}

#[test]
fn a_goal_gives_a_lane_a_place_a_window_and_a_speed() {
    let Scenario { task, duration_s, road, .. } =
        with_goals(&goal(40, 50, &rectangle(10.0, 2.0, 90.0, 4.0), &range("velocity", 15.0, 25.0)));
    let goal = &task.goals[0];
    assert_eq!((task.target_lane, duration_s), (Some(1), 5.0));
    assert_eq!(
        (goal.time_s, goal.speed_mps),
        (Interval::new(4.0, 5.0), Some(Interval::new(15.0, 25.0)))
    );
    let (s_m, d_m) = (goal.s_m.unwrap(), goal.d_m.unwrap());
    for (s_m, d_m, x, y) in [(s_m.min, d_m.min, 85.0, 3.0), (s_m.max, d_m.max, 95.0, 5.0)] {
        assert_near((road.to_world(s_m, d_m).position - Point::new(x, y)).length(), 0.0, 0.05);
    }
    let holds = |x| goal.area.as_ref().unwrap().contains(Point::new(x, 4.0));
    assert_eq!((holds(94.99), holds(95.01)), (true, false));
}

#[test]
fn the_desired_speed_reaches_the_goal_in_time() {
    let circle =
        |x| format!("<circle><radius>1.5</radius><center><x>{x}</x><y>0</y></center></circle>");
    for (goal, least_mps, most_mps) in [
        (goal(50, 50, "", ""), 20.0, 20.0),
        (goal(50, 50, "", &range("velocity", 4.0, 8.0)), 4.0, 8.0),
        (goal(50, 50, &circle(150), ""), 29.7, 30.3),
        (goal(50, 50, &circle(50), ""), 9.7, 10.3),
        (goal(0, 100, &circle(100), &range("velocity", 0.0, 0.0)), 20.0, 20.0),
        // The map ends after 300 m.
        (goal(200, 200, "", ""), 13.0, 14.9),
    ] {
        let speed_mps = with_goals(&goal).task.desired_speed_mps;
        assert!((least_mps..=most_mps).contains(&speed_mps), "{speed_mps} for {goal}");
    }
}

#[test]
fn the_target_is_the_nearest_lane_that_will_do() {
    let (right, left) = ("<lanelet ref='1'/>", "<lanelet ref='2'/>");
    for (goals, count, lane) in [
        (goal(0, 50, "", ""), 1, None),
        (goal(0, 50, left, ""), 1, Some(1)),
        (goal(0, 50, &[left, right].concat(), ""), 1, Some(0)),
        (goal(0, 50, left, "") + &goal(60, 70, right, ""), 2, Some(0)),
        (goal(0, 50, &rectangle(4.0, 2.0, 50.0, -20.0), "") + &goal(0, 50, left, ""), 1, Some(1)),
        (String::new(), 0, None),
    ] {
        let task = with_goals(&goals).task;
        assert_eq!((task.goals.len(), task.target_lane), (count, lane), "{goals}");
    }
}

#[test]
fn time_counts_from_the_egos_first_step() {
    let recorded: Vec<_> =
        (1..=40).map(|step| state(step, 50.0 + f64::from(step), 4.0, "")).collect();
    let late = |goals: &str| {
        let problem = problem_from(9, &state(30, 0.0, 0.0, &moving(0.0, 0.0)), goals);
        scenario(&[&two_lanes(), &car(&state(0, 50.0, 4.0, ""), &recorded), &problem])
    };
    let scenario = late(&goal(10, 50, "", ""));
    assert_eq!(
        (scenario.task.goals[0].time_s, scenario.duration_s),
        (Interval::new(0.0, 2.0), 2.0)
    );
    assert_eq!(scenario.commonroad.as_ref().unwrap().first_step, 30);
    assert!(scenario.task.desired_speed_mps > 5.0, "an ego at rest should want to move");
    let first = &crate::obstacles::states(&scenario.actors[0])[0];
    assert_eq!((first.time_s, first.pose.position.x_m), (0.0, 80.0));
    assert_eq!(late("").duration_s, 1.0, "without a goal, it lasts as long as the recording");
}

#[test]
fn an_endless_window_is_cut_with_a_warning() {
    let loaded = load(file(&[&two_lanes(), &problem(&goal(0, 1_000_000, "", ""))])).unwrap();
    assert_eq!((loaded.scenarios[0].duration_s, loaded.warnings.len()), (600.0, 1));
}
