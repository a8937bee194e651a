//! What score version 1 measures otherwise than version 2. These rules are frozen, so that a new
//! run can be compared with a stored one.

use super::standing::{STANDING_MPS, is_asked_to_wait};
use super::{Meter, Metrics, Sample};
use crate::traffic::Body;
use crate::world::World;

/// A way on is a lane that is open for at least this much further.
const WAY_ON_M: f64 = 25.0;
/// Nearer than this to what blocks it, the ego cannot steer round without reversing.
const PULL_OUT_ROOM_M: f64 = 4.0;
/// A lane is open behind if its follower is this far back, plus `FOLLOWER_TIME_S` at its speed.
const FOLLOWER_ROOM_M: f64 = 10.0;
const FOLLOWER_TIME_S: f64 = 6.0;
/// A slower vehicle this far ahead, in time, is a reason to leave a lane; so is the lane's end.
const REASON_AHEAD_S: f64 = 12.0;
/// So is a slower vehicle that has only just been passed, or a faster one that is close behind.
const REASON_BEHIND_S: f64 = 2.0;
/// Those times are turned into distances at no less than this speed.
const REASON_SPEED_FLOOR_MPS: f64 = 10.0;
/// Speeds that differ by less than this are the same.
const SAME_SPEED_MPS: f64 = 0.5;

pub(super) struct Version1 {
    settled_lane: usize,
    /// The lane that the ego last left for a reason. Going back to it needs none.
    home_lane: Option<usize>,
    straddling_s: f64,
}

impl Meter for Version1 {
    fn new(world: &World) -> Self {
        Self { settled_lane: world.ego.lane, home_lane: None, straddling_s: 0.0 }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (road, ego) = (&sample.world.scenario.road, &sample.world.ego);
        if ego.speed_mps < STANDING_MPS && could_go_on(sample.world) {
            metrics.v1_stalled_s += sample.elapsed_s;
        }
        if sample.lanes.is_across_lanes() {
            self.straddling_s += sample.elapsed_s;
        }
        metrics.v1_imposed_braking_mps2 = sample.lanes.imposed_braking_mps2;
        let lane = &road.lanes[ego.lane];
        if ego.lane != self.settled_lane
            && (ego.d_m - lane.centre_m(ego.s_m)).abs() < 0.25 * lane.width_m(ego.s_m)
        {
            let has_reason = has_reason_to_leave(sample.world, self.settled_lane);
            metrics.v1_needless_lane_changes +=
                u32::from(!has_reason && self.home_lane != Some(ego.lane));
            self.home_lane = has_reason.then_some(self.settled_lane);
            self.settled_lane = ego.lane;
        }
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.v1_straddle_share = self.straddling_s / metrics.duration_s;
    }
}

fn could_go_on(world: &World) -> bool {
    let (road, ego) = (&world.scenario.road, &world.ego);
    if is_asked_to_wait(world) {
        return false;
    }
    let (own_room_m, _) = room_in(world, ego.lane);
    let can_pull_out_to = |lane: usize| {
        road.can_cross(ego.lane, lane, ego.s_m) && {
            let (room_m, open_behind) = room_in(world, lane);
            open_behind && room_m > own_room_m + WAY_ON_M
        }
    };
    own_room_m > WAY_ON_M
        || (own_room_m > PULL_OUT_ROOM_M
            && (can_pull_out_to(ego.lane.wrapping_sub(1)) || can_pull_out_to(ego.lane + 1)))
}

/// The open road ahead of the ego in a lane, and whether nothing is coming from behind.
fn room_in(world: &World, lane: usize) -> (f64, bool) {
    let (road, ego) = (&world.scenario.road, world.traffic.ego());
    let lane = &road.lanes[lane];
    let mut room_m = lane.end_m.min(road.end_m) - ego.s_m - ego.half_span_s_m;
    let mut open_behind = true;
    for other in world.traffic.others().iter().filter(|body| body.present) {
        let (right_m, left_m) = lane.edges_m(other.s_m);
        if !other.covers(right_m, left_m) {
            continue;
        }
        if other.s_m > ego.s_m {
            room_m = room_m.min(ego.gap_to_m(other));
        } else {
            open_behind &=
                other.gap_to_m(ego) > FOLLOWER_ROOM_M + FOLLOWER_TIME_S * other.s_dot_mps;
        }
    }
    (room_m, open_behind)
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
    world
        .scenario
        .target_lane_at(world.time_s)
        .is_some_and(|target| target.abs_diff(ego.lane) < target.abs_diff(left_lane))
        || lane.end_m < ahead_m
        || world.traffic.others().iter().any(is_in_the_way)
}
