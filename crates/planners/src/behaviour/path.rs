//! A shape laid on the road, from wherever the ego is to the centre of a lane.

use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{Lane, Observation, Profile, Road, greater};

use super::limits::{CREEP_MPS, grip_mps2, turning_grip_mps2};
use crate::shape::{QUINTIC_PEAK, Shape};

/// The peak offset and second derivative of a blend with unit length and starting slope.
const BULGE: f64 = 0.2;
const BEND: f64 = 3.94;

/// It is measured from its lane's centre, so it follows bends and lanes that shift.
#[derive(Clone, Debug)]
pub(super) struct Path {
    pub lane: usize,
    start_m: f64,
    /// 1 towards the left, -1 towards the right.
    side: f64,
    shape: Shape,
    /// Added to the shape over `blend_length_m`, to start in the direction that the ego has.
    blend: Polynomial,
    blend_length_m: f64,
    pub peak_curvature_per_m: f64,
}

/// A lane's centre, smoothed by a cubic B-spline where it is mapped, so as not to steer at each kink.
#[inline]
pub(crate) fn centre_line_m(lane: &Lane, s_m: f64) -> f64 {
    match (&lane.right, &lane.left) {
        (Profile::Constant(_), Profile::Constant(_)) => lane.centre_m(s_m),
        _ => smoothed_centre_m(lane, s_m),
    }
}

#[inline(never)]
fn smoothed_centre_m(lane: &Lane, s_m: f64) -> f64 {
    const SPACING_M: f64 = 8.0;
    let knot = (s_m / SPACING_M).floor();
    let after = s_m / SPACING_M - knot;
    let inner = |near: f64| 4.0 + near * near * (3.0 * near - 6.0);
    let weights = [(1.0 - after).powi(3), inner(after), inner(1.0 - after), after.powi(3)];
    let knots = [-1.0, 0.0, 1.0, 2.0].map(|step| lane.centre_m((knot + step) * SPACING_M));
    weights.iter().zip(knots).map(|(weight, centre_m)| weight * centre_m).sum::<f64>() / 6.0
}

/// The ego's offset from a lane's centre, with its derivatives along the road.
pub(super) fn ego_offset(observation: &Observation<'_>, lane: usize) -> Boundary {
    let (ego, lane) = (&observation.ego, &observation.road.lanes[lane]);
    let lane_slope =
        (centre_line_m(lane, ego.s_m + 2.0) - centre_line_m(lane, ego.s_m - 2.0)) / 4.0;
    Boundary {
        value: ego.d_m - centre_line_m(lane, ego.s_m),
        first: ego.path_slope - lane_slope,
        second: ego.path_bend_per_m,
    }
}

impl Path {
    /// Lays `shape` from `start`, an offset from the lane's centre as large as the shape's shift.
    pub fn new(observation: &Observation<'_>, lane: usize, start: Boundary, shape: Shape) -> Self {
        let side = -start.value.signum();
        let slope = start.first - side * shape.at(0.0).first;
        let blend_length_m = blend_length_m(observation, slope, side, &shape);
        let from = Boundary { value: 0.0, first: slope, second: start.second };
        Self {
            blend: Polynomial::quintic(from, Boundary::default(), blend_length_m),
            blend_length_m,
            ..Self::unblended(observation, lane, side, shape)
        }
    }

    /// Lays a shape that already starts in the right direction.
    pub fn unblended(observation: &Observation<'_>, lane: usize, side: f64, shape: Shape) -> Self {
        Self {
            lane,
            start_m: observation.ego.s_m,
            side,
            peak_curvature_per_m: shape.peak_curvature_per_m(),
            shape,
            blend: Polynomial::default(),
            blend_length_m: 0.0,
        }
    }

    /// A quintic to a lane's centre that takes `duration_s`, or longer on a slippery road.
    pub fn settling(
        observation: &Observation<'_>,
        lane: usize,
        start: Boundary,
        duration_s: f64,
    ) -> Self {
        let shift_m = start.value.abs();
        let min_s = (QUINTIC_PEAK * shift_m / (0.4 * turning_grip_mps2(observation))).sqrt();
        let length_m = observation.ego.speed_mps.max(CREEP_MPS) * duration_s.max(min_s);
        Self::new(observation, lane, start, Shape::quintic(length_m, shift_m))
    }

