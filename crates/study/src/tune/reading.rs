//! What a study keeps of an episode.

use lanebench_sim::{Episode, Metrics, Outcome, Score};
use serde::{Deserialize, Serialize};

use crate::gate::{Ending, EpisodeResult};

/// It is the journal's record, so its layout is fixed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub(super) score: f64,
    pub(super) progress: f64,
    pub(super) comfort: f64,
    pub(super) at_fault: bool,
    /// Each quantity that the study asked for, if the episode has it, and then what the gate needs.
    pub(super) quantities: Vec<Option<f64>>,
}

/// A reading holds its ending's place in this list.
const ENDINGS: [Ending; 9] = [
    Ending::Passed,
    Ending::MissedTask,
    Ending::GateClosed,
    Ending::Collision { at_fault: false, avoidable: false },
    Ending::Collision { at_fault: false, avoidable: true },
    Ending::Collision { at_fault: true, avoidable: false },
    Ending::Collision { at_fault: true, avoidable: true },
    Ending::OffRoad,
    Ending::PlannerError,
];

impl Reading {
    pub(super) fn new<'a>(
        (episode, score): &(Episode, Score),
        avoidable: Option<bool>,
        names: impl Iterator<Item = &'a str>,
    ) -> Self {
        let ending = Ending::of_episode(episode, score, avoidable);
        let ending = ENDINGS.iter().position(|known| *known == ending).expect("all are listed");
        let for_gate = [score.margin, score.rules, score.task, ending as f64].map(Some);
        Self {
            score: score.total,
            progress: score.progress,
            comfort: score.comfort,
            at_fault: episode.outcome.is_at_fault(),
            quantities: names.map(|name| quantity(name, episode, score)).chain(for_gate).collect(),
        }
    }

    pub(super) fn for_gate(&self) -> EpisodeResult {
        let last = self.quantities.last_chunk().copied().unwrap_or_default();
        let [margin, rules, task, ending] = last.map(Option::unwrap_or_default);
        let terms = [self.progress, margin, self.comfort, rules, task].map(|term| term as f32);
        EpisodeResult { ending: ENDINGS[ending as usize], score: self.score, terms }
    }
}

pub(super) fn at_fault_collisions(readings: &[Reading]) -> usize {
    readings.iter().filter(|reading| reading.at_fault).count()
}

type Quantity = (&'static str, fn(&Episode, &Score) -> f64);

/// What can be limited or improved besides the metrics.
pub(super) const QUANTITIES: [Quantity; 12] = [
    ("at_fault", |episode, _| episode.outcome.is_at_fault().into()),
    ("collision", |episode, _| episode.outcome.is_collision().into()),
    ("off_road", |episode, _| (episode.outcome == Outcome::OffRoad).into()),
    ("planner_error", |episode, _| matches!(episode.outcome, Outcome::PlannerError(_)).into()),
    ("goal_reached", |episode, _| episode.goal_reached.into()),
    ("score", |_, score| score.total),
    ("score_gate", |_, score| score.gate),
    ("score_task", |_, score| score.task),
    ("score_progress", |_, score| score.progress),
    ("score_margin", |_, score| score.margin),
    ("score_comfort", |_, score| score.comfort),
    ("score_rules", |_, score| score.rules),
];

pub(super) fn quantity_names() -> Vec<&'static str> {
    let metrics = Metrics::COLUMNS.iter().map(|column| column.name);
    QUANTITIES.iter().map(|quantity| quantity.0).chain(metrics).collect()
}

fn quantity(name: &str, episode: &Episode, score: &Score) -> Option<f64> {
    if let Some((_, of)) = QUANTITIES.iter().find(|quantity| quantity.0 == name) {
        return Some(of(episode, score));
    }
    let column = Metrics::COLUMNS.iter().find(|column| column.name == name)?;
    (column.get)(&episode.metrics).filter(|value| value.is_finite())
}
