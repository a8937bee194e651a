//! The goal that is still to be reached, and how far a plan would miss it.

use std::f64::consts::TAU;

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{FAR_M, Goal, Interval, Observation, greater, lesser};

use super::penalty::positive;

const ANYTHING: Interval = Interval::new(-FAR_M, FAR_M);

/// The ego at one moment of a plan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waypoint {
    /// From now.
    pub time_s: f64,
    pub s_m: f64,
    pub d_m: f64,
    pub speed_mps: f64,
    pub slope: f64,
}

/// A goal in the road frame, narrowed to leave room for errors. Its times count from now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GoalRegion {
    pub time_s: Interval,
    pub s_m: Interval,
    pub d_m: Interval,
    pub speed_mps: Interval,
    slope: Interval,
}

impl GoalRegion {
    /// `share` scales the margins.
    fn new(observation: &Observation<'_>, goal: &Goal, share: f64) -> Self {
        let (road, now_s) = (observation.road, observation.time_s);
        let narrowed = |range: Option<Interval>, margin: f64| {
            let Interval { min, max } = range.unwrap_or(ANYTHING);
            let margin = share * margin.min(0.35 * (max - min));
            Interval::new(min + margin, max - margin)
        };
        let mut s_m = narrowed(goal.s_m, 1.0);
        // The drive ends with the map, so the ego must not get there before the time.
        s_m.max = s_m.max.min(road.end_m - observation.vehicle.length_m - 3.0).max(s_m.min);
        let angles_rad = goal.heading_rad.filter(|range| range.max - range.min < 0.5 * TAU);
        let slope = angles_rad.map(|range| {
            let place_m = observation.ego.s_m.clamp(s_m.min, s_m.max);
            let middle_rad = wrap_angle(range.middle() - road.to_world(place_m, 0.0).heading_rad);
            let half_rad = 0.5 * (range.max - range.min);
            Interval::new(middle_rad - half_rad, middle_rad + half_rad)
        });
        let time_s = narrowed(Some(goal.time_s), 0.1);
        let mut speed_mps = narrowed(goal.speed_mps, 0.5);
        if goal.speed_mps.is_some_and(|range| range.min <= 0.0) {
            speed_mps.min = 0.0;
        }
        Self {
            time_s: Interval::new(time_s.min - now_s, time_s.max - now_s),
            s_m,
            d_m: narrowed(goal.d_m, 0.45),
            speed_mps,
            slope: narrowed(slope, 0.03),
        }
    }

    /// The minimum miss between two moments of a plan, in about metres; infinite outside the time.
    #[inline]
    pub fn miss(&self, from: &Waypoint, to: &Waypoint) -> f64 {
        if to.time_s < self.time_s.min || from.time_s > self.time_s.max {
            return f64::INFINITY;
        }
        let share_at =
            |time_s: f64| (time_s - from.time_s) / greater(to.time_s - from.time_s, 1e-6);
        let (first, last) =
            (positive(share_at(self.time_s.min)), lesser(share_at(self.time_s.max), 1.0));
        let miss_at = |place_m: f64| {
            let share = (place_m - from.s_m) / greater(to.s_m - from.s_m, 1e-6);
            let share = lesser(greater(share, first), last);
            let outside = |range: Interval, from: f64, to: f64| {
                let value = from + share * (to - from);
                positive(greater(range.min - value, value - range.max))
            };
            0.4 * outside(self.s_m, from.s_m, to.s_m)
                + outside(self.d_m, from.d_m, to.d_m)
                + 0.5 * outside(self.speed_mps, from.speed_mps, to.speed_mps)
                + 8.0 * outside(self.slope, from.slope, to.slope)
        };
        lesser(miss_at(self.s_m.min), miss_at(self.s_m.max))
    }

    /// How badly a plan that ends at `last`, with this minimum miss, fails the goal: from 0 to 1.
    /// A goal that can still be reached after the plan's end is not failed.
    pub fn failure(&self, miss: f64, last: &Waypoint) -> f64 {
        let miss = if last.time_s < self.time_s.max {
            lesser(miss, 0.4 * positive(last.s_m - self.s_m.max))
        } else {
            miss
        };
        let miss = lesser(miss, FAR_M);
        0.5 * miss / (miss + 0.25) + 0.5 * miss / (miss + 6.0)
    }
}

/// Remembers whether a goal has been met, as the task then asks for nothing more.
#[derive(Debug, Default)]
pub(super) struct GoalProgress {
    is_done: bool,
}

impl GoalProgress {
    /// The first goal that is still open, and that asks for more than driving on.
    pub fn open_goal(&mut self, observation: &Observation<'_>) -> Option<GoalRegion> {
        let (ego, goals) = (&observation.ego, &observation.task.goals);
        let now = Waypoint {
            time_s: 0.0,
            s_m: ego.s_m,
            d_m: ego.d_m,
            speed_mps: ego.speed_mps,
            slope: ego.relative_heading_rad,
        };
        let is_met = |goal| GoalRegion::new(observation, goal, 0.5).miss(&now, &now) == 0.0;
        self.is_done |= goals.iter().any(is_met);
        let is_open = |goal: &&Goal| {
            observation.time_s < goal.time_s.max && goal.s_m.is_none_or(|s_m| ego.s_m < s_m.max)
        };
        let goal = goals.iter().find(is_open).filter(|_| !self.is_done)?;
        let mut region = GoalRegion::new(observation, goal, 1.0);
        region.time_s.max = region.time_s.max.max(0.01);
        Some(region)
    }
}
