//! How the ego treated the road's rules and other drivers.

use super::{Meter, Metrics, Sample};
use crate::traffic::Body;
use crate::world::World;

/// A slower vehicle this far ahead, in time, is a reason to leave a lane; so is the lane's end.
const REASON_AHEAD_S: f64 = 12.0;
/// So is a slower vehicle that has only just been passed, or a faster one that is close behind.
const REASON_BEHIND_S: f64 = 2.0;
/// Those times are turned into distances at no less than this speed.
const REASON_SPEED_FLOOR_MPS: f64 = 10.0;
/// Speeds that differ by less than this are the same.
const SAME_SPEED_MPS: f64 = 0.5;

pub(super) struct Rules {
    settled_lane: usize,
    /// The lane that the ego last left for a reason. Going back to it needs none.
    home_lane: Option<usize>,
    speeding_m: f64,
    straddling_s: f64,
}

impl Meter for Rules {
    fn new(world: &World) -> Self {
        Self { settled_lane: world.ego.lane, home_lane: None, speeding_m: 0.0, straddling_s: 0.0 }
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
                let has_reason = has_reason_to_leave(sample.world, self.settled_lane);
                metrics.needless_lane_changes +=
                    u32::from(!has_reason && self.home_lane != Some(ego.lane));
                self.home_lane = has_reason.then_some(self.settled_lane);
                self.settled_lane = ego.lane;
            }
        }
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.mean_speeding_mps = self.speeding_m / metrics.duration_s;
        metrics.straddle_share = self.straddling_s / metrics.duration_s;
    }
}

/// Judged as the ego settles in another lane.
fn has_reason_to_leave(world: &World, left_lane: usize) -> bool {
    let (road, task, ego) = (&world.scenario.road, &world.scenario.task, &world.ego);
    let lane = &road.lanes[left_lane];
    let cruise_mps = task.cruise_speed_mps(road);
    let scale_mps = cruise_mps.max(ego.speed_mps).max(REASON_SPEED_FLOOR_MPS);
    let (behind_m, ahead_m) =
        (ego.s_m - REASON_BEHIND_S * scale_mps, ego.s_m + REASON_AHEAD_S * scale_mps);
    let is_in_the_way = |other: &Body| {
        let ((right_m, left_m), claim_m) = (lane.edges_m(other.s_m), other.claim_m());
        let is_slower = other.s_dot_mps < cruise_mps - SAME_SPEED_MPS;
        let is_pressing = other.s_m < ego.s_m && other.s_dot_mps > ego.s_dot_mps + SAME_SPEED_MPS;
        let is_alongside = (other.s_m - ego.s_m).abs() < 0.5 * scale_mps;
        other.present
            && (behind_m..ahead_m).contains(&other.s_m)
            && claim_m.0 < left_m
            && claim_m.1 > right_m
            && (is_slower || is_pressing || is_alongside)
    };
    task.target_lane.is_some_and(|target| target.abs_diff(ego.lane) < target.abs_diff(left_lane))
        || lane.end_m < ahead_m
        || world.traffic.others().iter().any(is_in_the_way)
}
