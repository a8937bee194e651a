//! Every test that the gate made, and every episode that flipped, in Parquet.

use lanebench_study::Result;
use lanebench_study::gate::{Comparison, Shift};
use lanebench_study::output::AtomicFile;

use crate::table::Table;

fn word(shift: Shift) -> &'static str {
    match shift {
        Shift::Worse => "worse",
        Shift::Same => "same",
        Shift::Better => "better",
    }
}

pub(super) fn write_failures(comparison: &Comparison, file: AtomicFile) -> Result<()> {
    let entrants = comparison.entrants.iter();
    let lines: Vec<_> = entrants.flat_map(|e| e.failures.iter().map(move |c| (e, c))).collect();
    Table::of(&lines)
        .text("planner", |(entrant, _)| entrant.planner)
        .text("tracker", |(entrant, _)| entrant.tracker)
        .text("kind", |(_, change)| change.kind.name())
        .integer("base_count", |(_, change)| change.before as i64)
        .integer("new_count", |(_, change)| change.after as i64)
        .integer("newly_failing", |(_, change)| change.new as i64)
        .integer("mended", |(_, change)| change.mended as i64)
        .number("p_value", |(_, change)| change.p_value)
        .text("verdict", |(_, change)| word(change.shift))
        .save(file)
}

pub(super) fn write_changes(comparison: &Comparison, file: AtomicFile) -> Result<()> {
    let lines: Vec<_> = comparison
        .entrants
        .iter()
        .flat_map(|e| e.scores.iter().map(move |change| (e, change)))
        .collect();
    Table::of(&lines)
        .text("planner", |(entrant, _)| entrant.planner)
        .text("tracker", |(entrant, _)| entrant.tracker)
        .text("family", |(_, change)| change.family.as_deref())
        .integer("scenarios", |(_, change)| change.score.all.count() as i64)
        .number("base_score", |(_, change)| change.base_score)
        .number("new_score", |(_, change)| change.new_score())
        .number("p_holm", |(_, change)| change.p_value)
        .number("margin_change", |(_, change)| change.safety.mean())
        .flag("margin_worse", |(_, change)| change.safety_lost_p.is_some())
        .text("verdict", |(_, change)| word(change.shift))
        .save(file)
}

pub(super) fn write_flips(comparison: &Comparison, file: AtomicFile) -> Result<()> {
    let lines: Vec<_> =
        comparison.entrants.iter().flat_map(|e| e.flips().map(move |flip| (e, flip))).collect();
    Table::of(&lines)
        .text("scenario_id", |(_, flip)| &*flip.scenario.id)
        .text("planner", |(entrant, _)| entrant.planner)
        .text("tracker", |(entrant, _)| entrant.tracker)
        .text("base_outcome", |(_, flip)| flip.before.ending.outcome())
        .text("new_outcome", |(_, flip)| flip.after.ending.outcome())
        .number("base_score", |(_, flip)| flip.before.score)
        .number("new_score", |(_, flip)| flip.after.score)
        .text("base_ending", |(_, flip)| flip.before.ending.words())
        .text("new_ending", |(_, flip)| flip.after.ending.words())
        .flag("new_failure", |(_, flip)| flip.is_new_failure())
        .save(file)
}
