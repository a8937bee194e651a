//! Obstacles as actors.

use std::f64::consts::{FRAC_PI_2, TAU};

use lanebench_core::actor::{Motion, RecordedState};
use lanebench_core::{Actor, Point, Pose};

use crate::build::*;

fn actor(obstacle: &str) -> Actor {
    scenario(&[&two_lanes(), obstacle, &five_seconds()]).actors.remove(0)
}

pub fn states(actor: &Actor) -> &[RecordedState] {
    let Motion::Replayed(states) = &actor.motion else { panic!("{actor:?} is not replayed") };
    states
}

#[test]
fn speed_and_heading_are_mended_from_the_positions() {
    for (stated, speed_mps) in [
        (moving(0.0, 10.5), 10.5),
        (moving(0.0, 30.0), 10.0),
        (moving(TAU, 10.0), 10.0),
        (String::new(), 10.0),
        (exact("velocity", 10.0) + &exact("velocityY", 0.0), 10.0),
    ] {
        let later: Vec<_> =
            (0..3).map(|step| state(step, 50.0 + f64::from(step), 0.0, &stated)).collect();
        let actor = actor(&car(&later[0], &later[1..]));
        assert_eq!(states(&actor).len(), 3);
        for state in states(&actor) {
            assert_near(state.speed_mps, speed_mps, 1e-9);
            assert_near(state.pose.heading_rad, 0.0, 1e-9);
        }
    }
}

#[test]
fn a_repeated_step_delays_an_obstacle_as_in_the_official_checker() {
    let later: Vec<_> =
        (0..4).map(|step| state(step, 50.0 + f64::from(step), 0.0, &moving(0.0, 10.0))).collect();
    let loaded = load(file(&[&two_lanes(), &car(&later[0], &later), &five_seconds()])).unwrap();
    let states = states(&loaded.scenarios[0].actors[0]);
    let places: Vec<f64> = states.iter().map(|state| state.pose.position.x_m).collect();
    assert_eq!(places, [50.0, 50.0, 51.0, 52.0, 53.0]);
    assert!(states.iter().all(|state| state.speed_mps == 10.0));
    assert!(loaded.warnings[0].contains("repeats a time step"));
}

#[test]
fn an_obstacle_is_there_for_its_own_steps_only() {
    let times_s =
        |obstacle: String| states(&actor(&obstacle)).iter().map(|s| s.time_s).collect::<Vec<_>>();
    assert_eq!(times_s(car(&state(10, 0.0, 0.0, ""), &[state(20, 9.0, 0.0, "")])), [1.0, 2.0]);
    assert_eq!(times_s(car(&state(0, 50.0, 0.0, ""), &[])), [0.0]);
}

#[test]
fn an_uncertain_state_covers_all_that_it_may() {
    let position = format!("<position>{}</position>", rectangle(1.0, 0.5, 50.0, 0.0));
    let initial = position
        + &exact("time", 0.0)
        + &range("orientation", -0.1, 0.1)
        + &range("velocity", 9.0, 11.0);
    let actor = actor(&car(&initial, &[]));
    // 1 + 4 cos 0.1 + 2 sin 0.1, and 0.5 + 2 cos 0.1 + 4 sin 0.1.
    assert_near(actor.length_m, 5.1797, 1e-4);
    assert_near(actor.width_m, 2.8893, 1e-4);
    assert_eq!(
        (states(&actor)[0].pose, states(&actor)[0].speed_mps),
        (Pose::new(50.0, 0.0, 0.0), 10.0)
    );
}

#[test]
fn an_occupancy_lasts_through_its_steps_with_all_its_shapes() {
    let shapes = rectangle(4.0, 2.0, 52.0, 0.0) + &rectangle(4.0, 2.0, 58.0, 4.0);
    let set = format!(
        "<occupancySet><occupancy><shape>{shapes}</shape>{}</occupancy></occupancySet>",
        range("time", 1.0, 3.0)
    );
    let actor = actor(&obstacle(
        "dynamicObstacle",
        &rectangle(4.0, 2.0, 0.0, 0.0),
        &state(0, 50.0, 0.0, ""),
        &set,
    ));
    let [_, _, _, last] = states(&actor) else { panic!("steps 0 to 3") };
    let region = last.occupancy.as_ref().unwrap();
    assert_eq!(
        (last.pose, region.length_m, region.width_m),
        (Pose::new(55.0, 2.0, 0.0), 10.0, 6.0)
    );
    let covers = |x, y| region.outline.as_ref().unwrap().contains(Point::new(x, y));
    assert_eq!((covers(-3.0, -2.0), covers(3.0, 2.0), covers(3.0, -2.0)), (true, true, false));
}

#[test]
fn circles_and_polygons_keep_their_outline() {
    let fixed = |shape: &str| {
        actor(&obstacle("staticObstacle", shape, &state(0, 50.0, 0.0, &moving(FRAC_PI_2, 0.0)), ""))
    };
    let circle = fixed("<circle><radius>1</radius></circle>");
    assert_near(circle.length_m, 2.0, 1e-9);
    assert!(!circle.outline.unwrap().contains(Point::new(0.9, 0.9)));

    // Its centroid is the origin, and its tip points along y once it is turned.
    let triangle = fixed(&format!(
        "<polygon>{}{}{}</polygon>",
        point(2.0, 0.0),
        point(-1.0, 1.0),
        point(-1.0, -1.0)
    ));
    let Motion::Fixed(pose) = triangle.motion else { panic!("it should not move") };
    assert_near((pose.position - Point::new(50.0, 0.5)).length(), 0.0, 1e-9);
    assert_near(triangle.length_m, 3.0, 1e-9);
    assert!(!triangle.outline.unwrap().contains(Point::new(1.4, 0.5)));
}

#[test]
fn an_obstacle_under_the_ego_is_dropped_with_a_warning() {
    // The ego's nose is at x = 2.254.
    for (x, dropped) in [(0.0, 1), (4.2, 1), (4.3, 0)] {
        let loaded =
            load(file(&[&two_lanes(), &car(&state(0, x, 0.0, ""), &[]), &five_seconds()])).unwrap();
        assert_eq!(
            (loaded.scenarios[0].actors.len(), loaded.warnings.len()),
            (1 - dropped, dropped)
        );
    }
}
