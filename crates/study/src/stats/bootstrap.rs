//! The bootstrap over scenarios, in bounded memory.
//!
//! Up to [`MAX_BUCKETS`] scenarios are resampled one by one. Later ones each join a random bucket,
//! and whole buckets are resampled: sums of independent scenarios are independent too.

use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::{Estimate, SIGNIFICANCE};

const MAX_BUCKETS: usize = 1024;
const RESAMPLES: usize = 2000;

/// Several values for each scenario, such as every planner's score.
#[derive(Clone, Debug)]
pub struct Buckets {
    columns: usize,
    /// For each bucket, the sum of each column and then the number of scenarios.
    sums: Vec<f64>,
    dealer: Pcg64Mcg,
}

impl Buckets {
    pub fn new(columns: usize) -> Self {
        Self { columns, sums: Vec::new(), dealer: Pcg64Mcg::seed_from_u64(0) }
    }

    fn len(&self) -> usize {
        self.sums.len() / (self.columns + 1)
    }

    /// Adds a scenario, with a value for each column.
    pub fn push(&mut self, values: &[f64]) {
        assert_eq!(values.len(), self.columns);
        if self.len() < MAX_BUCKETS {
            self.sums.extend(values.iter().chain(&[1.0]));
        } else {
            // At random, since a corpus repeats its families in a cycle that a fixed rule could echo.
            let start = self.dealer.random_range(0..MAX_BUCKETS) * (self.columns + 1);
            add(&mut self.sums[start..], values);
            self.sums[start + self.columns] += 1.0;
        }
    }

    /// Every column meets the same resamples, which is what pairs them.
    pub fn resample(&self, seed: u64) -> Resamples {
        let (width, count) = (self.columns + 1, self.len());
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut drawn = || {
            let bucket = (u64::from(random.next_u32()) * count as u64) >> 32;
            &self.sums[bucket as usize * width..][..width]
        };
        let resampled = (0..RESAMPLES).map(|_| self.means((0..count).map(|_| drawn())));
        Resamples {
            resampled: resampled.collect(),
            means: self.means(self.sums.chunks(width)),
            tail: expanded_tail(count),
        }
    }

    fn means<'b>(&self, buckets: impl Iterator<Item = &'b [f64]>) -> Vec<f64> {
        let mut totals = vec![0.0; self.columns + 1];
        buckets.for_each(|bucket| add(&mut totals, bucket));
        let scenarios = totals.pop().unwrap_or_default().max(1.0);
        totals.iter_mut().for_each(|total| *total /= scenarios);
        totals
    }
}

#[inline]
fn add(totals: &mut [f64], values: &[f64]) {
    totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
}

/// The share to cut from each end. Plain percentiles are too narrow for small samples, so they are
/// moved out as far as Student's t lies beyond the normal.
fn expanded_tail(count: usize) -> f64 {
    let count = count as f64;
    StudentsT::new(0.0, 1.0, count - 1.0).map_or(0.0, |student| {
        let reach = student.inverse_cdf(SIGNIFICANCE / 2.0) * (count / (count - 1.0)).sqrt();
        Normal::standard().cdf(reach)
    })
}

/// Each column's mean in each resample. With one scenario, an interval is that one value.
#[derive(Clone, Debug)]
pub struct Resamples {
    means: Vec<f64>,
    resampled: Vec<Vec<f64>>,
    tail: f64,
}

impl Resamples {
    pub fn mean(&self, column: usize) -> Estimate {
        self.estimate(|means| means[column])
    }

    /// The mean of `first` less `second`.
    pub fn difference(&self, first: usize, second: usize) -> Estimate {
        self.estimate(|means| means[first] - means[second])
    }

    fn estimate(&self, statistic: impl Fn(&[f64]) -> f64) -> Estimate {
        let mut values: Vec<f64> = self.resampled.iter().map(|means| statistic(means)).collect();
        let cut = (self.tail * RESAMPLES as f64) as usize;
        let mut nth = |place| *values.select_nth_unstable_by(place, f64::total_cmp).1;
        Estimate { value: statistic(&self.means), low: nth(cut), high: nth(RESAMPLES - 1 - cut) }
    }
}
