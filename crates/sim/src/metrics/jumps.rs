//! Motion that no tyre could make. Only the `ideal` tracker can cause it, by following a plan that
//! does not start from the vehicle's state, or that needs more than the grip.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Command, EgoState, GRAVITY_MPS2};

use super::comfort::SMOOTHING_S;
use super::{Meter, Metrics, Sample, raise};
use crate::world::World;

pub(super) struct Jumps {
    previous: EgoState,
    previous_step: u32,
    smoothed_mps2: f64,
}

impl Meter for Jumps {
    fn new(world: &World) -> Self {
        Self { previous: world.ego, previous_step: world.steps, smoothed_mps2: 0.0 }
    }

    #[inline]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (to, step_s) = (&sample.world.ego, sample.world.step_s);
        if sample.command != Command::FollowExactly || sample.elapsed_s < 0.999 * step_s {
            return;
        }
        let from = std::mem::replace(&mut self.previous, *to);
        // A planner may have given controls in the steps between.
        if std::mem::replace(&mut self.previous_step, sample.world.steps) + 1 != sample.world.steps
        {
            return;
        }
        // How far a mean rate over the step lies outside the rates at its two ends.
        let excess = |change: f64, first: f64, last: f64| {
            let rate = change / step_s;
            (rate - last.max(first)).max(last.min(first) - rate).max(0.0)
        };
        let turn_rad = wrap_angle(to.pose.heading_rad - from.pose.heading_rad);
        let unexplained_mps2 = excess(to.d_m - from.d_m, from.d_dot_mps, to.d_dot_mps)
            / SMOOTHING_S
            + excess(turn_rad, from.yaw_rate_radps, to.yaw_rate_radps) * to.speed_mps
            + excess(to.speed_mps - from.speed_mps, from.accel_mps2, to.accel_mps2);
        // Scaled to a road of friction 1, so that twice the grip is as bad on ice as in the dry.
        let friction = sample.world.scenario.road.friction_at(to.s_m);
        let beyond_grip_mps2 =
            (to.accel_mps2.hypot(to.lateral_accel_mps2) / friction - GRAVITY_MPS2).max(0.0);
        let blend = 1.0 - (-step_s / SMOOTHING_S).exp();
        self.smoothed_mps2 += (unexplained_mps2 + beyond_grip_mps2 - self.smoothed_mps2) * blend;
        raise(&mut metrics.max_jump_mps2, self.smoothed_mps2);
    }
}
