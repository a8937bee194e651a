//! How the trackers follow a speed in closed loop.

use lanebench_core::GRAVITY_MPS2;

use crate::rig::{CONTROLLERS, Case, ICE, Speed};

#[test]
fn the_planned_acceleration_is_delivered_whatever_the_load() {
    for tracker in CONTROLLERS {
        for accel_mps2 in [-3.0, -0.2, 1.0] {
            let from_s = 1.0;
            for speed in
                [Speed::Ramp { from_s, accel_mps2 }, Speed::Replanned { from_s, accel_mps2 }]
            {
                for load_kg in [0.0, 400.0] {
                    let case = Case { speed, load_kg, duration_s: 6.0, ..Case::new(tracker, 20.0) };
                    let drive = case.drive();
                    let error = drive.peak_from(5.0, |ego| ego.accel_mps2 / accel_mps2 - 1.0);
                    assert!(error < 0.03, "off by a share of {error}: {case:?}");
                    assert!(drive.peak(|ego| ego.accel_mps2 / accel_mps2) < 1.2, "{case:?}");
                }
            }
        }
    }
}

/// The shortest stop is v²/2μg, and the brakes' lag adds at most v·lag.
#[test]
fn full_braking_comes_at_once_and_stays_on() {
    for tracker in CONTROLLERS {
        for friction in [0.9, 0.4, ICE] {
            let speed = Speed::Replanned { from_s: 1.0, accel_mps2: -9.5 };
            let case = Case { speed, friction, duration_s: 25.0, ..Case::new(tracker, 20.0) };
            let drive = case.drive();
            let longest_m =
                400.0 / (2.0 * friction * GRAVITY_MPS2) + 20.0 * case.vehicle.brake_lag_s;
            let stop_m = drive.last().s_m - drive.at(1.0).s_m;
            assert!(stop_m < longest_m, "took {stop_m} m, over {longest_m}: {case:?}");
            assert_eq!(drive.last().speed_mps, 0.0);
        }
    }
}

#[test]
fn mpc_eases_off_the_brakes_at_an_ordinary_stop() {
    let drive = Case { speed: Speed::StopUntil(20.0), ..Case::new("mpc", 8.0) }.drive();
    let last_moving = drive.frames.iter().rfind(|frame| frame.ego.speed_mps > 0.01).unwrap();
    assert!(last_moving.ego.accel_mps2 > -1.0, "{last_moving:?}");
    // The plan stops in 16 m, and the brakes' lag of 0.12 s is worth 0.96 m more.
    assert!((16.0..16.96).contains(&drive.last().s_m), "{:?}", drive.last());
}

#[test]
fn the_gentlest_plan_moves_a_stopped_vehicle() {
    for tracker in CONTROLLERS {
        let speed = Speed::Replanned { from_s: 2.0, accel_mps2: 0.1 };
        let drive = Case { speed, ..Case::new(tracker, 0.0) }.drive();
        assert_eq!(drive.at(2.0).s_m, 0.0);
        assert!((drive.last().speed_mps - 1.0).abs() < 0.1, "{tracker}: {:?}", drive.last());
    }
}
