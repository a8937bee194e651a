//! Huang's potential fields: the road's (eq. 1), and an oval for each obstacle (eqs. 2 and 4).

use std::f64::consts::PI;

use fearless_simd::{f32x16, prelude::*};
use lanebench_core::{OtherVehicle, Point, Road, parameters};

/// The paper's P_C: an oval ends where its bell has fallen to this share of the peak.
const CUT_OFF: f64 = 1e-4;
/// The same in standard deviations, √(−2 ln P_C), rounded up.
pub(super) const REACH: f64 = 4.3;

parameters! {
    pub struct FieldParams {
        /// α1, the gain of the road's field beyond the outer lanes' centres.
        road_edge_gain = 0.5, "", 0.05..=20.0, log;
        /// α2, the height of the ridge between two lanes; more means fewer lane changes.
        lane_line_gain = 0.5, "", 0.05..=20.0, log;
        /// β, the height of an obstacle's oval.
        obstacle_gain = 60.0, "", 3.0..=600.0, log;
        /// γ1, an oval's standard deviation across the road.
        oval_width_m = 1.0, "m", 0.4..=2.5, log;
        /// γ2, an oval's standard deviation along the road; more reacts earlier.
        oval_length_m = 9.0, "m", 4.0..=40.0, log;
    }
}

/// A value at each of the places at which an edge's field is read.
pub(super) type Samples<S> = f32x16<S>;

/// exp(−r²/2), good to 1e-5; beyond its reach it stays level, below the cut-off. The network reads
/// it hundreds of times a cycle, and in this form all at once: a short series, to the power of 16.
#[inline(always)]
pub(super) fn quick_bells<S: Simd>(deviations: Samples<S>) -> Samples<S> {
    let x = (deviations * deviations).min((REACH * REACH) as f32) * (1.0 / 32.0);
    let series = ((x * (-1.0 / 120.0) + 1.0 / 24.0) * x - 1.0 / 6.0) * x + 0.5;
    let mut bells = (series * x - 1.0) * x + 1.0;
    for _ in 0..4 {
        bells = bells * bells;
    }
    bells
}

/// The centre of an obstacle's field, in the road frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Oval {
    pub s_m: f64,
    pub d_m: f64,
}

impl Oval {
    /// Eqs. 4 and 5, signed as the text describes them: a slower vehicle's oval moves back.
    #[inline]
    pub fn biased(other: &OtherVehicle, ego_speed_mps: f64, bias_s: f64) -> Self {
        Self { s_m: other.s_m + bias_s * (other.s_dot_mps - ego_speed_mps), d_m: other.d_m }
    }
}

/// Where a place lies in the road's field.
enum Across {
    /// Between two lanes' centres, this share of the way from the right one.
    Between { share: f64, spacing_m: f64 },
    /// This far to the left of the nearest lane's centre, with no lane beyond it.
    Outside { offset_m: f64 },
}

impl Across {
    fn at(road: &Road, s_m: f64, d_m: f64) -> Self {
        let lane = road.lane_at(s_m, d_m);
        let centre_m = road.lanes[lane].centre_m(s_m);
        let neighbour = if d_m >= centre_m { lane + 1 } else { lane.wrapping_sub(1) };
        if !road.can_cross(lane, neighbour, s_m) {
            return Self::Outside { offset_m: d_m - centre_m };
        }
        let other_m = road.lanes[neighbour].centre_m(s_m);
        let spacing_m = (other_m - centre_m).abs().max(f64::EPSILON);
        Self::Between { share: (d_m - centre_m.min(other_m)) / spacing_m, spacing_m }
    }
}

impl FieldParams {
    /// Eq. 6: the road's field and every oval's.
    pub fn potential(&self, road: &Road, ovals: &[Oval], s_m: f64, d_m: f64) -> f64 {
        let of_road = match Across::at(road, s_m, d_m) {
            Across::Between { share, .. } => self.ridge(share),
            Across::Outside { offset_m } => self.road_edge_gain * offset_m.abs().exp_m1(),
        };
        let heights = ovals.iter().map(|oval| self.oval_height(self.bell(oval, s_m, d_m)));
        of_road + heights.sum::<f64>()
    }

    /// Adds an oval's field to `heights`, which are at these offsets across the road at `s_m`.
    pub(super) fn add_oval(&self, oval: &Oval, s_m: f64, offsets_m: &[f64], heights: &mut [f64]) {
        if (s_m - oval.s_m).abs() < REACH * self.oval_length_m {
            for (height, &d_m) in heights.iter_mut().zip(offsets_m) {
                *height += self.oval_height(self.bell(oval, s_m, d_m));
            }
        }
    }

    /// The road's field `share` of the way from one lane's centre to the next.
    pub(super) fn ridge(&self, share: f64) -> f64 {
        self.lane_line_gain * (PI * share).sin()
    }

    /// Eq. 2 from the value of its exponential, held at zero beyond the cut-off.
    #[inline]
    fn oval_height(&self, bell: f64) -> f64 {
        self.obstacle_gain * (bell - CUT_OFF).max(0.0)
    }

