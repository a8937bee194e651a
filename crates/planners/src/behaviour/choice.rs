//! Lane selection: which neighbouring lanes are worth moving to, and why.

use lanebench_core::Observation;

use super::crossing::{Crossing, SOONER_M};
use super::limits::CREEP_MPS;
use super::neighbour::Neighbour;
use super::params::{ChangeParams, SpeedParams};
use super::traffic::Traffic;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    /// Another vehicle is about to run into the ego.
    Threat,
    /// The present lane is blocked.
    Blocked,
    /// The task asks for it.
    Task,
    /// It is faster.
    Speed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LaneRequest {
    pub lane: usize,
    pub reason: Reason,
    gain_mps: f64,
}

pub(super) struct LaneChoice<'a> {
    pub observation: &'a Observation<'a>,
    pub traffic: &'a Traffic,
    pub params: &'a ChangeParams,
    pub speed: &'a SpeedParams,
    pub free_mps: f64,
    /// The target lane is the point of the drive, and is not left merely to overtake.
    pub bound_to_target: bool,
    /// Whether a vehicle that is about to hit the ego is a reason to leave a lane.
    pub dodges: bool,
}

/// What a lane offers.
#[derive(Clone, Copy)]
struct LaneValue {
    speed_mps: f64,
    /// The distance to something that stands in it, if that is near enough to matter.
    blocked_in_m: Option<f64>,
    /// Another vehicle is about to run into the ego there, from behind or from the side.
    threatened: bool,
}

impl LaneChoice<'_> {
    /// The lanes beside `lane` that are worth moving to, the better first.
    pub fn requests(&self, lane: usize) -> [Option<LaneRequest>; 2] {
        if let Some(next) = self.towards_free_lane(lane) {
            return [
                Some(LaneRequest { lane: next, reason: Reason::Blocked, gain_mps: 0.0 }),
                None,
            ];
        }
        let here = self.value_of(lane);
        let content = self.observation.task.target_lane.is_none_or(|target| target == lane);
        if content && !here.threatened && here.speed_mps >= self.free_mps {
            return [None, None];
        }
        match [self.request(lane, 1, here), self.request(lane, -1, here)] {
            [Some(left), Some(right)] if right.gain_mps > left.gain_mps => {
                [Some(right), Some(left)]
            }
            requests => requests,
        }
    }

    /// The next lane, if it is blocked beside this one but leads to one that is not.
    fn towards_free_lane(&self, lane: usize) -> Option<usize> {
        let crossing = Crossing::round_obstacle(self.observation, self.traffic, lane)?;
        let is_due = crossing.is_due(self.params.look_ahead_s * self.free_mps);
        self.beside(lane, crossing.side).filter(|_| crossing.changes > 1 && is_due)
    }

    fn request(&self, from: usize, side: isize, here: LaneValue) -> Option<LaneRequest> {
        let lane = self.beside(from, side)?;
        let there = self.value_of(lane);
        let threshold_mps = self.params.speed_gain_mps.min(0.2 * self.free_mps);
        // A lane that is no better may still lead to one that is.
        let beyond_mps = (self.beside(lane, side))
            .filter(|_| there.speed_mps > here.speed_mps - threshold_mps)
            .map_or(0.0, |beyond| self.value_of(beyond).speed_mps - threshold_mps);
        let gain_mps = there.speed_mps.max(beyond_mps) - here.speed_mps;
        let target = self.observation.task.target_lane;
        let approaches = target.map(|target| target.abs_diff(lane) < target.abs_diff(from));
        let blocked_sooner = match (there.blocked_in_m, here.blocked_in_m) {
            (Some(there_m), Some(here_m)) => there_m < here_m + SOONER_M,
            (there_m, _) => there_m.is_some(),
        };

        let reason = if here.blocked_in_m.is_some() && (!blocked_sooner || gain_mps > threshold_mps)
        {
            Reason::Blocked
        } else if blocked_sooner {
            return None;
        } else if here.threatened && !there.threatened {
            Reason::Threat
        } else if approaches == Some(true) {
            let loss_mps = here.speed_mps - there.speed_mps;
            let bearable_mps =
                if self.bound_to_target { 0.7 * self.free_mps } else { 0.3 * threshold_mps };
            if loss_mps > bearable_mps {
                return None;
            }
            if self.bound_to_target { Reason::Task } else { Reason::Speed }
        } else if gain_mps > threshold_mps && !(self.bound_to_target && approaches.is_some()) {
            Reason::Speed
        } else {
            return None;
        };
        // Between equals, go towards the target, or else overtake on the left.
        let bias_mps = if approaches == Some(true) { 2.0 } else { 0.25 * side as f64 };
        Some(LaneRequest { lane, reason, gain_mps: gain_mps + bias_mps * threshold_mps })
    }

    /// The next lane on one side, if the ego can cross to it now and for a while yet.
    pub fn beside(&self, lane: usize, side: isize) -> Option<usize> {
        let (road, ego) = (self.observation.road, &self.observation.ego);
        let next = lane.checked_add_signed(side)?;
        let soon_m = (ego.s_m + ego.speed_mps.max(CREEP_MPS) * 2.5).min(road.lanes[lane].end_m);
        let usable = |s_m: f64| {
            road.can_cross(lane, next, s_m)
                && road.lanes[next].width_m(s_m) > self.observation.vehicle.width_m
        };
        (usable(ego.s_m) && usable(soon_m.min(road.end_m - 10.0).max(ego.s_m))).then_some(next)
    }

    fn value_of(&self, lane: usize) -> LaneValue {
        let follower = self.traffic.follower(self.observation, lane);
        let chased = follower.is_some_and(|follower| {
            follower.is_chasing(&self.observation.ego, 0.7 * self.params.accepted_catch_up_s)
        });
        let crowded = lane == self.observation.ego.lane
            && self.traffic.all().any(|other| other.is_crowding(self.observation));
        let mut value = LaneValue {
            speed_mps: self.free_mps,
            blocked_in_m: None,
            threatened: self.dodges && (chased || crowded),
        };
        for other in self.traffic.ahead().filter(|other| other.is_in(self.observation, lane)) {
            let speed_mps = self.speed_behind_mps(other);
            value.speed_mps = value.speed_mps.min(speed_mps);
            if other.is_stopped()
                && !(other.moved_lately && self.bound_to_target)
                && speed_mps < self.free_mps
            {
                let nearest_m = value.blocked_in_m.unwrap_or(f64::MAX);
                value.blocked_in_m = Some(nearest_m.min(other.ahead_m));
            }
        }
        value
    }

    /// The mean speed over the look-ahead of an ego that ends up following `leader`.
    fn speed_behind_mps(&self, leader: &Neighbour) -> f64 {
        const SOON_S: f64 = 2.0;
        let its_speed_mps = (leader.speed_mps + leader.speed_change_mps(SOON_S).min(0.0)).max(0.0);
        let following_m = self.speed.standstill_gap_m + self.speed.headway_s * its_speed_mps;
        its_speed_mps + (leader.ahead_m - following_m).max(0.0) / self.params.look_ahead_s
    }
}
