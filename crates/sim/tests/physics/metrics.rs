//! Each metric is held to a worked value in a drive that it must find fault with, and to zero in
//! a drive that is faultless.

use lanebench_core::{Command, Fallback, Goal, Interval, Observation, Trajectory};
use lanebench_sim::{Metrics, Rates};

use crate::stage::*;

#[test]
fn a_faultless_drive_has_nothing_against_it() {
    let metrics = cruise(&scene(20.0, 10.0, [])).0.metrics;
    assert_near(metrics.distance_m, 200.0, 1e-6);
    let faultless = Metrics {
        duration_s: 10.0,
        free_distance_m: 200.0,
        attainable_distance_m: 200.0,
        attainable_duration_s: 10.0,
        task_completion: 1.0,
        v1_task_completion: 1.0,
        v1_goal_reached: true,
        ..Metrics::default()
    };
    assert_eq!(Metrics { distance_m: 0.0, ..metrics }, faultless);
}

#[test]
fn gap_time_to_collision_and_headway() {
    // The gap falls from 30 m to 10 m. It is under the 20 m of one second for the last 5 s of 10,
    // by a quarter on average.
    let metrics = cruise(&scene(20.0, 10.0, [car(0, 34.65, 18.0)])).0.metrics;
    assert_near(metrics.min_gap_m.unwrap(), 10.0, 1e-6);
    assert_near(metrics.min_ttc_s.unwrap(), 5.0, 1e-6);
    assert_near(metrics.headway_shortfall, 0.125, 0.002);
    // A ramp of 0.1 a second, smoothed over 3 s, is at 0.1·(5 − 3·(1 − e^(−5/3))) after 5 s.
    assert_near(metrics.max_headway_shortfall, 0.2567, 0.004);

    let passing = cruise(&scene(20.0, 10.0, [car(1, 50.0, 0.0)])).0.metrics;
    assert_near(passing.min_gap_m.unwrap(), 3.5 - 1.825, 1e-6);
    assert_eq!((passing.min_ttc_s, passing.headway_shortfall), (None, 0.0));
}

#[test]
fn a_nose_that_clears_is_no_threat_though_the_tail_has_yet_to() {
    // On a slope of 0.2 the nose is 0.46 m left of the centre. It reaches the parked car with its
    // right corner at 2.0 + 0.46 − 0.91 m, which is 0.65 m clear.
    let mut scenario = scene(10.0, 1.6, [car(0, 14.8, 0.0)]);
    scenario.ego.pose.heading_rad = 0.2_f64.atan();
    let metrics = drive(&scenario, |s_m| 0.2 * s_m, |_| 10.0).0.metrics;
    assert_eq!(metrics.min_ttc_s, None);
}

#[test]
fn a_lane_change() {
    let metrics = drive(&scene(20.0, 10.0, []), change_over(100.0), |_| 20.0).0.metrics;
    // The half cosine's peak curvature is 1.75·(π/100)² = 0.0017272 per metre.
    assert_near(metrics.max_lat_accel_mps2, 0.6909, 0.002);
    assert_near(metrics.max_yaw_rate_radps, 0.03454, 1e-4);
    assert_near(metrics.max_steer_rad, 0.0017272 * 2.75 + 0.0020779 * 0.6909, 2e-5);
    // Its steady roll, and the 16% overshoot of a step at a damping ratio of a half.
    assert_near(metrics.max_roll_rad, 0.007 * 0.6909 * 1.16, 3e-4);
    // A corner is over the line where |d − 1.75| < 0.925 + 2.35·slope, which is 40 m of the 200.
    assert_near(metrics.v1_straddle_share, 0.2, 0.006);
    assert_eq!(metrics.straddle_share, 0.0);
    assert_eq!(metrics.lane_changes, 1);
}

#[test]
fn a_lane_change_needs_a_reason_and_the_way_back_needs_none() {
    let there_and_back = |s_m: f64| change_over(80.0)(s_m) - change_over(80.0)(s_m - 200.0);
    let cases = [
        (vec![], None, 2),
        (vec![car(0, 60.0, 20.0)], None, 2),
        (vec![car(0, 120.0, 0.0)], None, 0),
        (vec![car(0, 400.0, 0.0)], None, 2),
        (vec![], Some(0), 1),
    ];
    for (cars, target_lane, expected) in cases {
        let mut scenario = scene(20.0, 15.0, cars);
        scenario.task.target_lane = target_lane;
        let metrics = drive(&scenario, there_and_back, |_| 20.0).0.metrics;
        assert_eq!((metrics.lane_changes, metrics.needless_lane_changes), (2, expected));
        assert_eq!(metrics.v1_needless_lane_changes, expected);
    }
}

