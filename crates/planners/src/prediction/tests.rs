//! The prediction against motion worked out by hand.

use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_core::{ActorKind, Layout, OtherVehicle, Point, ReferenceLine, Road};

use super::{PredictedState, Prediction, Track};
use crate::testing::{World, assert_near, car};

/// The tracks after `reports(sign, time_s)` have come at 10 Hz up to time zero. The sign alternates.
fn tracks(
    world: &World,
    for_s: f64,
    reports: impl Fn(f64, f64) -> Vec<OtherVehicle>,
) -> Vec<Track> {
    let mut prediction = Prediction::default();
    for step in 0..=(10.0 * for_s).round() as i32 {
        let time_s = 0.1 * f64::from(step);
        prediction.update(&world.observe(time_s, &reports((-1.0_f64).powi(step), time_s - for_s)));
    }
    prediction.tracks().to_vec()
}

/// Where it was `time_s` from now, if its accelerations are steady.
fn at(mut other: OtherVehicle, time_s: f64) -> OtherVehicle {
    other.s_m += (other.s_dot_mps + 0.5 * other.accel_mps2 * time_s) * time_s;
    other.s_dot_mps += other.accel_mps2 * time_s;
    other.d_m += other.d_dot_mps * time_s;
    other
}

/// The state 6 s on of each that has been watched for long enough to know the sensors are exact.
fn predicted_in(world: &World, others: &[OtherVehicle]) -> Vec<PredictedState> {
    let reports = |_, time_s| others.iter().map(|other| at(*other, time_s)).collect();
    tracks(world, 40.0, reports).iter().map(|track| track.at(&world.road, 6.0)).collect()
}

fn predicted(other: OtherVehicle) -> PredictedState {
    predicted_in(&World::new(), &[other])[0]
}

fn drifting(d_m: f64, speed_mps: f64, d_dot_mps: f64) -> OtherVehicle {
    let mut other = car(1, 0, 30.0, speed_mps, 0.0);
    (other.d_m, other.d_dot_mps) = (d_m, d_dot_mps);
    other.relative_heading_rad = d_dot_mps.atan2(speed_mps);
    other
}

fn person(d_m: f64, d_dot_mps: f64) -> OtherVehicle {
    let mut person = drifting(d_m, 0.0, d_dot_mps);
    (person.kind, person.half_span_d_m, person.relative_heading_rad) =
        (ActorKind::Pedestrian, 0.25, FRAC_PI_2);
    person
}

#[test]
fn a_steady_vehicle_keeps_its_speed_and_lane() {
    let last = predicted(car(1, 1, 30.0, 15.0, 0.0));
    assert_near(last.s_m, 120.0, 1e-6);
    assert_eq!((last.d_m, last.right_m, last.left_m), (3.5, 2.6, 4.4));
}

/// It has lost 0.4 m/s in the assumed delay of 0.1 s, and stops in 15.6² / 8 = 30.42 m.
#[test]
fn hard_braking_goes_on_to_a_stop_and_does_not_reverse() {
    let last = predicted(car(1, 0, 30.0, 16.0, -4.0));
    assert_near(last.s_m, 60.42, 1e-3);
    assert_near(last.speed_mps, 0.0, 1e-9);
}

#[test]
fn gentle_braking_lasts_two_seconds() {
    assert_near(predicted(car(1, 0, 30.0, 16.0, -1.0)).speed_mps, 14.0, 1e-3);
}

#[test]
fn the_ego_does_not_count_on_a_follower_to_go_on_braking() {
    assert_near(predicted(car(1, 1, -20.0, 16.0, -4.0)).speed_mps, 12.0, 1e-3);
}

/// Its speed waves with a peak braking of 2.5 m/s², which is where it is now.
#[test]
fn braking_that_a_driver_has_recovered_from_before_is_no_stop() {
    let world = World::new();
    let waving = |_, t: f64| {
        vec![car(1, 0, 30.0 + 20.0 * t + 2.5 * t.cos(), 20.0 - 2.5 * t.sin(), -2.5 * t.cos())]
    };
    let end_mps = |watched_s| tracks(&world, watched_s, waving)[0].at(&world.road, 10.0).speed_mps;
    assert_near(end_mps(1.5), 0.0, 1e-9);
    assert_near(end_mps(9.0), 15.0, 0.2);
}

/// 30 m less two half lengths of 2.3 m and 2 m to spare leaves 23.4 m to stop in.
#[test]
fn a_vehicle_brakes_for_its_own_leader() {
    let others = [car(1, 0, 30.0, 10.0, 0.0), car(2, 0, 60.0, 0.0, 0.0)];
    assert_near(predicted_in(&World::new(), &others)[0].s_m, 53.4, 1e-3);
}

#[test]
fn a_lane_change_ends_on_the_next_centre_and_wander_is_ignored() {
    assert_near(predicted(drifting(1.0, 15.0, 1.5)).d_m, 3.5, 1e-3);
    assert_near(predicted(drifting(1.0, 15.0, 0.08)).d_m, 1.0, 1e-3);
}

