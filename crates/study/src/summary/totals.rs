//! Counts and sums over some episodes of one entrant.

use lanebench_sim::{Outcome, Score};

use crate::Row;
use crate::stats::{Estimate, wilson};

/// Something that an episode has or has not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Completed,
    GoalReached,
    /// The score's gate is closed.
    Failure,
    Collision,
    AtFault,
    AvoidableAtFault,
    OffRoad,
    Stall,
    PlannerError,
    Fallback,
    AvoidableCollision,
    /// It ended where a collision was certain, and that closed the gate.
    Doomed,
}

impl Event {
    /// Each with the stem of its columns' names.
    pub const ALL: [(Self, &str); 12] = [
        (Self::Completed, "completed"),
        (Self::GoalReached, "goal_reached"),
        (Self::Failure, "failure"),
        (Self::Collision, "collision"),
        (Self::AtFault, "at_fault"),
        (Self::AvoidableAtFault, "avoidable_at_fault"),
        (Self::OffRoad, "off_road"),
        (Self::Stall, "stall"),
        (Self::PlannerError, "planner_error"),
        (Self::Fallback, "fallback"),
        (Self::AvoidableCollision, "avoidable_collision"),
        (Self::Doomed, "doomed"),
    ];

    #[inline]
    pub fn is_in(self, row: &Row) -> bool {
        let outcome = &row.episode.outcome;
        match self {
            Self::Completed => matches!(outcome, Outcome::Completed),
            Self::GoalReached => row.episode.goal_reached,
            Self::Failure => row.score.gate == 0.0,
            Self::Collision => outcome.is_collision(),
            Self::AtFault => outcome.is_at_fault(),
            Self::AvoidableAtFault => row.is_avoidable_at_fault(),
            Self::OffRoad => matches!(outcome, Outcome::OffRoad),
            Self::Stall => row.is_stall(),
            Self::PlannerError => matches!(outcome, Outcome::PlannerError(_)),
            Self::Fallback => row.episode.metrics.fallbacks > 0,
            Self::AvoidableCollision => row.is_avoidable_collision(),
            Self::Doomed => row.episode.is_doomed() && row.score.gate == 0.0,
        }
    }
}

type Term = (&'static str, fn(&Score) -> f64);

/// The score's parts, by name.
pub const TERMS: [Term; 6] = [
    ("gate", |score| score.gate),
    ("task", |score| score.task),
    ("progress", |score| score.progress),
    ("margin", |score| score.margin),
    ("comfort", |score| score.comfort),
    ("rules", |score| score.rules),
];

#[derive(Clone, Debug, Default)]
pub struct Totals {
    pub episodes: u64,
    events: [u64; Event::ALL.len()],
    score: Score,
    fallbacks: u64,
    overrides: u64,
    /// The sum of `own_path_share`, and the episodes that have one.
    own_path: (f64, u64),
    distance_m: f64,
}

impl Totals {
    pub fn push(&mut self, row: &Row) {
        self.episodes += 1;
        for (event, _) in Event::ALL {
            self.events[event as usize] += u64::from(event.is_in(row));
        }
        self.score = combined(&self.score, &row.score, |sum, value| sum + value);
        self.fallbacks += u64::from(row.episode.metrics.fallbacks);
        self.overrides += u64::from(row.episode.metrics.overrides);
        if let Some(share) = row.episode.metrics.own_path_share {
            self.own_path = (self.own_path.0 + share, self.own_path.1 + 1);
        }
        self.distance_m += row.episode.metrics.distance_m;
    }

    pub fn count(&self, event: Event) -> u64 {
        self.events[event as usize]
    }

    pub fn rate(&self, event: Event) -> Estimate {
        wilson(self.count(event), self.episodes)
    }

    pub fn mean_score(&self) -> Score {
        combined(&self.score, &self.score, |sum, _| sum / self.episodes as f64)
    }

    pub fn mean_fallbacks(&self) -> f64 {
        self.fallbacks as f64 / self.episodes as f64
    }

    pub fn mean_overrides(&self) -> f64 {
        self.overrides as f64 / self.episodes as f64
    }

    pub fn mean_own_path_share(&self) -> Option<f64> {
        let (sum, episodes) = self.own_path;
        (episodes > 0).then(|| sum / episodes as f64)
    }

    pub fn mean_distance_m(&self) -> f64 {
        self.distance_m / self.episodes as f64
    }
}

fn combined(first: &Score, second: &Score, combine: impl Fn(f64, f64) -> f64) -> Score {
    Score {
        total: combine(first.total, second.total),
        gate: combine(first.gate, second.gate),
        task: combine(first.task, second.task),
        progress: combine(first.progress, second.progress),
        margin: combine(first.margin, second.margin),
        comfort: combine(first.comfort, second.comfort),
        rules: combine(first.rules, second.rules),
    }
}
