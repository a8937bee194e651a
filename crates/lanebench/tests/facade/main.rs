//! The library as a user meets it, through the example in `examples/rust-planner`.

// Here it is also formatted and linted with the workspace.
#[expect(dead_code, reason = "its `main` runs when it is built as a crate")]
#[path = "../../../../examples/rust-planner/src/main.rs"]
mod example;
mod outside;

use std::process::Command;

use lanebench::testing::{Scene, build};

#[test]
fn a_planner_can_be_unit_tested() {
    // The gap is 40 - 4.65 m. At 1.5 s it has 1.35 m to spare, so it keeps its speed; at 3 s it
    // lacks 28.65 m, and brakes at 0.2 × 28.65 m/s².
    let scene = Scene::straight(2, 1, 20.0).with_car(1, 90.0, 0.0).with_car(1, 40.0, 20.0);
    for (params, accel_mps2) in [(&[][..], 0.0), (&[("headway_s", 3.0)], -5.73)] {
        let plan = scene.plan(build(&example::follower(), params).as_mut()).unwrap();
        let after_a_second = plan.points()[5];
        assert!(
            (after_a_second.speed_mps - (20.0 + accel_mps2)).abs() < 1e-9,
            "{after_a_second:?}"
        );
        assert_eq!(after_a_second.d_m, 3.5);
    }
}

#[test]
#[should_panic(expected = "did you mean `headway_s`")]
fn a_misspelt_parameter_fails_the_unit_test() {
    build(&example::follower(), &[("headway", 1.0)]);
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
