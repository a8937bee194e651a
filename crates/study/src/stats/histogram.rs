//! Percentiles of a stream.

use std::collections::BTreeMap;

/// Keeps 8 bits of a float's mantissa, so a percentile is good to 0.2%.
const SHIFT: u32 = f32::MANTISSA_DIGITS - 1 - 8;
/// Anything less counts as zero, which bounds the number of buckets.
const MIN_VALUE: f64 = 1e-3;

/// Counts of values that are not negative.
#[derive(Clone, Debug, Default)]
pub struct Histogram(BTreeMap<u32, u64>);

impl Extend<f64> for Histogram {
    fn extend<Values: IntoIterator<Item = f64>>(&mut self, values: Values) {
        for value in values {
            let bits = if value >= MIN_VALUE { (value as f32).to_bits() } else { 0 };
            *self.0.entry((bits + (1 << (SHIFT - 1))) >> SHIFT).or_default() += 1;
        }
    }
}

impl Histogram {
    /// The smallest value that this share of them stays within; NaN if there are none.
    pub fn quantile(&self, share: f64) -> f64 {
        let wanted = (share * self.0.values().sum::<u64>() as f64).ceil() as u64;
        let mut seen = 0;
        let bucket = self.0.iter().find(|&(_, count)| {
            seen += count;
            seen >= wanted
        });
        bucket.map_or(f64::NAN, |(bucket, _)| f32::from_bits(bucket << SHIFT).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_good_to_a_fifth_of_a_percent() {
        let mut histogram = Histogram::default();
        assert!(histogram.quantile(0.5).is_nan());
        histogram.extend((-99..=900).map(|step| f64::from(step.max(0)) * 0.013));
        for (share, expected) in [(0.05, 0.0), (0.25, 1.95), (0.5, 5.2), (1.0, 11.7)] {
            assert!((histogram.quantile(share) - expected).abs() <= 0.002 * expected, "{share}");
        }
    }
}
