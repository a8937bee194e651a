//! Obstacles as actors.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use lanebench_core::actor::{Motion, RecordedState};
use lanebench_core::{Actor, Footprint, Point, Pose};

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

const TRUCK: &str = "<truckShape><truckDims><length>6</length><width>2.5</width><wheelbase>4</wheelbase>\
    <distFromRearToRearAxle>1</distFromRearToRearAxle><cabinLength>2</cabinLength>\
    <distFromRearAxleToHitch>0.5</distFromRearAxleToHitch></truckDims><originXShift>-2</originXShift></truckShape>";

/// The least and greatest x, and then y, that a static obstacle covers, and the file's warnings.
fn extent(shape: &str, state_tags: &str, date: &str) -> ([f64; 4], Vec<String>) {
    let standing = obstacle("staticObstacle", shape, &state(0, 80.0, 0.0, state_tags), "");
    let text = file(&[&two_lanes(), &standing, &five_seconds()]);
    let loaded =
        load(text.replace("timeStepSize", &format!("date='{date}' timeStepSize"))).unwrap();
    let actor = &loaded.scenarios[0].actors[0];
    let Motion::Fixed(pose) = actor.motion else { panic!("{actor:?} moves") };
    let corners = Footprint::new(pose, actor.length_m, actor.width_m).corners();
    let ends =
        |values: [f64; 4]| [f64::min, f64::max].map(|end| values.into_iter().reduce(end).unwrap());
    let ([x0, x1], [y0, y1]) = (ends(corners.map(|c| c.x_m)), ends(corners.map(|c| c.y_m)));
    ([x0, x1, y0, y1].map(|m| (m * 100.0).round() / 100.0), loaded.warnings)
}

#[test]
fn shapes_of_commonroad_io_2026_lie_about_their_origin() {
    let shifted =
        "<rectangle><length>12</length><width>2</width><originXShift>-4</originXShift></rectangle>";
    // The hitch is 0.5 m ahead of the origin, and the trailer reaches from 1 m before it to 9 m behind.
    let semi = format!(
        "<semiTrailerTruckShape>{TRUCK}<trailerDims><length>10</length><width>2</width><wheelbase>7</wheelbase>\
        <distFromFrontToHitch>1</distFromFrontToHitch></trailerDims></semiTrailerTruckShape>"
    );
    for (shape, tags, expected) in [
        (shifted, moving(0.0, 0.0), [78.0, 90.0, -1.0, 1.0]),
        (shifted, moving(FRAC_PI_2, 0.0), [79.0, 81.0, -2.0, 10.0]),
        (TRUCK, moving(0.0, 0.0), [79.0, 85.0, -1.25, 1.25]),
        (&semi, moving(0.0, 0.0), [71.5, 85.0, -1.25, 1.25]),
        (&semi, moving(PI, 0.0), [75.0, 88.5, -1.25, 1.25]),
        (&semi, moving(0.0, 0.0) + &exact("hitchAngle", FRAC_PI_2), [79.0, 85.0, -9.0, 1.25]),
    ] {
        assert_eq!(extent(shape, &tags, "2026-03-01"), (expected, vec![]), "{shape} {tags}");
    }
}

#[test]
fn a_polygon_turns_as_its_writer_meant_with_a_warning_where_that_matters() {
    let corners = [(0.0, -1.0), (10.0, -1.0), (10.0, 1.0), (0.0, 1.0)].map(|(x, y)| point(x, y));
    let polygon = format!("<polygon>{}</polygon>", corners.concat());
    for (date, from_m, pivot) in [("2026-03-01", 70.0, "origin"), ("2024-11-01", 80.0, "centroid")]
    {
        let (covered, warnings) = extent(&polygon, &moving(PI, 0.0), date);
        assert_eq!(covered, [from_m, from_m + 10.0, -1.0, 1.0]);
        assert!(
            warnings[0].contains(&format!("is turned about its {pivot}"))
                && warnings[0].contains("10.00 m")
        );
        assert_eq!(extent(&polygon, &moving(0.0, 0.0), date), ([80.0, 90.0, -1.0, 1.0], vec![]));
    }
}
