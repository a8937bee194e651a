//! Speed limits and friction along the road.

use serde::{Deserialize, Serialize};

use super::Road;

/// A value that holds from a place on the road until the next change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change<T> {
    /// Where it takes effect.
    pub start_m: f64,
    /// The new value.
    pub value: T,
}

#[inline]
fn value_at<T: Copy>(changes: &[Change<T>], s_m: f64, before_first: T) -> T {
    if changes.is_empty() {
        return before_first;
    }
    let passed = changes.partition_point(|change| change.start_m <= s_m);
    changes[..passed].last().map_or(before_first, |change| change.value)
}

impl Road {
    /// The friction coefficient at a place.
    #[inline]
    pub fn friction_at(&self, s_m: f64) -> f64 {
        value_at(&self.frictions, s_m, self.friction)
    }

    /// The speed limit at a place, if there is one. It holds in both directions.
    #[inline]
    pub fn speed_limit_at_mps(&self, s_m: f64) -> Option<f64> {
        value_at(&self.speed_limits, s_m, self.speed_limit_mps)
    }

    /// The highest speed at `s_m` that is within the limit there, and from which braking at
    /// `brake_mps2` meets every limit ahead. It is `None` if no limit applies.
    pub fn approach_speed_mps(&self, s_m: f64, brake_mps2: f64) -> Option<f64> {
        let ahead = self.speed_limits.iter().filter(|change| change.start_m > s_m);
        ahead
            .filter_map(|change| {
                Some((change.value?.powi(2) + 2.0 * brake_mps2 * (change.start_m - s_m)).sqrt())
            })
            .chain(self.speed_limit_at_mps(s_m))
            .reduce(f64::min)
    }

    /// Multiplies the friction everywhere.
    #[doc(hidden)]
    pub fn scale_friction(&mut self, factor: f64) {
        self.friction *= factor;
        self.frictions.iter_mut().for_each(|change| change.value *= factor);
    }
}
