//! The objective that a study improves, and its limits (constraints).

use lanebench_core::names;
use lanebench_scenarios::input::{InputError, Value};
use lanebench_sim::{Episode, Metrics, Outcome, Score, ScoreSettings};
use serde::{Deserialize, Serialize};

use crate::stats::mean;

/// What a study keeps of an episode. It is the journal's record, so its layout is fixed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub(super) score: f64,
    pub(super) progress: f64,
    pub(super) comfort: f64,
    pub(super) at_fault: bool,
    /// The quantity of each of the study's limits and then of its target, if the episode has one.
    limited: Vec<Option<f64>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Objective {
    /// What is improved in place of the score.
    pub target: Option<Target>,
    /// The mean is taken over this share of the episodes, the worst ones; else over all.
    pub worst_share: Option<f64>,
    pub limits: Vec<Limit>,
}

impl Objective {
    pub(super) fn read(&self, episode: &Episode, weights: &ScoreSettings) -> Reading {
        let (episode, score) = &weights.judge(episode.clone());
        let limited = self.limits.iter().map(|limit| limit.quantity);
        let quantities = limited.chain(self.target.map(|target| target.quantity));
        Reading {
            score: score.total,
            progress: score.progress,
            comfort: score.comfort,
            at_fault: episode.outcome.is_at_fault(),
            limited: quantities.map(|name| quantity(name, episode, score)).collect(),
        }
    }

    pub(super) fn value(&self, readings: &[Reading]) -> f64 {
        self.sign() * mean(self.contributions(readings))
    }

    /// How much better these are than `start`, whichever way that is.
    pub(super) fn gain(&self, readings: &[Reading], start: &[Reading]) -> f64 {
        mean(self.contributions(readings)) - mean(self.contributions(start))
    }

    fn sign(&self) -> f64 {
        if self.target.is_some_and(|target| target.side == Side::Min) { -1.0 } else { 1.0 }
    }

    /// Improves `target`, and keeps each kind of failure that has no limit yet to the start's.
    pub fn aim_at(&mut self, target: Target) {
        self.target = Some(target);
        for quantity in SAFETY_LIMITS {
            if self.limits.iter().all(|limit| limit.quantity != quantity) {
                self.limits.push(Limit { quantity, side: Side::Max, bound: None });
            }
        }
    }

    /// The target's name, if none of these episodes has a value for it.
    pub(super) fn missing_from(&self, readings: &[Reading]) -> Option<&'static str> {
        let is_missing = readings.iter().all(|one| one.limited.last().is_none_or(Option::is_none));
        self.target.filter(|_| is_missing).map(|target| target.quantity)
    }

    /// Each episode's part, where more is better. One without a value counts as the others' mean.
    fn merits(&self, readings: &[Reading]) -> Vec<f64> {
        if self.target.is_none() {
            return readings.iter().map(|reading| reading.score).collect();
        }
        let values = || readings.iter().map(|reading| reading.limited[self.limits.len()]);
        let usual = mean(values().flatten());
        values().map(|value| self.sign() * value.unwrap_or(usual)).collect()
    }

    /// A number for each episode, whose mean is to be raised. The tail is put in this form
    /// (Rockafellar and Uryasev, 2000) so that it is paired by scenario as the mean is.
    pub(super) fn contributions(&self, readings: &[Reading]) -> Vec<f64> {
        let scores = self.merits(readings);
        let Some(share) = self.worst_share else { return scores };
        let last_in_tail = (share * scores.len() as f64).ceil() as usize - 1;
        let edge = *scores.clone().select_nth_unstable_by(last_in_tail, f64::total_cmp).1;
        scores.iter().map(|score| edge - (edge - score).max(0.0) / share).collect()
    }

    /// Each limit, with `start` holding the starting values' episodes on the same scenarios.
    pub(super) fn check(&self, readings: &[Reading], start: &[Reading]) -> Vec<LimitCheck> {
        let check = |(index, limit): (usize, &Limit)| {
            let level = |all: &[Reading]| mean(all.iter().filter_map(|one| one.limited[index]));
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Min,
    Max,
}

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

/// The score counts these itself. Any other target would trade them away.
const SAFETY_LIMITS: [&str; 4] = ["collision", "at_fault", "off_road", "planner_error"];

/// A bound on the mean of a quantity over the episodes that have it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Limit {
    pub quantity: &'static str,
    pub side: Side,
    /// `None` stands for whatever the starting values give on the same scenarios.
    pub bound: Option<f64>,
}

