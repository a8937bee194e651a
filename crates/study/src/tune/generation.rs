//! Generations on train: who drives what, and what the run and the model make of it.
//!
//! Scenarios differ in what they ask of a planner, so many scenarios with a few candidates each
//! tell more than a few scenarios with all. Each is driven by a heat of four.

use lanebench_core::seed;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::guide::Guide;
use super::model::{Design, Heat};
use super::reading::{Reading, at_fault_collisions};
use super::record::{Generation, Trial};
use super::run::Run;
use super::splits::Case;
use super::tuner::Tuner;
use crate::{Error, Result};

const HEAT_SIZE: usize = 4;
/// The most times that a generation's candidates are dealt into heats.
const DEALS: usize = 6;
/// The scenarios of each candidate, at first and at most. They grow while noise blurs the ranking.
const BATCHES: (f64, f64) = (10.0, 160.0);
const BATCH_GROWTH: f64 = 1.08;
/// The start drives so many validation scenarios first, which shows a broken planner, and its speed.
const PROBE: usize = 16;
/// Repeats begin this many scenarios apart.
const REPEAT_STRIDE: usize = 9973;

/// The train side of one search.
pub(super) struct Trainer {
    pub random: Pcg64Mcg,
    /// The next scenario's place among those for training.
    turn: usize,
    batch: f64,
    /// The episodes that this search has asked for.
    pub spent: usize,
    pub generations: Vec<Generation>,
}

impl Trainer {
    pub fn new(tuner: &mut Tuner, purpose: &str, repeat: usize) -> Result<Self> {
        let settings = tuner.settings;
        let (start, objective) = (settings.space.start_values(), &settings.objective);
        let mut probe = tuner.validate(&start, PROBE.min(tuner.allowance.search() / 20).max(1))?;
        if objective.missing_from(&probe).is_some() {
            probe = tuner.validate(&start, (tuner.allowance.search() / 10).clamp(1, 600))?;
        }
        if let Some(name) = objective.missing_from(&probe) {
            return Err(Error::refused(format!(
                "no episode on validation has `{name}`; `lanebench list metrics` says what it needs"
            )));
        }
        Ok(Self {
            random: Pcg64Mcg::seed_from_u64(seed::derive(
                settings.seed,
                &format!("{purpose} {repeat}"),
            )),
            turn: repeat * REPEAT_STRIDE,
            batch: settings.sampling.batch.map_or(BATCHES.0, |batch| batch as f64),
            spent: probe.len(),
            generations: Vec::new(),
        })
    }

    /// Runs that take turns share a model, so each does with smaller generations.
    pub fn share_among(&mut self, runs: usize) {
        self.batch /= (runs as f64).sqrt();
    }

    /// The scenarios that each of `drivers` candidates gets next, unless the budget is spent.
    pub fn next_batch(&self, tuner: &mut Tuner, drivers: usize) -> Option<usize> {
        tuner.allowance.look_at_clock(self.spent, tuner.evaluator.episodes_per_s());
        let wanted =
            (self.batch as usize).min(tuner.settings.train_count + tuner.settings.also_count);
        let affordable = tuner.allowance.train().saturating_sub(self.spent) / drivers;
        let is_worth_it = self.generations.is_empty() || affordable >= wanted.div_ceil(3);
        is_worth_it.then_some(wanted.min(affordable).max(1))
    }

    /// The next scenarios to train on.
    pub fn take(&mut self, tuner: &Tuner, count: usize) -> Vec<Case> {
        self.turn += count;
        (self.turn - count..self.turn).map(|turn| tuner.study.splits.for_training(turn)).collect()
    }

    /// Drives the run's waiting candidates on `batch` scenarios each, and moves the run on.
    pub fn advance(
        &mut self,
        tuner: &mut Tuner,
        run: &mut Run,
        guide: &mut Guide,
        batch: usize,
    ) -> Result<()> {
        let settings = tuner.settings;
        let places = run.ask(guide, &mut self.random);
        let values: Vec<_> = places.iter().map(|place| settings.space.values_at(place)).collect();
        let terms: Vec<_> = places.iter().map(|place| guide.terms_at(place)).collect();
        let (heats, readings) = self.drive_heats(tuner, &values, batch)?;
        let design = Design::new(&terms, heats, guide.episodes);
        let lesson = guide.learn(&design, &readings);

        let merit = |(at, gains): (_, &Vec<f64>)| guide.merit_with(&run.aim, at, gains);
        run.tell(&terms.iter().zip(&lesson.gains).map(merit).collect::<Vec<_>>(), guide);
        guide.reprice(run.centre());
        if lesson.is_noisy && settings.sampling.batch.is_none() {
            self.batch = (self.batch * BATCH_GROWTH).min(BATCHES.1);
        }

        let mut own = vec![Vec::new(); values.len()];
        design.drivers().zip(readings).for_each(|(driver, reading)| own[driver].push(reading));
        let trial = |(index, values): (usize, _)| Trial {
            generation: self.generations.len() + 1,
            values,
            episodes: batch,
            objective: settings.objective.value(&own[index]),
            gain: lesson.gains[index][0],
            at_fault_collisions: at_fault_collisions(&own[index]),
            limit_excess: guide.excess(&terms[index]),
        };
        let trials = values.into_iter().enumerate().map(trial).collect();
        self.generations.push(Generation {
            trials,
            batch,
            centre: Some(settings.space.values_at(run.centre())),
            step_size: run.step_size(),
            screened: run.screened.iter().flat_map(|lever| lever.members.clone()).collect(),
            ends_run: false,
        });
        Ok(())
    }

    fn drive_heats(
        &mut self,
        tuner: &mut Tuner,
        values: &[Vec<f64>],
        batch: usize,
    ) -> Result<(Vec<Heat>, Vec<Reading>)> {
        let (mut jobs, mut heats) = (Vec::new(), Vec::new());
        let mut order: Vec<usize> = (0..values.len()).collect();
        for deal in even_parts(batch, DEALS.min(batch)) {
            order.shuffle(&mut self.random);
            for members in even_parts(order.len(), order.len() / HEAT_SIZE) {
                let (candidates, cases) = (&order[members], self.take(tuner, deal.len()));
                for case in &cases {
                    let family = case.scenario.resolve()?.family.as_str().into();
                    let family = Some(family).filter(|_| !case.is_added);
                    heats.push(Heat { candidates: candidates.to_vec(), family });
                }
                let scenarios = cases.into_iter().map(|case| case.scenario).collect();
                jobs.push(tuner.job(candidates.iter().map(|&one| &values[one][..]), scenarios));
            }
        }
        self.spent += batch * values.len();
        Ok((heats, tuner.run(&jobs)?.into_iter().flatten().flatten().collect()))
    }
}

fn even_parts(length: usize, parts: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    (0..parts).map(move |part| part * length / parts..(part + 1) * length / parts)
}
