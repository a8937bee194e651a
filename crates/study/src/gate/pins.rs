//! Scenarios that must be passed, whatever the base did.

use lanebench_core::names;

use super::{Check, Ending, EntrantResults, EpisodePair, Finding, Pin, RunResults};
use crate::{Error, Result};

impl Pin {
    pub(super) fn binds(&self, planner: &str) -> bool {
        self.planners.is_empty() || self.planners.iter().any(|bound| names::same(bound, planner))
    }

    /// A finding for each entrant that breaks it.
    pub(super) fn check<'r>(
        &self,
        base: &RunResults,
        new: &'r RunResults,
    ) -> Result<Vec<Finding<'r>>> {
        // A misspelt name must not turn the pin off.
        for planner in &self.planners {
            let known = new.entrants.iter().chain(&base.entrants).map(|entrant| &*entrant.planner);
            names::position("must-pass planner", planner, known).map_err(Error::refused)?;
        }
        let bound = new.entrants.iter().filter(|entrant| self.binds(&entrant.planner));
        Ok(bound.filter_map(|entrant| self.broken_by(entrant, base, new)).collect())
    }

    fn broken_by<'r>(
        &self,
        entrant: &'r EntrantResults,
        base: &RunResults,
        new: &'r RunResults,
    ) -> Option<Finding<'r>> {
        let id = &self.scenario;
        let finding = |what: &str| {
            let sentence = format!("the must-pass scenario {id} {what}");
            Finding::new(entrant.names(), Check::MustPass, sentence)
        };
        let Some((place, after)) = new.place(id).and_then(|at| Some((at, entrant.episodes[at]?)))
        else {
            return Some(finding("was not run"));
        };
        let earlier = base.entrant(&entrant.planner, &entrant.tracker).zip(base.place(id));
        let before = earlier.and_then(|(entrant, place)| entrant.episodes[place]).unwrap_or(after);
        // A pin for every planner may include one that never does this task, such as `lane-keep`.
        let holds = match after.ending {
            Ending::Passed => true,
            Ending::MissedTask => before.ending != Ending::Passed || !base.records_tasks,
            _ => false,
        };
        let examples = vec![EpisodePair { scenario: &new.scenarios[place], before, after }];
        (!holds).then(|| Finding { examples, ..finding("fails") })
    }
}
