//! How the ego treated the road's rules and other drivers.

use super::{Meter, Metrics, Sample};
use crate::world::World;

/// The oncoming lane is needed while something is this far ahead or behind in the ego's own.
const PASSING_AHEAD_S: f64 = 12.0;
const PASSING_BEHIND_S: f64 = 3.0;
/// Those times are turned into distances at no less than this speed.
const SPEED_FLOOR_MPS: f64 = 8.0;

/// Reaching less far than this over a line counts as straddling in proportion.
const FULL_STRADDLE_M: f64 = 0.5;
/// Each lane change may straddle the line for this long.
const CROSSING_S: f64 = 2.0;

pub(super) struct Rules {
    previous_d_m: f64,
    speeding_m: f64,
    straddling_s: f64,
}

impl Meter for Rules {
    fn new(world: &World) -> Self {
        Self { previous_d_m: world.ego.d_m, speeding_m: 0.0, straddling_s: 0.0 }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (road, ego) = (&sample.world.scenario.road, &sample.world.ego);
        if let Some(limit_mps) = road.speed_limit_at_mps(ego.s_m) {
            self.speeding_m += (ego.speed_mps - limit_mps).max(0.0) * sample.elapsed_s;
        }
        let number = road.any_lane_at(ego.s_m, ego.d_m);
        let ((right_m, left_m), reach_m) =
            (road.lane(number).edges_m(ego.s_m), sample.world.traffic.ego().half_span_d_m);
        let over_m = (right_m - ego.d_m).max(ego.d_m - left_m) + reach_m;
        if over_m > 0.0 {
            self.straddling_s += (over_m / FULL_STRADDLE_M).min(1.0) * sample.elapsed_s;
            let crosses = road.crosses_solid_line(ego.s_m, self.previous_d_m, ego.d_m);
            metrics.solid_line_crossings += u32::from(crosses);
        }
        if road.is_oncoming(number) && !is_passing(sample.world) {
            metrics.needless_oncoming_s += sample.elapsed_s;
        }
        metrics.imposed_braking_mps2 = sample.encounters.imposed_braking_mps2;
        metrics.inside_passes = sample.encounters.inside_passes;
        self.previous_d_m = ego.d_m;
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.mean_speeding_mps = self.speeding_m / metrics.duration_s;
        let crossing_s = CROSSING_S * f64::from(metrics.lane_changes);
        metrics.straddle_share = (self.straddling_s - crossing_s).max(0.0) / metrics.duration_s;
    }
}

/// Whether the nearest lane in the ego's direction is taken beside it or not far ahead.
fn is_passing(world: &World) -> bool {
    let (ego, lane) = (&world.ego, &world.scenario.road.lanes[world.ego.lane]);
    let speed_mps = ego.speed_mps.max(SPEED_FLOOR_MPS);
    let near_m = ego.s_m - PASSING_BEHIND_S * speed_mps..ego.s_m + PASSING_AHEAD_S * speed_mps;
    !lane.exists_at(ego.s_m)
        || world.traffic.others().iter().any(|other| {
            let (right_m, left_m) = lane.edges_m(other.s_m);
            other.present && near_m.contains(&other.s_m) && other.covers(right_m, left_m)
        })
}
