//! When to look for other paths than the one being driven.

use super::Cost;

/// A plan that has got this much worse since the last search starts a new one.
const WORSE_BY_S: f32 = 1.0;
const ROUNDING_S: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Schedule {
    next_s: f64,
    /// The least cost since the last search.
    least_s: f32,
}

impl Schedule {
    /// Whether a search is due, given the cost of going on as planned. If so, it counts as made.
    pub fn is_due(&mut self, time_s: f64, every_s: f64, cost: Cost) -> bool {
        let is_due =
            time_s >= self.next_s || cost.total_s > self.least_s + WORSE_BY_S || cost.touches;
        if is_due {
            *self = Self { next_s: time_s + every_s - ROUNDING_S, least_s: f32::MAX };
        }
        is_due
    }

    /// To be told the cost of each plan.
    pub fn note(&mut self, cost: Cost) {
        self.least_s = self.least_s.min(cost.total_s);
    }
}
