//! The MPC's weights, and what else its matrices are built from.

use lanebench_core::{VehicleParams, parameters};

/// Slower vehicles are steered as if at this speed, which keeps some road in the horizon.
pub const SLOWEST_MPS: f64 = 3.0;

parameters! {
    pub struct Settings in "mpc" {
        /// Cost of distance from the path; more tracks tighter and steers harder.
        offset_weight = 30.0, "1/m²", 1.0..=1000.0, log;
        /// Cost of the angle between travel and path, which damps the approach at low speed.
        heading_weight = 280.0, "1/rad²", 10.0..=5000.0, log;
        /// Cost of lateral speed against the path, which damps the approach at high speed.
        offset_rate_weight = 2.0, "s²/m²", 0.01..=100.0, log;
        /// Cost of the steering rate, which smooths the steering at low speed.
        steer_rate_weight = 1.0, "s²/rad²", 0.1..=300.0, log;
        /// Cost of the lateral jerk that the steering rate causes; more is smoother at high speed.
        lateral_jerk_weight = 0.0005, "s⁶/m²", 0.00005..=0.1, log;
        /// The share of each axle's grip that steering may use; more leaves less in hand.
        grip_share = 0.9, "", 0.3..=1.0;
        /// Cost of the speed error.
        speed_weight = 100.0, "s²/m²", 1.0..=1000.0, log;
        /// Cost of the difference from the plan's acceleration.
        accel_weight = 30.0, "s⁴/m²", 1.0..=1000.0, log;
        /// Cost of the rate of the acceleration demand; more is smoother and later.
        jerk_weight = 0.5, "s⁶/m²", 0.01..=30.0, log;
    }
}

/// All that the matrices depend on, but for speed.
#[derive(Clone, Copy, PartialEq)]
pub struct Design {
    pub settings: Settings,
    pub vehicle: VehicleParams,
    pub step_s: f64,
}
