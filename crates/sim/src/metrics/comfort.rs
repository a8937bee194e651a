//! What the passengers feel.

use super::{Meter, Metrics, Sample, raise};
use crate::world::World;

/// Jerk is that of the acceleration smoothed over this time, as a seat smooths it. Unsmoothed, the
/// step in acceleration at a stop would make it depend on the tracker's rate.
pub(super) const SMOOTHING_S: f64 = 0.2;

pub(super) struct Comfort {
    blend: f64,
    /// Longitudinal and lateral.
    smoothed_mps2: [f64; 2],
    change_squared: [f64; 2],
}

impl Meter for Comfort {
    fn new(world: &World) -> Self {
        Self {
            blend: 1.0 - (-world.step_s / SMOOTHING_S).exp(),
            smoothed_mps2: [world.ego.accel_mps2, world.ego.lateral_accel_mps2],
            change_squared: [0.0; 2],
        }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let state = &sample.world.vehicle.state;
        raise(&mut metrics.max_lat_accel_mps2, state.lateral_accel_mps2.abs());
        raise(&mut metrics.max_accel_mps2, state.accel_mps2);
        raise(&mut metrics.max_brake_mps2, -state.accel_mps2);
        raise(&mut metrics.max_yaw_rate_radps, state.yaw_rate_radps.abs());
        raise(&mut metrics.max_steer_rad, state.steer_rad.abs());
        raise(&mut metrics.max_roll_rad, state.roll_rad.abs());
        for (axis, accel_mps2) in
            [state.accel_mps2, state.lateral_accel_mps2].into_iter().enumerate()
        {
            let change_mps2 = (accel_mps2 - self.smoothed_mps2[axis]) * self.blend;
            self.smoothed_mps2[axis] += change_mps2;
            self.change_squared[axis] += change_mps2 * change_mps2;
        }
    }

    fn finish(&self, world: &World, metrics: &mut Metrics) {
        let duration_s = metrics.duration_s.max(world.step_s);
        [metrics.rms_lon_jerk_mps3, metrics.rms_lat_jerk_mps3] =
            self.change_squared.map(|sum| (sum / (world.step_s * duration_s)).sqrt());
    }
}
