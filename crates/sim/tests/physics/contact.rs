use lanebench_core::actor::{Action, Motion, Trigger};
use lanebench_core::geometry::{Outline, Part};
use lanebench_core::{
    Command, Observation, PlanError, Point, Pose, ReferenceLine, Scenario, Segment, Trajectory,
    VehicleParams,
};
use lanebench_sim::{Episode, Fault, Outcome, Rates, Setup, run_episode};

use crate::stage::*;

#[track_caller]
fn check(episode: &Episode, fault: Fault, at_fault: bool, time_s: Option<f64>) {
    let Outcome::Collision(collision) = &episode.outcome else { panic!("{:?}", episode.outcome) };
    assert_eq!((collision.fault, episode.outcome.is_at_fault()), (fault, at_fault));
    if let Some(time_s) = time_s {
        assert_near(episode.metrics.duration_s, time_s, 1e-3);
    }
}

#[test]
fn hitting_a_stopped_car_is_timed_between_steps() {
    let (episode, trace) = cruise(&scene(20.0, 5.0, [car(0, 50.0, 0.0)]));
    check(&episode, Fault::HitStoppedObject, true, Some(45.35 / 20.0));
    let last = trace.frames.last().unwrap();
    assert_near(last.others[0].pose.position.x_m - last.ego.pose.position.x_m, 4.649, 0.002);
}

#[test]
fn hitting_a_slower_car_with_the_front_is_a_fault() {
    let (episode, trace) = cruise(&scene(20.0, 5.0, [car(0, 30.0, 12.0)]));
    check(&episode, Fault::HitWithFront, true, Some(25.35 / 8.0));
    assert_near(
        trace.frames.last().unwrap().others[0].pose.position.x_m,
        30.0 + 12.0 * 25.35 / 8.0,
        0.01,
    );
    let Outcome::Collision(collision) = episode.outcome else { unreachable!() };
    assert_near(collision.impact_speed_mps, 8.0, 1e-6);
}

#[test]
fn a_thin_obstacle_at_40_mps_is_hit_wherever_it_stands() {
    let coast = Command::Actuate { steer_rad: 0.0, accel_mps2: 0.0, fallback: false };
    for step in 0..8 {
        let s_m = 100.0 + 0.27 * f64::from(step);
        let mut scenario = scene(40.0, 5.0, [car(0, s_m, 0.0)]);
        scenario.actors[0].length_m = 0.02;
        let (episode, _) = run(&scenario, Rates::default(), &mut follow(|_| 0.0, |_| 40.0), coast);
        check(&episode, Fault::HitStoppedObject, true, Some((s_m - 2.36) / 40.0));
    }
}

#[test]
fn nothing_passes_through_within_one_step() {
    // They close by 10 m a step, and overlap for only 4.72 m: from 2.36 m before 105 m to as far after.
    let mut scenario = scene(40.0, 5.0, [car(0, 105.0, -60.0)]);
    scenario.actors[0].length_m = 0.02;
    let rates = Rates { vehicle_hz: 50, tracker_hz: 10, planner_hz: 10, ..Rates::default() };
    let (episode, _) =
        run(&scenario, rates, &mut follow(|_| 0.0, |_| 40.0), Command::FollowExactly);
    check(&episode, Fault::HitByOncoming, false, Some(1.0264));
}

#[test]
fn a_centimetre_decides_between_a_miss_and_a_hit() {
    for (offset_m, hits) in [(1.835, false), (1.815, true)] {
        let parked = lanebench_core::actor::Simulated { offset_m, ..car(0, 50.0, 0.0) };
        assert_eq!(cruise(&scene(30.0, 5.0, [parked])).0.outcome.is_collision(), hits);
    }
}

#[test]
fn a_circle_is_not_taken_for_its_bounding_square() {
    let mut scenario = scene(10.0, 5.0, [car(0, 0.0, 0.0)]);
    let actor = &mut scenario.actors[0];
    (actor.length_m, actor.width_m) = (2.0, 2.0);
    actor.outline = Some(Outline(vec![Part::Circle { centre: Point::default(), radius_m: 1.0 }]));
    // Its centre is 0.8 m beside the ego's corner, which so meets it 0.6 m before that centre.
    actor.motion = Motion::Fixed(Pose::new(30.0, 0.925 + 0.8, 0.0));
    check(&cruise(&scenario).0, Fault::HitStoppedObject, true, Some((30.0 - 0.6 - 2.35) / 10.0));
}

#[test]
fn side_contact_is_a_fault_only_across_lanes() {
    let alongside = car(1, 0.0, 20.0);
    let (episode, _) = drive(&scene(20.0, 5.0, [alongside.clone()]), change_over(80.0), |_| 20.0);
    check(&episode, Fault::SideContactAcrossLanes, true, None);

    let swerve = Action::ChangeLane { lane: 0, offset_m: 0.0, duration_s: 4.0 };
    let (episode, _) = cruise(&scene(20.0, 5.0, [scripted(alongside, Trigger::Time(0.0), swerve)]));
    check(&episode, Fault::HitFromSide, false, None);
}

#[test]
fn being_hit_from_behind_or_while_standing_is_no_fault() {
    check(
        &cruise(&scene(20.0, 5.0, [car(0, -30.0, 30.0)])).0,
        Fault::HitFromBehind,
        false,
        Some(2.535),
    );
    check(
        &cruise(&scene(0.0, 5.0, [car(0, 30.0, -10.0)])).0,
        Fault::HitWhileStanding,
        false,
        Some(2.535),
    );
}

