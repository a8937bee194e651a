//! The shapes of the cost terms that `frenet` and `rollout` share.

use lanebench_core::greater;

/// How bad a gap below `safe_m` is. It rises from zero, and steeply where small errors mean contact.
#[inline]
pub(crate) fn gap_penalty(gap_m: f64, safe_m: f64) -> f64 {
    let shortfall = 1.0 - gap_m / safe_m;
    shortfall * (0.45 + 0.3 * shortfall) + 3.0 * shortfall.powi(6)
}

#[inline]
pub(crate) fn positive(value: f64) -> f64 {
    greater(value, 0.0)
}
