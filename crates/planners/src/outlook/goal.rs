//! The goal that is still to be reached.

use std::f64::consts::TAU;

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Goal, Interval, Observation};

/// Stands for no bound, and is small enough for single precision.
pub(crate) const UNBOUNDED: f32 = 1e5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub min: f32,
    pub max: f32,
}

impl Range {
    fn contains(self, value: f64) -> bool {
        (self.min..=self.max).contains(&(value as f32))
    }

    pub fn is_bounded(self) -> bool {
        self.max < UNBOUNDED
    }

    pub fn middle(self) -> f32 {
        0.5 * (self.min + self.max)
    }
}

/// A goal in the road frame, narrowed to leave room for errors. Time and s count from the ego now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GoalRegion {
    pub time_s: Range,
    pub s_m: Range,
    pub d_m: Range,
    pub speed_mps: Range,
    pub heading_rad: Range,
}

impl GoalRegion {
    /// `share` scales the margins.
    fn new(observation: &Observation<'_>, goal: &Goal, share: f64) -> Self {
        let (road, ego_m) = (observation.road, observation.ego.s_m);
        let narrowed = |range: Option<Interval>, margin: f64, origin: f64| {
            range.map_or(Range { min: -UNBOUNDED, max: UNBOUNDED }, |Interval { min, max }| {
                let margin = share * margin.min(0.3 * (max - min));
                let held = |value: f64| ((value - origin) as f32).clamp(-UNBOUNDED, UNBOUNDED);
                Range { min: held(min + margin), max: held(max - margin) }
            })
        };
        let mut s_m = narrowed(goal.s_m, 1.0, ego_m);
        // The drive ends with the map, so the ego must not get there before the time.
        let last_m = (road.end_m - observation.vehicle.length_m - 3.0 - ego_m) as f32;
        s_m.max = s_m.max.min(last_m).max(s_m.min);
        let angles_rad = goal.heading_rad.filter(|range| range.max - range.min < 0.5 * TAU);
        let heading_rad = angles_rad.map(|range| {
            let place_m = ego_m + f64::from(0_f32.clamp(s_m.min, s_m.max));
            let middle_rad = wrap_angle(range.middle() - road.to_world(place_m, 0.0).heading_rad);
            let half_rad = 0.5 * (range.max - range.min);
            Interval::new(middle_rad - half_rad, middle_rad + half_rad)
        });
        let mut speed_mps = narrowed(goal.speed_mps, 0.5, 0.0);
        if goal.speed_mps.is_some_and(|range| range.min <= 0.0) {
            speed_mps.min = -UNBOUNDED;
        }
        Self {
            time_s: narrowed(Some(goal.time_s), 0.1, observation.time_s),
            s_m,
            d_m: narrowed(goal.d_m, 0.45, 0.0),
            speed_mps,
            heading_rad: narrowed(heading_rad, 0.03, 0.0),
        }
    }

    /// Whether it has a place, at which the episode ends.
    pub fn has_place(&self) -> bool {
        self.s_m.min > -UNBOUNDED
    }
}

/// Remembers whether a goal has been met, as the task then asks for nothing more.
#[derive(Debug, Default)]
pub(super) struct GoalProgress {
    is_done: bool,
}

impl GoalProgress {
    /// The first goal that is still open.
    pub fn open_goal(&mut self, observation: &Observation<'_>) -> Option<GoalRegion> {
        let (ego, goals) = (&observation.ego, &observation.task.goals);
        // Reaching a goal's place ends the episode, so a planner that is still asked has not.
        self.is_done |= goals.iter().filter(|goal| goal.s_m.is_none()).any(|goal| {
            let region = GoalRegion::new(observation, goal, 0.5);
            region.time_s.contains(0.0)
                && region.d_m.contains(ego.d_m)
                && region.speed_mps.contains(ego.speed_mps)
                && region.heading_rad.contains(ego.relative_heading_rad)
        });
        let is_open = |goal: &&Goal| {
            observation.time_s < goal.time_s.max && goal.s_m.is_none_or(|s_m| ego.s_m < s_m.max)
        };
        let goal = goals.iter().find(is_open).filter(|_| !self.is_done)?;
        let mut region = GoalRegion::new(observation, goal, 1.0);
        region.time_s.max = region.time_s.max.max(0.01);
        Some(region)
    }
}