#[test]
fn acceleration_and_jerk() {
    // v = 20 + 2·sin(t) + sin(2t)/2 has a = 2·cos(t) + cos(2t), which runs from −1.5 to 3.
    let metrics =
        drive(&scene(20.0, 7.0, []), |_| 0.0, |t| 20.0 + 2.0 * t.sin() + 0.5 * (2.0 * t).sin())
            .0
            .metrics;
    assert_near(metrics.max_accel_mps2, 3.0, 0.01);
    assert_near(metrics.max_brake_mps2, 1.5, 0.01);

    // A sine of 1 m/s³ at 1 rad/s has a root mean square of 1/√2, and 1/√1.04 of it passes the smoothing.
    let scenario = scene(21.0, 62.85, []);
    assert_near(
        drive(&scenario, |_| 0.0, |t| 20.0 + t.cos()).0.metrics.rms_lon_jerk_mps3,
        0.6934,
        0.005,
    );
    let weaving =
        drive(&scene(20.0, 62.85, []), |s_m| 0.5 * (s_m / 20.0).sin(), |_| 20.0).0.metrics;
    assert_near(weaving.rms_lat_jerk_mps3, 0.5 * 0.6934, 0.005);
}

#[test]
fn speeding_and_the_free_distance() {
    let mut scenario = scene(20.0, 10.0, []);
    scenario.road.speed_limit_mps = Some(17.0);
    let metrics = cruise(&scenario).0.metrics;
    assert_near(metrics.mean_speeding_mps, 3.0, 1e-9);
    // Two seconds of slowing at 1.5 m/s², and eight at the limit.
    assert_near(metrics.free_distance_m, 37.0 + 136.0, 1e-9);
    assert_near(metrics.excess_distance_m, 200.0 - 173.0, 0.1);
}

#[test]
fn standing_counts_only_where_there_is_a_way_on() {
    let cases = [
        (vec![], 6.0, 6.0),
        (vec![car(0, 15.0, 0.0)], 0.0, 6.0),
        (vec![car(0, 15.0, 0.0), car(1, 20.0, 0.0)], 0.0, 0.0),
        (vec![car(0, 6.0, 0.0)], 0.0, 0.0),
    ];
    for (cars, expected_s, in_version_1_s) in cases {
        let mut scenario = scene(0.0, 6.0, cars);
        scenario.task.desired_speed_mps = 10.0;
        let metrics = cruise(&scenario).0.metrics;
        assert_near(metrics.stalled_s, expected_s, 1e-9);
        assert_near(metrics.v1_stalled_s, in_version_1_s, 1e-9);
    }
}

#[test]
fn tracking_error_and_fallbacks() {
    let mut planner = Planned(|observation: &Observation, trajectory: &mut Trajectory| {
        plan(observation, trajectory, |s_m| 0.003 * s_m, |_| 20.0);
        let second = observation.time_s as u32;
        if second == 1 || second == 3 {
            trajectory.mark(Fallback::Path);
        }
        if second >= 2 {
            trajectory.mark(Fallback::Braking);
        }
        Ok(())
    });
    let coast = Command::Actuate { steer_rad: 0.0, accel_mps2: 0.0, fallback: true };
    let metrics = run(&scene(20.0, 5.0, []), Rates::default(), &mut planner, coast).0.metrics;
    // The error grows evenly to 0.3 m.
    assert_near(metrics.max_tracking_error_m, 0.3, 1e-6);
    assert_near(metrics.rms_tracking_error_m, 0.3 / 3f64.sqrt(), 0.002);
    let counts = (
        metrics.fallback_paths,
        metrics.fallback_brakes,
        metrics.tracker_fallbacks,
        metrics.fallbacks,
    );
    assert_eq!(counts, (2, 1, 100, 103));
}

#[test]
fn a_commanded_lane_and_a_goal() {
    let mut scenario = scene(20.0, 10.0, []);
    scenario.task.target_lane = Some(1);
    let verdict =
        |episode: lanebench_sim::Episode| (episode.goal_reached, episode.metrics.task_completion);
    assert_eq!(verdict(cruise(&scenario).0), (false, 0.0));
    assert_eq!(cruise(&scenario).0.metrics.v1_task_completion, 0.5);
    assert_eq!(verdict(drive(&scenario, change_over(100.0), |_| 20.0).0), (true, 1.0));

    scenario.task.target_lane = None;
    for (opens_s, reached, duration_s) in [(4.0, true, 5.0), (6.0, false, 10.0)] {
        let mut goal = Goal::default();
        (goal.time_s, goal.s_m) = (Interval::new(opens_s, 10.0), Some(Interval::new(99.5, 110.0)));
        scenario.task.goals = vec![goal];
        let episode = cruise(&scenario).0;
        assert_eq!((episode.goal_reached, episode.metrics.duration_s), (reached, duration_s));
    }
}
