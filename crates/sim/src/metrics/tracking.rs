//! How well the plan was followed, and how often a fallback stood in.

use lanebench_core::{Command, Fallback};

use super::{Meter, Metrics, Sample, raise};
use crate::world::World;

#[derive(Default)]
pub(super) struct Tracking {
    error_squared_m2s: f64,
    on_fallback_path: bool,
    on_fallback_brake: bool,
}

impl Meter for Tracking {
    fn new(_: &World) -> Self {
        Self::default()
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let ego = &sample.world.ego;
        let error_m = sample.reference.map_or(0.0, |plan| ego.d_m - plan.path_at(ego.s_m).d_m);
        raise(&mut metrics.max_tracking_error_m, error_m.abs());
        self.error_squared_m2s += error_m * error_m * sample.elapsed_s;

        let begins = |ongoing: &mut bool, fallback: Fallback| {
            let was_ongoing = std::mem::replace(ongoing, sample.trajectory.uses(fallback));
            u32::from(*ongoing && !was_ongoing)
        };
        metrics.fallback_paths += begins(&mut self.on_fallback_path, Fallback::Path);
        metrics.fallback_brakes += begins(&mut self.on_fallback_brake, Fallback::Braking);
        metrics.tracker_fallbacks +=
            u32::from(matches!(sample.command, Command::Actuate { fallback: true, .. }));
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.rms_tracking_error_m = (self.error_squared_m2s / metrics.duration_s).sqrt();
        metrics.fallbacks =
            metrics.fallback_paths + metrics.fallback_brakes + metrics.tracker_fallbacks;
    }
}
