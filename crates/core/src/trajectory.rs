//! What a planner returns.

use crate::PlanError;

/// One moment of a plan, in the road frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TrajectoryPoint {
    /// Counted from the observation that the plan answers.
    pub time_s: f64,
    /// Along the road.
    pub s_m: f64,
    /// To the left of the road's reference line.
    pub d_m: f64,
    /// The vehicle's speed along its path.
    pub speed_mps: f64,
}

/// Marks a plan for which the planner's own method found no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// A fallback path has replaced the method's own.
    Path,
    /// Emergency braking has replaced the method's speed.
    Braking,
}

/// A plan: a path d(s) and a speed over time. Points 0.1 to 0.2 s apart over 2 s or more track well.
/// The tracker works out heading and curvature from the points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trajectory {
    points: Vec<TrajectoryPoint>,
    fallback_path: bool,
    fallback_braking: bool,
    overrides: u32,
    altered_path: bool,
}

impl Trajectory {
    /// Adds a point after the last.
    #[inline]
    pub fn push(&mut self, time_s: f64, s_m: f64, d_m: f64, speed_mps: f64) {
        self.points.push(TrajectoryPoint { time_s, s_m, d_m, speed_mps });
    }

    /// The points so far.
    #[inline]
    pub fn points(&self) -> &[TrajectoryPoint] {
        &self.points
    }

    /// Says that this plan rests on a fallback. An unbroken run of such plans counts as one use.
    #[inline]
    pub fn mark(&mut self, fallback: Fallback) {
        match fallback {
            Fallback::Path => self.fallback_path = true,
            Fallback::Braking => self.fallback_braking = true,
        }
    }

    /// Whether this plan was marked with `fallback`.
    #[inline]
    pub fn uses(&self, fallback: Fallback) -> bool {
        match fallback {
            Fallback::Path => self.fallback_path,
            Fallback::Braking => self.fallback_braking,
        }
    }

    /// Reports the behaviour layer's help: its overrides since the episode began, and whether it
    /// has lengthened, shortened or confined the method's path in this plan.
    #[doc(hidden)]
    #[inline]
    pub fn report_help(&mut self, overrides: u32, altered_path: bool) {
        (self.overrides, self.altered_path) = (overrides, altered_path);
    }

    #[doc(hidden)]
    #[inline]
    pub fn overrides(&self) -> u32 {
        self.overrides
    }

    /// Whether the path is the method's own, neither altered nor replaced.
    #[doc(hidden)]
    #[inline]
    pub fn is_own_path(&self) -> bool {
        !self.fallback_path && !self.altered_path
    }

    /// Removes all points and marks.
    #[inline]
    pub fn clear(&mut self) {
        self.points.clear();
        (self.fallback_path, self.fallback_braking) = (false, false);
        self.report_help(0, false);
    }

    /// Says why no tracker could follow this plan, if so.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), PlanError> {
        const LARGEST: f64 = 1e8;
        const ROUNDING: f64 = 1e-3;
        if self.points.is_empty() {
            return Err(PlanError::new("the trajectory is empty"));
        }
        let mut previous = TrajectoryPoint { time_s: f64::MIN, s_m: f64::MIN, ..self.points[0] };
        for (index, point) in self.points.iter().enumerate() {
            let values = [point.time_s, point.s_m, point.d_m, point.speed_mps];
            let fault = if !values.iter().all(|value| value.abs() < LARGEST) {
                "holds NaN, an infinity or a number beyond 1e8"
            } else if point.time_s <= previous.time_s {
                "is no later than the one before"
            } else if point.s_m < previous.s_m - ROUNDING {
                "lies behind the one before"
            } else if point.speed_mps < -ROUNDING {
                "has a negative speed"
            } else {
                previous = *point;
                continue;
            };
            let [time_s, s_m, d_m, speed_mps] = values;
            return Err(PlanError::new(format!(
                "trajectory point {index} {fault} (time {time_s}, s {s_m}, d {d_m}, speed {speed_mps})"
            )));
        }
        Ok(())
    }
}
