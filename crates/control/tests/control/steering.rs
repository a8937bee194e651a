//! How the trackers follow a path in closed loop.

use lanebench_core::{GRAVITY_MPS2, vehicle_presets};
use lanebench_sim::Outcome;

use crate::rig::{CONTROLLERS, Case, Drive, ICE, LANE_M, Path, START_D_M, Speed, TARGET_D_M};

/// Drives a case that must end on the next lane's centre, with no slide and no fallback.
fn check_arrives(case: Case, within_m: f64) -> Drive {
    let drive = case.drive();
    assert_eq!(drive.episode.outcome, Outcome::Completed, "{case:?}");
    assert_eq!(drive.episode.metrics.tracker_fallbacks, 0, "{case:?}");
    assert!(drive.drift_rad() < 0.2, "slid by {} rad: {case:?}", drive.drift_rad());
    let miss_m = drive.peak_from(case.duration_s - 1.0, |ego| ego.d_m - TARGET_D_M);
    assert!(miss_m < within_m, "ended {miss_m} m off: {case:?}");
    drive
}

fn check_tracks(case: Case, within_m: f64) {
    let error_m = check_arrives(case, within_m).error_m();
    assert!(error_m < within_m, "erred by {error_m} m: {case:?}");
}

/// The bend that takes 3 m/s², or one of 50 m radius.
fn bend_per_m(speed_mps: f64) -> f64 {
    (3.0 / speed_mps.powi(2)).min(0.02)
}

#[test]
fn mpc_tracks_a_lane_change_within_a_decimetre() {
    for &(_, _, vehicle) in vehicle_presets() {
        for speed_mps in [5.0, 10.0, 20.0, 30.0, 40.0] {
            let case = Case { vehicle, ..Case::change("mpc", speed_mps, 4.0) };
            for (side, load_kg) in [(0.0, 0.0), (1.0, 0.0), (-1.0, 400.0)] {
                let curvature_per_m = side * bend_per_m(speed_mps);
                check_tracks(Case { curvature_per_m, load_kg, ..case }, 0.10);
            }
        }
    }
}

#[test]
fn every_tracker_follows_a_lane_change_in_every_vehicle_at_any_rate() {
    for tracker in CONTROLLERS {
        for &(_, _, vehicle) in vehicle_presets() {
            for speed_mps in [5.0, 15.0, 40.0] {
                for tracker_hz in [10, 20, 100] {
                    let case = Case::change(tracker, speed_mps, 4.0);
                    check_tracks(Case { vehicle, tracker_hz, ..case }, 0.2);
                }
            }
        }
    }
}

#[test]
fn ideal_has_no_error_even_beyond_the_grip() {
    check_tracks(Case { friction: ICE, ..Case::change("ideal", 30.0, 2.0) }, 1e-9);
}

#[test]
fn plans_made_from_the_measured_state_are_followed() {
    for tracker in CONTROLLERS {
        for (speed_mps, end_m) in [(1.0, 25.0), (2.5, 50.0), (5.0, 20.0), (40.0, 160.0)] {
            let case = Case {
                path: Path::Replanned { end_m },
                duration_s: 8.0 + 1.2 * end_m / speed_mps,
                ..Case::new(tracker, speed_mps)
            };
            assert!(check_arrives(case, 0.05).overshoot_m() < 0.1, "{case:?}");
        }
    }
}

/// A quintic of width W and duration T peaks at 5.77·W/T² and 60·W/T³.
#[test]
fn mpc_adds_no_roughness_to_plans_made_from_the_measured_state() {
    for speed_mps in [10.0, 25.0, 40.0] {
        let path = Path::Replanned { end_m: 4.0 * speed_mps };
        let case = Case { path, ..Case::new("mpc", speed_mps) };
        let drive = check_arrives(case, 0.01);
        assert!(drive.peak(|ego| ego.lateral_accel_mps2) < 1.15 * 5.77 * LANE_M / 16.0);
        assert!(drive.peak_rate(|ego| ego.lateral_accel_mps2) < 60.0 * LANE_M / 64.0);
        check_arrives(
            Case { curvature_per_m: bend_per_m(speed_mps), load_kg: 400.0, ..case },
            0.02,
        );
    }
}

#[test]
fn mpc_does_not_wander_when_creeping() {
    let path = Path::Replanned { end_m: 50.0 };
    let case = Case { path, duration_s: 160.0, ..Case::new("mpc", 0.5) };
    assert!(check_arrives(case, 0.05).overshoot_m() < 0.5);
}

