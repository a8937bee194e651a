//! What a rollout asks of the passengers, the tyres and the steering.

use lanebench_core::lesser;

use super::drive::Scene;
use super::encounter::{Ego, raise};
use super::grid::Step;
use crate::outlook::positive;

/// The cost of asking for all the grip over again, for each second.
const SKID_WEIGHT: f64 = 1500.0;

/// A path may ask for this many times the steering's rate, as the tracker rounds its ends off.
const STEERING_ALLOWANCE: f64 = 1.6;
/// The cost of asking for that rate over again, for each second. At a crawl the steering catches up
/// within a few centimetres; from `ROLLING_MPS` on, the ego would leave its path.
const CRAWLING_LAG_WEIGHT: f64 = 3.0;
const ROLLING_LAG_WEIGHT: f64 = 1000.0;
const ROLLING_MPS: f64 = 3.0;

/// What the passengers have felt so far.
pub(super) struct Ride {
    pub accel_mps2: f64,
    pub lateral_mps2: f64,
    bend_per_m: f64,
    worst_accel_s: f64,
    worst_lateral_s: f64,
}

impl Ride {
    pub fn new(accel_mps2: f64, ego: &Ego) -> Self {
        let bend_per_m = ego.path.second;
        Self {
            accel_mps2,
            lateral_mps2: ego.speed_mps.powi(2) * bend_per_m,
            bend_per_m,
            worst_accel_s: 0.0,
            worst_lateral_s: 0.0,
        }
    }

    /// Moves on to the end of `step`, and returns its cost.
    #[inline]
    pub fn advance(&mut self, scene: &Scene, step: &Step, accel_mps2: f64, ego: &Ego) -> f64 {
        let Scene { observation, outlook, settings, .. } = *scene;
        let squared_speed = ego.speed_mps * ego.speed_mps;
        let lateral_mps2 = squared_speed * ego.path.second;
        let total_mps2 = lateral_mps2 + squared_speed * observation.road.curvature_per_m(ego.s_m);
        let changes =
            (accel_mps2 - self.accel_mps2).powi(2) + (lateral_mps2 - self.lateral_mps2).powi(2);
        (self.accel_mps2, self.lateral_mps2) = (accel_mps2, lateral_mps2);
        let vehicle = observation.vehicle;
        let steered_rad =
            (ego.path.second - std::mem::replace(&mut self.bend_per_m, ego.path.second)).abs()
                * vehicle.wheelbase_m();
        let lagging_s = positive(
            steered_rad / (STEERING_ALLOWANCE * vehicle.max_steer_rate_radps) - step.duration_s,
        );
        let rolling = lesser(squared_speed / (ROLLING_MPS * ROLLING_MPS), 1.0).powi(2);
        // Once a ride is rough, comfort has little left to lose, and must not stand in safety's way.
        let felt = |square: f64, half: f64| square * half / (half + square);
        let skid = positive(total_mps2.abs() / outlook.grip_mps2 - settings.grip_share);
        raise(&mut self.worst_accel_s, settings.accel_weight * felt(accel_mps2.powi(2), 25.0))
            + raise(
                &mut self.worst_lateral_s,
                settings.lateral_accel_weight * felt(total_mps2.powi(2), 16.0),
            )
            + settings.jerk_weight * felt(changes * lesser(step.per_duration, 4.0), 30.0)
            + (CRAWLING_LAG_WEIGHT + ROLLING_LAG_WEIGHT * rolling) * lagging_s
            + SKID_WEIGHT * skid * step.duration_s
    }
}
