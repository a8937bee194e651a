//! Where candidates come from: CMA-ES with restarts, or chance.

use lanebench_core::seed;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::settings::Budget;
use crate::optimiser::{Place, Strategy};
use crate::stats::mean;

/// A run whose step size falls below this has converged. A large one is no reason to restart, as
/// one parameter that does not matter is enough to cause it.
const CONVERGED_STEP_SIZE: f64 = 0.005;

pub(super) trait Proposer {
    fn ask(&mut self) -> Vec<Place>;

    /// Takes each candidate's gain over the start on the generation's scenarios.
    fn tell(&mut self, gains: &[f64]) -> Step;

    /// What to try on validation now.
    fn recommend(&mut self) -> Place;
}

/// How a generation left the search.
#[derive(Default)]
pub(super) struct Step {
    pub centre: Option<Place>,
    pub step_size: Option<f64>,
    /// The next generation starts afresh elsewhere.
    pub ends_run: bool,
}

fn anywhere(random: &mut Pcg64Mcg, dimensions: usize) -> Place {
    (0..dimensions).map(|_| random.random()).collect()
}

pub(super) struct Evolution {
    budget: Budget,
    random: Pcg64Mcg,
    strategy: Strategy,
    /// The present run's centre after each generation.
    centres: Vec<Place>,
}

impl Evolution {
    pub fn new(origin: Place, budget: Budget, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed::derive(seed, "cma-es"));
        let strategy = Strategy::new(origin, budget.step_size, budget.population, random.random());
        Self { budget, random, strategy, centres: Vec::new() }
    }

    fn run_has_ended(&self) -> bool {
        self.strategy.has_ended
            || self.strategy.step_size < CONVERGED_STEP_SIZE
            || self.strategy.generations() >= self.budget.restart_after
    }
}

impl Proposer for Evolution {
    fn ask(&mut self) -> Vec<Place> {
        if self.run_has_ended() {
            let origin = anywhere(&mut self.random, self.strategy.centre.len());
            *self = Self::new(origin, self.budget, self.random.random());
        }
        self.strategy.candidates.clone()
    }

    fn tell(&mut self, gains: &[f64]) -> Step {
        self.strategy.tell(gains);
        self.centres.push(self.strategy.centre.clone());
        Step {
            centre: Some(self.strategy.centre.clone()),
            step_size: Some(self.strategy.step_size),
            ends_run: self.run_has_ended(),
        }
    }

    /// The best candidate is mostly the luckiest, and even the centre jitters with each batch.
    /// The mean centre of the last third of the run rests on far more episodes than either.
    fn recommend(&mut self) -> Place {
        let recent = &self.centres[self.centres.len() * 2 / 3..];
        (0..recent[0].len()).map(|axis| mean(recent.iter().map(|centre| centre[axis]))).collect()
    }
}

pub(super) struct RandomSearch {
    population: usize,
    dimensions: usize,
    random: Pcg64Mcg,
    asked: Vec<Place>,
    /// The candidates that have not been recommended yet, with their gains.
    tried: Vec<(f64, Place)>,
}

impl RandomSearch {
    pub fn new(dimensions: usize, population: usize, seed: u64) -> Self {
        let random = Pcg64Mcg::seed_from_u64(seed::derive(seed, "random search"));
        Self { population, dimensions, random, asked: Vec::new(), tried: Vec::new() }
    }
}

impl Proposer for RandomSearch {
    fn ask(&mut self) -> Vec<Place> {
        let draw = |_| anywhere(&mut self.random, self.dimensions);
        self.asked = (0..self.population).map(draw).collect();
        self.asked.clone()
    }

    fn tell(&mut self, gains: &[f64]) -> Step {
        self.tried.extend(gains.iter().copied().zip(self.asked.drain(..)));
        Step::default()
    }

    fn recommend(&mut self) -> Place {
        self.tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.tried.pop().expect("a generation comes before each recommendation").1
    }
}
