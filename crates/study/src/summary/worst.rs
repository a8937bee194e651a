//! The single episodes that a report names: the worst, and one for each kind of planner error.

use std::cmp::Ordering;

use lanebench_sim::Outcome;

use crate::{Row, ScenarioRows};

const MAX_CAUSES: usize = 5;

/// An episode, with what it takes to drive it again.
#[derive(Clone, Debug)]
pub struct Case {
    /// The scenario's place in the run.
    pub scenario: usize,
    pub column: usize,
    pub row: Row,
    /// Whoever else scored best in the scenario: its column and its row.
    pub rival: Option<(usize, Row)>,
    /// What `lanebench run` knows the scenario by.
    pub file_or_id: String,
}

impl Case {
    pub(super) fn new(scenario: usize, column: usize, result: &ScenarioRows) -> Self {
        let others = result.rows.iter().enumerate().filter(|&(other, _)| other != column);
        let rival = others.min_by(|(_, a), (_, b)| b.score.total.total_cmp(&a.score.total));
        let info = &result.scenario;
        Self {
            scenario,
            column,
            row: result.rows[column].clone(),
            rival: rival.map(|(column, row)| (column, row.clone())),
            file_or_id: info.file.clone().unwrap_or_else(|| info.id.to_string()),
        }
    }
}

/// The lowest scores so far, worst first.
pub struct Worst {
    most: usize,
    cases: Vec<Case>,
}

impl Worst {
    /// Each case costs a replay, so the more entrants, the fewer for each.
    pub(super) fn among(entrants: usize) -> Self {
        Self { most: (80 / entrants.max(1)).clamp(2, 10), cases: Vec::new() }
    }

    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    pub(super) fn offer(&mut self, row: &Row, case: impl FnOnce() -> Case) {
        let mildest = self.cases.get(self.most - 1);
        if mildest.is_some_and(|mildest| by_severity(row, &mildest.row).is_gt()) {
            return;
        }
        let is_worse = |kept: &Case| {
            let by_impact = impact_mps(row).total_cmp(&impact_mps(&kept.row));
            by_severity(&kept.row, row).then(by_impact).is_le()
        };
        self.cases.insert(self.cases.partition_point(is_worse), case());
        if self.cases.len() > self.most {
            self.cases.remove(self.most_redundant());
        }
    }

    /// The case to drop: among the mildest, the last of the family with the most cases. Failures
    /// all score zero, and this keeps them varied.
    fn most_redundant(&self) -> usize {
        let mildest = &self.cases[self.most].row;
        let first = self.cases.partition_point(|case| by_severity(&case.row, mildest).is_lt());
        let repeats = |&index: &usize| {
            let family = &self.cases[index].row.family;
            self.cases[first..index].iter().filter(|case| case.row.family == *family).count()
        };
        (first..self.cases.len()).max_by_key(repeats).unwrap_or(self.most)
    }
}

/// By score; among equal scores, failures that the planner could have avoided come first.
fn by_severity(first: &Row, second: &Row) -> Ordering {
    let excuse = |row: &Row| match &row.episode.outcome {
        Outcome::Collision(_) if row.is_avoidable_at_fault() => 0,
        Outcome::OffRoad | Outcome::PlannerError(_) => 1,
        Outcome::Completed => 2,
        Outcome::Collision(_) => 3,
    };
    first.score.total.total_cmp(&second.score.total).then(excuse(first).cmp(&excuse(second)))
}

fn impact_mps(row: &Row) -> f64 {
    match &row.episode.outcome {
        Outcome::Collision(collision) => collision.impact_speed_mps,
        _ => 0.0,
    }
}

pub struct Cause {
    pub text: String,
    pub episodes: u64,
    pub first: Case,
}

/// The first few causes of a entrant's planner errors.
#[derive(Default)]
pub struct Errors {
    pub causes: Vec<Cause>,
    /// The episodes with any further cause.
    pub others: u64,
}

impl Errors {
    pub(super) fn offer(&mut self, row: &Row, case: impl FnOnce() -> Case) {
        let Outcome::PlannerError(error) = &row.episode.outcome else { return };
        let text = in_one_line(&error.to_string());
        if let Some(known) = self.causes.iter_mut().find(|known| known.text == text) {
            known.episodes += 1;
        } else if self.causes.len() < MAX_CAUSES {
            self.causes.push(Cause { text, episodes: 1, first: case() });
        } else {
            self.others += 1;
        }
    }
}

/// A planner's error may carry pages of its standard error.
const LONGEST_CAUSE: usize = 300;

pub fn in_one_line(cause: &str) -> String {
    let line = cause.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(LONGEST_CAUSE) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
