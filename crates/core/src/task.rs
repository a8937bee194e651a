//! What the ego is asked to do.

use serde::{Deserialize, Serialize};

use crate::Road;
use crate::geometry::Outline;

/// A closed range of numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    /// The minimum.
    pub min: f64,
    /// The maximum.
    pub max: f64,
}

impl Interval {
    /// The numbers from `min` to `max`.
    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    /// Whether `value` lies in it, ends included.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }

    /// Halfway between its ends.
    #[inline]
    pub fn middle(self) -> f64 {
        0.5 * (self.min + self.max)
    }
}

/// A state to reach: every condition that is given must hold at one moment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goal {
    /// When, counted from the start of the episode.
    pub time_s: Interval,
    /// Where along the road the ego's centre must be.
    pub s_m: Option<Interval>,
    /// Where across the road the ego's centre must be.
    pub d_m: Option<Interval>,
    /// How fast the ego must go.
    pub speed_mps: Option<Interval>,
    /// Which way the ego must point, in the world frame.
    pub heading_rad: Option<Interval>,
    /// The exact place in the world frame. If given, it is what is tested, and `s_m` and `d_m`
    /// only bound it.
    #[doc(hidden)]
    pub area: Option<Outline>,
}

/// What the ego is asked to do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Task {
    /// The speed to keep on a free road.
    pub desired_speed_mps: f64,
    /// The lane to move to when it is safe, and to be in at the end. Leaving it on the way is allowed.
    pub target_lane: Option<usize>,
    /// When `target_lane` was commanded; zero unless that was part way through the episode.
    #[serde(default)]
    pub commanded_at_s: f64,
    /// Alternatives: reaching any one fulfils the task. If there are some, `target_lane` leads to them.
    pub goals: Vec<Goal>,
}

impl Task {
    /// Drive on at this speed, in any lane.
    #[doc(hidden)]
    pub fn cruise(desired_speed_mps: f64) -> Self {
        Self { desired_speed_mps, ..Self::default() }
    }

    /// The desired speed, held to the road's speed limit.
    #[inline]
    pub fn cruise_speed_mps(&self, road: &Road) -> f64 {
        self.desired_speed_mps.min(road.speed_limit_mps.unwrap_or(f64::MAX))
    }
}
