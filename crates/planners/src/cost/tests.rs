//! The cost of driving straight on at a steady speed, against values worked out by hand.

use lanebench_core::{ActorKind, OtherVehicle};

use super::{Cost, Costs, Motions, Style, Weights};
use crate::outlook::tests::outlook;
use crate::testing::{World, assert_near, car};
use crate::vector::{Row, WIDTH};

/// The ego wants 20 m/s.
fn cost(others: &[OtherVehicle], speed_mps: f32, d_m: f32, weigh: impl Fn(&mut Weights)) -> Cost {
    let mut outlook = outlook(&World::new(), others);
    weigh(&mut outlook.weights);
    let (mut motions, all) = (Motions::default(), |value| Row([value; WIDTH]));
    let times_s = [0.0].into_iter().chain(outlook.steps.iter().map(|step| step.end_s));
    for (ego, time_s) in motions.moments.iter_mut().zip(times_s) {
        let road = outlook.road.at(0, 0.0);
        (ego.s_m, ego.d_m, ego.lane_d_m) = (all(speed_mps * time_s), all(d_m), all(d_m));
        (ego.speed_mps, ego.s_dot_mps) = (all(speed_mps), all(speed_mps));
        (ego.road.grip_mps2, ego.road.allowed_mps) = (all(road.grip_mps2), all(road.allowed_mps));
        (ego.road.right_m, ego.road.left_m) = (all(road.right_m), all(road.left_m));
    }
    let style = Style { speed_weight: 1.0, lateral_jerk_weight: 0.0 };
    Costs::of(&outlook, &motions, style, &Row::default(), f32::MAX).one(0)
}

/// 3 m/s too few lose 24 m in the 8 s, and 3² / (2 · 1.5) = 3 m more until they are regained.
#[test]
fn lost_progress_counts_in_seconds() {
    assert_eq!(cost(&[], 20.0, 0.0, |_| ()).total_s, 0.0);
    assert_near(
        cost(&[], 17.0, 0.0, |weights| weights.beyond_weight = 1.0).total_s.into(),
        27.0 / 20.0,
        1e-4,
    );
}

/// The ego covers 16 m in the last step, more than twice the two lengths.
#[test]
fn a_contact_is_found_between_the_moments_of_the_grid() {
    let touches = |s_m, d_m| cost(&[car(1, 0, s_m, 0.0, 0.0)], 20.0, d_m, |_| ()).touches;
    assert_eq!(
        [touches(152.0, 1.8), touches(152.0, 1.85), touches(165.0, 0.0)],
        [true, false, false]
    );
}

#[test]
fn leaving_the_road_is_not_drivable() {
    assert_eq!([-0.8, -1.1].map(|d_m| cost(&[], 20.0, d_m, |_| ()).is_drivable), [true, false]);
}

/// Stepping out at 1.8 m/s from 3.8 m away takes 2.3 s with its start. In the 1.5 s that this leaves
/// after the response, 7.1 m/s² stop a speed of 2 · 7.1 · 1.5 = 21 m/s in time; from 1 m away, none.
#[test]
fn a_person_costs_only_where_the_ego_could_neither_be_past_nor_stop() {
    let feared_s = |beside_m: f64, speed_mps| {
        let mut person = car(1, 0, 60.0, 0.0, 0.0);
        (person.kind, person.half_span_d_m, person.d_m) =
            (ActorKind::Pedestrian, 0.25, -1.175 - beside_m);
        let with = |weight| {
            cost(&[person], speed_mps, 0.0, |weights| weights.person_weight = weight).total_s
        };
        with(1.0) - with(0.0)
    };
    assert!(feared_s(3.8, 12.0) < 0.01, "{}", feared_s(3.8, 12.0));
    assert!(feared_s(1.0, 12.0) > 1.0 && feared_s(1.0, 20.0) > feared_s(1.0, 12.0));
}

/// It closes at 5 m/s from 25 m behind, which takes 0.5 m/s² of braking.
#[test]
fn a_follower_brakes_for_the_ego_unless_it_reacts_too_late() {
    let touches = |reaction_s| {
        cost(&[car(1, 0, -29.65, 25.0, 0.0)], 20.0, 0.0, |weights| weights.reaction_s = reaction_s)
            .touches
    };
    assert_eq!([touches(1.0), touches(6.0)], [false, true]);
}
