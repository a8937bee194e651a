//! What the harness relies on: no allocation, repeatable answers, bounds, and a defined fallback.

use lanebench_control::trackers;
use lanebench_core::{Command, Params};

use crate::recording::{Step, record};
use crate::rig::{CONTROLLERS, Case, Speed};

/// Passes through active constraints, many speed bands and a stop.
fn braking_swerve(tracker: &'static str) -> Case {
    let speed = Speed::Replanned { from_s: 2.5, accel_mps2: -9.5 };
    Case { speed, ..Case::change(tracker, 30.0, 1.2) }
}

fn actuation(command: Command) -> (f64, f64, bool) {
    let Command::Actuate { steer_rad, accel_mps2, fallback } = command else {
        panic!("{command:?}")
    };
    (steer_rad, accel_mps2, fallback)
}

#[test]
fn mpc_is_the_default_and_parameters_carry_their_trackers_name() {
    assert_eq!(trackers()[0].name(), "mpc");
    for def in trackers() {
        let specs = def.specs();
        assert!(specs.iter().all(|spec| spec.name.starts_with(&format!("{}.", def.name()))));
        Params::defaults(specs).check_declarations().unwrap();
    }
}

#[test]
fn no_step_allocates_even_with_a_cold_cache() {
    for tracker in CONTROLLERS {
        let mut case = braking_swerve(tracker);
        let steps = record(&case);
        case.vehicle.mass_kg += 1.0;
        let mut built = None;
        assert!(allocation_counter::measure(|| built = Some(case.build_tracker())).count_total > 0);
        let mut tracker = built.unwrap();
        let counted = allocation_counter::measure(|| {
            for step in &steps {
                step.replay(tracker.as_mut());
            }
        });
        assert_eq!(counted.count_total, 0);
    }
}

#[test]
fn answers_do_not_depend_on_what_the_thread_drove_before() {
    let case = braking_swerve("mpc");
    let commands = move || record(&case).iter().map(|step| step.command).collect::<Vec<_>>();
    let fresh = std::thread::spawn(commands).join().unwrap();
    Case { speed_mps: 29.9, ..case }.drive();
    Case { tracker_hz: 50, ..case }.drive();
    Case { params: &[("mpc.offset_weight", 3.0)], ..case }.drive();
    assert_eq!(commands(), fresh);
    for extra_kg in 1..40 {
        let mut other = case;
        other.vehicle.mass_kg += f64::from(extra_kg);
        other.build_tracker();
    }
    assert_eq!(commands(), fresh);
}

#[test]
fn mpc_reaches_the_steering_bounds_and_keeps_to_them() {
    let mut case = Case::change("mpc", 6.0, 1.5);
    case.vehicle.max_steer_rad = 0.15;
    let steers: Vec<f64> = record(&case).iter().map(|step| actuation(step.command).0).collect();
    let widest_rad = steers.iter().fold(0.0, |peak, steer| steer.abs().max(peak));
    let fastest_radps =
        steers.windows(2).fold(0.0, |peak, s| (20.0 * (s[1] - s[0])).abs().max(peak));
    assert!((widest_rad - 0.15).abs() < 1e-6, "{widest_rad}");
    assert!((0.49..0.500_001).contains(&fastest_radps), "{fastest_radps}");
}

#[test]
fn a_failed_solve_is_flagged_holds_the_steering_and_is_forgotten() {
    let case = Case::change("mpc", 20.0, 4.0);
    let mut steps = record(&case);
    steps[60].ego.speed_mps = f64::NAN;
    let mut tracker = case.build_tracker();
    let replay = |step: &Step| actuation(step.replay(tracker.as_mut()));
    let answers: Vec<_> = steps.iter().map(replay).collect();
    let (steer_rad, accel_mps2, fallback) = answers[60];
    assert!(fallback && steer_rad == answers[59].0 && accel_mps2.abs() < 0.05, "{:?}", answers[60]);
    assert_eq!(answers.iter().filter(|answer| answer.2).count(), 1);
    assert!(answers.iter().all(|answer| answer.0.is_finite() && answer.1.is_finite()));
}

#[test]
fn mpc_solves_and_stays_on_the_road_at_the_ends_of_every_parameters_range() {
    for spec in trackers()[0].specs() {
        let name: &str = spec.name.leak();
        for value in [spec.min, spec.max] {
            for speed_mps in [5.0, 40.0] {
                let params = vec![(name, value)].leak();
                let case = Case { params, ..Case::change("mpc", speed_mps, 4.0) };
                let drive = case.drive();
                assert!(drive.error_m() < 0.3, "{name} = {value}: {} m", drive.error_m());
                assert_eq!(drive.episode.metrics.tracker_fallbacks, 0, "{name} = {value}");
            }
        }
    }
}
