//! Gap acceptance: whether a path may be driven, and how to make room when it may not.

use lanebench_core::Observation;

use super::crossing::Crossing;
use super::limits::{CREEP_MPS, SIDE_MARGIN_M, STOPPED_MPS, grip_mps2};
use super::neighbour::Neighbour;
use super::params::ChangeParams;
use super::path::Path;
use super::traffic::Traffic;

/// The gap that is needed at any speed.
const MIN_GAP_M: f64 = 1.5;
/// Any nearer to a new leader, the ego would have to stop between the lanes.
const CRAWLING_GAP_M: f64 = 4.0;

/// How much is asked of a gap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Caution {
    /// To begin a change.
    Normal,
    /// To carry on with one, or to escape a collision.
    Minimal,
}

impl Caution {
    /// More than the speed control asks, so that it does not brake for what was accepted.
    pub fn side_margin_m(self) -> f64 {
        SIDE_MARGIN_M + if self == Self::Normal { 0.2 } else { 0.05 }
    }
}

pub(crate) struct Gaps<'a> {
    pub observation: &'a Observation<'a>,
    pub traffic: &'a Traffic,
    pub params: &'a ChangeParams,
    pub caution: Caution,
}

impl Gaps<'_> {
    /// A vehicle in `lane` that would be too close if the ego entered it after `entry_s`.
    pub fn conflict(&self, lane: usize, entry_s: f64) -> Option<&Neighbour> {
        let mut in_lane = self.traffic.all().filter(|other| other.is_in(self.observation, lane));
        in_lane.find(|other| !self.leaves_room(other, entry_s))
    }

    /// Whether the gap in the path's lane is open when the path gets there.
    pub(super) fn is_open(&self, path: &Path) -> bool {
        let mut in_lane = self.traffic.all().filter(|o| o.is_in(self.observation, path.lane));
        let entry_s = self.entry_s(path);
        in_lane.all(|other| self.leaves_room(other, entry_s))
    }

    /// Whether the path gets past everything ahead that is not in its own lane.
    pub(super) fn is_clear(&self, path: &Path, margin_m: f64) -> bool {
        let observation = self.observation;
        let speed_mps = observation.ego.speed_mps.max(CREEP_MPS);
        let d_m = |s_m| path.d_m(observation.road, s_m);
        !self.traffic.ahead().any(|other| {
            !other.is_in(observation, path.lane)
                && !other.is_crowding(observation)
                && other.blocks(observation, &d_m, speed_mps, margin_m)
        })
    }

    /// The time until the ego's side comes near a vehicle in the middle of the path's lane.
    fn entry_s(&self, path: &Path) -> f64 {
        const STEPS: usize = 16;
        let ego = &self.observation.ego;
        let near_m = self.observation.vehicle.width_m + 2.0 * SIDE_MARGIN_M;
        let step_m = (path.end_m() - ego.s_m).max(0.0) / STEPS as f64;
        let is_near =
            |step: &usize| path.offset(ego.s_m + *step as f64 * step_m).value.abs() < near_m;
        (0..STEPS).find(is_near).unwrap_or(STEPS) as f64 * step_m
            / ego.speed_mps.max(0.5 * CREEP_MPS)
    }

    fn leaves_room(&self, other: &Neighbour, entry_s: f64) -> bool {
        let speed_mps = self.observation.ego.speed_mps;
        let (share, brake_mps2) = match self.caution {
            Caution::Normal => (1.0, 2.0_f64.min(0.3 * grip_mps2(self.observation))),
            Caution::Minimal => (0.3, 0.55 * grip_mps2(self.observation)),
        };
        let change_mps = other.speed_change_mps(entry_s);
        let its_speed_mps = other.speed_mps + change_mps;
        let gained_m = (other.speed_mps + 0.5 * change_mps - speed_mps) * entry_s;
        let headway_s = share * self.params.accepted_headway_s;

        if other.offset_m + gained_m > 0.0 {
            /// One that comes from behind must have drawn level by then, before the ego has moved over.
            const PASSING_S: f64 = 0.5;
            let level = other.offset_m + (other.speed_mps - speed_mps).max(0.0) * PASSING_S > 0.0;
            if !level && self.caution == Caution::Normal {
                return false;
            }
            let mut then = *other;
            (then.ahead_m, then.speed_mps) = (other.ahead_m + gained_m, its_speed_mps);
            let opening_mps = (its_speed_mps - speed_mps).max(0.0);
            let min_m = share * MIN_GAP_M + headway_s * (speed_mps - 2.0 * opening_mps).max(0.0);
            let needed_mps2 = then.braking_needed_mps2(speed_mps, min_m);
            then.ahead_m > min_m.max(share * CRAWLING_GAP_M)
                && (needed_mps2 < brake_mps2
                    || needed_mps2 < 0.8 * self.braking_in_own_lane_mps2()
                    || self.is_abreast_of_own_obstacle(other))
        } else {
            let closing_mps = its_speed_mps - speed_mps;
            let catch_up_m = (share * self.params.accepted_catch_up_s * closing_mps)
                .max(closing_mps * closing_mps.abs() / (2.0 * brake_mps2.min(3.5)))
                .max(0.0);
            let headway_m = headway_s * (its_speed_mps + 2.0 * closing_mps.min(0.0)).max(0.0);
            other.behind_m - gained_m > share * MIN_GAP_M + headway_m + catch_up_m
        }
    }

    /// Whether it blocks a lane on the way to a free one, and asks no more than the ego's own does.
    fn is_abreast_of_own_obstacle(&self, other: &Neighbour) -> bool {
        let lane = self.observation.ego.lane;
        other.is_obstacle()
            && Crossing::round_obstacle(self.observation, self.traffic, lane)
                .is_some_and(|it| it.changes > 1 && other.ahead_m > 0.9 * it.within_m)
    }

    fn braking_in_own_lane_mps2(&self) -> f64 {
        let ego = &self.observation.ego;
        let leader = self.traffic.leader(self.observation, ego.lane);
        let needed_mps2 =
            leader.map_or(0.0, |leader| leader.braking_needed_mps2(ego.speed_mps, MIN_GAP_M));
        needed_mps2.min(0.8 * grip_mps2(self.observation))
    }

    /// Whether the follower in `lane` speeds up so as to close the gap.
    pub fn is_contested(&self, lane: usize) -> bool {
        const SURGE_MPS2: f64 = 0.6;
        const SOON_S: f64 = 4.0;
        let follower = self.traffic.follower(self.observation, lane);
        follower.is_some_and(|follower| {
            follower.accel_mps2 > SURGE_MPS2 && follower.is_chasing(&self.observation.ego, SOON_S)
        })
    }

    /// The speed that brings the ego from lane `from` to beside the gap in `lane` that it can reach
    /// soonest; `None` if that gap has no leader, or none is within reach.
    pub fn merging_speed_mps(&self, from: usize, lane: usize, free_mps: f64) -> Option<f64> {
        const REACH_S: f64 = 15.0;
        const CLOSING_S: f64 = 2.0;
        let room_m = |other: &Neighbour| {
            MIN_GAP_M + self.params.accepted_headway_s * other.speed_mps.max(0.0)
        };
        let drop_mps =
            |leader: &Neighbour| self.params.yield_speed_mps.min(0.6 * leader.speed_mps).max(1e-3);
        let top_mps = self
            .traffic
            .leader(self.observation, from)
            .map_or(free_mps, |leader| free_mps.min(leader.speed_mps + leader.ahead_m / REACH_S));
        // A gap runs from `min_m` to `max_m` ahead of where the ego is.
        let time_to_s = |follower: Option<&Neighbour>, leader: Option<&Neighbour>| {
            let min_m = follower.map_or(f64::MIN, |follower| {
                let catch_up_s = self.params.accepted_catch_up_s + CLOSING_S;
                room_m(follower) + (follower.speed_mps - top_mps).max(0.0) * catch_up_s
                    - follower.behind_m
            });
            let max_m = leader.map_or(f64::MAX, |leader| leader.ahead_m - room_m(leader));
            let lead_mps = follower.map_or(f64::MAX, |follower| top_mps - follower.speed_mps);
            if min_m > max_m {
                f64::MAX
            } else if min_m > 0.0 {
                min_m / lead_mps.max(1e-3)
            } else {
                leader.map_or(0.0, |leader| (-max_m).max(0.0) / drop_mps(leader))
            }
        };
        let in_lane = self.traffic.all().filter(|other| other.is_in(self.observation, lane));
        let (mut follower, mut soonest) = (None, (REACH_S, None));
        for leader in in_lane.map(Some).chain([None]) {
            let time_s = time_to_s(follower, leader);
            if time_s < soonest.0 {
                soonest = (time_s, leader);
            }
            follower = leader;
        }
        soonest.1.map(|leader| {
            let spare_m = leader.ahead_m - room_m(leader) - MIN_GAP_M;
            (leader.speed_mps + (spare_m / CLOSING_S).max(-drop_mps(leader))).max(STOPPED_MPS)
        })
    }
}
