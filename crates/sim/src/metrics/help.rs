//! How much the behaviour layer helped the method.

use super::{Meter, Metrics, Sample};
use crate::world::World;

/// Less lateral travel than this is lane keeping, whose share would be a ratio of tracking errors.
const MIN_TRAVEL_M: f64 = 0.5;

pub(super) struct Help {
    d_m: f64,
    travel_m: f64,
    own_travel_m: f64,
}

impl Meter for Help {
    fn new(world: &World) -> Self {
        Self { d_m: world.ego.d_m, travel_m: 0.0, own_travel_m: 0.0 }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let d_m = sample.world.ego.d_m;
        let moved_m = (d_m - std::mem::replace(&mut self.d_m, d_m)).abs();
        self.travel_m += moved_m;
        if sample.trajectory.is_own_path() {
            self.own_travel_m += moved_m;
        }
        metrics.overrides = metrics.overrides.max(sample.trajectory.overrides());
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.own_path_share =
            (self.travel_m >= MIN_TRAVEL_M).then(|| self.own_travel_m / self.travel_m);
    }
}