    pub fn end_m(&self) -> f64 {
        self.start_m + greater(self.shape.length_m(), self.blend_length_m)
    }

    /// Whether it stays within a curvature, and within its lane at the far side.
    pub fn is_drivable(&self, limit_per_m: f64) -> bool {
        const SAMPLES: usize = 12;
        const OVERSHOOT_M: f64 = 0.5;
        let blended_is_fine = |index: usize| {
            let offset =
                self.offset(self.start_m + self.blend_length_m * index as f64 / SAMPLES as f64);
            let stretch = 1.0 + offset.first * offset.first;
            offset.second.abs() <= 1.05 * limit_per_m * stretch * stretch.sqrt()
                && self.side * offset.value < OVERSHOOT_M
        };
        self.peak_curvature_per_m <= limit_per_m
            && (self.blend_length_m == 0.0 || (1..SAMPLES).all(blended_is_fine))
    }

    /// Whether it starts away from its lane, and is too long to turn before the road's edge.
    pub fn may_overrun_edge(&self, observation: &Observation<'_>) -> bool {
        let slope = self.offset(self.start_m).first;
        slope * self.side < 0.0
            && self.shape.length_m() > straightening_m(observation, slope, BULGE, BEND)
    }

    /// The offset from the lane's centre, with its derivatives.
    #[inline]
    pub fn offset(&self, s_m: f64) -> Boundary {
        let x_m = (s_m - self.start_m).max(0.0);
        let y = self.shape.at(x_m);
        let blend =
            if x_m < self.blend_length_m { self.blend.at(x_m) } else { Boundary::default() };
        Boundary {
            value: self.side * (y.value - self.shape.shift_m()) + blend.value,
            first: self.side * y.first + blend.first,
            second: self.side * y.second + blend.second,
        }
    }

    #[inline]
    pub fn d_m(&self, road: &Road, s_m: f64) -> f64 {
        let offset_m = if s_m < self.end_m() { self.offset_m(s_m) } else { 0.0 };
        centre_line_m(&road.lanes[self.lane], s_m) + offset_m
    }

    /// Kept out of line, so that [`Self::d_m`] is small enough to inline.
    #[inline(never)]
    fn offset_m(&self, s_m: f64) -> f64 {
        self.offset(s_m).value
    }
}

/// The shape's own length, unless the ego's heading would then carry it far off the shape.
fn blend_length_m(observation: &Observation<'_>, slope: f64, side: f64, shape: &Shape) -> f64 {
    let helps = slope * side > 0.0;
    let allowed_m = if helps { (0.4 * shape.shift_m()).max(0.3) } else { 0.3 };
    let speed_mps = observation.ego.speed_mps.max(CREEP_MPS);
    let turn_mps2 = (0.4 * grip_mps2(observation)).min(2.5);
    let shortest_m = speed_mps * (BEND * slope.abs() * speed_mps / turn_mps2).max(1.5);
    let length_m = shape.length_m().min(allowed_m / (BULGE * slope.abs()).max(1e-9));
    length_m.max(shortest_m).min(straightening_m(observation, slope, BULGE, BEND))
}

/// The longest curve that takes out `slope` before the ego reaches the road's edge, or else the
/// shortest that the tyres allow. At unit length and slope, the curve's offset peaks at `bulge`, and
/// its second derivative at `bend`.
pub(crate) fn straightening_m(
    observation: &Observation<'_>,
    slope: f64,
    bulge: f64,
    bend: f64,
) -> f64 {
    /// The rest of the room is left to the tracker's lag.
    const ROOM_SHARE: f64 = 0.7;
    let Observation { road, ego, vehicle, .. } = *observation;
    let beyond = ego.lane.wrapping_add_signed(slope.signum() as isize);
    if road.can_cross(ego.lane, beyond, ego.s_m) {
        return f64::MAX;
    }
    let (right_m, left_m) = road.lanes[ego.lane].edges_m(ego.s_m);
    let edge_m = if slope > 0.0 { left_m - ego.d_m } else { ego.d_m - right_m };
    let room_m = (ROOM_SHARE * (edge_m - 0.5 * vehicle.width_m)).max(0.1);
    let shortest_m = bend * slope.abs() * ego.speed_mps.powi(2) / grip_mps2(observation);
    (room_m / (bulge * slope.abs()).max(1e-9)).max(shortest_m).max(vehicle.length_m)
}
