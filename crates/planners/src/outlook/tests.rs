//! The road's table and the free space, against values worked out by hand.

use lanebench_core::{Change, OtherVehicle, Params, ReferenceLine, Road, Segment};

use super::{Outlook, PLANNING_STEPS};
use crate::cost::Weights;
use crate::prediction::PredictionParams;
use crate::testing::{World, assert_near, car};

pub(crate) fn outlook(world: &World, others: &[OtherVehicle]) -> Outlook {
    let params = Params::defaults([Weights::specs(), PredictionParams::specs()].concat());
    let mut outlook = Outlook::new(&PLANNING_STEPS, &params);
    outlook.weights = Weights { safe_gap_m: 1.0, ..outlook.weights };
    outlook.observe(&world.observe(0.0, others));
    outlook.update(&world.observe(0.0, others));
    outlook
}

fn bend(straight_m: f64, radius_m: f64) -> World {
    let arc = |length_m, per_m| Segment {
        length_m,
        start_curvature_per_m: per_m,
        end_curvature_per_m: per_m,
    };
    let line = ReferenceLine::from_segments(&[arc(straight_m, 0.0), arc(60.0, 1.0 / radius_m)]);
    World { road: Road::uniform(line, 3, 3.5), ..World::new() }
}

/// At 3 m/s² a radius of 30 m allows 9.5 m/s, and the 23 m of the inner lane 8.3 m/s.
#[test]
fn each_lane_has_the_speed_of_its_own_radius() {
    let road = outlook(&bend(100.0, 30.0), &[]).road;
    assert_near(road.at(0, 130.0).allowed_mps.into(), 9.49, 0.05);
    assert_near(road.at(2, 130.0).allowed_mps.into(), 8.31, 0.05);
}

/// On a friction of 0.2 the bend allows √(0.55 · 1.96 · 30) = 5.7 m/s. Braking with half of that
/// share, 0.54 m/s², the 200 m before it allow √(5.7² + 2 · 0.54 · 200) = 15.8 m/s.
#[test]
fn braking_for_a_bend_on_snow_begins_in_time() {
    let mut world = bend(200.0, 30.0);
    world.road.friction = 0.2;
    assert_near(outlook(&world, &[]).road.at(0, 0.0).allowed_mps.into(), 15.8, 0.15);
}

/// Within 180 m of ice at 0.1, 85% of the grip stops √(2 · 0.85 · 0.981 · 180) = 17.3 m/s.
#[test]
fn on_a_stretch_of_ice_the_ego_can_stop_within_sight() {
    let mut world = World::new();
    world.road.frictions = vec![Change { start_m: 100.0, value: 0.1 }];
    assert_near(outlook(&world, &[]).road.at(0, 120.0).allowed_mps.into(), 17.3, 0.1);
}

#[test]
fn the_edges_are_those_of_the_lanes_that_exist() {
    let mut world = World::new();
    world.road.lanes[0].end_m = 80.0;
    let outlook = outlook(&world, &[]);
    let edges_m =
        |ahead_m| (outlook.road.at(1, ahead_m).right_m, outlook.road.at(1, ahead_m).left_m);
    assert_eq!([edges_m(70.0), edges_m(90.0)], [(-1.75, 8.75), (1.75, 8.75)]);
    assert!(outlook.lanes.all[0].loss_s > 10.0 && outlook.lanes.all[1].loss_s == 0.0);
    assert_eq!(outlook.lanes.best, 1);
}

/// At 20 m/s the gap that is due is 0.9 m. With the ego's half width of 0.925 m and the parked
/// car's edge at -0.6, that is at 1.225; a second car's edge at 2.2 leaves only the middle, 0.8.
#[test]
fn lines_pass_with_the_room_that_is_due_or_through_the_middle_of_a_gap() {
    let parked = |id, d_m| {
        let mut parked = car(id, 0, 60.0, 0.0, 0.0);
        parked.d_m = d_m;
        parked
    };
    let offsets_m = |others: &[OtherVehicle]| {
        let (world, mut lines) = (World::new(), Vec::new());
        let outlook = outlook(&world, others);
        outlook.find_lines(&world.observe(0.0, others), false, &mut lines);
        lines.iter().map(|line| f64::from(outlook.d_m(*line))).collect::<Vec<_>>()
    };
    assert_eq!(offsets_m(&[]), [0.0, 3.5, 7.0]);
    assert_near(offsets_m(&[parked(1, -1.5)])[3], 1.225, 1e-4);
    assert_near(offsets_m(&[parked(1, -1.5), parked(2, 3.1)])[3], 0.8, 1e-4);
}
