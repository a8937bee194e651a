//! The true state of a road user, the ego included.

use std::f64::consts::FRAC_PI_2;

use lanebench_core::geometry::{Outline, wrap_angle};
use lanebench_core::{Footprint, Point, Pose, Road, greater, lesser};

use crate::frame::{half_spans, stretch};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Body<'a> {
    /// A recorded vehicle is absent before its recording starts and after it ends.
    pub present: bool,
    /// Whether the ego's sensors can see it yet.
    pub revealed: bool,
    /// Whether others hid it, or its track was lost, when the sensors last looked.
    pub missed: bool,
    pub footprint: Footprint,
    /// Its exact shape in the footprint's frame, if that is not the whole footprint.
    pub outline: Option<&'a Outline>,
    pub heading_rad: f64,
    pub relative_heading_rad: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub s_m: f64,
    pub d_m: f64,
    pub s_dot_mps: f64,
    pub d_dot_mps: f64,
    pub half_span_s_m: f64,
    pub half_span_d_m: f64,
    /// The offset that other drivers expect it to move to.
    pub bound_for_d_m: f64,
}

impl Body<'_> {
    /// Whether the ego's sensors see it, if it is within their range.
    #[inline]
    pub fn is_seen(&self) -> bool {
        self.present && self.revealed && !self.missed
    }

    /// Puts it at a pose of the world, moving along its heading. `s_m` must be near already.
    pub fn place(&mut self, road: &Road, pose: Pose, speed_mps: f64) {
        let (place, station) = road.line.project_near(pose.position, self.s_m);
        self.footprint.centre = pose.position;
        self.footprint.forward = Point::unit(pose.heading_rad);
        self.heading_rad = pose.heading_rad;
        self.relative_heading_rad = wrap_angle(pose.heading_rad - station.heading_rad);
        self.speed_mps = speed_mps;
        (self.s_m, self.d_m, self.bound_for_d_m) = (place.s_m, place.d_m, place.d_m);
        let facing = self.footprint.forward.resolved(station.tangent);
        self.s_dot_mps = speed_mps * facing.x_m / stretch(station.curvature_per_m, place.d_m);
        self.d_dot_mps = speed_mps * facing.y_m;
        self.turn_spans(facing);
    }

    #[inline]
    pub fn turn_spans(&mut self, facing: Point) {
        (self.half_span_s_m, self.half_span_d_m) =
            half_spans(self.footprint.half_length_m, self.footprint.half_width_m, facing);
    }

    /// 1 if it faces towards growing s, and -1 if it faces the other way.
    #[inline]
    pub fn direction(&self) -> f64 {
        if self.relative_heading_rad.abs() > FRAC_PI_2 { -1.0 } else { 1.0 }
    }

    /// From its front to the rear of `ahead`, along the road; negative while they are side by side.
    #[inline]
    pub fn gap_to_m(&self, ahead: &Self) -> f64 {
        ahead.s_m - self.s_m - ahead.half_span_s_m - self.half_span_s_m
    }

    /// The gap along the road, whichever of the two is ahead; negative while they are side by side.
    #[inline]
    pub fn apart_m(&self, other: &Self) -> f64 {
        self.gap_to_m(other).max(other.gap_to_m(self))
    }

    /// The time in which it covers [`Self::gap_to_m`] at its speed; zero while side by side.
    #[inline]
    pub fn time_gap_s(&self, ahead: &Self) -> f64 {
        self.gap_to_m(ahead).max(0.0) / self.s_dot_mps.max(1.0)
    }

    /// Between its side and the other's, across the road; negative while they are in line.
    #[inline]
    pub fn lateral_gap_m(&self, other: &Self) -> f64 {
        (other.d_m - self.d_m).abs() - other.half_span_d_m - self.half_span_d_m
    }

    /// Whether it covers any offset between these two.
    #[inline]
    pub fn covers(&self, right_m: f64, left_m: f64) -> bool {
        self.d_m - self.half_span_d_m < left_m && self.d_m + self.half_span_d_m > right_m
    }

    /// The offsets that it covers now or on its way to `bound_for_d_m`.
    #[inline]
    pub fn claim_m(&self) -> (f64, f64) {
        let shift_m = self.bound_for_d_m - self.d_m;
        let (right_m, left_m) = (self.d_m - self.half_span_d_m, self.d_m + self.half_span_d_m);
        (right_m + lesser(shift_m, 0.0), left_m + greater(shift_m, 0.0))
    }
}
