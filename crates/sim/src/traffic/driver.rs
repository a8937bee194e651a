//! Reactive driving: the Intelligent Driver Model for speed, and MOBIL for lane changes.

use std::hint::cold_path;

use lanebench_core::actor::Driver;
use lanebench_core::{Lane, Road, greater};

use super::Body;
use super::neighbours::Surroundings;

/// A driver follows whatever comes this near to its sides.
const SIDE_MARGIN_M: f64 = 0.3;
/// The room that a driver leaves before the end of its lane, to pull out in.
const LANE_END_ROOM_M: f64 = 8.0;
/// A lane that ends within this distance is one to leave, not to enter.
pub(super) const LANE_END_NOTICE_M: f64 = 250.0;
/// How long a driver takes to change lanes.
pub(super) const LANE_CHANGE_S: f64 = 4.0;
/// MOBIL: the hardest braking that a change may ask of anyone.
const SAFE_BRAKE_MPS2: f64 = 2.5;
/// MOBIL: the least gain that is worth a change.
const WORTHWHILE_MPS2: f64 = 0.2;

/// A driver's constants, in the form that the model uses them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Idm {
    pub driver: Driver,
    per_desired_speed: f64,
    approach_factor: f64,
}

impl Idm {
    pub fn new(driver: Driver) -> Self {
        Self {
            driver,
            per_desired_speed: 1.0 / driver.desired_speed_mps.max(1e-3),
            approach_factor: 0.5 / (driver.accel_mps2 * driver.comfortable_brake_mps2).sqrt(),
        }
    }

    /// The acceleration that the driver wants in `lane`, before its brakes' limit.
    #[inline(always)]
    pub fn accel_mps2(&self, around: Surroundings, lane: &Lane) -> f64 {
        let (right_m, left_m) = around.claim_m();
        let leader = around.leader((right_m - SIDE_MARGIN_M, left_m + SIDE_MARGIN_M));
        self.accel_behind_mps2(around.own(), leader, lane)
    }

    /// [`Self::accel_mps2`] with a leader of the caller's choice.
    #[inline(always)]
    pub fn accel_behind_mps2(&self, own: &Body, leader: Option<&Body>, lane: &Lane) -> f64 {
        let direction = own.direction();
        let to_end_m =
            end_m(lane, direction) - LANE_END_ROOM_M - direction * own.s_m - own.half_span_s_m;
        let mut braking_mps2 = self.braking_mps2(own, leader, direction);
        if to_end_m < LANE_END_NOTICE_M {
            cold_path();
            let speed_mps = direction * own.s_dot_mps;
            braking_mps2 = braking_mps2.max(self.interaction_mps2(speed_mps, to_end_m, 0.0));
        }
        let ratio = own.speed_mps * self.per_desired_speed;
        let free_mps2 = self.driver.accel_mps2 * (1.0 - (ratio * ratio) * (ratio * ratio));
        greater(free_mps2, -self.driver.comfortable_brake_mps2) - braking_mps2
    }

    /// The model's braking term, for traffic that runs in `direction` along the road.
    #[inline(always)]
    pub fn braking_mps2(&self, follower: &Body, leader: Option<&Body>, direction: f64) -> f64 {
        leader.map_or(0.0, |leader| {
            let gap_m =
                if direction > 0.0 { follower.gap_to_m(leader) } else { leader.gap_to_m(follower) };
            self.interaction_mps2(
                direction * follower.s_dot_mps,
                gap_m,
                direction * leader.s_dot_mps,
            )
        })
    }

    #[inline]
    fn interaction_mps2(&self, speed_mps: f64, gap_m: f64, leader_speed_mps: f64) -> f64 {
        let time_gap_s =
            self.driver.headway_s + (speed_mps - leader_speed_mps) * self.approach_factor;
        let wanted_m = self.driver.standstill_gap_m + (speed_mps * time_gap_s).max(0.0);
        let ratio = wanted_m / gap_m.max(0.1);
        self.driver.accel_mps2 * ratio * ratio
    }

    /// The neighbouring lane that is safe and worth changing to. A driver judges others by itself.
    #[inline(never)]
    pub fn better_lane(&self, around: Surroundings, road: &Road, lane: usize) -> Option<usize> {
        let own = around.own();
        let direction = own.direction();
        let end_m = |lane: usize| end_m(road.lane(lane), direction);
        let ends_soon = |lane: usize| end_m(lane) - direction * own.s_m < LANE_END_NOTICE_M;
        if !(self.driver.changes_lanes || ends_soon(lane)) {
            return None;
        }
        let mut best = None;
        let mut to_beat_mps2 = if ends_soon(lane) {
            f64::MAX
        } else {
            self.cost_mps2(around, road.lane(lane), None)? - WORTHWHILE_MPS2
        };
        for other in [lane.wrapping_sub(1), lane + 1] {
            // The markings take longest to read, and few lanes are worth it.
            if other < road.lane_count()
                && road.is_oncoming(other) == road.is_oncoming(lane)
                && (!ends_soon(other) || end_m(other) > end_m(lane))
                && let Some(cost_mps2) =
                    self.cost_mps2(around, road.lane(other), Some(SAFE_BRAKE_MPS2))
                && cost_mps2 < to_beat_mps2
                && may_change(road, own, lane, other)
            {
                (best, to_beat_mps2) = (Some(other), cost_mps2);
            }
        }
        best
    }

    /// What being in a lane costs the driver and the follower there; `None` if it asks either to
    /// brake at `unsafe_mps2`.
    #[inline(always)]
    fn cost_mps2(
        &self,
        around: Surroundings,
        lane: &Lane,
        unsafe_mps2: Option<f64>,
    ) -> Option<f64> {
        let (own, direction) = (around.own(), around.own().direction());
        let if_safe = |mps2: f64| unsafe_mps2.is_none_or(|limit| mps2 < limit).then_some(mps2);
        let centre_m = lane.centre_m(own.s_m);
        let reach_m = own.footprint.half_width_m + 2.0 * SIDE_MARGIN_M;
        let corridor_m = (centre_m - reach_m, centre_m + reach_m);
        let leader = around.leader(corridor_m);
        let own_mps2 = if_safe(self.braking_mps2(own, leader, direction))?;
        let Some(follower) = around.follower(corridor_m) else { return Some(own_mps2) };
        let behind_mps2 = if_safe(self.braking_mps2(follower, Some(own), direction))?;
        let without_mps2 = self.braking_mps2(follower, leader, direction);
        Some(own_mps2 + self.driver.politeness * (behind_mps2 - without_mps2))
    }
}

/// Where a lane ends for traffic in `direction`, measured in that direction.
#[inline]
fn end_m(lane: &Lane, direction: f64) -> f64 {
    if direction > 0.0 { lane.end_m } else { -lane.start_m }
}

/// Whether two lanes lie side by side, with no solid line between them where a change would be.
fn may_change(road: &Road, own: &Body, from: usize, to: usize) -> bool {
    let meets_solid_line = |share: f64| {
        let s_m = own.s_m + own.s_dot_mps * LANE_CHANGE_S * share;
        road.crosses_solid_line(s_m, road.lane(from).centre_m(s_m), road.lane(to).centre_m(s_m))
    };
    road.may_cross(from, to, own.s_m) && ![0.25, 0.5, 0.75].into_iter().any(meets_solid_line)
}