#[test]
fn mpc_rounds_a_kink_or_a_step_in_curvature() {
    for speed_mps in [5.0, 15.0, 40.0] {
        let (start_m, length_m) = (2.0 * speed_mps, 3.0 * speed_mps);
        for path in [Path::Kinked { start_m, length_m }, Path::Cosine { start_m, length_m }] {
            let case = Case { path, ..Case::new("mpc", speed_mps) };
            check_tracks(case, 0.10);
            check_tracks(Case { friction: ICE, ..case }, 0.5);
        }
    }
}

#[test]
fn a_distant_path_is_joined_without_overshoot() {
    for tracker in CONTROLLERS {
        for speed_mps in [5.0, 15.0, 40.0] {
            for friction in [0.9, ICE] {
                let case = Case::new(tracker, speed_mps);
                let case = Case { path: Path::NextLane, friction, duration_s: 40.0, ..case };
                let drive = check_arrives(case, 0.02);
                assert!(drive.overshoot_m() < 0.2, "{case:?}");
                assert!(drive.peak(|ego| ego.lateral_accel_mps2) < 3.0, "{case:?}");
            }
        }
    }
}

/// Each of these changes asks for at least half as much again as the road can give.
#[test]
fn impossible_swerves_stay_stable_and_mpc_uses_most_of_the_grip() {
    for tracker in CONTROLLERS {
        for speed_mps in [15.0, 25.0, 40.0] {
            for (friction, duration_s) in [(0.9, 1.2), (0.3, 2.0), (ICE, 2.0)] {
                let case = Case::change(tracker, speed_mps, duration_s);
                let drive = check_arrives(Case { friction, duration_s: 20.0, ..case }, 0.05);
                if tracker == "mpc" {
                    let used = drive.peak(|ego| ego.lateral_accel_mps2) / (friction * GRAVITY_MPS2);
                    assert!(used > 0.8, "used {used} of the grip: {case:?}");
                    assert!(drive.overshoot_m() < 0.75, "{}: {case:?}", drive.overshoot_m());
                }
            }
        }
    }
}

#[test]
fn mpc_swerves_under_full_braking_in_every_vehicle() {
    for &(_, _, vehicle) in vehicle_presets() {
        for (friction, duration_s) in [(0.9, 2.0), (0.3, 3.5)] {
            let speed = Speed::Replanned { from_s: 2.0, accel_mps2: -9.5 };
            let case = Case::change("mpc", 40.0, duration_s);
            check_tracks(Case { vehicle, friction, speed, ..case }, 0.10);
        }
    }
}

#[test]
fn every_tracker_stops_holds_and_pulls_away_with_steering() {
    for tracker in CONTROLLERS {
        for &(_, _, vehicle) in vehicle_presets() {
            // 8 m/s is lost in 4 s and 16 m.
            let case = Case {
                vehicle,
                speed: Speed::StopUntil(8.0),
                path: Path::Change { start_m: 16.0, length_m: 15.0 },
                duration_s: 18.0,
                ..Case::new(tracker, 8.0)
            };
            let drive = check_arrives(case, 0.05);
            let (stopped, waited) = (drive.at(5.0), drive.at(7.5));
            assert!((stopped.s_m - 16.0).abs() < 1.0 && (stopped.d_m - START_D_M).abs() < 0.05);
            assert_eq!((waited.s_m, waited.speed_mps), (stopped.s_m, 0.0), "{case:?}");
            assert!((waited.steer_rad - stopped.steer_rad).abs() < 1e-3, "{case:?}");
            assert!((drive.last().speed_mps - 10.0).abs() < 0.05, "{case:?}");
            assert!(drive.error_m() < if tracker == "mpc" { 0.1 } else { 0.2 }, "{case:?}");
        }
    }
}

/// The linear loop with these gains and a 0.1 s steering lag is stable at 20 m/s but not at 30.
#[test]
fn the_papers_fixed_gains_hold_at_moderate_speed_only() {
    let bae = vehicle_presets().iter().find(|preset| preset.0 == "bae").unwrap().2;
    let params = &[("state-feedback.fixed_gains", 1.0)];
    let case = |speed_mps| Case {
        params,
        vehicle: bae,
        tracker_hz: 100,
        ..Case::change("state-feedback", speed_mps, 4.0)
    };
    check_tracks(case(10.0), 0.1);
    check_tracks(case(20.0), 0.1);
    assert!(case(30.0).drive().peak(|ego| ego.lateral_accel_mps2) > 3.0);
}
