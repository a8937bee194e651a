//! What every speed controller needs: the drive and brakes' limits, drag, and holding at a stop.

use lanebench_core::{Command, TrackerInput, VehicleParams};

use crate::chassis::{Grip, lag_share, speed_rate_mps2, within};

const STOPPED_MPS: f64 = 0.05;
/// A plan slower than this asks the vehicle to stand.
pub const STANDING_MPS: f64 = 1e-3;
const HOLD_MPS2: f64 = -1.0;
/// The time constant of the estimate of drag and load.
const BIAS_LAG_S: f64 = 0.3;

/// Turns the acceleration that a controller wants into the demand that gives it.
pub struct Pedals {
    vehicle: VehicleParams,
    /// The share of a gap that each first-order lag closes in one step.
    drive_share: f64,
    brake_share: f64,
    bias_share: f64,
    demand_mps2: f64,
    /// What the lagging actuators would give the nominal vehicle in a vacuum.
    nominal_mps2: f64,
    /// What drag and unknown load add to that.
    bias_mps2: f64,
}

impl Pedals {
    pub fn new(vehicle: &VehicleParams, step_s: f64) -> Self {
        Self {
            vehicle: *vehicle,
            drive_share: lag_share(step_s, vehicle.drive_lag_s),
            brake_share: lag_share(step_s, vehicle.brake_lag_s),
            bias_share: lag_share(step_s, BIAS_LAG_S),
            demand_mps2: 0.0,
            nominal_mps2: 0.0,
            bias_mps2: 0.0,
        }
    }

    /// Learns from what the last demand did. Call it first in each step.
    #[inline(always)]
    pub fn observe(&mut self, input: &TrackerInput<'_>) {
        let share = if self.is_braking() { self.brake_share } else { self.drive_share };
        self.nominal_mps2 += share * (self.demand_mps2 - self.nominal_mps2);
        let is_held = input.ego.speed_mps < STOPPED_MPS && self.nominal_mps2 <= 0.0;
        let gap_mps2 = if is_held { 0.0 } else { speed_rate_mps2(input.ego) - self.nominal_mps2 };
        // A larger error means that the tyres slide, which a higher demand would not correct.
        let plausible_mps2 = 0.8 + 0.3 * self.nominal_mps2.abs();
        if gap_mps2.is_finite() {
            self.bias_mps2 += self.bias_share * (within(gap_mps2, plausible_mps2) - self.bias_mps2);
        }
    }

    pub fn is_braking(&self) -> bool {
        self.demand_mps2 < 0.0 || self.nominal_mps2 < 0.0
    }

    /// The minimum and maximum acceleration to ask for while cornering at `lateral_mps2`.
    #[inline(always)]
    pub fn limits_mps2(&self, input: &TrackerInput<'_>, lateral_mps2: f64) -> (f64, f64) {
        let grip_mps2 = Grip::new(input.road.friction).beside(lateral_mps2);
        let drive_mps2 = self.vehicle.accel_limit_mps2(input.ego.speed_mps);
        let least_mps2 = (self.bias_mps2 - self.vehicle.max_brake_mps2).max(-grip_mps2);
        (least_mps2, (drive_mps2 + self.bias_mps2).min(0.8 * grip_mps2).max(least_mps2))
    }

    /// Holds the vehicle, if it has stopped and the plan does not move off. The wheels stay as
    /// they are, as a plan that stands still has no direction.
    pub fn hold(&mut self, input: &TrackerInput<'_>) -> Option<Command> {
        let stands = |ahead_s: f64| {
            input.reference.speed_at(input.plan_age_s + ahead_s).speed_mps < STANDING_MPS
        };
        (input.ego.speed_mps.abs() < STOPPED_MPS && stands(0.1) && stands(0.3)).then(|| {
            self.demand_mps2 = HOLD_MPS2;
            Command::Actuate {
                steer_rad: input.ego.steer_rad,
                accel_mps2: HOLD_MPS2,
                fallback: false,
            }
        })
    }

    /// The demand that gives `accel_mps2` once the lag has passed.
    pub fn demand(&mut self, accel_mps2: f64) -> f64 {
        self.demand_mps2 = accel_mps2 - self.bias_mps2;
        self.demand_mps2
    }
}
