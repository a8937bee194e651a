//! One entrant in two runs. Nothing here depends on the runs' other entrants.

use std::collections::HashSet;
use std::sync::Arc;

use super::failures::{FailureChange, FailureKind};
use super::pairing::{EpisodePair, Paired};
use super::scores::ScoreChange;
use super::{EntrantResults, GateSettings};
use crate::stats::{Estimate, Sample};

#[derive(Clone, Debug)]
pub struct EntrantComparison<'r> {
    pub planner: &'r str,
    pub tracker: &'r str,
    /// The overall change first, and then each family's.
    pub scores: Vec<ScoreChange>,
    /// The overall change with its 95% interval.
    pub interval: Estimate,
    /// One for each of [`FailureKind::ALL`].
    pub failures: [FailureChange; FailureKind::ALL.len()],
    /// The flips and each family's greatest fall, from the greatest fall in score to the greatest rise.
    pub changed: Vec<EpisodePair<'r>>,
    /// The base's scenarios for which it has no new row.
    pub missing: Vec<Arc<str>>,
    /// Base and new median planning time.
    pub plan_time_s: Option<(f64, f64)>,
}

impl<'r> EntrantComparison<'r> {
    pub(super) fn new(
        base: &'r EntrantResults,
        new: &EntrantResults,
        Paired { mut pairs, missing }: Paired<'r>,
        settings: &GateSettings,
    ) -> Self {
        let endings: Vec<_> = pairs.iter().map(EpisodePair::endings).collect();
        let failures = FailureKind::ALL.map(|kind| FailureChange::judge(kind, &endings, settings));
        let scores = ScoreChange::judge(&pairs, settings);
        let interval = pairs.iter().map(EpisodePair::change).collect::<Sample>().estimate(0);
        pairs.sort_by(|a, b| a.change().total_cmp(&b.change()));
        Self {
            planner: &base.planner,
            tracker: &base.tracker,
            scores,
            interval,
            failures,
            changed: without_small_changes(pairs),
            missing,
            plan_time_s: base.median_plan_s.zip(new.median_plan_s),
        }
    }

    pub fn failures_of(&self, kind: FailureKind) -> &FailureChange {
        &self.failures[kind as usize]
    }

    /// The episodes that ended differently.
    pub fn flips(&self) -> impl DoubleEndedIterator<Item = &EpisodePair<'r>> {
        self.changed.iter().filter(|pair| pair.is_flip())
    }

    /// The number of scenarios that were compared.
    pub fn scenarios(&self) -> u64 {
        self.scores[0].score.all.count()
    }
}

/// Keeps every flip and each family's greatest fall, so that memory does not grow with the run.
fn without_small_changes(by_change: Vec<EpisodePair>) -> Vec<EpisodePair> {
    let mut families = HashSet::new();
    let is_kept = |pair: &&EpisodePair| {
        pair.is_flip() || (pair.change() < 0.0 && families.insert(pair.scenario.family.clone()))
    };
    by_change.iter().filter(is_kept).copied().collect()
}
