//! The ego's dimensions and limits, in the form that candidates need them.

use lanebench_core::VehicleParams;

const TAIL_SWING_M: f64 = 0.28;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Body {
    pub half_length_m: f32,
    pub half_width_m: f32,
    /// The curvature at full lock, and how fast the steering can change it.
    pub lock_per_m: f32,
    pub steering_per_m_s: f32,
    /// The sharpest turn out of a lane that keeps the tail from swinging far the other way.
    pub turn_per_m: f32,
    pub shortest_change_m: f32,
    pub max_brake_mps2: f32,
    pub max_accel_mps2: f32,
    pub power_w_per_kg: f32,
    /// The body points along its path this far behind its centre, less `slip_s2_per_m` · speed².
    pub rear_axle_m: f32,
    pub slip_s2_per_m: f32,
}

impl Body {
    pub(super) fn of(vehicle: &VehicleParams) -> Self {
        let wheelbase_m = vehicle.wheelbase_m();
        let rear_load_kg = vehicle.mass_kg * vehicle.front_axle_m / wheelbase_m;
        let lock_per_m = vehicle.max_steer_rad.min(1.0).tan() / wheelbase_m;
        let overhang_m = (0.5 * vehicle.length_m - vehicle.rear_axle_m).max(0.1);
        Self {
            turn_per_m: lock_per_m.min(2.0 * TAIL_SWING_M / overhang_m.powi(2)) as f32,
            half_length_m: (0.5 * vehicle.length_m) as f32,
            half_width_m: (0.5 * vehicle.width_m) as f32,
            lock_per_m: lock_per_m as f32,
            steering_per_m_s: (vehicle.max_steer_rate_radps / wheelbase_m) as f32,
            shortest_change_m: shortest_change_m(vehicle) as f32,
            max_brake_mps2: vehicle.max_brake_mps2 as f32,
            max_accel_mps2: vehicle.max_accel_mps2 as f32,
            power_w_per_kg: (vehicle.max_power_w / vehicle.mass_kg) as f32,
            rear_axle_m: vehicle.rear_axle_m as f32,
            slip_s2_per_m: (rear_load_kg / vehicle.rear_stiffness_n_per_rad) as f32,
        }
    }

    /// The angle between the path and the body, for each 1/m of curvature.
    pub fn lever_m(&self, speed_mps: f32) -> f32 {
        (self.rear_axle_m - self.slip_s2_per_m * speed_mps * speed_mps).max(0.0)
    }
}

/// In a shorter lane change than this, a long body's nose would swing beyond the new lane.
pub(crate) fn shortest_change_m(vehicle: &VehicleParams) -> f64 {
    /// A body up to this long fits any change that it can steer.
    const SHORT_M: f64 = 3.3;
    3.3 * (vehicle.length_m - SHORT_M).max(1.0)
}
