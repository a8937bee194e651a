//! The prediction against motion worked out by hand.

use lanebench_core::OtherVehicle;

use super::{PredictedVehicle, Prediction};
use crate::testing::{World, assert_near, car};

/// Every 0.1 s for 6 s.
const POINTS: usize = 61;
const LAST: usize = POINTS - 1;

/// Two cycles are run, as the first report of a vehicle is not trusted.
fn predict(world: &World, others: &[OtherVehicle]) -> Prediction<POINTS> {
    let mut prediction = Prediction::new(std::array::from_fn(|index| 0.1 * index as f64), 3.0);
    let mut earlier = others.to_vec();
    for other in &mut earlier {
        other.s_dot_mps -= 0.1 * other.accel_mps2;
        other.s_m -= 0.1 * other.s_dot_mps + 0.005 * other.accel_mps2;
        other.d_m -= 0.1 * other.d_dot_mps;
    }
    prediction.update(&world.observe(0.0, &earlier));
    prediction.update(&world.observe(0.1, others));
    prediction
}

fn alone(other: OtherVehicle) -> PredictedVehicle<POINTS> {
    predict(&World::new(), &[other]).others.remove(0)
}

#[test]
fn a_steady_vehicle_keeps_its_speed_and_lane() {
    let last = alone(car(1, 1, 30.0, 15.0, 0.0)).states[LAST];
    assert_near(last.s_m, 120.0, 1e-9);
    assert_eq!((last.d_m, last.speed_mps), (3.5, 15.0));
}

/// From 16 m/s at 4 m/s² it stops after 16² / 8 = 32 m.
#[test]
fn hard_braking_goes_on_to_a_stop_and_does_not_reverse() {
    let last = alone(car(1, 0, 30.0, 16.0, -4.0)).states[LAST];
    assert_near(last.s_m, 62.0, 1e-6);
    assert_near(last.speed_mps, 0.0, 1e-9);
}

/// With a time constant of 2.5 s, 1 m/s² takes 2.5 · (1 − e^−2.4) = 2.27 m/s off in 6 s.
#[test]
fn gentle_braking_fades() {
    assert_near(alone(car(1, 0, 30.0, 16.0, -1.0)).states[LAST].speed_mps, 16.0 - 2.27, 0.02);
}

#[test]
fn a_vehicle_brakes_for_its_own_leader() {
    let others = [car(1, 0, 30.0, 10.0, 0.0), car(2, 0, 60.0, 0.0, 0.0)];
    let prediction = predict(&World::new(), &others);
    let follower = prediction.others[1].states[LAST];
    assert!((50.0..60.0 - 4.6).contains(&follower.s_m), "{follower:?}");
}

#[test]
fn a_lane_change_ends_on_the_next_centre_and_wander_is_ignored() {
    let drifting = |d_dot_mps| {
        let mut other = car(1, 0, 30.0, 15.0, 0.0);
        (other.d_m, other.d_dot_mps) = (1.0, d_dot_mps);
        other.relative_heading_rad = (d_dot_mps / 15.0_f64).atan();
        alone(other).states[LAST].d_m
    };
    assert_near(drifting(1.5), 3.5, 1e-9);
    assert_near(drifting(0.1), 1.0, 1e-9);
}

#[test]
fn the_end_of_a_lane_is_an_obstacle_in_that_lane_alone() {
    let mut world = World::new();
    world.road.lanes[0].end_m = 80.0;
    let prediction = predict(&world, &[]);
    let [end] = &prediction.others[..] else { panic!("one obstacle") };
    assert!(end.is_lane_end);
    let half_length_m = 0.5 * world.observe(0.0, &[]).vehicle.length_m;
    assert_near(end.states[0].s_m - end.reach_s_m, 80.0 - half_length_m, 1e-9);
    assert!(prediction.loss_ahead_s(3, 0, 0.0) > 2.0);
    assert_eq!(prediction.loss_ahead_s(3, 1, 0.0), 0.0);
}

#[test]
fn gaps_are_measured_between_points_as_well_as_at_them() {
    let other = alone(car(1, 0, 30.0, 0.0, 0.0));
    // It passes from 10 m ahead to 10 m behind within one step.
    assert!(other.min_gap_m((10.0, 0.5), (-10.0, 0.5), 0.0) < 0.0);
    assert_near(other.min_gap_m((10.0, 3.5), (-10.0, 3.5), 0.0), 3.5 - other.reach_d_m, 1e-9);
}

#[test]
fn the_roads_edges_are_those_of_the_outer_lanes() {
    let world = World::new();
    let edges = predict(&world, &[]).road_edges;
    let overhang_m = |d_m| edges.overhang_m(&world.road, 0, 0.0, d_m, 1.0);
    assert_eq!([-1.25, 3.5, 8.0].map(overhang_m), [0.5, 0.0, 0.25]);
}
