//! A smoothing spline over time. It takes the noise out of samples at any spacing, has a continuous
//! acceleration, and is small enough to be the form in which tracks are stored.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

const KNOT_SPACING_S: f64 = 0.5;
/// A slight penalty on acceleration, without which a few noisy samples would give a steep parabola.
const ACCEL_PENALTY_S4: f64 = 0.003;

/// The control points of a uniform cubic B-spline that starts at time zero; at least four.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spline(Vec<f32>);

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub place_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
}

impl Spline {
    /// Least squares with a penalty on jerk (Eilers and Marx, 1996), which halves a wave of
    /// `cutoff_hz` and keeps slower ones. There must be two or more different times, in order.
    pub fn fit(times_s: &[f64], places_m: &[f64], cutoff_hz: f64) -> Self {
        let (first_s, last_s) = (times_s[0], times_s[times_s.len() - 1]);
        let count = ((last_s / KNOT_SPACING_S - 1e-3).ceil() as usize).max(1) + 3;
        let mut system = Banded { rows: vec![[0.0; 4]; count], right: vec![0.0; count] };
        let weight_s = (last_s - first_s) / (times_s.len() - 1) as f64;
        for (&time_s, &place_m) in times_s.iter().zip(places_m) {
            let (first, u) = segment(time_s, count);
            system.add(first, &basis(u), place_m - places_m[0], weight_s);
        }
        let jerk_weight = (TAU * cutoff_hz).powi(-6) / KNOT_SPACING_S.powi(5);
        for first in 0..count - 3 {
            system.add(first, &[-1.0, 3.0, -3.0, 1.0], 0.0, jerk_weight);
        }
        for first in 0..count - 2 {
            system.add(first, &[1.0, -2.0, 1.0], 0.0, ACCEL_PENALTY_S4 / KNOT_SPACING_S.powi(3));
        }
        Self(system.solve().iter().map(|point_m| (point_m + places_m[0]) as f32).collect())
    }

    /// The nearest spline that never goes back, by pooling control points that do. Smoothing
    /// overshoots where a vehicle stops.
    pub fn never_falling(self) -> Self {
        let mut pools: Vec<(f64, usize)> = Vec::new();
        for &point in &self.0 {
            let (mut sum, mut count) = (f64::from(point), 1);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > sum / count as f64)
            {
                (sum, count) = (sum + last.0, count + last.1);
            }
            pools.push((sum, count));
        }
        let points =
            |&(sum, count): &(f64, usize)| std::iter::repeat_n((sum / count as f64) as f32, count);
        Self(pools.iter().flat_map(points).collect())
    }

    /// Whether a stored one can be evaluated up to this time.
    pub fn covers(&self, time_s: f64) -> bool {
        self.0.len() >= 4
            && time_s <= (self.0.len() - 2) as f64 * KNOT_SPACING_S
            && self.0.iter().all(|point| point.is_finite())
    }

    #[inline]
    pub fn at(&self, time_s: f64) -> Motion {
        let (first, u) = segment(time_s, self.0.len());
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| f64::from(self.0[first + index]));
        let (slope, bend, twist) = (0.5 * (c - a), a - 2.0 * b + c, d - a + 3.0 * (b - c));
        Motion {
            place_m: b + bend / 6.0 + u * (slope + u * (0.5 * bend + u * twist / 6.0)),
            speed_mps: (slope + u * (bend + 0.5 * u * twist)) / KNOT_SPACING_S,
            accel_mps2: (bend + u * twist) / (KNOT_SPACING_S * KNOT_SPACING_S),
        }
    }
}

/// The first of the four control points that shape this time, and the share of their segment.
#[inline]
fn segment(time_s: f64, count: usize) -> (usize, f64) {
    let knots = time_s / KNOT_SPACING_S;
    let first = (knots as usize).min(count - 4);
    (first, knots - first as f64)
}

fn basis(u: f64) -> [f64; 4] {
    let inner = |u: f64| 4.0 + u * u * (3.0 * u - 6.0);
    [(1.0 - u).powi(3), inner(u), inner(1.0 - u), u.powi(3)].map(|weight| weight / 6.0)
}

/// Normal equations. Each row holds the diagonal and the three entries to its right.
struct Banded {
    rows: Vec<[f64; 4]>,
    right: Vec<f64>,
}

impl Banded {
    /// Asks that `factors` times the unknowns from `first` on give `target`.
    fn add(&mut self, first: usize, factors: &[f64], target: f64, weight: f64) {
        for (row, factor) in factors.iter().enumerate() {
            self.right[first + row] += weight * factor * target;
            for (entry, other) in self.rows[first + row].iter_mut().zip(&factors[row..]) {
                *entry += weight * factor * other;
            }
        }
    }

    /// Gaussian elimination, which needs no pivots as the matrix is positive definite.
    fn solve(self) -> Vec<f64> {
        let Self { mut rows, right: mut values } = self;
        let count = rows.len();
        for row in 0..count {
            let pivot = rows[row];
            for below in 1..4.min(count - row) {
                let factor = pivot[below] / pivot[0];
                values[row + below] -= factor * values[row];
                for (entry, above) in rows[row + below].iter_mut().zip(&pivot[below..]) {
                    *entry -= factor * above;
                }
            }
        }
        for row in (0..count).rev() {
            let known: f64 =
                rows[row][1..].iter().zip(&values[row + 1..]).map(|(a, x)| a * x).sum();
            values[row] = (values[row] - known) / rows[row][0];
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The filter's gain is 1 / (1 + 0.003 w⁴ + (w / w₀)⁶), whatever the rate of the samples.
    #[test]
    fn waves_pass_as_the_penalty_says() {
        for (rate_hz, wave_hz, gain) in
            [(10, 0.1, 0.998), (2, 0.1, 0.998), (25, 0.3, 0.49), (10, 0.8, 0.003)]
        {
            let times_s: Vec<f64> =
                (0..=60 * rate_hz).map(|i| f64::from(i) / f64::from(rate_hz)).collect();
            let places_m: Vec<f64> =
                times_s.iter().map(|t| 20.0 * t + (TAU * wave_hz * t).sin()).collect();
            let spline = Spline::fit(&times_s, &places_m, 0.3);
            let middle_s = (2000..4000).map(|step| 0.01 * f64::from(step));
            let left_m =
                middle_s.map(|t| (spline.at(t).place_m - 20.0 * t).abs()).fold(0.0, f64::max);
            assert!((left_m - gain).abs() < 0.04, "{wave_hz} Hz at {rate_hz} Hz: {left_m}");
        }
    }

    #[test]
    fn a_vehicle_that_stops_does_not_roll_back() {
        let times_s: Vec<f64> = (0..=100).map(|step| 0.1 * f64::from(step)).collect();
        let places_m: Vec<f64> =
            times_s.iter().map(|t| -2.0 * (4.0 - t.min(4.0)).powi(2)).collect();
        let slowest_mps =
            |spline: &Spline| times_s.iter().map(|&t| spline.at(t).speed_mps).fold(0.0, f64::min);
        let spline = Spline::fit(&times_s, &places_m, 0.3);
        assert!((spline.at(1.0).accel_mps2 + 4.0).abs() < 0.4);
        assert!(slowest_mps(&spline) < -0.05);
        assert!(slowest_mps(&spline.never_falling()) > -1e-9);
    }
}
