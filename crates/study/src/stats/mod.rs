//! Statistics. Planners meet the same scenarios, so they are compared by paired differences.
//!
//! Everything here takes its data as a stream, in bounded memory, and is repeatable from a seed.

mod bootstrap;
mod exact;
mod histogram;
mod sample;

pub use bootstrap::{Buckets, Resamples};
pub use exact::{Test, discordant_p, discordant_p_of_rise, holm, sign_test_p, wilson};
pub use histogram::Histogram;
pub use sample::{Difference, Moments, Sample, mean, paired_difference};
use serde::Serialize;

/// Intervals leave this chance outside, and a corrected p-value below it counts as significant.
pub const SIGNIFICANCE: f64 = 0.05;

/// A value with its 95% interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}
