//! A search's `trials.parquet`: a row for each scenario tried.

use lanebench_sim::Fault;
use lanebench_study::Result;
use lanebench_study::falsify::{Archive, Findings, Probe, Source, Space};
use lanebench_study::output::AtomicFile;

use crate::table::Table;

struct Line<'a> {
    method: &'a str,
    index: usize,
    probe: &'a Probe,
    distinct: bool,
}

fn lines<'a>(method: &'a str, archive: &'a Archive) -> impl Iterator<Item = Line<'a>> {
    let line =
        move |(index, probe)| Line { method, index, probe, distinct: archive.is_distinct(index) };
    archive.probes.iter().enumerate().map(line)
}

pub fn write_trials(file: AtomicFile, space: &Space, findings: &Findings) -> Result<()> {
    let even = findings.even.iter().flat_map(|archive| lines("even", archive));
    let all: Vec<Line> = lines("search", &findings.search).chain(even).collect();
    let mut table = Table::of(&all)
        .text("method", |line| line.method)
        .integer("trial", |line| line.index as i64 + 1)
        .text("scenario_id", |line| line.probe.scenario_id.as_str())
        .text("ending", |line| line.probe.reading.ending.name())
        .flag("distinct", |line| line.distinct)
        .text("fault_rule", |line| line.probe.reading.fault.map(Fault::name))
        .number("impact_speed_mps", |line| line.probe.reading.impact_speed_mps)
        .number("min_gap_m", |line| line.probe.reading.min_gap_m)
        .number("min_ttc_s", |line| line.probe.reading.min_ttc_s);
    for (index, (parameter, _)) in space.parameters.iter().enumerate() {
        table = table.number(parameter.name, |line| line.probe.values[index]);
    }
    if let Source::Variation(variation, _) = &space.source {
        // A set is searched by its elements' indices, so their values get columns of their own.
        for name in variation.parameter_names() {
            if space.parameters.iter().all(|(parameter, _)| parameter.name != name) {
                table = table.formatted(name, |line| {
                    let mut assigned = variation.assignments_at(&line.probe.values).into_iter();
                    assigned.find(|(known, _)| known == name).map(|(_, value)| value)
                });
            }
        }
        table = table.formatted("file", |line| Some(space.argument(line.probe)));
    }
    table.save(file)
}
