//! The tyres: linear at small slip, saturating on the friction circle.

use std::hint::cold_path;

use fearless_simd::{f64x2, prelude::*};

/// Below this rolling speed the slip angle loses its meaning, and the tyre acts as a stiff damper.
const CREEP_MPS: f64 = 0.05;
/// Below this, [`inverse_fourth_root`] is exact to rounding. It is a quarter of the grip.
const SERIES_REACH: f64 = 0.004;

/// A value for the front axle and one for the rear, which are worked on at once.
pub(crate) type Pair<S> = f64x2<S>;

pub(crate) struct Axles<S: Simd> {
    pub stiffness_n_per_rad: Pair<S>,
    /// The friction coefficient times the axle's load.
    pub grip_n: Pair<S>,
    /// The share of the grip that it can use sideways.
    pub side_grip_share: Pair<S>,
    pub rolling_mps: Pair<S>,
    pub sliding_mps: Pair<S>,
    /// The drive or brake force asked of it, at most `grip_n` in size.
    pub demand_n: Pair<S>,
}

pub(crate) struct Forces<S: Simd> {
    pub along_n: Pair<S>,
    /// The side force is minus this times the sliding speed. In that form it can be integrated
    /// implicitly, which keeps the model stable down to standstill.
    pub damping_ns_per_m: Pair<S>,
}

impl<S: Simd> Axles<S> {
    #[inline(always)]
    pub fn forces(&self) -> Forces<S> {
        let damping_ns_per_m = self.damping_ns_per_m();
        let side_n = damping_ns_per_m * self.sliding_mps;
        let total_squared = self.demand_n * self.demand_n + side_n * side_n;
        if total_squared.simd_le(self.grip_n * self.grip_n).all_true() {
            return Forces { along_n: self.demand_n, damping_ns_per_m };
        }
        // Or the compiler works out the root before the test, and every step waits for it.
        cold_path();
        let scale = (self.grip_n / total_squared.sqrt()).min_precise(1.0);
        Forces { along_n: self.demand_n * scale, damping_ns_per_m: damping_ns_per_m * scale }
    }

    /// With x the linear force over the grip, this gives the side force x / (1 + x⁴)^¼.
    #[inline(always)]
    fn damping_ns_per_m(&self) -> Pair<S> {
        let side_grip_n = self.grip_n * self.side_grip_share;
        let scale = self.stiffness_n_per_rad * side_grip_n;
        let (linear, creeping) =
            (self.stiffness_n_per_rad * self.sliding_mps, side_grip_n * CREEP_MPS);
        let rolling = side_grip_n * self.rolling_mps.abs();
        let per_rolling = rolling.recip();
        let excess = fourth(linear * per_rolling) + fourth(creeping * per_rolling);
        if excess.simd_lt(SERIES_REACH).all_true() {
            // Each step waits for this result, and the series is there sooner than two roots.
            return scale * per_rolling * inverse_fourth_root(excess);
        }
        cold_path();
        scale / (fourth(rolling) + fourth(creeping) + fourth(linear)).sqrt().sqrt()
    }
}

#[inline(always)]
fn fourth<S: Simd>(value: Pair<S>) -> Pair<S> {
    (value * value) * (value * value)
}

/// (1 + `excess`)^−¼, by the binomial series.
#[inline(always)]
fn inverse_fourth_root<S: Simd>(excess: Pair<S>) -> Pair<S> {
    let square = excess * excess;
    (excess * -0.25 + 1.0)
        + square * (excess * (-15.0 / 128.0) + 5.0 / 32.0)
        + square * square * (excess * (-663.0 / 8192.0) + 195.0 / 2048.0)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_side_force_is_the_formulas_to_rounding_at_any_speed_and_slip() {
        let (stiffness_n_per_rad, grip_n) = (9e4, 7e3);
        for rolling_mps in [-20.0_f64, 0.0, 0.1, 0.3, 5.0, 40.0] {
            for sliding_mps in (0..200).map(|step| 1e-5 * 1.07_f64.powi(step)) {
                let damping_ns_per_m = dispatch!(Level::new(), simd => {
                    let both = |value: f64| Pair::splat(simd, value);
                    let axles = Axles {
                        stiffness_n_per_rad: both(stiffness_n_per_rad),
                        grip_n: both(grip_n),
                        side_grip_share: both(1.0),
                        rolling_mps: both(rolling_mps),
                        sliding_mps: both(sliding_mps),
                        demand_n: both(0.0),
                    };
                    axles.forces().damping_ns_per_m[0]
                });
                let slip_rad = sliding_mps / (rolling_mps.powi(4) + CREEP_MPS.powi(4)).powf(0.25);
                let linear = stiffness_n_per_rad * slip_rad / grip_n;
                let expected_n = grip_n * linear / (1.0 + linear.powi(4)).powf(0.25);
                let ratio = damping_ns_per_m * sliding_mps / expected_n;
                assert!((ratio - 1.0).abs() < 3e-15, "{ratio} at {rolling_mps}, {sliding_mps}");
            }
        }
    }
}
