//! One search: generations on train, and a pick among its checkpoints on validation.

use lanebench_runner::execute::Conditions;
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::ScoreSettings;
use serde::Serialize;

use super::Study;
use super::objective::Reading;
use super::proposer::Proposer;
use crate::optimiser::{Batch, Evaluator};
use crate::stats::mean;
use crate::{Error, Result};

/// What breaking a limit costs on train, at the least and at the most. The cost is multiplied by
/// `PENALTY_GROWTH` while most candidates break a limit, and divided by it otherwise.
const PENALTIES: (f64, f64) = (1.0, 1000.0);
const PENALTY_GROWTH: f64 = 2.0;

/// One set of values on one set of scenarios.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Trial {
    /// From 1; the starting values on validation are generation 0.
    pub generation: usize,
    /// One for each of the space's dimensions.
    pub values: Vec<f64>,
    pub episodes: usize,
    pub objective: f64,
    /// How much better the objective is than that of the starting values on the same scenarios.
    pub gain: f64,
    pub at_fault_collisions: usize,
    /// How far the limits were broken; zero if they were kept.
    pub limit_excess: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Generation {
    /// Its candidates, which met the same train scenarios.
    #[serde(skip)]
    pub trials: Vec<Trial>,
    /// The values at the middle of the next generation.
    pub centre: Option<Vec<f64>>,
    pub step_size: Option<f64>,
    /// Whether a restart follows it.
    pub ends_run: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Search {
    pub generations: Vec<Generation>,
    /// What was tried on validation, the starting values first.
    pub checkpoints: Vec<Trial>,
}

impl Search {
    /// The checkpoint that keeps the limits best, and of those the first with the best objective.
    pub fn pick(&self) -> &Trial {
        let better = |a: &&Trial, b: &&Trial| {
            a.limit_excess.total_cmp(&b.limit_excess).then(b.gain.total_cmp(&a.gain))
        };
        self.checkpoints.iter().min_by(better).expect("the start is a checkpoint")
    }
}

/// Evaluates a study's candidates under one weighting of the score.
pub(super) struct Tuner<'a, 'e> {
    pub study: &'a Study,
    pub evaluator: &'a mut Evaluator<'e, Reading>,
    pub weights: ScoreSettings,
}

impl Tuner<'_, '_> {
    /// Each candidate's episodes.
    pub fn drive(
        &mut self,
        candidates: &[Vec<f64>],
        scenarios: &[ScenarioRef],
        conditions: Conditions,
    ) -> Result<Vec<Vec<Reading>>> {
        let settings = &self.study.settings;
        let entrants: Vec<_> = candidates.iter().map(|values| settings.entrant(values)).collect();
        let batch = Batch { entrants: &entrants, scenarios, conditions, judge_avoidable: false };
        self.evaluator
            .evaluate(&batch, |episode, _| settings.objective.read(episode, &self.weights))
    }

    /// One candidate's episodes, under the study's own conditions.
    pub fn drive_one(&mut self, values: &[f64], scenarios: &[ScenarioRef]) -> Result<Vec<Reading>> {
        Ok(self.drive(&[values.to_vec()], scenarios, self.study.settings.conditions)?.remove(0))
    }

    pub fn search(&mut self, proposer: &mut dyn Proposer) -> Result<Search> {
        let Study { settings, splits } = self.study;
        let (budget, space) = (settings.budget, &settings.space);
        let start = self.drive_one(&space.start_values(), &splits.validation)?;
        if let Some(name) = settings.objective.missing_from(&start) {
            return Err(Error::refused(format!(
                "no episode on validation has `{name}`; `lanebench list metrics` says what it needs"
            )));
        }
        let mut search = Search {
            generations: Vec::new(),
            checkpoints: vec![self.trial(0, space.start_values(), &start, &start)],
        };
        let mut penalty = PENALTIES.0;
        for generation in 1..=budget.generations {
            let candidates = proposer.ask().iter().map(|place| space.values_at(place)).collect();
            let trials = self.try_on_train(generation, candidates)?;

            let share_broken = mean(trials.iter().map(|trial| (trial.limit_excess > 0.0).into()));
            let growth = if share_broken > 0.5 { PENALTY_GROWTH } else { PENALTY_GROWTH.recip() };
            penalty = (penalty * growth).clamp(PENALTIES.0, PENALTIES.1);
            let net_gain = |trial: &Trial| trial.gain - penalty * trial.limit_excess;
            let step = proposer.tell(&trials.iter().map(net_gain).collect::<Vec<_>>());

            let is_last = generation == budget.generations;
            if is_last || step.ends_run || generation.is_multiple_of(budget.validate_every) {
                let values = space.values_at(&proposer.recommend());
                let readings = self.drive_one(&values, &splits.validation)?;
                search.checkpoints.push(self.trial(generation, values, &readings, &start));
            }
            search.generations.push(Generation {
                trials,
                centre: step.centre.map(|centre| space.values_at(&centre)),
                step_size: step.step_size,
                ends_run: step.ends_run && !is_last,
            });
        }
        Ok(search)
    }

    /// The starting values drive the batch too, as the reference for gains and limits.
    fn try_on_train(&mut self, generation: usize, mut all: Vec<Vec<f64>>) -> Result<Vec<Trial>> {
        let Study { settings, splits } = self.study;
        all.push(settings.space.start_values());
        let scenarios = splits.batch(generation - 1, settings.budget.batch);
        let mut readings = self.drive(&all, &scenarios, settings.conditions)?;
        let start = readings.pop().unwrap_or_default();
        let trial = |(values, own): (_, &Vec<Reading>)| self.trial(generation, values, own, &start);
        Ok(all.into_iter().zip(&readings).map(trial).collect())
    }

    fn trial(
        &self,
        generation: usize,
        values: Vec<f64>,
        readings: &[Reading],
        start: &[Reading],
    ) -> Trial {
        let objective = &self.study.settings.objective;
        Trial {
            generation,
            values,
            episodes: readings.len(),
            objective: objective.value(readings),
            gain: objective.gain(readings, start),
            at_fault_collisions: readings.iter().filter(|reading| reading.at_fault).count(),
            limit_excess: objective.excess(readings, start),
        }
    }
}