    /// The mean of eq. 2 over places whose exponentials are the products of these bells.
    #[inline(always)]
    pub(super) fn mean_oval_height<S: Simd>(&self, along: Samples<S>, across: Samples<S>) -> f64 {
        let heights = (along * across - CUT_OFF as f32).max(0.0);
        self.obstacle_gain / Samples::<S>::LEN as f64 * f64::from(heights.reduce_sum())
    }

    /// How the road's field rises to the left. Eq. 1 has a crease along each lane's centre, on
    /// which a descent in finite steps would chatter, so the slope fades within `crease_m` of it.
    pub(crate) fn road_slope(&self, road: &Road, s_m: f64, d_m: f64, crease_m: f64) -> f64 {
        let (slope, from_centre_m) = match Across::at(road, s_m, d_m) {
            Across::Between { share, spacing_m } => (
                self.lane_line_gain * PI / spacing_m * (PI * share).cos(),
                share.min(1.0 - share) * spacing_m,
            ),
            Across::Outside { offset_m } => {
                (self.road_edge_gain * offset_m.abs().exp().copysign(offset_m), offset_m.abs())
            }
        };
        slope * (from_centre_m / crease_m).min(1.0)
    }

    /// The gradient of one oval, along and across the road.
    #[inline]
    pub(crate) fn oval_gradient(&self, oval: &Oval, s_m: f64, d_m: f64) -> Point {
        let outwards = Point::new(
            (s_m - oval.s_m) / self.oval_length_m.powi(2),
            (d_m - oval.d_m) / self.oval_width_m.powi(2),
        );
        outwards * -self.oval_height(self.bell(oval, s_m, d_m))
    }

    #[inline]
    fn bell(&self, oval: &Oval, s_m: f64, d_m: f64) -> f64 {
        let along = (s_m - oval.s_m) / self.oval_length_m;
        let across = (d_m - oval.d_m) / self.oval_width_m;
        let square = along * along + across * across;
        if square > REACH * REACH { 0.0 } else { (-0.5 * square).exp() }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use lanebench_core::ReferenceLine;

    use super::*;

    #[test]
    fn the_field_has_the_values_of_equations_1_and_2() {
        let road = Road::uniform(ReferenceLine::straight(), 3, 4.0);
        let oval = [Oval { s_m: 50.0, d_m: 0.0 }];
        let e = std::f64::consts::E;
        let cases = [
            ((0.0, 0.0), 0.0),
            ((0.0, 2.0), 0.5),
            ((0.0, 5.0), 0.5 * 0.5_f64.sqrt()),
            ((0.0, -1.0), 0.5 * (e - 1.0)),
            ((0.0, 10.0), 0.5 * (e * e - 1.0)),
            ((50.0, 0.0), 60.0 * 0.9999),
            ((59.0, -1.0), 60.0 * (1.0 / e - 1e-4) + 0.5 * (e - 1.0)),
        ];
        for ((s_m, d_m), expected) in cases {
            let found = FieldParams::default().potential(&road, &oval, s_m, d_m);
            assert!((found - expected).abs() < 1e-9, "{found} at ({s_m}, {d_m}), not {expected}");
        }
    }

    #[test]
    fn the_quick_bell_is_within_1e_5_of_the_exponential_and_ends_below_the_cut_off() {
        let quick_bell = |deviations: f32| dispatch!(Level::new(), simd => quick_bells(Samples::splat(simd, deviations))[0]);
        for deviations in (-430..=430).map(|step| f64::from(step) / 100.0) {
            let error =
                f64::from(quick_bell(deviations as f32)) - (-0.5 * deviations.powi(2)).exp();
            assert!(error.abs() < 1e-5, "off by {error} at {deviations}");
        }
        assert!(f64::from(quick_bell(1e30)) < CUT_OFF);
    }

    #[test]
    fn gradients_match_differences_of_the_potential() {
        let road = Road::uniform(ReferenceLine::straight(), 2, 3.5);
        let (field, oval) = (FieldParams::default(), Oval { s_m: 20.0, d_m: 0.3 });
        let at = |s_m, d_m| field.potential(&road, &[oval], s_m, d_m);
        for (s_m, d_m) in [(10.0, -1.0), (25.0, 1.2), (18.0, 2.6), (22.0, 4.1)] {
            let gradient = field.oval_gradient(&oval, s_m, d_m);
            let across = gradient.y_m + field.road_slope(&road, s_m, d_m, 0.1);
            let expected_along = (at(s_m + 1e-5, d_m) - at(s_m - 1e-5, d_m)) / 2e-5;
            let expected_across = (at(s_m, d_m + 1e-5) - at(s_m, d_m - 1e-5)) / 2e-5;
            // The gradient fades to zero at the cut-off, and so is short by up to β·P_C·reach.
            assert!((gradient.x_m - expected_along).abs() < 0.03, "along at ({s_m}, {d_m})");
            assert!((across - expected_across).abs() < 0.03, "across at ({s_m}, {d_m})");
        }
    }

    #[test]
    fn a_slower_vehicles_oval_moves_towards_the_ego() {
        let mut other = OtherVehicle::default();
        (other.s_m, other.s_dot_mps) = (40.0, 5.0);
        assert_eq!(Oval::biased(&other, 15.0, 0.8).s_m, 32.0);
    }
}
