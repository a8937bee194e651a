use lanebench_core::actor::{Action, Driver, Motion, RecordedState, Simulated, Trigger};
use lanebench_core::{EgoStart, Pose, ReferenceLine, Road, Segment};
use lanebench_sim::{OtherFrame, Outcome, Trace};

use crate::stage::*;

fn at(trace: &Trace, time_s: f64) -> &[OtherFrame] {
    &trace.frames[(time_s * 20.0).round() as usize].others
}

fn driven(car: Simulated, desired_speed_mps: f64, changes_lanes: bool) -> Simulated {
    Simulated { driver: Some(Driver { changes_lanes, ..Driver::new(desired_speed_mps) }), ..car }
}

#[test]
fn scripted_braking_is_held_to_friction() {
    let stop = Action::Speed { target_mps: 0.0, rate_mps2: 5.0 };
    for (friction, braking_m) in [(0.9, 400.0 / 10.0), (0.2, 400.0 / 3.924)] {
        let mut scenario =
            scene(0.0, 15.0, [scripted(car(1, 10.0, 20.0), Trigger::Time(1.0), stop)]);
        scenario.road.friction = friction;
        assert_near(at(&cruise(&scenario).1, 15.0)[0].s_m, 30.0 + braking_m, 0.01);
    }
}

#[test]
fn a_cut_in_starts_at_its_gap() {
    // The gap falls from 40 m to 19.9 m just after 4 s, and half of the change takes 1 s.
    let cut_in = Action::ChangeLane { lane: 0, offset_m: 0.0, duration_s: 2.0 };
    let (_, trace) =
        cruise(&scene(20.0, 7.0, [scripted(car(1, 44.65, 15.0), Trigger::GapBelow(19.9), cut_in)]));
    for (time_s, d_m) in [(4.05, 3.5), (5.05, 1.75), (6.05, 0.0)] {
        assert_near(at(&trace, time_s)[0].d_m, d_m, 1e-6);
    }
}

#[test]
fn a_driver_settles_behind_the_ego_at_the_idm_gap() {
    // (2 + 1.4·20) / √(1 − (20/30)⁴)
    let (_, trace) = cruise(&scene(20.0, 120.0, [driven(car(0, -80.0, 20.0), 30.0, false)]));
    assert_near(2400.0 - at(&trace, 120.0)[0].s_m - 4.65, 33.489, 0.01);
}

#[test]
fn a_drivers_braking_is_bounded() {
    // From 30 m/s at 6 m/s² it needs 75 m.
    for (gap_m, hits) in [(73.0, true), (90.0, false)] {
        let follower = driven(car(0, -4.65 - gap_m, 30.0), 30.0, false);
        assert_eq!(cruise(&scene(0.0, 15.0, [follower])).0.outcome.is_collision(), hits);
    }
}

#[test]
fn a_driver_overtakes_only_into_a_safe_gap() {
    let overtaker = driven(car(0, -40.0, 20.0), 30.0, true);
    let (_, free) = cruise(&scene(20.0, 6.0, [overtaker.clone()]));
    assert_near(at(&free, 6.0)[0].d_m, 3.5, 1e-9);
    let (_, taken) = cruise(&scene(20.0, 6.0, [overtaker, car(1, -45.0, 20.0)]));
    assert_near(at(&taken, 6.0)[0].d_m, 0.0, 1e-9);
}

#[test]
fn a_driver_leaves_a_lane_that_ends() {
    let mut scenario = scene(0.0, 15.0, [driven(car(1, 50.0, 20.0), 20.0, false)]);
    scenario.road.lanes[1].end_m = 200.0;
    let end = at(&cruise(&scenario).1, 15.0)[0];
    assert!(end.s_m > 200.0 && end.d_m == 0.0, "{end:?}");
}

#[test]
fn a_recording_is_interpolated_and_exists_only_while_it_lasts() {
    let state = |time_s, x_m| RecordedState {
        time_s,
        pose: Pose::new(x_m, 3.5, 0.0),
        speed_mps: 10.0,
        occupancy: None,
    };
    let mut scenario = scene(5.0, 4.0, [car(1, 0.0, 0.0)]);
    scenario.actors[0].motion =
        Motion::Replayed(vec![state(1.0, 20.0), state(2.0, 30.0), state(3.0, 42.0)]);
    let (_, trace) = cruise(&scenario);
    let places =
        [0.95, 1.0, 2.5, 3.0, 3.05].map(|time_s| at(&trace, time_s).first().map(|other| other.s_m));
    assert_eq!(places, [None, Some(20.0), Some(36.0), Some(42.0), None]);
}

#[test]
fn on_a_bend_the_inner_lane_is_the_shorter() {
    let arc = Segment { length_m: 400.0, start_curvature_per_m: 0.01, end_curvature_per_m: 0.01 };
    let mut scenario = scene(15.0, 10.0, [car(1, 0.0, 15.0)]);
    scenario.road = Road::uniform(ReferenceLine::from_segments(&[arc]), 2, 3.5);
    scenario.ego = EgoStart::in_lane(&scenario.road, 0, 0.0, 15.0);
    let (episode, trace) = cruise(&scenario);
    assert_eq!(episode.outcome, Outcome::Completed);
    assert_near(episode.metrics.max_lat_accel_mps2, 2.25, 1e-6);
    // 150 m on a radius of 96.5 m, about the centre (0, 100).
    let (other, angle_rad) = (at(&trace, 10.0)[0].pose.position, 150.0_f64 / 96.5);
    assert_near(other.x_m, 96.5 * angle_rad.sin(), 1e-3);
    assert_near(other.y_m, 100.0 - 96.5 * angle_rad.cos(), 1e-3);
}
