//! The mean of one value for each scenario, most often a difference between two planners.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{Buckets, Estimate};

/// Zero if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    sum / f64::max(count, 1.0)
}

/// A running mean and variance, and the t-test on them.
///
/// P-values are not counted from resamples, as a few thousand of those cannot reach the small
/// values that a correction for hundreds of tests asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    count: u64,
    nonzero: u64,
    mean: f64,
    squared_deviations: f64,
}

impl Moments {
    #[inline]
    pub fn push(&mut self, value: f64) {
        self.count += 1;
        self.nonzero += u64::from(value != 0.0);
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squared_deviations += step * (value - self.mean);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn nonzero(&self) -> u64 {
        self.nonzero
    }

    /// Zero if there are no values.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Of the mean. Zero with fewer than two values.
    pub fn standard_error(&self) -> f64 {
        let count = self.count.max(2) as f64;
        (self.squared_deviations / (count - 1.0) / count).sqrt()
    }

    /// Two-sided: small when the true mean is not zero.
    pub fn p_value(&self) -> f64 {
        (2.0 * self.p_below(0.0).min(self.p_above(0.0))).min(1.0)
    }

    /// One-sided: small when the true mean is above `threshold`.
    pub fn p_above(&self, threshold: f64) -> f64 {
        Self { mean: -self.mean, ..*self }.p_below(-threshold)
    }

    /// One-sided: small when the true mean is below `threshold`.
    pub fn p_below(&self, threshold: f64) -> f64 {
        let count = self.count as f64;
        let Ok(student) = StudentsT::new(0.0, 1.0, count - 1.0) else { return 1.0 };
        let standard_error = self.standard_error();
        let p_value = if standard_error > 0.0 {
            student.cdf((self.mean - threshold) / standard_error)
        } else {
            f64::from(self.mean >= threshold)
        };
        // With few values the t-test is overconfident, so p is held to that of a sign test.
        let signs = if threshold > 0.0 { self.count } else { self.nonzero };
        p_value.max(0.5_f64.powf(signs as f64))
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<Values: IntoIterator<Item = f64>>(values: Values) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.push(value));
        moments
    }
}

/// [`Moments`] with a bootstrap interval. It takes 16 kB at most.
#[derive(Clone, Debug)]
pub struct Sample {
    moments: Moments,
    buckets: Buckets,
}

impl Default for Sample {
    fn default() -> Self {
        Self { moments: Moments::default(), buckets: Buckets::new(1) }
    }
}

impl Sample {
    pub fn push(&mut self, value: f64) {
        self.moments.push(value);
        self.buckets.push(&[value]);
    }

    pub fn moments(&self) -> &Moments {
        &self.moments
    }

    /// The mean with its interval, which takes some milliseconds.
    pub fn estimate(&self, seed: u64) -> Estimate {
        self.buckets.resample(seed).mean(0)
    }
}

impl FromIterator<f64> for Sample {
    fn from_iter<Values: IntoIterator<Item = f64>>(values: Values) -> Self {
        let mut sample = Self::default();
        values.into_iter().for_each(|value| sample.push(value));
        sample
    }
}

/// A mean difference with its 95% interval and its two-sided p-value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Difference {
    pub mean: Estimate,
    pub p_value: f64,
}

/// `first` less `second`, which hold the same scenarios in the same order.
pub fn paired_difference(first: &[f64], second: &[f64], seed: u64) -> Difference {
    assert_eq!(first.len(), second.len(), "paired values come in pairs");
    let sample: Sample = first.iter().zip(second).map(|(first, second)| first - second).collect();
    Difference { mean: sample.estimate(seed), p_value: sample.moments.p_value() }
}
