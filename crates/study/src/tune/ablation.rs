//! What each change buys (Fawcett and Hoos, "Analysing differences between algorithm configurations
//! through ablation", 2016). Those that are shown to buy nothing are undone. A change in doubt
//! stays: many gains that are each too small to prove add up to a good part of the whole.

use std::collections::HashMap;

use super::guide::{Aim, Guide, WORTHWHILE};
use super::record::{Ablation, Checkpoint, Search, Step};
use super::space::Lever;
use super::tuner::Tuner;
use crate::Result;
use crate::stats::{Estimate, Moments, Sample};

/// A change that leaves so many episodes as they were, or all that validation has, does nothing.
const SURELY_IDLE: usize = 50;
/// If the budget has room, it gets so many in which to show a rare effect.
const IDLE_SCENARIOS: usize = 150;
/// If the budget has too few to be sure, it stays only if the model values it by so many standard deviations.
const CLEAR_ON_TRAIN: f64 = 3.0;
/// One change's noise is taken to be at least this share of that of all together.
const LEAST_NOISE: f64 = 0.3;
/// A change buys nothing if it falls short of this share of the whole gain by a standard error.
const LEAST_SHARE: f64 = 0.02;
/// Those that fall short by less are undone while they risk no more than this share together.
const RISKED_SHARE: f64 = 0.08;

struct Ablator<'r, 'a, 'e> {
    tuner: &'r mut Tuner<'a, 'e>,
    guide: &'r Guide<'a>,
    aim: &'r Aim,
    start: Vec<f64>,
    whole_gain: f64,
    /// What the changes that were undone in doubt may have bought, and the variance of that.
    risked: (f64, f64),
    /// The episodes that are left for a longer look at changes that seem idle.
    spare: usize,
    /// By each lever's first dimension, what undoing it lost.
    losses: HashMap<usize, f64>,
}

/// How many scenarios each of so many changes is tried on. That takes a third of the episodes.
pub(super) fn scenarios_per_change(changes: usize, episodes: usize) -> usize {
    episodes / (3 * changes + 3)
}

/// Fills in the search's ablation, and moves its pick if a change is undone.
pub(super) fn ablate<'a>(
    tuner: &mut Tuner<'a, '_>,
    guide: &Guide<'a>,
    aim: &Aim,
    episodes: usize,
    search: &mut Search,
) -> Result<()> {
    let (space, end) = (&tuner.settings.space, tuner.evaluator.episodes() + episodes);
    let winner = search.pick().clone();
    let mut ablator = Ablator {
        tuner,
        guide,
        aim,
        start: space.start_values(),
        whole_gain: winner.gain,
        risked: (0.0, 0.0),
        spare: episodes / 3,
        losses: HashMap::new(),
    };
    let mut levers = ablator.in_order(&winner.values);
    let count = scenarios_per_change(levers.len(), episodes);
    if levers.is_empty() || count == 0 {
        return Ok(());
    }

    let mut pick = winner.values.clone();
    for lever in ablator.by_hope(&levers, &pick) {
        let without = lever.set(&pick, &ablator.start);
        // The race has compared a lone change with the start, and on more scenarios.
        let is_raced = without == ablator.start && pick == winner.values;
        if !(lever.must_move || is_raced) && ablator.buys_nothing(lever, &pick, count)? {
            search.ablation.undone.extend(&lever.members);
            levers.retain(|other| other.members != lever.members);
            pick = without;
        }
    }
    if levers.is_empty() {
        search.picked = 0;
        return Ok(());
    }

    let count = end.saturating_sub(ablator.tuner.evaluator.episodes()) / (levers.len() + 1);
    let steps = ablator.walk(&levers, &pick, count)?;
    let Ablator { tuner, start, .. } = ablator;
    let (before, after) = (tuner.validate(&start, count)?, tuner.validate(&pick, count)?);
    search.ablation = Ablation { scenarios: before.len(), steps, ..search.ablation.clone() };
    if pick != winner.values {
        search.picked = search.checkpoints.len();
        search.checkpoints.push(Checkpoint {
            name: "the winner, without idle changes".into(),
            trial: tuner.trial(winner.generation, &pick, &after, &before),
            passes_gate: tuner.passes_gate_on_validation(&before, &after)?,
        });
    }
    Ok(())
}

impl<'a> Ablator<'_, 'a, '_> {
    /// What the model expects of going from some values to others, and its standard deviation.
    fn expected(&self, from: &[f64], to: &[f64]) -> (f64, f64) {
        let (space, unit) = (&self.tuner.settings.space, self.guide.column(0).unit);
        let (merit, doubt) =
            self.guide.change(self.aim, &space.place_of(from), &space.place_of(to));
        (unit * merit, unit * doubt)
    }

