//! What the gate needs to know of a run, small enough to hold for millions of episodes.

use std::collections::HashMap;
use std::sync::Arc;

use super::Ending;
use crate::bench::RunRecord;
use crate::{Row, ScenarioInfo};

/// The score's terms, in the order of [`EpisodeResult::terms`].
pub const TERM_NAMES: [&str; 5] = ["progress", "margin", "comfort", "rules", "task"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EpisodeResult {
    pub ending: Ending,
    pub score: f64,
    pub terms: [f32; TERM_NAMES.len()],
}

impl EpisodeResult {
    /// The score's safety margin, on the grid that a baseline keeps it on.
    pub fn safety(&self) -> f64 {
        self.coarse_term(1)
    }

    pub(super) fn progress(&self) -> f64 {
        self.coarse_term(0)
    }

    /// A term on a grid that compresses well, and that is far finer than any margin of the gate.
    pub fn coarse_term(&self, term: usize) -> f64 {
        f64::from((self.terms[term] * 4096.0).round() / 4096.0)
    }

    pub fn of(row: &Row) -> Self {
        let score = &row.score;
        let terms = [score.progress, score.margin, score.comfort, score.rules, score.task]
            .map(|term| term as f32);
        Self { ending: Ending::of(row), score: score.total, terms }
    }
}

/// One planner with one tracker.
#[derive(Clone, Debug)]
pub struct EntrantResults {
    pub planner: String,
    pub tracker: String,
    /// One for each of the run's scenarios, unless its row is missing.
    pub episodes: Vec<Option<EpisodeResult>>,
    pub median_plan_s: Option<f64>,
}

impl EntrantResults {
    pub fn names(&self) -> (&str, &str) {
        (&self.planner, &self.tracker)
    }
}

#[derive(Clone, Debug)]
pub struct RunResults {
    /// What to call the run, such as its folder.
    pub name: String,
    pub record: RunRecord,
    pub scenarios: Vec<ScenarioInfo>,
    pub entrants: Vec<EntrantResults>,
    /// False for a baseline that was written without `goal_reached`; it has no missed tasks then.
    pub records_tasks: bool,
    /// The score version that it was stored with, if it has been judged anew under an older one.
    pub rescored_from: Option<u32>,
    places: HashMap<Arc<str>, usize>,
}

impl RunResults {
    pub fn new(name: String, record: RunRecord, scenarios: Vec<ScenarioInfo>) -> Self {
        let places = scenarios
            .iter()
            .enumerate()
            .map(|(place, scenario)| (scenario.id.clone(), place))
            .collect();
        Self {
            name,
            record,
            scenarios,
            entrants: Vec::new(),
            records_tasks: true,
            rescored_from: None,
            places,
        }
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
        episode: EpisodeResult,
    ) -> Result<(), String> {
        let place = self
            .place(scenario_id)
            .ok_or_else(|| format!("`{scenario_id}` is not among the run's scenarios"))?;
        let known = self.entrants.iter().position(|e| e.planner == planner && e.tracker == tracker);
        let index = known.unwrap_or_else(|| {
            let (planner, tracker) = (planner.to_owned(), tracker.to_owned());
            let episodes = vec![None; self.scenarios.len()];
            self.entrants.push(EntrantResults { planner, tracker, episodes, median_plan_s: None });
            self.entrants.len() - 1
        });
        match self.entrants[index].episodes[place].replace(episode) {
            None => Ok(()),
            Some(_) => {
                Err(format!("`{planner}` with `{tracker}` has a second row for `{scenario_id}`"))
            }
        }
    }
}
