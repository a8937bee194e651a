//! Every test that the gate made, and every episode that flipped, in Parquet.

use lanebench_study::Result;
use lanebench_study::gate::{Comparison, Shift};
use lanebench_study::output::AtomicFile;

use crate::table::Table;

pub(super) fn write_changes(comparison: &Comparison, file: AtomicFile) -> Result<()> {
    let lines: Vec<_> = comparison
        .entrants
        .iter()
        .flat_map(|e| e.changes.iter().map(move |change| (e, change)))
        .collect();
    Table::of(&lines)
        .text("planner", |(entrant, _)| entrant.planner.as_str())
        .text("tracker", |(entrant, _)| entrant.tracker.as_str())
        .text("family", |(_, change)| change.family.as_deref())
        .integer("scenarios", |(_, change)| change.differences.count() as i64)
        .number("base_score", |(_, change)| change.base_score)
        .number("new_score", |(_, change)| change.new_score())
        .number("p_holm", |(_, change)| change.p_value)
        .number("margin_change", |(_, change)| change.safety_differences.mean())
        .flag("margin_worse", |(_, change)| change.safety_lost_p.is_some())
        .text("verdict", |(_, change)| match change.shift {
            Shift::Worse => "worse",
            Shift::Same => "same",
            Shift::Better => "better",
        })
        .save(file)
}

pub(super) fn write_flips(comparison: &Comparison, file: AtomicFile) -> Result<()> {
    let lines: Vec<_> = comparison
        .entrants
        .iter()
        .flat_map(|e| e.flips.iter().map(move |flip| (e, flip)))
        .collect();
    Table::of(&lines)
        .text("scenario_id", |(_, flip)| &*flip.scenario.id)
        .text("planner", |(entrant, _)| entrant.planner.as_str())
        .text("tracker", |(entrant, _)| entrant.tracker.as_str())
        .text("base_outcome", |(_, flip)| flip.before.ending.outcome())
        .text("new_outcome", |(_, flip)| flip.after.ending.outcome())
        .number("base_score", |(_, flip)| flip.before.score)
        .number("new_score", |(_, flip)| flip.after.score)
        .save(file)
}
