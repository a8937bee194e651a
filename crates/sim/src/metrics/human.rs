//! How like the recorded driver the ego drove. Only a recorded scenario has these metrics.

use super::{Meter, Metrics, Sample};
use crate::world::World;

/// A vehicle further ahead than this is not being followed.
const FOLLOWING_M: f64 = 60.0;
/// Below this speed a time gap grows without bound, and says nothing.
const HEADWAY_SPEED_MPS: f64 = 2.0;
/// A lane change lasts for as long as the ego moves towards the new lane faster than this.
const CHANGING_MPS: f64 = 0.2;
/// A shorter way sideways is a wobble over the line.
const LANE_CHANGE_M: f64 = 1.8;

#[derive(Default)]
pub(super) struct Human {
    distance_m: Mean,
    gap_m: Mean,
    headway_s: Mean,
    accel_squared: Mean,
    lane_change_s: Mean,
    /// The present move sideways.
    drift: Option<Drift>,
}

struct Drift {
    start_s: f64,
    start_d_m: f64,
    start_lane: usize,
    is_leftward: bool,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    weight: f64,
}

impl Mean {
    fn add(&mut self, value: f64, weight: f64) {
        self.sum += value * weight;
        self.weight += weight;
    }

    fn value(self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}

impl Meter for Human {
    fn new(_: &World) -> Self {
        Self::default()
    }

    #[inline]
    fn observe(&mut self, sample: &Sample, _: &mut Metrics) {
        let (world, elapsed_s) = (sample.world, sample.elapsed_s);
        let Some(drive) = &world.scenario.recorded else { return };
        let ego = world.traffic.ego();
        self.distance_m
            .add((drive.at(world.time_s).pose.position - ego.footprint.centre).length(), elapsed_s);
        self.accel_squared.add(ego.accel_mps2 * ego.accel_mps2, elapsed_s);

        let in_path = world.traffic.others().iter().filter(|other| {
            other.present
                && other.s_m > ego.s_m
                && other.covers(ego.d_m - ego.half_span_d_m, ego.d_m + ego.half_span_d_m)
        });
        let gap_m = in_path.map(|other| ego.gap_to_m(other)).fold(f64::MAX, f64::min);
        if (0.0..FOLLOWING_M).contains(&gap_m) {
            self.gap_m.add(gap_m, elapsed_s);
            if ego.s_dot_mps > HEADWAY_SPEED_MPS {
                self.headway_s.add(gap_m / ego.s_dot_mps, elapsed_s);
            }
        }

        let is_leftward = ego.d_dot_mps > 0.0;
        let is_moving = ego.d_dot_mps.abs() > CHANGING_MPS;
        if let Some(drift) =
            self.drift.take_if(|drift| !is_moving || drift.is_leftward != is_leftward)
        {
            drift.end(world, &mut self.lane_change_s);
        }
        if is_moving {
            let (start_s, start_d_m, start_lane) = (world.time_s, ego.d_m, world.ego.lane);
            self.drift.get_or_insert(Drift { start_s, start_d_m, start_lane, is_leftward });
        }
    }

    fn finish(&self, world: &World, metrics: &mut Metrics) {
        let Some(drive) = &world.scenario.recorded else { return };
        // An ego whose episode is cut short stays where it is, or crashing early would pay.
        let mut distance_m = self.distance_m;
        for pair in drive.states.windows(2).filter(|pair| pair[1].time_s > world.time_s) {
            let apart_m = (pair[1].pose.position - world.ego.pose.position).length();
            distance_m.add(apart_m, pair[1].time_s - pair[0].time_s.max(world.time_s));
        }
        let mut lane_change_s = self.lane_change_s;
        self.drift.iter().for_each(|drift| drift.end(world, &mut lane_change_s));
        metrics.human_distance_m = distance_m.value();
        metrics.mean_gap_m = self.gap_m.value();
        metrics.mean_headway_s = self.headway_s.value();
        metrics.rms_accel_mps2 = self.accel_squared.value().map(f64::sqrt);
        metrics.lane_change_duration_s = lane_change_s.value();
    }
}

impl Drift {
    fn end(&self, world: &World, lane_change_s: &mut Mean) {
        let lanes = world.ego.lane.abs_diff(self.start_lane) as f64;
        if lanes > 0.0 && (world.ego.d_m - self.start_d_m).abs() > LANE_CHANGE_M {
            lane_change_s.add((world.time_s - self.start_s) / lanes, lanes);
        }
    }
}
