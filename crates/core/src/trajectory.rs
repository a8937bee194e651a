//! What a planner returns.

use std::f64::consts::FRAC_PI_2;

use crate::{Observation, PlanError, Point, Thinking};

/// No number of a plan is as large as this, unless something has gone wrong.
const LARGEST: f64 = 1e8;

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

/// What a planner that needs no tracker asks of the vehicle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// The demanded angle of the road wheels, positive to the left.
    pub steer_rad: f64,
    /// The demanded acceleration, negative to brake.
    pub accel_mps2: f64,
}

impl Controls {
    #[inline]
    fn validate(self) -> Result<(), PlanError> {
        let Self { steer_rad, accel_mps2 } = self;
        let fault = if !(steer_rad.abs() < LARGEST && accel_mps2.abs() < LARGEST) {
            "hold NaN, an infinity or a number beyond 1e8"
        } else if steer_rad.abs() > FRAC_PI_2 {
            "steer by more than a right angle"
        } else {
            return Ok(());
        };
        Err(PlanError::new(format!(
            "the controls {fault} (steering {steer_rad}, acceleration {accel_mps2}); expected the \
             road wheels' angle in radians, and then the acceleration in m/s²"
        )))
    }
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
///
/// Give the points in the road frame with [`Self::push`] or in the world's with
/// [`Self::push_world`], or give no points and call [`Self::set_controls`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trajectory {
    points: Vec<TrajectoryPoint>,
    is_from_world: bool,
    controls: Option<Controls>,
    thinking: Option<Box<Thinking>>,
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

    /// Adds a point after the last, given in the world frame. It is kept as s and d.
    pub fn push_world(
        &mut self,
        observation: &Observation<'_>,
        time_s: f64,
        x_m: f64,
        y_m: f64,
        speed_mps: f64,
    ) {
        // A road may pass a place twice, so the search starts from the point before.
        let near_s_m = self.points.last().map_or(observation.ego.s_m, |last| last.s_m);
        let (place, _) = observation.road.line.project_near(Point::new(x_m, y_m), near_s_m);
        self.is_from_world = true;
        self.push(time_s, place.s_m, place.d_m, speed_mps);
    }

    /// Whether any point was given in the world frame.
    #[doc(hidden)]
    pub fn is_from_world(&self) -> bool {
        self.is_from_world
    }

    /// Answers with steering and acceleration in place of points. They hold until the next plan,
    /// no tracker comes between, and the vehicle's lags and limits apply.
    #[inline]
    pub fn set_controls(&mut self, steer_rad: f64, accel_mps2: f64) {
        self.controls = Some(Controls { steer_rad, accel_mps2 });
    }

    /// What [`Self::set_controls`] was given.
    #[inline]
    pub fn controls(&self) -> Option<Controls> {
        self.controls
    }

    /// Where to show this cycle's candidates and values. It is `None` unless a replay is being
    /// recorded, so work done only for show costs a benchmark nothing. The plan must not depend on it.
    #[inline]
    pub fn thinking(&mut self) -> Option<&mut Thinking> {
        self.thinking.as_deref_mut()
    }

    /// Gives [`Self::thinking`] an empty page.
    #[doc(hidden)]
    pub fn record_thinking(&mut self) {
        self.thinking = Some(Box::default());
    }

    #[doc(hidden)]
    pub fn thought(&self) -> Option<&Thinking> {
        self.thinking.as_deref()
    }

    /// A copy that leaves the thinking behind.
    #[doc(hidden)]
    pub fn without_thinking(&self) -> Self {
        Self { points: self.points.clone(), thinking: None, ..*self }
    }

    /// The points so far, in the road frame.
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

    /// Removes all points, controls and marks.
    #[inline]
    pub fn clear(&mut self) {
        self.points.clear();
        (self.is_from_world, self.controls) = (false, None);
        (self.fallback_path, self.fallback_braking) = (false, false);
        self.report_help(0, false);
    }

    /// Says why the vehicle could not follow this plan, if so.
    #[doc(hidden)]
    #[inline]
    pub fn validate(&self) -> Result<(), PlanError> {
        match (self.controls, self.points.is_empty()) {
            (None, false) => self.validate_points(),
            (Some(controls), true) => controls.validate(),
            (None, true) => Err(PlanError::new(
                "the trajectory is empty; expected at least one point, or steering and acceleration",
            )),
            (Some(_), false) => Err(PlanError::new(
                "the plan has both points and controls; expected one or the other",
            )),
        }
    }

    fn validate_points(&self) -> Result<(), PlanError> {
        const ROUNDING: f64 = 1e-3;
        let mut previous = &TrajectoryPoint { time_s: f64::MIN, s_m: f64::MIN, ..self.points[0] };
        for (index, point) in self.points.iter().enumerate() {
            let values = [point.time_s, point.s_m, point.d_m, point.speed_mps];
            let is_sane = values.iter().fold(true, |all, value| all & (value.abs() < LARGEST));
            let (fault, expected) = if !is_sane {
                ("holds NaN, an infinity or a number beyond 1e8", "four finite numbers")
            } else if point.time_s <= previous.time_s {
                ("is no later than the one before", "the time first, growing from point to point")
            } else if point.s_m < previous.s_m - ROUNDING {
                ("lies behind the one before", "a path that goes forwards along the road or stands")
            } else if point.speed_mps < -ROUNDING {
                ("has a negative speed", "zero or more, as the ego cannot reverse")
            } else {
                previous = point;
                continue;
            };
            let [time_s, s_m, d_m, speed_mps] = values;
            let origin = if self.is_from_world { ", from its x and y" } else { "" };
            return Err(PlanError::new(format!(
                "trajectory point {index} {fault} (time {time_s}, s {s_m}, d {d_m}, \
                 speed {speed_mps}{origin}); expected {expected}"
            )));
        }
        Ok(())
    }
}