/// After 2 s at 1.5 m/s they are at 0, unless they halted after the first 0.6 s, at -2.1.
#[test]
fn someone_who_crosses_is_bound_by_no_lane_and_may_halt() {
    let world = World::new();
    let track = tracks(&world, 10.0, |_, t| vec![at(person(-3.0, 1.5), t)])[0];
    let soon = track.at(&world.road, 2.0);
    assert_near(soon.right_m, -2.1 - 0.25, 1e-3);
    assert_near(soon.left_m, 0.25, 1e-3);
    assert_near(track.at(&world.road, 6.0).d_m, 6.0, 1e-3);
}

#[test]
fn someone_who_has_just_halted_on_the_road_may_walk_on() {
    let world = World::new();
    let left_m = |d_m: f64, halted_s: f64| {
        let walk =
            |_, t: f64| vec![at(person(d_m, if t < -halted_s { 1.5 } else { 0.0 }), t + halted_s)];
        tracks(&world, 10.0, walk)[0].at(&world.road, 2.0).left_m - d_m - 0.25
    };
    assert_near(left_m(0.0, 1.5), 3.0, 0.1);
    assert_near(left_m(0.0, 5.0), 0.0, 0.1);
    assert_near(left_m(-2.5, 1.5), 0.0, 0.1);
}

#[test]
fn an_oncoming_vehicle_in_the_egos_lane_also_claims_its_own() {
    let mut world = World::new();
    let layout = Layout { oncoming_widths_m: vec![3.5], ..Layout::uniform(1, 3.5) };
    world.road = Road::laid_out(ReferenceLine::straight(), layout);
    let mut overtaker = car(1, 0, 150.0, -20.0, 0.0);
    overtaker.relative_heading_rad = PI;
    let last = predicted_in(&world, &[overtaker])[0];
    assert_near(last.right_m, -0.9, 1e-6);
    assert_near(last.left_m, 4.4, 1e-6);
}

#[test]
fn exact_reports_of_steady_acceleration_suffer_no_lag() {
    let track = tracks(&World::new(), 2.0, |_, t| vec![at(car(1, 0, 52.0, 12.0, 1.0), t)])[0];
    assert_near(track.vehicle.s_m, 52.0, 1e-9);
    assert_near(track.vehicle.s_dot_mps, 12.0, 1e-9);
}

/// Alternating noise of 0.5 has a second difference of 2, and is taken for a deviation of 2 / 1.95.
/// That gives the gain g = 0.05 / √(0.05² + 1.03²) = 0.049, which leaves g / (2 − g) = 2.5% of it.
#[test]
fn noise_is_filtered_by_how_large_it_has_been() {
    let track = tracks(&World::new(), 60.0, |sign, t| {
        vec![car(1, 0, 30.0 + 10.0 * t, 10.0 + 0.5 * sign, 0.0)]
    })[0];
    assert_near(track.vehicle.s_dot_mps, 10.0125, 1e-3);
}

#[test]
fn noise_does_not_make_a_parked_car_move() {
    let track =
        tracks(&World::new(), 10.0, |sign, _| vec![car(1, 0, 30.0, 0.3 * sign, 0.4 * sign)])[0];
    assert!(track.is_standing() && track.stood_s.is_infinite());
}

#[test]
fn what_goes_behind_another_is_remembered_and_what_vanishes_in_the_open_is_not() {
    let kept = |screen_y_m: f64, lost_s: f64| {
        let mut screen = car(1, 0, 20.0, 0.0, 0.0);
        (screen.pose.position, screen.length_m, screen.width_m) =
            (Point::new(20.0, screen_y_m), 12.0, 2.5);
        let reports = |_, t: f64| {
            let lost = (t < -lost_s).then(|| car(2, 0, 80.0 + 5.0 * t, 5.0, 0.0));
            [screen].into_iter().chain(lost).collect()
        };
        tracks(&World::new(), 10.0, reports).get(1).map(|track| track.vehicle.s_m.round())
    };
    assert_eq!(
        [kept(0.0, 4.0), kept(7.0, 0.5), kept(7.0, 4.0), kept(0.0, 9.0)],
        [Some(80.0), Some(80.0), None, None]
    );
}

#[test]
fn tracks_follow_ids_when_the_order_changes() {
    let reports = |_, t: f64| {
        let mut both =
            vec![car(1, 0, 31.0 + 12.0 * t, 12.0, 0.0), car(2, 1, 30.0 + 10.0 * t, 10.0, 0.0)];
        both.sort_by(|a, b| a.s_m.total_cmp(&b.s_m));
        both
    };
    let found = tracks(&World::new(), 2.0, reports);
    assert_eq!(
        [0, 1].map(|index| (found[index].vehicle.id, found[index].usual_mps)),
        [(2, 10.0), (1, 12.0)]
    );
}
