//! The regression gate: did a new run get worse than a base run?

mod comparison;
mod findings;
mod pairing;
mod results;
mod settings;

pub use comparison::{Change, Count, EntrantComparison, Flip, Shift};
use comparison::{compare_entrant, test_changes};
pub use findings::{Check, Finding};
use findings::{judge, tolerated};
use pairing::{notes, pair_scenarios};
pub use results::{Ending, EntrantResults, Mark, RunResults, TERM_NAMES};
pub use settings::{GateSettings, Pin};

use crate::Result;

#[derive(Clone, Debug)]
pub struct Comparison {
    pub entrants: Vec<EntrantComparison>,
    /// What fails the gate.
    pub regressions: Vec<Finding>,
    pub improvements: Vec<Finding>,
    /// Episodes that newly fail, for the entrants that pass the gate all the same.
    pub tolerated: Vec<Finding>,
    pub notes: Vec<String>,
}

impl Comparison {
    pub fn passes(&self) -> bool {
        self.regressions.is_empty()
    }
}

/// Fails if the runs cannot be compared.
pub fn compare(base: &RunResults, new: &RunResults, settings: &GateSettings) -> Result<Comparison> {
    let places = pair_scenarios(base, new)?;
    let paired = |before: &EntrantResults| {
        let after = new.entrant(&before.planner, &before.tracker)?;
        Some(compare_entrant(before, after, new, &base.scenarios, &places, settings.subset))
    };
    let mut entrants: Vec<EntrantComparison> = base.entrants.iter().filter_map(paired).collect();
    test_changes(&mut entrants, settings);
    let (regressions, improvements) = judge(&entrants, base, new, settings)?;
    let tolerated = tolerated(&entrants, &regressions);
    Ok(Comparison { entrants, regressions, improvements, tolerated, notes: notes(base, new) })
}