    /// The levers that `pick` moves, those that the model expects most of first.
    fn in_order(&self, pick: &[f64]) -> Vec<&'a Lever> {
        let levers = self.tuner.settings.space.levers.iter();
        let mut moved: Vec<_> =
            levers.filter(|lever| lever.set(pick, &self.start) != pick).collect();
        let worth = |lever: &Lever| self.expected(&lever.set(pick, &self.start), pick).0;
        moved.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        moved
    }

    /// Those that could buy least first.
    fn by_hope(&self, levers: &[&'a Lever], pick: &[f64]) -> Vec<&'a Lever> {
        let hope = |lever: &Lever| {
            let (expected, doubt) = self.expected(&lever.set(pick, &self.start), pick);
            expected + doubt
        };
        let mut levers = levers.to_vec();
        levers.sort_by(|a, b| hope(a).total_cmp(&hope(b)));
        levers
    }

    /// If both drive alike on `count` scenarios and on those that can be spared, how many that is.
    fn alike_on(&mut self, one: &[f64], other: &[f64], mut count: usize) -> Result<Option<usize>> {
        let most = IDLE_SCENARIOS.min(self.tuner.study.splits.validation.len());
        loop {
            let begun = self.tuner.evaluator.episodes();
            let gains = self.gains(one, other, count)?;
            self.spare = self.spare.saturating_sub(self.tuner.evaluator.episodes() - begun);
            if gains.iter().any(|&gain| gain != 0.0) {
                return Ok(None);
            }
            match count.div_ceil(2).min(most.saturating_sub(count)).min(self.spare / 2) {
                0 => return Ok(Some(gains.len())),
                more => count += more,
            }
        }
    }

    fn gains(&mut self, from: &[f64], to: &[f64], count: usize) -> Result<Vec<f64>> {
        let (before, after) = (self.tuner.validate(from, count)?, self.tuner.validate(to, count)?);
        Ok(self.tuner.settings.objective.gains(&after, &before))
    }

    /// By train and validation together, each weighted by its precision.
    fn buys_nothing(&mut self, lever: &Lever, with: &[f64], count: usize) -> Result<bool> {
        let without = &lever.set(with, &self.start);
        let (objective, unit) = (&self.tuner.settings.objective, self.guide.column(0).unit);
        let gains = self.gains(without, with, count)?;
        let (scenarios, measured) = (gains.len(), gains.into_iter().collect::<Moments>());
        self.losses.insert(lever.members[0], measured.mean());
        let start = self.tuner.validate(&self.start, count)?;
        let mut excess = |values| -> Result<f64> {
            Ok(objective.excess(&self.tuner.validate(values, count)?, &start))
        };
        if excess(with)? < excess(without)? {
            return Ok(false);
        }
        let (expected, doubt) = self.expected(without, with);
        // A few scenarios may lack the rare episode that a change is for.
        let error = measured.standard_error().max(LEAST_NOISE * unit / (scenarios as f64).sqrt());
        let trust = error * error / (error * error + doubt * doubt);
        let gain = trust * expected + (1.0 - trust) * measured.mean();
        let variance = trust * doubt * doubt;
        let least = (LEAST_SHARE * self.whole_gain).max(unit * WORTHWHILE / 2.0);
        if gain + variance.sqrt() < least || measured.mean() < -3.0 * error {
            return Ok(true);
        }
        let risked = (self.risked.0 + gain.max(0.0), self.risked.1 + variance);
        if gain < least && risked.0 + risked.1.sqrt() < RISKED_SHARE * self.whole_gain {
            self.risked = risked;
            return Ok(true);
        }
        let enough = SURELY_IDLE.min(self.tuner.study.splits.validation.len());
        let alike = self.alike_on(without, with, count)?;
        Ok(alike.is_some_and(|count| count >= enough || expected <= CLEAR_ON_TRAIN * doubt))
    }

    fn walk(&mut self, levers: &[&Lever], pick: &[f64], count: usize) -> Result<Vec<Step>> {
        let (space, objective) = (&self.tuner.settings.space, &self.tuner.settings.objective);
        let estimate =
            |gains: Vec<f64>| -> Estimate { gains.into_iter().collect::<Sample>().estimate(0) };
        let modelled =
            |values: &[f64]| self.guide.gains(&self.guide.terms_at(&space.place_of(values)))[0];
        let start = self.tuner.validate(&self.start, count)?;
        let (mut values, mut before, mut steps) = (self.start.clone(), start.clone(), Vec::new());
        for lever in levers {
            let next = lever.set(&values, pick);
            let after = self.tuner.validate(&next, count)?;
            steps.push(Step {
                dimensions: lever.members.clone(),
                gain: estimate(objective.gains(&after, &before)),
                total: estimate(objective.gains(&after, &start)),
                among_others: self.losses.get(&lever.members[0]).copied(),
                expected: modelled(&next) - modelled(&values),
            });
            (values, before) = (next, after);
        }
        Ok(steps)
    }
}
