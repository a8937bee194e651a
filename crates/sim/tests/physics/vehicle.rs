use lanebench_core::{EgoStart, VehicleParams};
use lanebench_sim::Vehicle;

use crate::stage::assert_near;

fn sedan(speed_mps: f64, friction: f64, load_kg: f64) -> Vehicle {
    let mut vehicle = Vehicle::new(&VehicleParams::default(), load_kg, friction, 0.01);
    vehicle.start(&EgoStart { speed_mps, ..EgoStart::default() }, 0.0);
    vehicle
}

fn hold(vehicle: &mut Vehicle, steer_rad: f64, accel_mps2: f64, duration_s: f64) {
    (0..(duration_s * 100.0).round() as u32).for_each(|_| vehicle.step(steer_rad, accel_mps2));
}

#[test]
fn steady_yaw_rate_and_roll_follow_the_understeer_formula() {
    // r = v·δ / (L + K·v²), K = m/L·(lr/Cf − lf/Cr) = 0.0020779 s²/m; a quarter more with 400 kg.
    for (speed_mps, load_kg, expected_radps) in [
        (5.0, 0.0, 0.017845),
        (20.0, 0.0, 0.055848),
        (40.0, 0.0, 0.065847),
        (20.0, 400.0, 0.052785),
    ] {
        let mut vehicle = sedan(speed_mps, 0.9, load_kg);
        hold(&mut vehicle, 0.01, 0.0, 3.0);
        assert_near(vehicle.state.yaw_rate_radps / expected_radps, 1.0, 0.005);
        assert_near(vehicle.state.roll_rad / (0.007 * speed_mps * expected_radps), 1.0, 0.01);
    }
}

#[test]
fn stopping_distance_follows_friction_and_brake_lag() {
    // The brakes rise as 9.5·(1 − e^(−t/0.12)) until μ·g, and v²/(2·μ·g) follows.
    // Dry: 9.30 m in 0.318 s, then 28.04²/17.658. Ice: 0.30 m in 0.020 s, then 14.985²/2.943.
    for (speed_mps, friction, expected_m) in [(30.0, 0.9, 53.82), (15.0, 0.15, 76.60)] {
        let mut vehicle = sedan(speed_mps, friction, 0.0);
        hold(&mut vehicle, 0.0, -20.0, 15.0);
        assert_near(vehicle.state.pose.position.x_m, expected_m, 0.2);
        assert_eq!(vehicle.state.speed_mps, 0.0);
    }
}

#[test]
fn acceleration_stays_on_the_friction_circle_and_can_reach_it() {
    for (friction, steer_rad, accel_mps2) in
        [(0.9, 0.2, 0.0), (0.9, 0.2, -9.0), (0.15, 0.1, 0.0), (0.15, 0.1, -3.0), (0.15, -0.1, 3.0)]
    {
        let mut vehicle = sedan(25.0, friction, 0.0);
        let mut peak_mps2 = 0.0_f64;
        for _ in 0..300 {
            vehicle.step(steer_rad, accel_mps2);
            peak_mps2 =
                peak_mps2.max(vehicle.state.accel_mps2.hypot(vehicle.state.lateral_accel_mps2));
        }
        assert_near(peak_mps2 / (friction * 9.81), 0.96, 0.06);
    }
}

#[test]
fn actuators_lag_and_steering_is_rate_limited() {
    let mut vehicle = sedan(10.0, 0.9, 0.0);
    hold(&mut vehicle, 0.01, 0.0, 0.1);
    assert_near(vehicle.state.steer_rad, 0.01 * 0.6321, 1e-6);

    let mut vehicle = sedan(10.0, 0.9, 0.0);
    hold(&mut vehicle, 0.5, 0.0, 0.2);
    assert_near(vehicle.state.steer_rad, 0.2 * 0.5, 1e-9);

    // The drive's force is that for the nominal 1,600 kg, so 2,000 kg get four fifths of it.
    let mut vehicle = sedan(10.0, 0.9, 400.0);
    hold(&mut vehicle, 0.0, 2.0, 0.25);
    assert_near(vehicle.state.accel_mps2, 0.8 * 2.0 * 0.6321, 1e-3);
}

#[test]
fn it_holds_at_standstill_and_pulls_away_on_the_kinematic_circle() {
    let mut vehicle = sedan(0.0, 0.9, 0.0);
    hold(&mut vehicle, 0.4, -3.0, 3.0);
    assert_eq!(vehicle.state.pose.position.length(), 0.0);
    hold(&mut vehicle, 0.4, 0.5, 2.5);
    // tan 0.4 / 2.75 m
    assert_near(vehicle.state.yaw_rate_radps / vehicle.state.speed_mps, 0.15374, 0.002);
    hold(&mut vehicle, 0.4, -3.0, 3.0);
    assert_eq!((vehicle.state.speed_mps, vehicle.state.yaw_rate_radps), (0.0, 0.0));
}
