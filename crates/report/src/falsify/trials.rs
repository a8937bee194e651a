//! A search's `trials.parquet`, with a row for each scenario tried, and its corpus of failures.

use std::collections::HashSet;

use lanebench_sim::Fault;
use lanebench_study::Result;
use lanebench_study::falsify::{Findings, Source, Space, Trial};
use lanebench_study::output::AtomicFile;

use crate::table::Table;

/// The columns that are not parameters'.
const OWN_COLUMNS: [&str; 14] = [
    "method",
    "trial",
    "scenario_id",
    "ending",
    "distinct",
    "fault_rule",
    "impact_speed_mps",
    "min_gap_m",
    "min_ttc_s",
    "family",
    "mode",
    "symptom",
    "avoidable",
    "file",
];

pub fn write_trials(file: AtomicFile, spaces: &[Space], findings: &Findings) -> Result<()> {
    let mut table = Table::of(&findings.trials)
        .text("method", |trial| trial.method.name())
        .integer("trial", |trial| trial.number as i64)
        .text("scenario_id", |trial| trial.probe.scenario_id.as_str())
        .text("ending", |trial| trial.probe.reading.ending.name())
        .flag("distinct", |trial| trial.is_distinct)
        .text("fault_rule", |trial| trial.probe.reading.fault.map(Fault::name))
        .number("impact_speed_mps", |trial| trial.probe.reading.impact_speed_mps)
        .number("min_gap_m", |trial| trial.probe.reading.min_gap_m)
        .number("min_ttc_s", |trial| trial.probe.reading.min_ttc_s);
    // A variation file may give its parameters any name.
    let column = |name: &str| match OWN_COLUMNS.contains(&name) {
        true => format!("param_{name}"),
        false => name.to_owned(),
    };
    let mut done = HashSet::new();
    let names = spaces.iter().flat_map(|space| &space.parameters).map(|it| it.0.name);
    for name in names.filter(|name| done.insert(*name)) {
        let index_in = |space: &Space| space.parameters.iter().position(|it| it.0.name == name);
        let indices: Vec<_> = spaces.iter().map(index_in).collect();
        table = table.number(&column(name), |Trial { probe, .. }| {
            indices[probe.space].map(|index| probe.values[index])
        });
    }
    if let [space @ Space { source: Source::Variation(variation, _), .. }] = spaces {
        // A set is searched by its elements' indices, so their values get columns of their own.
        for name in variation.parameter_names() {
            if space.parameters.iter().all(|(parameter, _)| parameter.name != name) {
                table = table.formatted(&column(name), |trial| {
                    let mut assigned = variation.assignments_at(&trial.probe.values).into_iter();
                    assigned.find(|(known, _)| known == name).map(|(_, value)| value)
                });
            }
        }
        table = table.formatted("file", |trial| Some(space.argument(&trial.probe)));
    }
    table
        .formatted("family", |trial| Some(spaces[trial.probe.space].name()))
        .text("mode", |trial| mode_name(findings, trial))
        .formatted("symptom", |trial| {
            trial.probe.reading.detail.symptom.as_ref().map(|symptom| symptom.wording().name)
        })
        .flag("avoidable", |trial| trial.probe.reading.detail.avoidable)
        .save(file)
}

/// Each failure once, from each mode in turn, so that the first rows hold every mode.
pub fn write_finds(file: AtomicFile, findings: &Findings) -> Result<()> {
    let mut ranked: Vec<_> =
        findings.modes.iter().flat_map(|mode| mode.finds.iter().enumerate()).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    let mut seen = HashSet::new();
    let finds = ranked.into_iter().map(|(_, &index)| &findings.trials[index]);
    let finds: Vec<&Trial> = finds.filter(|find| seen.insert(&find.probe.scenario_id)).collect();
    Table::of(&finds)
        .text("scenario_id", |find| find.probe.scenario_id.as_str())
        .text("mode", |find| mode_name(findings, find))
        .save(file)
}

fn mode_name<'a>(findings: &'a Findings, trial: &Trial) -> Option<&'a str> {
    trial.mode.map(|mode| findings.modes[mode].wording.name.as_str())
}
