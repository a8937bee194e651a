//! Controls, paths in the world frame, latency, and what is kept of a planner's thinking.

use lanebench_core::{
    Command, Observation, Planner, ReferenceLine, Road, Scenario, Segment, Trajectory,
    VehicleParams,
};
use lanebench_sim::{Episode, Outcome, Rates, Setup, Sketch, Trace, run_episode};

use crate::stage::{Always, Planned, assert_near, change_over, follow, plan, run, scene};

/// A tracker's answer that would end the episode, were it asked.
const BROKEN: Command = Command::Actuate { steer_rad: f64::NAN, accel_mps2: 0.0, fallback: false };

fn answering(answer: impl Fn(&Observation, &mut Trajectory)) -> impl Planner {
    Planned(move |seen: &Observation, trajectory: &mut Trajectory| {
        answer(seen, trajectory);
        Ok(())
    })
}

fn late(latency_ms: u32) -> Rates {
    Rates { latency_ms, ..Rates::default() }
}

fn controlled(
    scenario: &Scenario,
    rates: Rates,
    steer_rad: f64,
    accel_mps2: f64,
) -> (Episode, Trace) {
    run(scenario, rates, &mut answering(|_, plan| plan.set_controls(steer_rad, accel_mps2)), BROKEN)
}

fn error_of(episode: Episode) -> String {
    match episode.outcome {
        Outcome::PlannerError(error) => error.to_string(),
        other => panic!("{other:?} is no error"),
    }
}

#[test]
fn controls_move_the_vehicle_as_a_trackers_would_and_have_no_tracking_error() {
    let scenario = scene(20.0, 2.0, []);
    let (episode, trace) = controlled(&scenario, Rates::default(), 0.005, -1.0);
    let same = Command::Actuate { steer_rad: 0.005, accel_mps2: -1.0, fallback: false };
    let (tracked, expected) =
        run(&scenario, Rates::default(), &mut follow(|_| 0.0, |_| 20.0), same);
    assert_eq!(episode.outcome, Outcome::Completed);
    assert_eq!(trace.frames.last().unwrap().ego, expected.frames.last().unwrap().ego);
    assert!(tracked.metrics.max_tracking_error_m > 0.3);
    assert_eq!(episode.metrics.max_tracking_error_m, 0.0);
}

#[test]
fn a_wrong_answer_is_told_what_was_expected() {
    type Answer = fn(&Observation, &mut Trajectory);
    let cases: [(Answer, &str); 5] = [
        (|_, _| {}, "expected at least one point, or steering and acceleration"),
        (|_, plan| plan.set_controls(f64::NAN, 0.0), "hold NaN"),
        (|_, plan| plan.set_controls(5.0, 0.0), "expected the road wheels' angle in radians"),
        (
            |_, plan| {
                plan.push(0.0, 0.0, 0.0, 20.0);
                plan.set_controls(0.0, 0.0);
            },
            "expected one or the other",
        ),
        (|_, plan| plan.push(0.0, 0.0, 0.0, 20.0), "the tracker asked for steering NaN"),
    ];
    for (answer, expected) in cases {
        let (episode, _) = run(&scene(20.0, 1.0, []), late(0), &mut answering(answer), BROKEN);
        let error = error_of(episode);
        assert!(error.contains(expected), "{error}");
    }
}

/// On an arc of radius R from the origin, (s, d) is at ((R − d) sin θ, R − (R − d) cos θ). The road
/// turns through more than a full circle, so the nearest stretch of it is not always the ego's.
#[test]
fn a_path_in_the_world_frame_is_driven_where_it_lies() {
    const RADIUS_M: f64 = 40.0;
    let curvature = 1.0 / RADIUS_M;
    let arc = Segment {
        length_m: 400.0,
        start_curvature_per_m: curvature,
        end_curvature_per_m: curvature,
    };
    let mut scenario = scene(10.0, 30.0, []);
    scenario.road = Road::uniform(ReferenceLine::from_segments(&[arc]), 2, 3.5);
    let mut planner = answering(|seen, plan| {
        for step in (0..10).map(f64::from) {
            let s_m = seen.ego.s_m + step;
            let (radius_m, (sin, cos)) =
                (RADIUS_M - change_over(60.0)(s_m), (s_m / RADIUS_M).sin_cos());
            plan.push_world(seen, 0.1 * step, radius_m * sin, RADIUS_M - radius_m * cos, 10.0);
        }
    });
    let (episode, trace) = run(&scenario, late(0), &mut planner, Command::FollowExactly);
    assert_eq!(episode.outcome, Outcome::Completed);
    assert!(trace.frames.last().unwrap().ego.s_m > 300.0);
    for frame in trace.frames {
        assert_near(frame.ego.d_m, change_over(60.0)(frame.ego.s_m), 0.005);
    }
}

