//! The costs of acceleration and jerk, and of exceeding the tyres' grip or the steering rate.

use lanebench_core::lesser;

use super::peak::raise;
use crate::prediction::positive;
use crate::rollout::context::RolloutContext;
use crate::rollout::ego::Ego;
use crate::rollout::grid::Step;

/// The cost per second of exceeding the allowed share of the grip by one whole grip.
const SKID_WEIGHT: f64 = 1500.0;

/// A path may ask for this many times the steering's rate, as the tracker rounds its ends off.
const STEERING_ALLOWANCE: f64 = 1.6;
/// The cost per second that the steering lags behind the path. At a crawl the steering catches up
/// within a few centimetres; from `ROLLING_MPS` on, the ego would leave its path.
const CRAWLING_LAG_WEIGHT: f64 = 3.0;
const ROLLING_LAG_WEIGHT: f64 = 1000.0;
const ROLLING_MPS: f64 = 3.0;

/// The peak so far of each cost that counts once.
#[derive(Default)]
pub(super) struct ComfortCost {
    worst_accel_s: f64,
    worst_lateral_s: f64,
}

impl ComfortCost {
    /// What `step`, from `before` to `ego`, adds to the cost.
    #[inline]
    pub fn step_s(
        &mut self,
        context: &RolloutContext,
        step: &Step,
        before: &Ego,
        ego: &Ego,
    ) -> f64 {
        let RolloutContext { observation, prediction, settings, .. } = *context;
        let squared_speed = ego.speed_mps * ego.speed_mps;
        let (accel_mps2, lateral_mps2) = (ego.accel_mps2, ego.lateral_accel_mps2());
        let total_mps2 = lateral_mps2 + squared_speed * observation.road.curvature_per_m(ego.s_m);
        let changes = (accel_mps2 - before.accel_mps2).powi(2)
            + (lateral_mps2 - before.lateral_accel_mps2()).powi(2);
        let vehicle = observation.vehicle;
        let steered_rad = (ego.path.second - before.path.second).abs() * vehicle.wheelbase_m();
        let lagging_s = positive(
            steered_rad / (STEERING_ALLOWANCE * vehicle.max_steer_rate_radps) - step.duration_s,
        );
        let rolling = lesser(squared_speed / (ROLLING_MPS * ROLLING_MPS), 1.0).powi(2);
        // Comfort costs saturate, so that they cannot outweigh safety in an emergency.
        let saturated = |square: f64, half: f64| square * half / (half + square);
        let skid = positive(total_mps2.abs() / prediction.grip_mps2 - settings.grip_share);
        raise(&mut self.worst_accel_s, settings.accel_weight * saturated(accel_mps2.powi(2), 25.0))
            + raise(
                &mut self.worst_lateral_s,
                settings.lateral_accel_weight * saturated(total_mps2.powi(2), 16.0),
            )
            + settings.jerk_weight * saturated(changes * lesser(step.per_duration, 4.0), 30.0)
            + (CRAWLING_LAG_WEIGHT + ROLLING_LAG_WEIGHT * rolling) * lagging_s
            + SKID_WEIGHT * skid * step.duration_s
    }
}
