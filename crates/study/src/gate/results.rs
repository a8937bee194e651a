//! What the gate needs to know of a run, small enough to hold for millions of episodes.

use std::collections::HashMap;
use std::sync::Arc;

use lanebench_sim::Outcome;

use crate::bench::RunRecord;
use crate::{Row, ScenarioInfo};

/// The score's terms, in the order of [`Mark::terms`].
pub const TERM_NAMES: [&str; 4] = ["progress", "margin", "comfort", "rules"];

/// How an episode ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Passed,
    Stalled,
    Collision { at_fault: bool, avoidable: bool },
    OffRoad,
    PlannerError,
}

impl Ending {
    pub const AVOIDABLE_AT_FAULT: Self = Self::Collision { at_fault: true, avoidable: true };

    pub fn words(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Stalled => "stood still with a way on",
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
            Self::Passed | Self::Stalled => "completed",
            Self::Collision { .. } => "collision",
            Self::OffRoad => "off_road",
            Self::PlannerError => "planner_error",
        }
    }
}

/// One episode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub ending: Ending,
    pub score: f64,
    pub terms: [f32; 4],
}

impl Mark {
    /// The score's safety margin, on the grid that a baseline keeps it on.
    pub fn safety(&self) -> f64 {
        self.coarse_term(1)
    }

    /// A term on a grid that compresses well, and that is far finer than any margin of the gate.
    pub fn coarse_term(&self, term: usize) -> f64 {
        f64::from((self.terms[term] * 4096.0).round() / 4096.0)
    }

    pub fn of(row: &Row) -> Self {
        let (outcome, score) = (&row.episode.outcome, &row.score);
        let ending = match outcome {
            Outcome::Completed if score.gate > 0.0 => Ending::Passed,
            Outcome::Completed => Ending::Stalled,
            Outcome::Collision(_) => Ending::Collision {
                at_fault: outcome.is_at_fault(),
                avoidable: row.avoidable == Some(true),
            },
            Outcome::OffRoad => Ending::OffRoad,
            Outcome::PlannerError(_) => Ending::PlannerError,
        };
        let terms =
            [score.progress, score.margin, score.comfort, score.rules].map(|term| term as f32);
        Self { ending, score: score.total, terms }
    }
}

/// One planner with one tracker.
#[derive(Clone, Debug)]
pub struct EntrantResults {
    pub planner: String,
    pub tracker: String,
    /// One for each of the run's scenarios, unless its row is missing.
    pub marks: Vec<Option<Mark>>,
    pub median_plan_s: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct RunResults {
    /// What to call the run, such as its folder.
    pub name: String,
    pub record: RunRecord,
    pub scenarios: Vec<ScenarioInfo>,
    pub entrants: Vec<EntrantResults>,
    places: HashMap<Arc<str>, usize>,
}

impl RunResults {
    pub fn new(name: String, record: RunRecord, scenarios: Vec<ScenarioInfo>) -> Self {
        let places = scenarios
            .iter()
            .enumerate()
            .map(|(place, scenario)| (scenario.id.clone(), place))
            .collect();
        Self { name, record, scenarios, entrants: Vec::new(), places }
    }

    /// Where a scenario stands in `scenarios`.
    pub fn place(&self, scenario_id: &str) -> Option<usize> {
        self.places.get(scenario_id).copied()
    }

    pub fn entrant(&self, planner: &str, tracker: &str) -> Option<&EntrantResults> {
        self.entrants
            .iter()
            .find(|entrant| entrant.planner == planner && entrant.tracker == tracker)
    }

    /// Fails with the cause if the scenario is not the run's, or if the episode is there already.
    pub fn add(
        &mut self,
        scenario_id: &str,
        planner: &str,
        tracker: &str,
        mark: Mark,
    ) -> Result<(), String> {
        let place = self
            .place(scenario_id)
            .ok_or_else(|| format!("`{scenario_id}` is not among the run's scenarios"))?;
        let known = self.entrants.iter().position(|e| e.planner == planner && e.tracker == tracker);
        let index = known.unwrap_or_else(|| {
            let (planner, tracker) = (planner.to_owned(), tracker.to_owned());
            let marks = vec![None; self.scenarios.len()];
            self.entrants.push(EntrantResults { planner, tracker, marks, median_plan_s: None });
            self.entrants.len() - 1
        });
        match self.entrants[index].marks[place].replace(mark) {
            None => Ok(()),
            Some(_) => {
                Err(format!("`{planner}` with `{tracker}` has a second row for `{scenario_id}`"))
            }
        }
    }
}
