//! The regression gate: did a new run get worse than a base run?

mod check;
mod comparison;
mod ending;
mod failures;
mod findings;
mod notes;
mod pairing;
mod pins;
mod results;
mod scores;
mod settings;
mod skipped;

pub use check::{Check, Finding};
pub use comparison::EntrantComparison;
pub use ending::Ending;
pub use failures::{FailureChange, FailureKind};
pub use pairing::EpisodePair;
use pairing::{Paired, pair_episodes, pair_scenarios};
pub use results::{EntrantResults, EpisodeResult, RunResults, TERM_NAMES};
pub use scores::ScoreChange;
pub use settings::{GateSettings, Pin, Shift};
use skipped::why_skipped;

use crate::Result;

#[derive(Clone, Debug, Default)]
pub struct Comparison<'r> {
    /// Those that both runs have.
    pub entrants: Vec<EntrantComparison<'r>>,
    /// What fails the gate.
    pub regressions: Vec<Finding<'r>>,
    pub improvements: Vec<Finding<'r>>,
    /// For each entrant that has any, all of its new failures.
    pub new_failures: Vec<Finding<'r>>,
    /// The checks that could not be made, or were not asked for, each with the reason.
    pub skipped: Vec<Finding<'r>>,
    pub notes: Vec<String>,
}

/// Fails if the runs cannot be compared.
pub fn compare<'r>(
    base: &'r RunResults,
    new: &'r RunResults,
    settings: &GateSettings,
) -> Result<Comparison<'r>> {
    let places = pair_scenarios(base, new)?;
    let mut comparison = Comparison { notes: notes::notes(base, new), ..Comparison::default() };
    for before in &base.entrants {
        let Some(after) = new.entrant(&before.planner, &before.tracker) else {
            let (names, reason) = (before.names(), "it is missing from the new run");
            comparison.regressions.push(Finding::new(names, Check::Present, reason));
            comparison.skip(names, |check| (check != Check::Present).then_some(reason));
            continue;
        };
        let paired = pair_episodes((base, before), (new, after), &places, settings.subset);
        let entrant = EntrantComparison::new(before, after, paired, settings);
        comparison.regressions.extend(entrant.regressions(settings));
        comparison.improvements.extend(entrant.improvements());
        comparison.new_failures.extend(entrant.new_failures());
        comparison
            .skip(before.names(), |check| why_skipped(check, after, Some(&entrant), new, settings));
        if settings.max_slowdown.is_some() && entrant.plan_time_s.is_none() {
            let (planner, tracker) = before.names();
            comparison
                .notes
                .push(format!("{planner} with {tracker} has no planning times to compare."));
        }
        comparison.entrants.push(entrant);
    }
    for added in new.entrants.iter().filter(|e| base.entrant(&e.planner, &e.tracker).is_none()) {
        comparison.skip(added.names(), |check| why_skipped(check, added, None, new, settings));
    }
    for pin in &settings.must_pass {
        comparison.regressions.extend(pin.check(base, new)?);
    }
    Ok(comparison)
}

/// What fails the gate between two drives of the same scenarios, a sentence each. It makes all
/// checks but those of must-pass scenarios and planning time, which need whole runs.
pub(crate) fn regressions(
    pairs: Vec<EpisodePair>,
    settings: &GateSettings,
) -> Vec<(Check, String)> {
    let (planner, tracker, episodes) = Default::default();
    let unnamed = EntrantResults { planner, tracker, episodes, median_plan_s: None };
    let paired = Paired { pairs, missing: Vec::new() };
    let found = EntrantComparison::new(&unnamed, &unnamed, paired, settings).regressions(settings);
    found.into_iter().map(|finding| (finding.check, finding.sentence)).collect()
}

impl<'r> Comparison<'r> {
    pub fn passes(&self) -> bool {
        self.regressions.is_empty()
    }

    fn skip(&mut self, names: (&'r str, &'r str), reason: impl Fn(Check) -> Option<&'static str>) {
        let skipped = |check| Some(Finding::new(names, check, reason(check)?));
        self.skipped.extend(Check::all().filter_map(skipped));
    }
}
