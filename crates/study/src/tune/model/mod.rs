//! What all episodes so far say of each parameter: an additive model of the gain over the start.
//!
//! Only differences between episodes of one scenario go into it, so a scenario's own difficulty
//! drops out. Older generations count less, as parameters act together and the search moves on.

mod families;
mod fit;
mod terms;

use std::sync::Arc;

pub use families::Families;
use fit::Fit;
use nalgebra::{DMatrix, DVector};
pub use terms::Terms;

use crate::stats::mean;

/// How large the effects of rare, large differences are expected to be, beside the others.
const JUMP_SIZE: f64 = 0.35;
/// Jumps come a few to a scenario and have long tails, so they are less sure than their number says.
const JUMP_DISCOUNT: f64 = 1.7;

/// A few candidates on one scenario.
pub struct Heat {
    pub candidates: Vec<usize>,
    /// `None` for a scenario that the gate does not see.
    pub family: Option<Arc<str>>,
}

/// Who drove what in one generation. Its episodes are listed heat by heat.
pub struct Design {
    /// A row for each candidate.
    terms: DMatrix<f64>,
    heats: Vec<Heat>,
    /// Of the terms, about each heat's mean.
    products: DMatrix<f64>,
    /// The share of their weight that earlier generations keep.
    kept: f64,
}

impl Design {
    /// A generation ends up with a weight in proportion to the episodes driven up to its end.
    pub fn new(candidates: &[DVector<f64>], heats: Vec<Heat>, earlier_episodes: usize) -> Self {
        let terms = DMatrix::from_columns(candidates).transpose();
        let mut meetings = DMatrix::zeros(candidates.len(), candidates.len());
        for Heat { candidates, .. } in &heats {
            for &own in candidates {
                meetings[(own, own)] += 1.0;
                let share = 1.0 / candidates.len() as f64;
                candidates.iter().for_each(|&other| meetings[(own, other)] -= share);
            }
        }
        let episodes: usize = heats.iter().map(|heat| heat.candidates.len()).sum();
        let kept = earlier_episodes as f64 / (earlier_episodes + episodes) as f64;
        Self { products: terms.transpose() * (meetings * &terms), terms, heats, kept }
    }

    pub fn kept(&self) -> f64 {
        self.kept
    }

    /// The candidate of each episode.
    pub fn drivers(&self) -> impl Iterator<Item = usize> {
        self.heats.iter().flat_map(|heat| heat.candidates.iter().copied())
    }

    fn freedom(&self) -> f64 {
        (self.drivers().count() - self.heats.len()) as f64
    }

    pub fn by_heat<'a, T>(
        &'a self,
        mut values: &'a [T],
    ) -> impl Iterator<Item = (&'a Heat, &'a [T])> {
        self.heats.iter().map(move |heat| {
            let own;
            (own, values) = values.split_at(heat.candidates.len());
            (heat, own)
        })
    }

    /// For each episode, the mean of `shape` over its differences from those of its heat.
    fn deviations(&self, values: &[f64], shape: fn(f64) -> f64) -> Vec<f64> {
        let heats = self.by_heat(values).map(|(_, heat)| heat);
        let of = |heat: &[f64], own: f64| mean(heat.iter().map(|other| shape(own - other)));
        heats.flat_map(|heat| heat.iter().map(move |&own| of(heat, own))).collect()
    }

    /// For each candidate, the sum over its episodes.
    fn sums(&self, values: &[f64]) -> DVector<f64> {
        let mut sums = DVector::zeros(self.terms.nrows());
        self.drivers().zip(values).for_each(|(candidate, value)| sums[candidate] += value);
        sums
    }
}

/// What one generation showed of one quantity.
pub struct Observed {
    /// Each candidate's gain by its own episodes, with the model allowing for whom it met.
    pub gains: Vec<f64>,
    /// Whether the candidates differ by little more than the noise in those gains.
    pub is_noisy: bool,
    /// The mean over the candidates of what the model expects.
    pub expected: f64,
    /// What the model leaves of each episode.
    pub residuals: Vec<f64>,
}

/// The model of one quantity, of which more is better.
///
/// A few episodes that end differently make most of the noise. So differences are split in two:
/// their square roots, which are far steadier, and the jumps that those leave out. Each part has
/// its own fit. The jumps' has the tighter prior, and counts once its evidence is clear.
pub struct Response {
    steady: Fit,
    jumps: Fit,
    /// Whether the starting values were chosen to do well in it.
    peaks_near_start: bool,
    /// The greatest standard deviation that a generation's episodes had about their scenario's mean.
    /// Priors and tolerances are multiples of it, so they suit a quantity in any unit.
    pub unit: f64,
}

impl Response {
    pub fn new(terms: &Terms, peaks_near_start: bool) -> Self {
        Self {
            steady: Fit::new(terms, 1.0),
            jumps: Fit::new(terms, JUMP_DISCOUNT),
            peaks_near_start,
            unit: 0.0,
        }
    }

    pub fn learn(&mut self, terms: &Terms, design: &Design, values: &[f64]) -> Observed {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let whole = design.deviations(values, |difference| difference);
        let roots =
            design.deviations(values, |difference| difference.abs().sqrt().copysign(difference));
        let scale = dot(&roots, &whole) / dot(&roots, &roots).max(f64::MIN_POSITIVE);
        let steady: Vec<f64> = roots.iter().map(|root| scale * root).collect();
        let jumps: Vec<f64> = whole.iter().zip(&steady).map(|(all, part)| all - part).collect();
        self.unit = self.unit.max((dot(&whole, &whole) / design.freedom()).sqrt());

        let expected = &terms.expected * if self.peaks_near_start { self.unit } else { 0.0 };
        self.steady.add(design, &steady);
        self.steady.solve(terms, self.unit, &expected);
        self.jumps.add(design, &jumps);
        // The roots may overstate or understate every effect alike, which the jumps then show.
        let alike = &self.steady.coefficients * self.jumps.share_of(&self.steady.coefficients);
        self.jumps.solve(terms, JUMP_SIZE * self.unit, &alike);

        let left_by = |fitted: &DVector<f64>, seen: &[f64]| -> Vec<f64> {
            let each: Vec<f64> = design.drivers().map(|candidate| fitted[candidate]).collect();
            let explained = design.deviations(&each, |difference| difference);
            seen.iter().zip(explained).map(|(seen, fit)| seen - fit).collect()
        };
        let fitted = &design.terms * &self.steady.coefficients;
        let expected = &fitted + &design.terms * &self.jumps.coefficients;
        // A candidate is part of its own heats' means, so it has less evidence than episodes.
        let evidence = design.freedom() / expected.len() as f64;
        let gains = &expected + design.sums(&left_by(&fitted, &steady)) / evidence;
        Observed {
            is_noisy: gains.variance() < 4.0 * self.steady.noise() / evidence,
            gains: gains.iter().copied().collect(),
            expected: expected.mean(),
            residuals: left_by(&expected, &whole),
        }
    }

    /// The gain over the start at these terms, or the change in it for a change in them.
    pub fn gain(&self, terms: &DVector<f64>) -> f64 {
        self.steady.coefficients.dot(terms) + self.jumps.coefficients.dot(terms)
    }

    /// The standard deviation of [`Self::gain`].
    pub fn doubt(&self, terms: &DVector<f64>) -> f64 {
        (self.steady.variance_of(terms) + self.jumps.variance_of(terms)).sqrt()
    }

    /// In multiples of `unit`. A quantity that has never differed has nothing to offer.
    pub fn relative(&self, amount: f64) -> f64 {
        if self.unit > 0.0 { amount / self.unit } else { 0.0 }
    }
}
