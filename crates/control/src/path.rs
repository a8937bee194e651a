//! The planned path as the vehicle sees it.

use lanebench_core::{TrackerInput, greater};

use crate::chassis::within;

/// Where the vehicle stands against the planned path.
pub struct PathView<'a> {
    input: &'a TrackerInput<'a>,
    path_d_m: f64,
    /// The length of the vehicle's line for each metre of the road's reference line.
    stretch: f64,
    /// The cosine of the path's angle to the road.
    alignment: f64,
    /// How far the vehicle is to the left of the path.
    pub offset_m: f64,
}

impl<'a> PathView<'a> {
    #[inline(always)]
    pub fn new(input: &'a TrackerInput<'a>) -> Self {
        let TrackerInput { ego, road, reference, .. } = input;
        let path = reference.path_at(ego.s_m);
        let stretch = (1.0 - road.curvature_per_m(ego.s_m) * ego.d_m).max(0.25);
        let alignment = stretch / (stretch.powi(2) + within(path.slope, 1.0).powi(2)).sqrt();
        let offset_m = (ego.d_m - path.d_m) * alignment;
        Self { input, path_d_m: path.d_m, stretch, alignment, offset_m }
    }

    /// The offset, cut to what feedback may act on. A far path is then joined at a steady
    /// lateral speed, which the tyres can take off again without overshoot.
    pub fn limited_offset_m(&self) -> f64 {
        within(self.offset_m, (2.5 * self.input.road.friction).min(0.5))
    }

    /// The path's mean direction over each of a row of stretches that starts at the vehicle,
    /// against the road's direction there. Unlike samples of curvature, means miss no kink.
    #[inline(always)]
    pub fn directions_rad<const N: usize>(&self, lengths_m: &[f64; N]) -> [f64; N] {
        let TrackerInput { ego, road, reference, .. } = self.input;
        if reference.is_level() && road.line.is_straight() {
            return [0.0; N];
        }
        let s_per_m = self.alignment / self.stretch;
        let (mut s_m, mut d_m, mut path_d_m) =
            (ego.s_m, self.path_d_m, reference.rising_offsets_m());
        let (mut rises_m, mut runs_m, mut directions_rad) = ([0.0; N], [0.0; N], [0.0; N]);
        let mut road_rad = 0.0;
        for index in 0..N {
            let step_m = lengths_m[index] * s_per_m;
            runs_m[index] = step_m;
            if !road.line.is_straight() {
                let turn_rad = road.curvature_per_m(s_m + 0.5 * step_m) * step_m;
                runs_m[index] = greater(step_m - turn_rad * d_m, 0.25 * step_m);
                directions_rad[index] = road_rad + 0.5 * turn_rad;
                road_rad += turn_rad;
            }
            s_m += step_m;
            let next_d_m = path_d_m(s_m);
            (rises_m[index], d_m) = (next_d_m - d_m, next_d_m);
        }
        // Apart from the search above, so that it is vectorised.
        for index in 0..N {
            directions_rad[index] += angle_rad(rises_m[index] / runs_m[index]);
        }
        directions_rad
    }

    /// The path's direction at the vehicle, and its curvature around `ahead_m` from there.
    pub fn direction_and_curvature(&self, ahead_m: f64) -> (f64, f64) {
        const TANGENT_M: f64 = 0.05;
        let [here, near, far] = self.directions_rad(&[TANGENT_M, ahead_m, ahead_m]);
        (here, (far - near) / ahead_m)
    }
}

/// A Padé form of the arctangent: within 0.0002 rad up to a slope of 0.5, and level beyond 1.5.
#[inline]
pub fn angle_rad(slope: f64) -> f64 {
    let slope = slope.clamp(-1.5, 1.5);
    let square = slope * slope;
    slope * (15.0 + 4.0 * square) / (15.0 + 9.0 * square)
}
