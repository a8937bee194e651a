//! Whether two runs can be compared, and which of their scenarios are the same.

use super::RunResults;
use crate::bench::Corpus;
use crate::{Error, Result};

/// For each of the base's scenarios, its place in the new run, if it has one.
pub(super) fn pair_scenarios(base: &RunResults, new: &RunResults) -> Result<Vec<Option<usize>>> {
    let refuse = |reason: String| {
        Err(Error::refused(format!("cannot compare {} with {}: {reason}", base.name, new.name)))
    };
    let (before, after) = (&base.record, &new.record);
    if before.score_version != after.score_version {
        return refuse(format!(
            "they have score versions {} and {}; run the base again with this lanebench",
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

/// Differences that do not stop a comparison, but may explain its result.
pub(super) fn notes(base: &RunResults, new: &RunResults) -> Vec<String> {
    let (before, after) = (&base.record.settings, &new.record.settings);
    let mut notes = Vec::new();
    if before.vehicle != after.vehicle {
        notes.push("The runs drove different vehicles.".to_owned());
    }
    if before.rates != after.rates {
        notes.push("The runs used different rates.".to_owned());
    }
    if let Some(extra) =
        new.scenarios.len().checked_sub(base.scenarios.len()).filter(|&extra| extra > 0)
    {
        notes.push(format!("{extra} scenarios are new, and have no base to be compared with."));
    }
    for entrant in new.entrants.iter().filter(|e| base.entrant(&e.planner, &e.tracker).is_none()) {
        notes.push(format!(
            "{} with {} is new, and has no base to be compared with.",
            entrant.planner, entrant.tracker
        ));
    }
    for (planner, params) in &after.resolved_params {
        let Some(earlier) = before.resolved_params.get(planner) else { continue };
        let change = |(name, value): (&String, &f64)| {
            earlier
                .get(name)
                .filter(|was| *was != value)
                .map(|was| format!("{name} {was} → {value}"))
        };
        let changes: Vec<String> = params.iter().filter_map(change).collect();
        if !changes.is_empty() {
            notes.push(format!("{planner} has other parameters: {}.", changes.join(", ")));
        }
    }
    notes
}
