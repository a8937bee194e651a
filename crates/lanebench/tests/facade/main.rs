//! The library as a user meets it, through the example in `examples/rust-planner`.

// Here it is also formatted and linted with the workspace.
#[expect(dead_code, reason = "its `main` runs when it is built as a crate")]
#[path = "../../../../examples/rust-planner/src/main.rs"]
mod example;
mod outside;
mod prediction;

use std::process::Command;

use example::planner::follower;
use example::tracker::pursuit;
use lanebench::Trajectory;
use lanebench::testing::{Scene, build};

#[test]
fn a_planner_can_be_unit_tested() {
    // The gap is 40 - 4.65 m. At 1.2 s it wants 8 + 24 m, so it keeps its speed; at 3 s it wants
    // 68 m, and brakes at 1.5 × ((68 / 35.35)² - 1) m/s².
    let scene = Scene::straight(1, 0, 20.0).with_car(0, 90.0, 0.0).with_car(0, 40.0, 20.0);
    for (params, accel_mps2) in [(&[][..], 0.0), (&[("headway_s", 3.0)], -4.0505)] {
        let plan = scene.plan(build(&follower(), params).as_mut()).unwrap();
        let speed_mps = plan.points()[5].speed_mps;
        assert!((speed_mps - (20.0 + accel_mps2)).abs() < 1e-3, "{speed_mps}");
    }
}

#[test]
fn the_example_leaves_a_lane_that_ends() {
    let mut scene = Scene::straight(2, 0, 10.0);
    scene.road.lanes[0].end_m = 60.0;
    let plan = scene.plan(build(&follower(), &[("change_s", 2.5)]).as_mut()).unwrap();
    assert_eq!(plan.points()[15].d_m, 3.5);
}

#[test]
fn ahead_sees_a_vehicle_before_its_centre_is_in_the_lane() {
    let mut scene = Scene::straight(3, 0, 20.0).with_car(0, 60.0, 20.0).with_car(1, 20.0, 20.0);
    // Its right side is 3.2 - 0.9 m from d = 0, which is 0.55 m outside lane 0.
    (scene.others[0].d_m, scene.others[0].d_dot_mps) = (3.2, -0.6);
    let seen = scene.observation();
    let ahead_m = |lane, within_s| seen.ahead(lane, within_s).map(|other| other.s_m);
    assert_eq!([ahead_m(0, 1.0), ahead_m(0, 0.9)], [Some(20.0), Some(60.0)]);
    assert_eq!([ahead_m(2, 9.0), ahead_m(3, 1.0)], [None, None]);
    assert_eq!(seen.gap_m(seen.behind(0, 1.0)), f64::INFINITY);
}

#[test]
fn a_tracker_can_be_unit_tested() {
    // It aims 18 m ahead and 1 m left, on an arc of 2 / (18² + 1²) per metre; the wheelbase is 2.75 m.
    let (scene, mut plan) = (Scene::straight(2, 0, 20.0), Trajectory::default());
    plan.push(0.0, 0.0, 1.0, 22.0);
    let command = scene.track(scene.tracker(&pursuit(), &[]).as_mut(), &plan);
    let lanebench::Command::Actuate { steer_rad, accel_mps2, .. } = command else { panic!() };
    assert!((steer_rad.tan() - 5.5 / 325.0).abs() < 1e-9 && accel_mps2 == 2.0, "{command:?}");
}

#[test]
#[should_panic(expected = "did you mean `headway_s`")]
fn a_misspelt_parameter_fails_the_unit_test() {
    build(&follower(), &[("headway", 1.0)]);
}

#[test]
fn completions_offer_what_users_may_type() {
    for shell in ["bash", "zsh", "fish"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lanebench"));
        let script = command.args(["completions", shell]).output().unwrap().stdout;
        let script = String::from_utf8(script).unwrap();
        assert!(script.contains("generate") && script.contains("cluster"), "{shell}");
        assert!(!script.contains("warden"), "{shell}");
    }
}
