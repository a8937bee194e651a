//! What one search tried, and what it picked.

use serde::Serialize;

use crate::stats::Estimate;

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
    /// The start does not drive with CMA-ES's candidates, so for them this is an estimate.
    pub gain: f64,
    pub at_fault_collisions: usize,
    /// How far the limits were broken, or for those candidates are expected to be; else zero.
    pub limit_excess: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Generation {
    #[serde(skip)]
    pub trials: Vec<Trial>,
    /// The train scenarios of each candidate.
    pub batch: usize,
    /// The values at the middle of the next generation.
    pub centre: Option<Vec<f64>>,
    pub step_size: Option<f64>,
    /// The dimensions that the next generation holds at the start.
    pub screened: Vec<usize>,
    /// Whether a restart follows it.
    pub ends_run: bool,
}

/// Values that were tried on validation, with their last and longest trial.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Checkpoint {
    pub name: String,
    #[serde(flatten)]
    pub trial: Trial,
    pub passes_gate: bool,
}

/// One change on the way from the start to the pick.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Step {
    /// A parameter, or weights with a fixed sum.
    pub dimensions: Vec<usize>,
    /// What it adds to the steps before it, on validation.
    pub gain: Estimate,
    /// The gain over the start with it and them.
    pub total: Estimate,
    /// What the other changes lost without it, on validation, if that was tried.
    pub among_others: Option<f64>,
    /// What the model expected it to add, from train.
    pub expected: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Ablation {
    pub scenarios: usize,
    pub steps: Vec<Step>,
    /// The dimensions that the race's winner had changed for nothing.
    pub undone: Vec<usize>,
}

/// Why a search made no more generations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    #[default]
    Budget,
    NothingMoreGained,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Search {
    pub generations: Vec<Generation>,
    pub stop: Stop,
    /// The starting values first.
    pub checkpoints: Vec<Checkpoint>,
    /// The checkpoint that goes to the test.
    pub picked: usize,
    pub ablation: Ablation,
    /// On train and on validation.
    pub episodes: usize,
}

impl Search {
    pub fn pick(&self) -> &Trial {
        &self.checkpoints[self.picked].trial
    }
}
