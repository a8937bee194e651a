//! The speed that brings the ego to its goal in time.

use lanebench_core::{Goal, Interval, Observation};

/// The gentle rate at which the speed is brought into the goal's range.
const APPROACH_MPS2: f64 = 1.0;
/// The most by which the desired speed is exceeded to catch a time window.
const HURRY_MPS: f64 = 8.0;

/// Remembers whether a goal has been met, as the task then asks for nothing more.
#[derive(Debug, Default)]
pub(crate) struct GoalSpeed {
    met: bool,
}

impl GoalSpeed {
    /// The speed for a free road: the cruise speed, unless a goal needs another.
    pub fn speed_mps(&mut self, observation: &Observation<'_>) -> f64 {
        let cruise_mps = observation.cruise_speed_mps();
        let goals = &observation.task.goals;
        self.met |= goals.iter().any(|goal| is_well_inside(observation, goal));
        match goals.iter().find(|goal| !self.met && is_open(observation, goal)) {
            Some(goal) => {
                let limit_mps = observation.road.speed_limit_mps.unwrap_or(f64::MAX);
                pace_mps(observation, goal, cruise_mps).min(limit_mps).max(0.0)
            }
            None => cruise_mps,
        }
    }

    /// The braking that brings the speed into the goal's range within its place, if that is near
    /// `gentle_mps2` or beyond. A goal that needs more than `hardest_mps2` is let go.
    #[inline]
    pub fn late_braking_mps2(
        &self,
        observation: &Observation<'_>,
        gentle_mps2: f64,
        hardest_mps2: f64,
    ) -> f64 {
        let ego = &observation.ego;
        let goal = observation.task.goals.iter().find(|it| !self.met && is_open(observation, it));
        let Some((place, speeds)) = goal.and_then(|goal| goal.s_m.zip(goal.speed_mps)) else {
            return 0.0;
        };
        let excess = ego.speed_mps.powi(2) - inset(speeds, 0.5).max.powi(2);
        let needed_mps2 = |by_m: f64| 0.5 * excess / (by_m - ego.s_m).max(0.01);
        let wanted_mps2 = needed_mps2(inset(place, 4.0).max - 0.4 * ego.speed_mps);
        let is_late = wanted_mps2 > 0.7 * gentle_mps2 && needed_mps2(place.max) < hardest_mps2;
        if is_late { wanted_mps2.min(hardest_mps2) } else { 0.0 }
    }
}

pub(super) fn is_open(observation: &Observation<'_>, goal: &Goal) -> bool {
    observation.time_s <= goal.time_s.max && goal.s_m.is_none_or(|s| observation.ego.s_m <= s.max)
}

fn is_well_inside(observation: &Observation<'_>, goal: &Goal) -> bool {
    let ego = &observation.ego;
    inset(goal.time_s, 0.5).contains(observation.time_s)
        && goal.s_m.is_none_or(|s_m| inset(s_m, 2.0).contains(ego.s_m))
        && goal.d_m.is_none_or(|d_m| inset(d_m, 0.5).contains(ego.d_m))
        && goal.speed_mps.is_none_or(|speed_mps| speed_mps.contains(ego.speed_mps))
}

/// The interval with `margin` off each end, or its middle third if it is too short for that.
fn inset(interval: Interval, margin: f64) -> Interval {
    let margin = margin.min((interval.max - interval.min) / 3.0);
    Interval::new(interval.min + margin, interval.max - margin)
}

fn pace_mps(observation: &Observation<'_>, goal: &Goal, cruise_mps: f64) -> f64 {
    let ego = &observation.ego;
    let window = inset(goal.time_s, 0.5);
    let opens_in_s = (window.min - observation.time_s).max(0.0);
    // Traffic may hold the ego up, so it aims to arrive before the window's last moment.
    let due_s = (window.max - 2.0).max(window.min);
    let closes_in_s = (due_s - observation.time_s).max(0.3);
    let final_speeds = goal.speed_mps.map(|speeds| inset(speeds, 0.5));
    let mut speed_mps = cruise_mps;
    let mut distance_m = 0.0;

    if let Some(place) = goal.s_m.map(|s_m| inset(s_m, 4.0)) {
        distance_m = (place.min - ego.s_m).max(0.0);
        // Speed takes time to change, so the aim overshoots the mean speed that is needed.
        let aim_mps = |mean_mps: f64| mean_mps + 0.7 * (mean_mps - ego.speed_mps);
        let slowest_mps = aim_mps(distance_m / closes_in_s);
        speed_mps = speed_mps.max(slowest_mps.min(cruise_mps + HURRY_MPS));
        if opens_in_s > 0.0 {
            speed_mps = speed_mps.min(aim_mps((place.max - ego.s_m) / opens_in_s.max(0.3)));
        }
    }
    if let Some(speeds) = final_speeds {
        let settled_in_s = (opens_in_s - 1.5).max(0.0);
        let settled_in_m = (distance_m - 1.5 * ego.speed_mps).max(0.0);
        let by_place_mps = (speeds.max * speeds.max + 2.0 * APPROACH_MPS2 * settled_in_m).sqrt();
        let fastest_mps = by_place_mps.max(speeds.max + APPROACH_MPS2 * settled_in_s);
        speed_mps = speed_mps.min(fastest_mps).max(speeds.min - APPROACH_MPS2 * settled_in_s);
    }
    speed_mps
}
