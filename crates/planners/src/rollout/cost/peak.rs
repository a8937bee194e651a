//! Costs that count once, at their peak.

use crate::prediction::positive;

/// Raises `worst` to `value` if that is more, and returns by how much.
#[inline]
pub(super) fn raise(worst: &mut f64, value: f64) -> f64 {
    let rise = positive(value - *worst);
    *worst += rise;
    rise
}
