//! The ego vehicle's parameters, and the built-in presets.

use serde::{Deserialize, Serialize};

/// A vehicle's dimensions, tyres and actuators. Its centre of gravity is its footprint's centre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VehicleParams {
    /// Bumper to bumper.
    pub length_m: f64,
    /// Side to side.
    pub width_m: f64,
    /// Without the scenario's load, which planners and trackers are not told.
    pub mass_kg: f64,
    /// About the vertical axis.
    pub yaw_inertia_kgm2: f64,
    /// From the centre of gravity to the front axle.
    pub front_axle_m: f64,
    /// From the centre of gravity to the rear axle.
    pub rear_axle_m: f64,
    /// The height of the centre of gravity, which moves load between the axles.
    pub centre_height_m: f64,
    /// The cornering stiffness of both front tyres together.
    pub front_stiffness_n_per_rad: f64,
    /// The cornering stiffness of both rear tyres together.
    pub rear_stiffness_n_per_rad: f64,
    /// The largest angle of the road wheels.
    pub max_steer_rad: f64,
    /// The maximum steering rate of the road wheels.
    pub max_steer_rate_radps: f64,
    /// The steering's first-order time constant.
    pub steer_lag_s: f64,
    /// Steering-wheel angle over road-wheel angle.
    pub steering_ratio: f64,
    /// The maximum acceleration at low speed.
    pub max_accel_mps2: f64,
    /// The power that limits acceleration at high speed.
    pub max_power_w: f64,
    /// The maximum deceleration, as a positive number; friction may allow less.
    pub max_brake_mps2: f64,
    /// The drive's first-order time constant.
    pub drive_lag_s: f64,
    /// The brakes' first-order time constant.
    pub brake_lag_s: f64,
    /// Steady body roll for each m/s² of lateral acceleration.
    pub roll_gain_rad_per_mps2: f64,
    /// The natural frequency of body roll.
    pub roll_frequency_radps: f64,
}

impl VehicleParams {
    /// From axle to axle.
    #[inline]
    pub fn wheelbase_m(&self) -> f64 {
        self.front_axle_m + self.rear_axle_m
    }

    /// Extra steering for each m/s² of lateral acceleration, in the tyres' linear range.
    #[inline]
    pub fn understeer_rad_per_mps2(&self) -> f64 {
        let front = self.rear_axle_m / self.front_stiffness_n_per_rad;
        let rear = self.front_axle_m / self.rear_stiffness_n_per_rad;
        self.mass_kg / self.wheelbase_m() * (front - rear)
    }

    /// The maximum acceleration at this speed, if friction allows it.
    #[inline]
    pub fn accel_limit_mps2(&self, speed_mps: f64) -> f64 {
        crate::lesser(self.max_power_w / (self.mass_kg * speed_mps.max(1.0)), self.max_accel_mps2)
    }
}

impl Default for VehicleParams {
    fn default() -> Self {
        SEDAN
    }
}

const SEDAN: VehicleParams = VehicleParams {
    length_m: 4.7,
    width_m: 1.85,
    mass_kg: 1600.0,
    yaw_inertia_kgm2: 2900.0,
    front_axle_m: 1.25,
    rear_axle_m: 1.5,
    centre_height_m: 0.52,
    front_stiffness_n_per_rad: 120_000.0,
    rear_stiffness_n_per_rad: 140_000.0,
    max_steer_rad: 0.6,
    max_steer_rate_radps: 0.5,
    steer_lag_s: 0.1,
    steering_ratio: 16.0,
    max_accel_mps2: 3.5,
    max_power_w: 130_000.0,
    max_brake_mps2: 9.5,
    drive_lag_s: 0.25,
    brake_lag_s: 0.12,
    roll_gain_rad_per_mps2: 0.007,
    roll_frequency_radps: 9.0,
};

/// CommonRoad gives no actuator lags or roll, so those are the sedan's.
const COMMONROAD_2: VehicleParams = VehicleParams {
    length_m: 4.508,
    width_m: 1.610,
    mass_kg: 1093.3,
    yaw_inertia_kgm2: 1791.6,
    front_axle_m: 1.156,
    rear_axle_m: 1.423,
    centre_height_m: 0.614,
    front_stiffness_n_per_rad: 129_697.0,
    rear_stiffness_n_per_rad: 105_400.0,
    max_steer_rad: 1.066,
    max_steer_rate_radps: 0.4,
    max_power_w: 90_000.0,
    ..SEDAN
};

/// Huang, Pan, Sun and Gao 2022, section III-E, with 1093 and 1167 N/deg read as one tyre's.
/// Size, actuators and roll are the sedan's.
const HUANG_2022: VehicleParams = VehicleParams {
    mass_kg: 1720.0,
    yaw_inertia_kgm2: 4170.0,
    front_axle_m: 1.233,
    rear_axle_m: 1.467,
    front_stiffness_n_per_rad: 2.0 * 1093.0_f64.to_degrees(),
    rear_stiffness_n_per_rad: 2.0 * 1167.0_f64.to_degrees(),
    ..SEDAN
};

/// Bae, Kim, Moon and Kim, Table I, with its "81000 N/deg" read as N/rad for one tyre.
/// Size, actuators and roll are the sedan's.
const BAE: VehicleParams = VehicleParams {
    mass_kg: 1740.0,
    yaw_inertia_kgm2: 3000.0,
    front_axle_m: 1.4,
    rear_axle_m: 1.65,
    front_stiffness_n_per_rad: 2.0 * 81_000.0,
    rear_stiffness_n_per_rad: 2.0 * 81_000.0,
    ..SEDAN
};

/// Yang, Li and Zhou 2022, Table 1, gives a sprung mass (taken as the whole) and a wheelbase.
/// The sedan is scaled to those, keeping its balance and its stiffness for each kilogram.
const YANG_2022: VehicleParams = {
    let mass_ratio = 1370.0 / SEDAN.mass_kg;
    let length_ratio = 2.866 / (SEDAN.front_axle_m + SEDAN.rear_axle_m);
    VehicleParams {
        mass_kg: 1370.0,
        yaw_inertia_kgm2: SEDAN.yaw_inertia_kgm2 * mass_ratio * length_ratio * length_ratio,
        front_axle_m: SEDAN.front_axle_m * length_ratio,
        rear_axle_m: SEDAN.rear_axle_m * length_ratio,
        front_stiffness_n_per_rad: SEDAN.front_stiffness_n_per_rad * mass_ratio,
        rear_stiffness_n_per_rad: SEDAN.rear_stiffness_n_per_rad * mass_ratio,
        ..SEDAN
    }
};

/// The built-in vehicles: name, one line of description, parameters.
#[doc(hidden)]
pub fn vehicle_presets() -> &'static [(&'static str, &'static str, VehicleParams)] {
    &[
        ("sedan", "A mid-size car; the default", SEDAN),
        ("commonroad-2", "CommonRoad's vehicle 2; the default for CommonRoad files", COMMONROAD_2),
        ("huang-2022", "The car of the paper behind srn and mpc", HUANG_2022),
        ("bae", "The E-class car of the paper behind bezier-comfort", BAE),
        (
            "yang-2022",
            "The sedan scaled to the mass and wheelbase in bezier-risk's paper",
            YANG_2022,
        ),
    ]
}
