//! A learned policy in another process, which `lanebench.policy.serve` runs.
//!
//! It is sent tables of observations and answers with actions, for any episodes at once. As it keeps
//! nothing between calls, any of its processes will do. Only our Python package speaks this.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lanebench_core::{Observation, PlanError, Planner, Trajectory};
use lanebench_planners::policy::{Action, COLUMNS, Interface, Pilot};
use serde::Deserialize;

use super::episode::{blame, broken};
use super::program::Program;
use super::reply::Reply;

const LARGEST_BATCH: usize = 256;

/// What a policy says of itself in its `hello`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Keywords")]
pub(super) struct Declared {
    interface: Interface,
    batch: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keywords {
    action: String,
    vehicles: Option<i64>,
    period_s: Option<f64>,
    batch: i64,
}

impl TryFrom<Keywords> for Declared {
    type Error = String;

    fn try_from(Keywords { action, vehicles, period_s, batch }: Keywords) -> Result<Self, String> {
        if !(1..=LARGEST_BATCH as i64).contains(&batch) {
            return Err(format!("`batch` must be from 1 to {LARGEST_BATCH}, not {batch}"));
        }
        Ok(Self { interface: Interface::new(&action, vehicles, period_s)?, batch: batch as usize })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Policy {
    program: Arc<Program>,
    pub interface: Interface,
    /// The most episodes that it takes at once.
    pub batch: usize,
}

impl Program {
    /// `None` for an ordinary planner.
    pub fn policy(self: &Arc<Self>) -> Option<Policy> {
        let Declared { interface, batch } = self.declared_policy?;
        Some(Policy { program: self.clone(), interface, batch })
    }
}

pub(crate) struct Answer {
    /// One for each episode, or why it is unusable.
    pub actions: Vec<Result<Action, PlanError>>,
    /// Without the start of a process, which may load a model for many seconds.
    pub took: Duration,
}

impl Policy {
    pub fn ask<'a>(
        &self,
        episodes: impl Iterator<Item = (&'a Pilot, Observation<'a>)>,
    ) -> Result<Answer, PlanError> {
        let (program, rows) = (&self.program, self.interface.rows());
        let (mut table, mut tables, mut count) = (vec![[0.0; COLUMNS]; rows], Vec::new(), 0);
        for (pilot, observation) in episodes {
            pilot.observe(&observation, &mut table);
            tables.extend(table.as_flattened().iter().flat_map(|cell| cell.to_le_bytes()));
            count += 1;
        }
        let request = serde_json::json!({
            "shape": [count, rows, COLUMNS],
            "numbers_per_action": self.interface.numbers_per_action(),
        });
        let request = [format!("{request}\n").as_bytes(), &tables].concat();

        let mut child = program.take_idle().map_or_else(|| program.another().map_err(blame), Ok)?;
        child.restart_log(program.shows_log());
        let asked = Instant::now();
        let actions = program.exchange(&mut child, &request, "actions").and_then(|reply| {
            let bytes = if let Reply::Actions { bytes } = reply { bytes } else { Vec::new() };
            let actions: Vec<_> = self.interface.actions(&bytes).collect();
            if actions.len() == count {
                return Ok(actions);
            }
            Err(broken(&mut child, format!("did not answer with {count} actions")))
        });
        let actions = match actions {
            Ok(actions) => actions,
            Err(fault) => return Err(program.give_up(child, fault)),
        };
        program.give_back(child);
        let unusable = |cause| {
            let cause = format!("gave an unusable action: {cause}");
            program.warn_once(&cause);
            PlanError::new(format!("the planner {cause}"))
        };
        let actions = actions.into_iter().map(|action| action.map_err(unusable)).collect();
        Ok(Answer { actions, took: asked.elapsed() })
    }

    /// For an episode that is driven alone.
    pub(super) fn planner(&self) -> impl Planner + use<> {
        Alone { policy: self.clone(), pilot: Pilot::new(&self.interface) }
    }
}

struct Alone {
    policy: Policy,
    pilot: Pilot,
}

impl Planner for Alone {
    fn plan(
        &mut self,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        if self.pilot.is_due(observation.time_s) {
            let mut answer = self.policy.ask([(&self.pilot, *observation)].into_iter())?;
            self.pilot.act(observation, answer.actions.remove(0)?);
        }
        self.pilot.plan(observation, trajectory)
    }
}
