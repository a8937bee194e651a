//! One line of a benchmark's results.

use std::sync::Arc;

use lanebench_core::{Scenario, Split, seed};
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::{Episode, Outcome, Score};
use serde::{Deserialize, Serialize};

use crate::digest::digest;

/// What results say about a scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScenarioInfo {
    pub id: Arc<str>,
    pub family: Arc<str>,
    pub split: Split,
    /// Differs between two scenarios that share an id but not their content.
    pub digest: u64,
    /// The file that it was read from; a generated scenario is rebuilt from its id.
    pub file: Option<String>,
    /// The values that a generator drew, named with their units.
    pub parameters: Vec<(String, f64)>,
}

impl ScenarioInfo {
    /// `scenario` is what `reference` resolves to.
    pub fn new(reference: &ScenarioRef, scenario: &Scenario) -> Self {
        let (digest, file) = match reference {
            ScenarioRef::Generated(id) => (seed::fingerprint(id.as_bytes()), None),
            ScenarioRef::Loaded { path, .. } => {
                (digest(scenario), path.as_ref().map(|path| path.display().to_string()))
            }
        };
        Self {
            id: scenario.id.as_str().into(),
            family: scenario.family.as_str().into(),
            split: scenario.split(),
            digest,
            file,
            parameters: scenario.parameters.clone(),
        }
    }
}

/// One scenario driven by one planner with one tracker.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub scenario_id: Arc<str>,
    pub family: Arc<str>,
    pub split: Split,
    pub planner: Arc<str>,
    pub tracker: Arc<str>,
    pub episode: Episode,
    /// Whether a way through the scenario was found; `None` unless this episode collided.
    pub avoidable: Option<bool>,
    pub score: Score,
}

impl Row {
    /// Whether it completed the episode and its task with an open gate.
    pub fn is_success(&self) -> bool {
        self.episode.outcome == Outcome::Completed
            && self.episode.goal_reached
            && self.score.gate > 0.0
    }

    /// Whether it is a collision that was the ego's fault and that could have been avoided.
    pub fn is_avoidable_at_fault(&self) -> bool {
        self.episode.outcome.is_at_fault() && self.avoidable == Some(true)
    }
}

/// A scenario with a row for each planner and tracker, in the run's order.
#[derive(Clone, Debug, PartialEq)]
pub struct ScenarioRows {
    pub scenario: ScenarioInfo,
    pub rows: Vec<Row>,
}
