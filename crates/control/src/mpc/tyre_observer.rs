//! Estimates how far the real tyres fall short of the linear model's.
//!
//! Saturation, braking and unknown load all show as slip that yields no force. Carrying that loss
//! through the prediction removes steady error, and lets the force bounds mean real forces.

use lanebench_core::{EgoState, VehicleParams};

use super::design::SLOWEST_MPS;
use crate::chassis::{Grip, lag_share, slips_rad_per_mps2, within};

const LAG_S: f64 = 0.1;
/// The largest loss, as a multiple of the slip at which a linear tyre would use all the grip.
/// It keeps the steering from winding on when the bounded force is out of reach.
const LARGEST_LOSS: f64 = 1.5;

#[derive(Clone, Copy)]
struct Sample {
    slips_rad: [f64; 2],
    lateral_accel_mps2: f64,
    yaw_rate_radps: f64,
}

pub struct TyreObserver {
    pub slips_rad_per_mps2: [f64; 2],
    /// What a change in yaw rate over one step adds to each axle's acceleration.
    yaw_levers_mps: [f64; 2],
    share: f64,
    previous: Option<Sample>,
    losses_rad: [f64; 2],
}

impl TyreObserver {
    pub fn new(vehicle: &VehicleParams, step_s: f64) -> Self {
        let gyration = vehicle.yaw_inertia_kgm2 / (vehicle.mass_kg * step_s);
        Self {
            slips_rad_per_mps2: slips_rad_per_mps2(vehicle),
            yaw_levers_mps: [gyration / vehicle.rear_axle_m, -gyration / vehicle.front_axle_m],
            share: lag_share(step_s, LAG_S),
            previous: None,
            losses_rad: [0.0; 2],
        }
    }

    /// The front and rear losses, from the mean slips and forces over the last step.
    #[inline(always)]
    pub fn update(&mut self, ego: &EgoState, slips_rad: [f64; 2], grip: Grip) -> [f64; 2] {
        let EgoState { lateral_accel_mps2, yaw_rate_radps, .. } = *ego;
        let now = Sample { slips_rad, lateral_accel_mps2, yaw_rate_radps };
        let before = self.previous.replace(now).unwrap_or(now);
        let mean_accel_mps2 = 0.5 * (lateral_accel_mps2 + before.lateral_accel_mps2);
        let yaw_change_radps = yaw_rate_radps - before.yaw_rate_radps;
        for (axle, loss_rad) in self.losses_rad.iter_mut().enumerate() {
            let compliance = self.slips_rad_per_mps2[axle];
            let accel_mps2 = mean_accel_mps2 + self.yaw_levers_mps[axle] * yaw_change_radps;
            let gap_rad =
                0.5 * (slips_rad[axle] + before.slips_rad[axle]) - compliance * accel_mps2;
            let is_observable = ego.speed_mps > SLOWEST_MPS && gap_rad.is_finite();
            let largest_rad = LARGEST_LOSS * compliance * grip.total_mps2;
            let seen_rad = if is_observable { within(gap_rad, largest_rad) } else { 0.0 };
            *loss_rad += self.share * (seen_rad - *loss_rad);
        }
        self.losses_rad
    }
}
