//! Choosing the stretch of a driver's track that makes its scenario, and naming what happens there.

use std::ops::Range;

use lanebench_core::{FAR_M, Road, Split};

use super::Reason;
use super::recording::{Drive, Manoeuvre};
use super::survey::Situation;
use super::track::{Class, Track};

/// In steps: a scenario's least and greatest length, and how long before its event it starts.
const SHORTEST: usize = 50;
const LONGEST: usize = 200;
const LEAD_IN: usize = 90;
/// A driver has settled in a lane after this many steps wholly inside it.
const SETTLED: usize = 8;
/// Smoothing is least sure of the acceleration in this many steps at each end of a track.
const EDGE: usize = 10;
const LEAST_DISTANCE_M: f64 = 5.0;
const HARD_BRAKING_MPS2: f64 = 3.0;
/// A vehicle cuts in if it enters the lane closer than this time gap, or than this gap.
const CUT_IN_HEADWAY_S: f64 = 2.0;
const CUT_IN_GAP_M: f64 = 15.0;

pub struct Miner<'a> {
    pub tracks: &'a [Track],
    pub road: &'a Road,
    pub driver: usize,
    /// One for each of the driver's steps.
    pub situations: &'a [Situation],
}

impl Miner<'_> {
    /// Its most eventful usable stretch. The split is left for later.
    pub fn drive(&self) -> Result<Drive, Reason> {
        let track = &self.tracks[self.driver];
        if !matches!(track.vehicle.class, Class::Car | Class::Truck) {
            return Err(Reason::NoCarOrTruck);
        }
        if self.situations.len() <= SHORTEST {
            return Err(Reason::Brief);
        }
        let (mut reason, mut candidates, mut start) = (None, Vec::new(), 0);
        for run in self.situations.chunk_by(|a, b| a.flaw.is_some() == b.flaw.is_some()) {
            let steps = start..start + run.len();
            start = steps.end;
            if run[0].flaw.is_some() || run.len() <= SHORTEST {
                reason = reason.or(run[0].flaw);
                continue;
            }
            let events = steps.clone().filter(|&at| self.is_event(at));
            let starts = events.map(|at| at.saturating_sub(LEAD_IN));
            let middle = (steps.start + steps.end).saturating_sub(LONGEST) / 2;
            let last_start = steps.end.saturating_sub(LONGEST + 1);
            for from in starts.chain([middle, last_start, steps.start]) {
                let from = from.min(last_start).max(steps.start);
                match self.settled(from..steps.end.min(from + LONGEST + 1)) {
                    Ok((window, lane)) => candidates.push((self.manoeuvre(&window), window, lane)),
                    Err(cause) => reason = reason.or(Some(cause)),
                }
            }
        }
        // Half of the longest is long enough, and then the earlier candidate is the better placed.
        let rank = |(manoeuvre, window, lane): &(Manoeuvre, Range<usize>, Option<usize>)| {
            (*manoeuvre, lane.is_none(), (LONGEST / 2).saturating_sub(window.len()))
        };
        let (manoeuvre, window, target_lane) =
            candidates.into_iter().min_by_key(rank).ok_or(reason.unwrap_or(Reason::Brief))?;
        let speeds_mps = self.situations[window.clone()].iter().map(|at| at.state.speed_mps);
        Ok(Drive {
            driver: self.driver,
            first_step: track.first_step + window.start as i64,
            last_step: track.first_step + window.end as i64 - 1,
            manoeuvre,
            target_lane,
            desired_speed_mps: speeds_mps.fold(0.0, f64::max),
            split: Split::Train,
        })
    }

    /// The window, ended where the driver last is settled, and that lane. One who keeps to a lane
    /// but always overlaps its line has no target lane, as it would miss any.
    fn settled(&self, window: Range<usize>) -> Result<(Range<usize>, Option<usize>), Reason> {
        let is_settled = |&end: &usize| {
            let last = &self.situations[end - SETTLED..end];
            last[SETTLED - 1].stays_inside
                && last.iter().all(|at| at.is_inside && at.lane == last[0].lane)
        };
        let first = &self.situations[window.start];
        let (end, lane) = match (window.start + SHORTEST + 1..=window.end).rfind(is_settled) {
            Some(end) => (end, Some(self.situations[end - 1].lane)),
            None if window.clone().all(|at| self.situations[at].lane == first.lane) => {
                (window.end, None)
            }
            None => return Err(Reason::AcrossLanes),
        };
        let driven_m = self.situations[end - 1].state.s_m - first.state.s_m;
        if driven_m < LEAST_DISTANCE_M {
            Err(Reason::Standing)
        } else {
            Ok((window.start..end, lane))
        }
    }

    fn manoeuvre(&self, window: &Range<usize>) -> Manoeuvre {
        let (first, last) = (&self.situations[window.start], &self.situations[window.end - 1]);
        let is_ramp = |lane: usize| {
            let lane = &self.road.lanes[lane];
            lane.start_m > -FAR_M || lane.end_m < FAR_M
        };
        let moved_over = first.lane != last.lane;
        if moved_over && is_ramp(first.lane) && !is_ramp(last.lane) {
            Manoeuvre::Merge
        } else if moved_over {
            Manoeuvre::LaneChange
        } else if window.clone().skip(1).any(|at| self.is_cut_in(at)) {
            Manoeuvre::CutIn
        } else if window.clone().any(|at| self.brakes_hard(at)) {
            Manoeuvre::HardBraking
        } else {
            Manoeuvre::Following
        }
    }

    fn is_event(&self, at: usize) -> bool {
        at > 0
            && (self.situations[at].lane != self.situations[at - 1].lane
                || self.is_cut_in(at)
                || (self.brakes_hard(at) && !self.brakes_hard(at - 1)))
    }

    fn brakes_hard(&self, at: usize) -> bool {
        (EDGE..self.situations.len() - EDGE).contains(&at)
            && self.situations[at].state.accel_mps2 < -HARD_BRAKING_MPS2
    }

    /// Whether a new leader has just come over the line from another lane.
    fn is_cut_in(&self, at: usize) -> bool {
        let (before, now) = (&self.situations[at - 1], &self.situations[at]);
        let Some((leader, gap_m)) = now.leader else { return false };
        let (other, step) =
            (&self.tracks[leader], self.tracks[self.driver].first_step + at as i64 - 1);
        before.lane == now.lane
            && before.leader.is_none_or(|(previous, _)| previous != leader)
            && gap_m < CUT_IN_GAP_M.max(CUT_IN_HEADWAY_S * now.state.speed_mps)
            && other.first_step <= step
            && {
                let state = other.at(step, self.road);
                self.road.lane_at(state.s_m, state.d_m) != now.lane
            }
    }
}
