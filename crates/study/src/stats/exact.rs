//! Intervals and tests for counts, and the correction for making many tests.

use serde::Serialize;
use statrs::distribution::{Binomial, DiscreteCDF};
use statrs::function::beta::checked_beta_reg;

use super::{Estimate, SIGNIFICANCE};

/// The normal distribution's 97.5th percentile.
const Z_95: f64 = 1.959_963_984_540_054;

/// A rate with Wilson's 95% interval. With no trials, the interval is all of 0 to 1.
pub fn wilson(events: u64, trials: u64) -> Estimate {
    if trials == 0 {
        return Estimate { value: 0.0, low: 0.0, high: 1.0 };
    }
    let (hits, count, z_squared) = (events as f64, trials as f64, Z_95 * Z_95);
    let centre = (hits + z_squared / 2.0) / (count + z_squared);
    let reach =
        Z_95 * (hits * (count - hits) / count + z_squared / 4.0).sqrt() / (count + z_squared);
    Estimate {
        value: hits / count,
        low: if events == 0 { 0.0 } else { centre - reach },
        high: if events == trials { 1.0 } else { centre + reach },
    }
}

/// McNemar's exact two-sided test, from the scenarios in which only one of two had the event.
pub fn discordant_p(only_first: u64, only_second: u64) -> f64 {
    (2.0 * discordant_p_of_rise(only_first.min(only_second), only_first.max(only_second))).min(1.0)
}

/// The one-sided form of [`discordant_p`]: small when the event is more common after than before.
pub fn discordant_p_of_rise(only_before: u64, only_after: u64) -> f64 {
    Binomial::new(0.5, only_before + only_after).map_or(1.0, |tosses| tosses.cdf(only_before))
}

/// The chance of `more` or more events of one kind beside `fewer` of another that is as likely.
///
/// `prior` is the number of events that each kind is granted beforehand. With 1, this is the exact
/// sign test; with less, a few events that all agree weigh more.
pub fn sign_test_p(more: u64, fewer: u64, prior: f64) -> f64 {
    checked_beta_reg(more as f64, fewer as f64 + prior, 0.5).unwrap_or(1.0)
}

/// Holm's adjusted p-values, in the order given.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![1.0; p_values.len()];
    let mut highest = 0.0_f64;
    for (place, index) in order.into_iter().enumerate() {
        highest = highest.max((p_values.len() - place) as f64 * p_values[index]);
        adjusted[index] = highest.min(1.0);
    }
    adjusted
}

/// One of several significance tests that are corrected together.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Test {
    pub p_value: f64,
    /// Corrected by Holm's method.
    pub p_holm: f64,
    pub is_significant: bool,
}

impl Test {
    pub fn uncorrected(p_value: f64) -> Self {
        Self { p_value, p_holm: 1.0, is_significant: false }
    }

    pub fn correct(tests: Vec<&mut Self>) {
        let adjusted = holm(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
        for (test, p_holm) in tests.into_iter().zip(adjusted) {
            (test.p_holm, test.is_significant) = (p_holm, p_holm < SIGNIFICANCE);
        }
    }
}