#[test]
fn cutting_off_a_follower_is_a_fault_above_4_mps2() {
    // The ego's corner crosses the line 0.57 s into a 40 m change, so at the step at 0.6 s.
    // A follower then 2 s from impact needs Δv/4 to brake: 5 m/s² at Δv = 20, and 3 at Δv = 12.
    for (closing_mps, fault, at_fault) in
        [(20.0, Fault::CutOffFollower, true), (12.0, Fault::HitFromBehind, false)]
    {
        let follower = car(1, -4.65 - 2.6 * closing_mps, 20.0 + closing_mps);
        let (episode, _) = drive(&scene(20.0, 5.0, [follower]), change_over(40.0), |_| 20.0);
        check(&episode, fault, at_fault, None);
        assert_near(episode.metrics.v1_imposed_braking_mps2, closing_mps / 4.0, 0.15);
    }
}

#[test]
fn a_cut_off_is_forgiven_after_five_seconds_and_in_version_1_after_three() {
    // Each needs over 4 m/s² when the ego enters at 0.6 s, and arrives 3.5 s or 5.5 s later.
    let cases = [(4.1, 30.0, Fault::CutOffFollower), (6.1, 50.0, Fault::HitFromBehind)];
    for (arrives_s, closing_mps, fault) in cases {
        let follower = car(1, -4.65 - arrives_s * closing_mps, 20.0 + closing_mps);
        let (episode, _) = drive(&scene(20.0, 8.0, [follower]), change_over(40.0), |_| 20.0);
        let Outcome::Collision(collision) = episode.outcome else { panic!("{episode:?}") };
        assert_eq!((collision.fault, collision.v1_fault), (fault, Fault::HitFromBehind));
        assert!(episode.metrics.imposed_braking_mps2 > 4.0);
    }
}

#[test]
fn the_road_is_left_sideways_or_at_the_end_of_a_lane() {
    let outcome = |scenario: &Scenario, d_m: f64| {
        drive(scenario, |s_m| d_m * (s_m / 80.0).min(1.0), |_| 20.0).0
    };
    // A side is 0.3 m beyond the edge at 1.75 + 0.3 − 0.925 m; the slope adds 0.03 m at a corner.
    let mut scenario = scene(20.0, 6.0, []);
    assert_eq!(outcome(&scenario, -1.08).outcome, Outcome::Completed);
    assert_eq!(outcome(&scenario, -1.14).outcome, Outcome::OffRoad);

    scenario.road.lanes[0].end_m = 50.0;
    let episode = outcome(&scenario, 0.0);
    assert_eq!(episode.outcome, Outcome::OffRoad);
    assert_near(episode.metrics.duration_s, (50.3 - 2.35) / 20.0, 0.05);
}

/// Along the centre of a lane of radius R, the outer corners of a body of 12 by 2.5 m lie
/// √((R + 1.25)² + 6²) − R − 1.75 beyond the edge: 0.41 m at 18 m, and 0.20 m at 24 m.
#[test]
fn a_long_body_leaves_the_road_with_its_corners_in_a_tight_bend() {
    let mut vehicle = VehicleParams::default();
    (vehicle.length_m, vehicle.width_m) = (12.0, 2.5);
    for (radius_m, outcome) in [(18.0, Outcome::OffRoad), (24.0, Outcome::Completed)] {
        let arc = |length_m, per_m| Segment {
            length_m,
            start_curvature_per_m: per_m,
            end_curvature_per_m: per_m,
        };
        let mut scenario = scene(5.0, 16.0, []);
        scenario.road.line =
            ReferenceLine::from_segments(&[arc(20.0, 0.0), arc(40.0, 1.0 / radius_m)]);
        let setup = Setup { scenario: &scenario, vehicle: &vehicle, rates: Rates::default() };
        let (planner, tracker) =
            (&mut follow(|_| 0.0, |_| 5.0), &mut Always(Command::FollowExactly));
        assert_eq!(run_episode(&setup, planner, tracker, None).outcome, outcome, "{radius_m}");
    }
}

#[test]
fn a_plan_that_cannot_be_followed_is_a_planner_error() {
    let cases: [(&[[f64; 4]], &str); 5] = [
        (&[], "is empty"),
        (&[[0.0, 0.0, f64::NAN, 1.0]], "point 0 holds NaN"),
        (&[[0.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0]], "point 1 is no later"),
        (&[[0.0, 5.0, 0.0, 1.0], [1.0, 4.0, 0.0, 1.0]], "point 1 lies behind"),
        (&[[0.0, 0.0, 0.0, -1.0]], "negative speed"),
    ];
    for (points, expected) in cases {
        let mut planner = Planned(|_: &Observation, trajectory: &mut Trajectory| {
            points.iter().for_each(|&[time_s, s_m, d_m, speed_mps]| {
                trajectory.push(time_s, s_m, d_m, speed_mps)
            });
            Ok::<(), PlanError>(())
        });
        let (episode, _) =
            run(&scene(1.0, 1.0, []), Rates::default(), &mut planner, Command::FollowExactly);
        assert!(
            matches!(&episode.outcome, Outcome::PlannerError(error) if error.to_string().contains(expected)),
            "{episode:?}"
        );
    }
}