type Quantity = (&'static str, fn(&Episode, &Score) -> f64);

/// What can be limited besides the metrics.
const QUANTITIES: [Quantity; 12] = [
    ("at_fault", |episode, _| episode.outcome.is_at_fault().into()),
    ("collision", |episode, _| episode.outcome.is_collision().into()),
    ("off_road", |episode, _| (episode.outcome == Outcome::OffRoad).into()),
    ("planner_error", |episode, _| matches!(episode.outcome, Outcome::PlannerError(_)).into()),
    ("goal_reached", |episode, _| episode.goal_reached.into()),
    ("score", |_, score| score.total),
    ("score_gate", |_, score| score.gate),
    ("score_task", |_, score| score.task),
    ("score_progress", |_, score| score.progress),
    ("score_margin", |_, score| score.margin),
    ("score_comfort", |_, score| score.comfort),
    ("score_rules", |_, score| score.rules),
];

impl Limit {
    /// A `[limits]` table.
    pub(super) fn read_all(value: &Value) -> Result<Vec<Self>, InputError> {
        let known = quantity_names();
        let mut limits = Vec::new();
        for entry in value.entries()? {
            let index = names::position("quantity", entry.key(), known.iter().copied());
            let index = index.map_err(|unknown| entry.error(unknown))?;
            if !entry.is_table() || entry.entries()?.is_empty() {
                return Err(entry.must_be(r#"such as { max = "start" } or { min = 0.8 }"#));
            }
            let range = if index < QUANTITIES.len() { 0.0..=1.0 } else { -1e9..=1e9 };
            let sides = entry.table(&["min", "max"])?;
            for (key, side) in [("min", Side::Min), ("max", Side::Max)] {
                let Some(bound) = sides.get(key) else { continue };
                let is_start = bound.text().is_ok_and(|text| names::same(text, "start"));
                let bound = (!is_start).then(|| bound.number("", range.clone())).transpose()?;
                limits.push(Self { quantity: known[index], side, bound });
            }
        }
        Ok(limits)
    }
}

fn quantity_names() -> Vec<&'static str> {
    let metrics = Metrics::COLUMNS.iter().map(|column| column.name);
    QUANTITIES.iter().map(|quantity| quantity.0).chain(metrics).collect()
}

fn quantity(name: &str, episode: &Episode, score: &Score) -> Option<f64> {
    if let Some((_, of)) = QUANTITIES.iter().find(|quantity| quantity.0 == name) {
        return Some(of(episode, score));
    }
    let column = Metrics::COLUMNS.iter().find(|column| column.name == name)?;
    (column.get)(&episode.metrics).filter(|value| value.is_finite())
}

/// A limit, with the level that some episodes reached.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LimitCheck {
    pub limit: Limit,
    pub bound: f64,
    pub level: f64,
}

impl LimitCheck {
    pub fn is_kept(&self) -> bool {
        self.excess() == 0.0
    }

    /// Relative to a large bound, so that limits in large units do not dominate the sum.
    fn excess(&self) -> f64 {
        let beyond = match self.limit.side {
            Side::Min => self.bound - self.level,
            Side::Max => self.level - self.bound,
        };
        beyond.max(0.0) / self.bound.abs().max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_is_the_mean_of_the_worst_scores() {
        let reading = |score| Reading {
            score,
            progress: 0.0,
            comfort: 0.0,
            at_fault: false,
            limited: vec![],
        };
        let readings = [0.9, 0.1, 0.7, 0.3, 0.5].map(reading);
        // Half of five episodes is the two worst and half of the third.
        let cases = [(None, 0.5), (Some(0.4), 0.2), (Some(0.5), 0.65 / 2.5), (Some(0.01), 0.1)];
        for (worst_share, expected) in cases {
            let value = Objective { worst_share, ..Objective::default() }.value(&readings);
            assert!((value - expected).abs() < 1e-12, "{worst_share:?} gave {value}");
        }
    }
}
