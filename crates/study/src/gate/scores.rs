//! Changes in one entrant's score and safety margin, overall and by family.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{EpisodePair, GateSettings, Shift, TERM_NAMES};
use crate::stats::{Moments, holm};

/// The safety term is about a third of the score, so it may fall by this many of the score's margins.
const SAFETY_MARGINS: f64 = 3.0;

/// New less base, for each scenario.
#[derive(Clone, Copy, Debug, Default)]
pub struct Differences {
    pub all: Moments,
    /// In the episodes that ended as before. A few flipped ones can drown a steady fall in `all`.
    steady: Moments,
}

impl Differences {
    fn push(&mut self, difference: f64, is_flip: bool) {
        self.all.push(difference);
        if !is_flip {
            self.steady.push(difference);
        }
    }

    pub fn mean(&self) -> f64 {
        self.all.mean()
    }

    /// The smaller of the two samples' p-values of a shift, doubled for that choice. The steady
    /// sample counts only if it moved beyond the margin too, or it would lend its support to flips.
    fn p_value(&self, shift: Shift, margin: f64) -> f64 {
        let test = |sample: &Moments| match shift {
            Shift::Worse => sample.p_below(0.0),
            _ => sample.p_above(0.0),
        };
        if self.all.count() == self.steady.count() {
            return test(&self.all);
        }
        let steady_p = if self.steady.mean().abs() > margin { test(&self.steady) } else { 1.0 };
        (2.0 * test(&self.all).min(steady_p)).min(1.0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct ScoreChange {
    /// `None` for all scenarios together.
    pub family: Option<Arc<str>>,
    pub base_score: f64,
    pub score: Differences,
    /// The mean change in each of the score's terms.
    pub term_changes: [f64; TERM_NAMES.len()],
    /// One-sided, in the direction of the change, and corrected for the entrant's number of tests.
    pub p_value: f64,
    pub shift: Shift,
    pub safety: Differences,
    /// The corrected p of a fall in safety, if it fell beyond its margin and the score did not rise.
    pub safety_lost_p: Option<f64>,
}

impl ScoreChange {
    /// The overall change first, and then each family's.
    pub(super) fn judge(pairs: &[EpisodePair], settings: &GateSettings) -> Vec<Self> {
        let mut by_family = BTreeMap::from([(None, Self::default())]);
        for pair in pairs {
            for family in [None, Some(&pair.scenario.family)] {
                let first = || Self { family: family.cloned(), ..Self::default() };
                by_family.entry(family).or_insert_with(first).add(pair);
            }
        }
        let mut changes: Vec<Self> = by_family.into_values().collect();
        // A lone family would be the overall test over again.
        if changes.len() == 2 {
            changes.pop();
        }
        test(&mut changes, settings);
        changes
    }

    fn add(&mut self, pair: &EpisodePair) {
        let EpisodePair { before, after, .. } = pair;
        self.score.push(pair.change(), pair.is_flip());
        self.safety.push(after.safety() - before.safety(), pair.is_flip());
        let weight = 1.0 / self.score.all.count() as f64;
        self.base_score += (before.score - self.base_score) * weight;
        for (term, mean) in self.term_changes.iter_mut().enumerate() {
            *mean += (f64::from(after.terms[term] - before.terms[term]) - *mean) * weight;
        }
    }

    fn has_any_difference(&self) -> bool {
        self.score.all.nonzero() + self.safety.all.nonzero() > 0
    }

    pub fn new_score(&self) -> f64 {
        self.base_score + self.score.mean()
    }
}

/// The overall test has half of the significance, and the families share the rest by Holm's method.
/// A family in which nothing changed cannot raise an alarm, so it takes no share.
fn corrected(changes: &[ScoreChange], p_value: impl Fn(&ScoreChange) -> f64) -> Vec<f64> {
    let mut p_values: Vec<f64> = changes.iter().map(p_value).collect();
    let tested: Vec<usize> =
        (1..changes.len()).filter(|&i| changes[i].has_any_difference()).collect();
    let adjusted = holm(&tested.iter().map(|&index| p_values[index]).collect::<Vec<_>>());
    tested.into_iter().zip(adjusted).for_each(|(index, p)| p_values[index] = p);
    let halves = if changes.len() > 1 { 2.0 } else { 1.0 };
    p_values.into_iter().map(|p| (halves * p).min(1.0)).collect()
}

fn test(changes: &mut [ScoreChange], settings: &GateSettings) {
    let margin = |change: &ScoreChange| match change.family {
        Some(_) => settings.family_margin,
        None => settings.margin,
    };
    let falls = corrected(changes, |change| change.score.p_value(Shift::Worse, margin(change)));
    let rises = corrected(changes, |change| change.score.p_value(Shift::Better, margin(change)));
    let safety = corrected(changes, |change| {
        change.safety.p_value(Shift::Worse, SAFETY_MARGINS * margin(change))
    });

    let mut has_gained_overall = false;
    for (index, change) in changes.iter_mut().enumerate() {
        let mean = change.score.mean();
        let margin = margin(change);
        let (p_value, shift) =
            if mean < 0.0 { (falls[index], Shift::Worse) } else { (rises[index], Shift::Better) };
        change.p_value = p_value;
        if mean.abs() > margin && p_value < settings.significance {
            change.shift = shift;
        }
        if change.family.is_none() {
            has_gained_overall = change.shift == Shift::Better;
        }
        // Driving closer gains progress, which can hide the loss of safety from the score.
        let is_hidden = change.shift == Shift::Same && !has_gained_overall;
        let has_fallen = change.safety.mean() < -SAFETY_MARGINS * margin;
        change.safety_lost_p =
            Some(safety[index]).filter(|&p| is_hidden && has_fallen && p < settings.significance);
    }
}
