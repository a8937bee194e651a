//! The ego's state within a rollout.

use lanebench_core::curve::Boundary;

use crate::prediction::Waypoint;

/// The ego at the end of a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ego {
    pub s_m: f64,
    pub speed_mps: f64,
    /// The longitudinal acceleration through that step.
    pub accel_mps2: f64,
    /// Its offset from the reference line, with derivatives by s.
    pub path: Boundary,
    pub half_length_m: f64,
}

impl Ego {
    /// The lateral acceleration of its path, without that of the road's bend.
    #[inline]
    pub fn lateral_accel_mps2(&self) -> f64 {
        self.speed_mps * self.speed_mps * self.path.second
    }

    pub fn waypoint(&self, time_s: f64) -> Waypoint {
        let Self { s_m, speed_mps, path, .. } = *self;
        Waypoint { time_s, s_m, d_m: path.value, speed_mps, slope: path.first }
    }
}

/// The distance covered and the speed reached under a steady acceleration, with no reversing.
#[inline]
pub(super) fn travel(speed_mps: f64, accel_mps2: f64, duration_s: f64) -> (f64, f64) {
    let next_mps = speed_mps + accel_mps2 * duration_s;
    if next_mps < 0.0 {
        return (-0.5 * speed_mps * speed_mps / accel_mps2, 0.0);
    }
    (0.5 * (speed_mps + next_mps) * duration_s, next_mps)
}
