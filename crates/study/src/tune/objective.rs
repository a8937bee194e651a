//! The objective that a study improves.

use lanebench_core::names;
use serde::Serialize;

use super::limits::{Limit, LimitCheck, Side};
use super::reading::{Reading, quantity_names};
use crate::stats::mean;

const MAX_TARGETS: usize = 3;

/// The score counts these itself. Any other target would trade them away.
const SAFETY_LIMITS: [&str; 4] = ["collision", "at_fault", "off_road", "planner_error"];

/// A column whose mean a study makes as small, or as large, as it can.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Target {
    pub quantity: &'static str,
    pub side: Side,
}

impl Target {
    pub fn new(name: &str, side: Side) -> Result<Self, names::UnknownName> {
        let known = quantity_names();
        let index = names::position("quantity", name, known.iter().copied())?;
        Ok(Self { quantity: known[index], side })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Objective {
    /// What is improved in place of the score. Several make a Pareto search, and the first of them
    /// is the one whose gain is judged.
    pub targets: Vec<Target>,
    /// The mean is taken over this share of the episodes, the worst ones; else over all.
    pub worst_share: Option<f64>,
    pub limits: Vec<Limit>,
}

impl Objective {
    /// Adds a target, and keeps each kind of failure that has no limit yet to the start's.
    pub fn aim_at(&mut self, target: Target) -> Result<(), String> {
        if self.targets.iter().any(|other| other.quantity == target.quantity) {
            return Err(format!("`{}` is named twice as a column to improve", target.quantity));
        }
        if self.targets.len() == MAX_TARGETS {
            return Err(
                "a study improves three columns at most; put the others under [limits]".into()
            );
        }
        self.targets.push(target);
        for quantity in SAFETY_LIMITS {
            if self.limits.iter().all(|limit| limit.quantity != quantity) {
                self.limits.push(Limit { quantity, side: Side::Max, bound: None });
            }
        }
        Ok(())
    }

    /// How many things it improves: its targets, or the score.
    pub(super) fn columns(&self) -> usize {
        self.targets.len().max(1)
    }

    pub(super) fn is_mean_score(&self) -> bool {
        self.targets.is_empty() && self.worst_share.is_none()
    }

    /// What a [`Reading`] keeps for it.
    pub(super) fn quantities(&self) -> impl Iterator<Item = &'static str> {
        let limited = self.limits.iter().map(|limit| limit.quantity);
        limited.chain(self.targets.iter().map(|target| target.quantity))
    }

    pub(super) fn value(&self, readings: &[Reading]) -> f64 {
        self.level(0, readings)
    }

    pub(super) fn level(&self, column: usize, readings: &[Reading]) -> f64 {
        let sign = self.targets.get(column).map_or(1.0, |target| target.side.sign());
        sign * mean(self.contributions(column, readings))
    }

    /// For each scenario, how much better `readings` are than `others`, whichever way that is.
    pub(super) fn gains(&self, readings: &[Reading], others: &[Reading]) -> Vec<f64> {
        let pairs = self.contributions(0, readings).into_iter().zip(self.contributions(0, others));
        pairs.map(|(own, other)| own - other).collect()
    }

    /// The name of a target for which none of these episodes has a value.
    pub(super) fn missing_from(&self, readings: &[Reading]) -> Option<&'static str> {
        let mut targets = (self.limits.len()..).zip(&self.targets);
        let missing =
            targets.find(|(at, _)| readings.iter().all(|one| one.quantities[*at].is_none()));
        missing.map(|(_, target)| target.quantity)
    }

    /// Each episode's part, where more is better. One without a value counts as the others' mean.
    fn merits(&self, column: usize, readings: &[Reading]) -> Vec<f64> {
        match self.targets.get(column) {
            Some(target) => filled(readings, self.limits.len() + column, target.side.sign()),
            None => readings.iter().map(|reading| reading.score).collect(),
        }
    }

    /// The same for a limit's quantity, turned so that more keeps the limit better.
    pub(super) fn limited(&self, limit: usize, readings: &[Reading]) -> Vec<f64> {
        filled(readings, limit, -self.limits[limit].side.sign())
    }

    /// A number for each episode, whose mean is to be raised. The tail is put in this form
    /// (Rockafellar and Uryasev, 2000) so that it is paired by scenario as the mean is.
    pub(super) fn contributions(&self, column: usize, readings: &[Reading]) -> Vec<f64> {
        let scores = self.merits(column, readings);
        let Some(share) = self.worst_share else { return scores };
        let last_in_tail = (share * scores.len() as f64).ceil() as usize - 1;
        let edge = *scores.clone().select_nth_unstable_by(last_in_tail, f64::total_cmp).1;
        scores.iter().map(|score| edge - (edge - score).max(0.0) / share).collect()
    }

    /// Each limit, with `start` holding the starting values' episodes on the same scenarios.
    pub(super) fn check(&self, readings: &[Reading], start: &[Reading]) -> Vec<LimitCheck> {
        let check = |(index, limit): (usize, &Limit)| {
            let level = |all: &[Reading]| mean(all.iter().filter_map(|one| one.quantities[index]));
            let bound = limit.bound.unwrap_or_else(|| level(start));
            LimitCheck { limit: limit.clone(), bound, level: level(readings) }
        };
        self.limits.iter().enumerate().map(check).collect()
    }

    /// How far the limits are broken in all; zero if they are kept.
    pub(super) fn excess(&self, readings: &[Reading], start: &[Reading]) -> f64 {
        // Values that leave nothing to measure have not improved it.
        let unmeasured = f64::from(self.missing_from(readings).is_some());
        self.check(readings, start).iter().fold(unmeasured, |sum, check| sum + check.excess())
    }
}

fn filled(readings: &[Reading], quantity: usize, sign: f64) -> Vec<f64> {
    let values = || readings.iter().map(|reading| reading.quantities[quantity]);
    let usual = mean(values().flatten());
    values().map(|value| sign * value.unwrap_or(usual)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_is_the_mean_of_the_worst_scores() {
        let reading = |score| Reading { score, ..Reading::default() };
        let readings = [0.9, 0.1, 0.7, 0.3, 0.5].map(reading);
        // Half of five episodes is the two worst and half of the third.
        let cases = [(None, 0.5), (Some(0.4), 0.2), (Some(0.5), 0.65 / 2.5), (Some(0.01), 0.1)];
        for (worst_share, expected) in cases {
            let value = Objective { worst_share, ..Objective::default() }.value(&readings);
            assert!((value - expected).abs() < 1e-12, "{worst_share:?} gave {value}");
        }
    }
}
