//! In a bend the nose swings out, so the body's centre runs inside the middle of the strip it sweeps.

use lanebench_core::{Observation, Road};

use crate::outlook::sweep_m2;

/// A smaller offset than this, in the road's tightest bend, is not worth its cost.
const NEGLIGIBLE_M: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sweep {
    /// The offset for each 1/m of curvature.
    area_m2: f64,
    /// The body turns about its rear axle, so the offset trails the bend by this.
    lag_m: f64,
}

impl Sweep {
    pub fn new(observation: &Observation<'_>) -> Self {
        // At the rear axle, the side runs further inside than any corner.
        let axle_m = observation.vehicle.rear_axle_m;
        let area_m2 = sweep_m2(observation.vehicle) - 0.25 * axle_m * axle_m;
        let mut stations = observation.road.line.stations().iter();
        let matters = stations.any(|at| area_m2 * at.curvature_per_m.abs() > NEGLIGIBLE_M);
        Self { area_m2: if matters { area_m2 } else { 0.0 }, lag_m: 0.5 * axle_m }
    }

    pub fn matters(&self) -> bool {
        self.area_m2 > 0.0
    }

    /// Where the body's centre runs when the middle of its strip is at `d_m`. The offset is that of
    /// the middle of a chord, so it grows smoothly as the body enters a bend.
    pub fn centre_m(&self, road: &Road, s_m: f64, d_m: f64) -> f64 {
        let half_m = (2.0 * self.area_m2).sqrt();
        let s_m = s_m - self.lag_m;
        let [behind, here, ahead] = [-half_m, 0.0, half_m].map(|by_m| road.line.at(s_m + by_m));
        let chord = (behind.position + ahead.position) * 0.5 - here.position;
        let offset_m = here.tangent.cross(chord);
        d_m + offset_m / (1.0 - d_m * offset_m / self.area_m2).max(0.3)
    }

    /// Moves the ego's offset, slope and bend from its centre to the middle of its strip.
    #[inline]
    pub fn centre_on_strip(&self, Observation { road, ego, .. }: &mut Observation<'_>) {
        const STEP_M: f64 = 0.5;
        if self.matters() {
            let [before_m, here_m, after_m] = [-STEP_M, 0.0, STEP_M]
                .map(|by_m| self.centre_m(road, ego.s_m + by_m, ego.d_m) - ego.d_m);
            ego.d_m -= here_m;
            ego.path_slope -= (after_m - before_m) / (2.0 * STEP_M);
            ego.path_bend_per_m -= (after_m - 2.0 * here_m + before_m) / (STEP_M * STEP_M);
        }
    }
}
