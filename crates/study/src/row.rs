//! One line of a benchmark's results.

use std::sync::Arc;

use lanebench_core::Split;
use lanebench_runner::ScenarioInfo;
use lanebench_sim::{Episode, Outcome, Score, ScoreSettings};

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
    /// The row under other settings, whose version must not be later than its run's.
    pub fn rescored(self, settings: &ScoreSettings) -> Self {
        let (episode, score) = settings.judge(self.episode);
        Self { episode, score, ..self }
    }

    /// Whether it stood on an open road for long enough to close the gate.
    pub fn is_stall(&self) -> bool {
        self.episode.outcome == Outcome::Completed
            && self.score.gate == 0.0
            && !self.episode.is_doomed()
    }

    /// Whether it is a collision that could have been avoided, whoever was at fault.
    pub fn is_avoidable_collision(&self) -> bool {
        self.episode.outcome.is_collision() && self.avoidable == Some(true)
    }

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
