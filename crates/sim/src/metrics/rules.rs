//! How the ego treated the road's rules and other drivers.

use super::{Meter, Metrics, Sample};
use crate::world::World;

pub(super) struct Rules {
    settled_lane: usize,
    speeding_m: f64,
    straddling_s: f64,
}

impl Meter for Rules {
    fn new(world: &World) -> Self {
        Self { settled_lane: world.ego.lane, speeding_m: 0.0, straddling_s: 0.0 }
    }

    #[inline]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (road, ego) = (&sample.world.scenario.road, &sample.world.ego);
        if let Some(limit_mps) = road.speed_limit_mps {
            self.speeding_m += (ego.speed_mps - limit_mps).max(0.0) * sample.elapsed_s;
        }
        if sample.lanes.is_across_lanes() {
            self.straddling_s += sample.elapsed_s;
        }
        metrics.imposed_braking_mps2 = sample.lanes.imposed_braking_mps2;
        if ego.lane != self.settled_lane {
            // Only the middle half of a lane counts, so that riding the line is not many changes.
            let lane = &road.lanes[ego.lane];
            if (ego.d_m - lane.centre_m(ego.s_m)).abs() < 0.25 * lane.width_m(ego.s_m) {
                metrics.lane_changes += ego.lane.abs_diff(self.settled_lane) as u32;
                self.settled_lane = ego.lane;
            }
        }
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.mean_speeding_mps = self.speeding_m / metrics.duration_s;
        metrics.straddle_share = self.straddling_s / metrics.duration_s;
    }
}
