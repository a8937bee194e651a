//! Whether two runs can be compared, and which of their episodes belong together.

use std::sync::Arc;

use super::failures::FailureKind;
use super::{Ending, EntrantResults, EpisodeResult, RunResults};
use crate::bench::Corpus;
use crate::{Error, Result, ScenarioInfo};

/// Under score version 1, a missed task takes more than this from the progress term.
const TASK_PROGRESS: f64 = 0.05;

/// One entrant's episode of one scenario, in the base and in the new run.
#[derive(Clone, Copy, Debug)]
pub struct EpisodePair<'r> {
    /// As the new run has it.
    pub scenario: &'r ScenarioInfo,
    pub before: EpisodeResult,
    pub after: EpisodeResult,
}

impl EpisodePair<'_> {
    /// New score less base score.
    pub fn change(&self) -> f64 {
        self.after.score - self.before.score
    }

    pub(super) fn endings(&self) -> (Ending, Ending) {
        (self.before.ending, self.after.ending)
    }

    pub fn is_flip(&self) -> bool {
        self.before.ending != self.after.ending
    }

    pub fn is_new_failure(&self) -> bool {
        FailureKind::ALL.iter().any(|kind| kind.is_new(self.before.ending, self.after.ending))
    }

    /// Fills in the base's missed task where one run does not record tasks.
    fn align_tasks(&mut self, base: &RunResults, new: &RunResults) {
        let rise = self.after.progress() - self.before.progress();
        self.before.ending = match self.endings() {
            (Ending::MissedTask, _) if !new.records_tasks => Ending::Passed,
            (ending, _) if base.records_tasks || !new.records_tasks => ending,
            (Ending::Passed, Ending::MissedTask) if rise > -TASK_PROGRESS => Ending::MissedTask,
            (Ending::Passed, Ending::Passed) if rise > TASK_PROGRESS => Ending::MissedTask,
            (ending, _) => ending,
        };
    }

    /// A way through belongs to the scenario, so one that either run's search found counts for both.
    fn align_avoidable(&mut self) {
        if let (
            Ending::Collision { avoidable: before, .. },
            Ending::Collision { avoidable: after, .. },
        ) = (&mut self.before.ending, &mut self.after.ending)
        {
            *before |= *after;
            *after = *before;
        }
    }
}

#[derive(Default)]
pub(super) struct Paired<'r> {
    pub pairs: Vec<EpisodePair<'r>>,
    /// The base's scenarios for which the entrant has no new row.
    pub missing: Vec<Arc<str>>,
}

/// `places` is from [`pair_scenarios`]. With `subset`, scenarios that were not run are not missing.
pub(super) fn pair_episodes<'r>(
    (base, base_entrant): (&RunResults, &EntrantResults),
    (new, new_entrant): (&'r RunResults, &EntrantResults),
    places: &[Option<usize>],
    subset: bool,
) -> Paired<'r> {
    let mut paired = Paired::default();
    for ((own, before), &place) in base.scenarios.iter().zip(&base_entrant.episodes).zip(places) {
        let Some(before) = *before else { continue };
        match place.and_then(|place| Some((&new.scenarios[place], new_entrant.episodes[place]?))) {
            Some((scenario, after)) => {
                let mut pair = EpisodePair { scenario, before, after };
                pair.align_tasks(base, new);
                pair.align_avoidable();
                paired.pairs.push(pair);
            }
            None if subset && place.is_none() => {}
            None => paired.missing.push(own.id.clone()),
        }
    }
    paired
}

/// For each of the base's scenarios, its place in the new run, if it has one.
pub(super) fn pair_scenarios(base: &RunResults, new: &RunResults) -> Result<Vec<Option<usize>>> {
    let refuse = |reason: String| {
        Err(Error::refused(format!("cannot compare {} with {}: {reason}", base.name, new.name)))
    };
    let (before, after) = (&base.record, &new.record);
    if before.score_version != after.score_version {
        return refuse(format!(
            "they have score versions {} and {}, and this lanebench knows only one of them",
            before.score_version, after.score_version
        ));
    }
    if before.settings.score != after.settings.score {
        return refuse("they were scored with different weights or thresholds".to_owned());
    }

    let places: Vec<Option<usize>> =
        base.scenarios.iter().map(|scenario| new.place(&scenario.id)).collect();
    let shared = places.iter().flatten().count();
    // One corpus may extend the other. If each has scenarios of its own, they are two corpora.
    if shared < base.scenarios.len().min(new.scenarios.len()) {
        return refuse(format!(
            "they ran different corpora, with {shared} scenarios in common: {}, and {}",
            describe(&before.settings.scenarios, before.seed),
            describe(&after.settings.scenarios, after.seed)
        ));
    }
    let pairs = base.scenarios.iter().zip(&places);
    match pairs
        .into_iter()
        .find(|(own, place)| place.is_some_and(|p| !before.shares(own, after, &new.scenarios[p])))
    {
        Some((changed, _)) => {
            refuse(format!("they ran different corpora: the scenario `{}` has changed", changed.id))
        }
        None => Ok(places),
    }
}

fn describe(corpus: &Corpus, seed: u64) -> String {
    let split =
        corpus.split.map_or(String::new(), |split| format!(" in the {} split", split.name()));
    match &corpus.suite {
        Some(suite) => format!("{} of the suite `{suite}` with seed {seed}{split}", corpus.count),
        None => format!("{} from {}{split}", corpus.count, corpus.paths.join(", ")),
    }
}