/// The ego stops dead when the order of t = 1 s arrives, at the next step of 50 ms.
#[test]
fn a_plan_takes_effect_after_the_latency() {
    for (latency_ms, arrives_s) in [(0, 1.0), (1, 1.05), (100, 1.1), (150, 1.15), (495, 1.5)] {
        let mut planner = answering(|seen, trajectory| {
            plan(seen, trajectory, |_| 0.0, |_| if seen.time_s < 0.99 { 20.0 } else { 0.0 });
        });
        let (episode, _) =
            run(&scene(20.0, 3.0, []), late(latency_ms), &mut planner, Command::FollowExactly);
        assert_near(episode.metrics.distance_m, 20.0 * arrives_s, 0.51);
    }
}

/// Every plan says 20 − 2·t from its observation on, so a late one still gives the right speed.
#[test]
fn a_late_plan_is_read_at_its_age() {
    let mut planner = answering(|seen, plan| {
        plan.push(0.0, seen.ego.s_m, 0.0, 20.0 - 2.0 * seen.time_s);
        plan.push(2.0, seen.ego.s_m + 30.0, 0.0, 16.0 - 2.0 * seen.time_s);
    });
    let (_, trace) = run(&scene(20.0, 3.0, []), late(300), &mut planner, Command::FollowExactly);
    assert_near(trace.frames[6].ego.speed_mps, 20.0, 1e-9);
    assert_near(trace.frames[40].ego.speed_mps, 16.0, 1e-9);
}

#[test]
fn controls_are_delayed_too() {
    let scenario = scene(20.0, 2.0, []);
    let mut planner = answering(|_, plan| plan.set_controls(0.0, -4.0));
    let coast = Command::Actuate { steer_rad: 0.0, accel_mps2: 0.0, fallback: false };
    let (_, delayed) = run(&scenario, late(500), &mut planner, coast);
    let (_, prompt) = controlled(&scenario, late(0), 0.0, -4.0);
    assert_near(delayed.frames[10].ego.speed_mps, 20.0, 0.01);
    assert_near(delayed.frames[40].ego.speed_mps, prompt.frames[30].ego.speed_mps, 0.01);
}

#[test]
fn thinking_is_asked_for_only_by_a_sketch_which_keeps_the_cheapest_candidates() {
    let mut planner = answering(|seen, trajectory| {
        plan(seen, trajectory, |_| 0.0, |_| 20.0);
        if let Some(thinking) = trajectory.thinking() {
            thinking.candidate([(0.0, f64::NAN), (5.0, 1.0)], f64::INFINITY);
            for cost in (0..500).rev().map(f64::from) {
                thinking.candidate((0..100).map(|s_m| (f64::from(s_m), 0.0)), cost);
            }
            thinking.value("time_s", -1.0);
            thinking.value("time_s", seen.time_s);
            thinking.value("gap_m", f64::INFINITY);
        }
    });
    let scenario = scene(20.0, 1.0, []);
    let (episode, plain) = run(&scenario, late(0), &mut planner, Command::FollowExactly);
    assert!(plain.plans.iter().all(|plan| plan.thought.candidate_count == 0));

    let setup = Setup { scenario: &scenario, vehicle: &VehicleParams::default(), rates: late(0) };
    let mut unwatched = |_: &_| {};
    let mut sketch = Sketch::new(&mut unwatched);
    let tracker = &mut Always(Command::FollowExactly);
    assert_eq!(run_episode(&setup, &mut planner, tracker, Some(&mut sketch)), episode);
    let thought = sketch.finish().plans.swap_remove(5).thought;
    assert_eq!((thought.candidate_count, thought.values), (501, vec![("time_s".to_owned(), 0.5)]));
    let ((best, best_cost), (rejected, no_cost)) =
        (&thought.candidates[0], &thought.candidates[31]);
    assert_eq!((best.len(), best[11].x_m, *best_cost), (12, 99.0, Some(0.0)));
    assert_eq!((rejected.len(), *no_cost), (1, None));
}
