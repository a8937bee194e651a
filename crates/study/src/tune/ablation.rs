//! What each change buys (Fawcett and Hoos, "Analysing differences between algorithm configurations
//! through ablation", 2016). Those that buy nothing are undone.

use std::collections::HashMap;

use super::guide::{Aim, Guide, WORTHWHILE};
use super::record::{Ablation, Checkpoint, Search, Step};
use super::space::Lever;
use super::tuner::Tuner;
use crate::Result;
use crate::stats::{Estimate, Moments, Sample};

/// A change that leaves so many episodes as they were, or all that validation has, does nothing.
const SURELY_IDLE: usize = 50;
/// One change's noise is taken to be at least this share of that of all together.
const LEAST_NOISE: f64 = 0.3;
/// A change must buy this share of the whole gain.
const LEAST_SHARE: f64 = 0.02;
/// The share of the model's expectation that is believed, as it chose the values that it rates.
const BELIEVED: f64 = 0.6;

struct Ablator<'r, 'a, 'e> {
    tuner: &'r mut Tuner<'a, 'e>,
    guide: &'r Guide<'a>,
    aim: &'r Aim,
    start: Vec<f64>,
    least_gain: f64,
    /// By each lever's first dimension, what undoing it lost.
    losses: HashMap<usize, f64>,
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
        least_gain: LEAST_SHARE * winner.gain,
        losses: HashMap::new(),
    };
    let mut levers = ablator.in_order(&winner.values);
    let count = episodes / (2 * levers.len() + 2);
    if levers.is_empty() || count == 0 {
        return Ok(());
    }

    let mut pick = winner.values.clone();
    for index in (0..levers.len()).rev() {
        let without = levers[index].set(&pick, &ablator.start);
        // The race has compared a lone change with the start, and on more scenarios.
        let is_raced = without == ablator.start && pick == winner.values;
        if !(levers[index].must_move
            || is_raced
            || ablator.buys_anything(levers[index], &pick, count)?)
        {
            search.ablation.undone.extend(&levers.remove(index).members);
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

    /// By train and validation together, each weighted by its precision.
    fn buys_anything(&mut self, lever: &Lever, with: &[f64], count: usize) -> Result<bool> {
        let without = &lever.set(with, &self.start);
        let (objective, unit) = (&self.tuner.settings.objective, self.guide.column(0).unit);
        let (before, after) =
            (self.tuner.validate(without, count)?, self.tuner.validate(with, count)?);
        let start = self.tuner.validate(&self.start, count)?;
        let measured: Moments = objective.gains(&after, &before).into_iter().collect();
        self.losses.insert(lever.members[0], measured.mean());
        if objective.excess(&after, &start) < objective.excess(&before, &start) {
            return Ok(true);
        }
        let enough = SURELY_IDLE.min(self.tuner.study.splits.validation.len());
        if measured.nonzero() == 0 && before.len() >= enough {
            return Ok(false);
        }
        // A few scenarios may lack the rare episode that a change is for.
        let error =
            measured.standard_error().max(LEAST_NOISE * unit / (before.len() as f64).sqrt());
        let (expected, doubt) = self.expected(without, with);
        let trust = (error * error / (error * error + doubt * doubt)).min(0.9);
        let gain = trust * BELIEVED * expected + (1.0 - trust) * measured.mean();
        // The more the scenarios can tell, the clearer they must show it.
        let least = (unit * WORTHWHILE / 2.0).max((1.0 - trust) * error * 0.7);
        Ok(gain > least.max(self.least_gain) && measured.mean() > -2.0 * error)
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
