//! How an episode ended, and which of two endings is worse.

use lanebench_sim::{Episode, Outcome, Score};

use crate::Row;

/// Every ending but `Passed` is a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Passed,
    MissedTask,
    /// It completed the episode with the score's gate closed.
    GateClosed,
    Collision {
        at_fault: bool,
        avoidable: bool,
    },
    OffRoad,
    PlannerError,
}

impl Ending {
    pub const AVOIDABLE_AT_FAULT: Self = Self::Collision { at_fault: true, avoidable: true };

    pub fn of(row: &Row) -> Self {
        Self::of_episode(&row.episode, &row.score, row.avoidable)
    }

    pub(crate) fn of_episode(episode: &Episode, score: &Score, avoidable: Option<bool>) -> Self {
        match &episode.outcome {
            Outcome::Completed => Self::completed(score.gate, episode.goal_reached),
            outcome @ Outcome::Collision(_) => Self::Collision {
                at_fault: outcome.is_at_fault(),
                avoidable: avoidable == Some(true),
            },
            Outcome::OffRoad => Self::OffRoad,
            Outcome::PlannerError(_) => Self::PlannerError,
        }
    }

    pub fn completed(score_gate: f64, goal_reached: bool) -> Self {
        match (score_gate > 0.0, goal_reached) {
            (true, true) => Self::Passed,
            (true, false) => Self::MissedTask,
            (false, _) => Self::GateClosed,
        }
    }

    pub(super) fn severity(self) -> u8 {
        match self {
            Self::Passed => 0,
            Self::MissedTask => 1,
            Self::GateClosed => 2,
            Self::Collision { at_fault: false, .. } => 3,
            Self::Collision { .. } | Self::OffRoad | Self::PlannerError => 4,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::MissedTask => "missed its task",
            Self::GateClosed => "stalled or ended unsafely",
            Self::Collision { at_fault: false, .. } => "collision, not at fault",
            Self::Collision { avoidable: false, .. } => "at-fault collision, no way through found",
            Self::Collision { .. } => "avoidable at-fault collision",
            Self::OffRoad => "left the road",
            Self::PlannerError => "planner error",
        }
    }

    /// The value of the `outcome` column that it stands for.
    pub fn outcome(self) -> &'static str {
        match self {
            Self::Passed | Self::MissedTask | Self::GateClosed => "completed",
            Self::Collision { .. } => "collision",
            Self::OffRoad => "off_road",
            Self::PlannerError => "planner_error",
        }
    }
}
