//! How each family's answer to the parameters differs from that of all.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::DVector;

use super::{Design, Terms};

/// The sums for one family's slope in one term.
#[derive(Clone, Copy, Default)]
struct Slope {
    squares: f64,
    moment: f64,
    /// Of the moment, taken scenario by scenario.
    variance: f64,
    shrunk: f64,
}

#[derive(Default)]
pub struct Families {
    /// For each family, a slope for each leading term.
    slopes: BTreeMap<Arc<str>, Vec<Slope>>,
}

impl Families {
    /// `residuals` are what the model of all families leaves of each episode.
    pub fn add(&mut self, terms: &Terms, design: &Design, residuals: &[f64]) {
        for (heat, residuals) in design.by_heat(residuals) {
            let Some(family) = &heat.family else { continue };
            let fresh = || vec![Slope::default(); terms.leading.len()];
            let slopes = self.slopes.entry(family.clone()).or_insert_with(fresh);
            for (slope, &term) in slopes.iter_mut().zip(&terms.leading) {
                let values =
                    || heat.candidates.iter().map(|&candidate| design.terms[(candidate, term)]);
                let middle = values().sum::<f64>() / residuals.len() as f64;
                let moment: f64 = values().zip(residuals).map(|(x, y)| (x - middle) * y).sum();
                slope.squares += values().map(|x| (x - middle).powi(2)).sum::<f64>();
                slope.moment += moment;
                slope.variance += moment * moment;
            }
        }
        (0..terms.leading.len()).for_each(|term| self.shrink(term));
    }

    /// Each slope counts as far as the families differ by more than their errors explain.
    fn shrink(&mut self, term: usize) {
        let all = self.slopes.values_mut().map(|slopes| &mut slopes[term]);
        let mut seen: Vec<_> = all.filter(|slope| slope.squares > 1e-12).collect();
        let estimate =
            |slope: &Slope| (slope.moment / slope.squares, slope.variance / slope.squares.powi(2));
        // A family that has shown no difference yet is not thereby known exactly.
        let least = 0.1 * crate::stats::mean(seen.iter().map(|slope| estimate(slope).1)) + 1e-18;
        let (mut surplus, mut weight) = (0.0, 0.0);
        for (value, variance) in seen.iter().map(|slope| estimate(slope)) {
            surplus += (value * value - variance) / (variance + least);
            weight += (variance + least).recip();
        }
        let between = (surplus / weight).max(0.0);
        for slope in &mut seen {
            let (value, variance) = estimate(slope);
            // One family may stand far from all the others.
            let own = between.max(value * value - 6.0 * (variance + least));
            slope.shrunk = value * own / (own + variance + least);
        }
    }

    /// For each family, its gain less that of all.
    pub fn departures(&self, terms: &Terms, at: &DVector<f64>) -> impl Iterator<Item = f64> {
        self.slopes.values().map(|slopes| {
            slopes.iter().zip(&terms.leading).map(|(slope, &term)| slope.shrunk * at[term]).sum()
        })
    }
}
