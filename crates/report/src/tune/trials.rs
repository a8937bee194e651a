//! A study's `trials.parquet`: a row for each set of values tried on train or on validation.

use lanebench_core::Split;
use lanebench_study::Result;
use lanebench_study::output::AtomicFile;
use lanebench_study::tune::{Findings, Search, Trial};

use crate::table::Table;

struct Line<'a> {
    search: &'a str,
    split: Split,
    trial: &'a Trial,
    picked: bool,
}

fn lines<'a>(name: &'a str, search: &'a Search) -> impl Iterator<Item = Line<'a>> {
    let pick = search.pick();
    let line =
        move |split, trial| Line { search: name, split, trial, picked: std::ptr::eq(trial, pick) };
    let train = search.generations.iter().flat_map(|generation| &generation.trials);
    let validation = search.checkpoints.iter().map(move |trial| line(Split::Validation, trial));
    train.map(move |trial| line(Split::Train, trial)).chain(validation)
}

pub fn write_trials(file: AtomicFile, findings: &Findings) -> Result<()> {
    let mut searches = vec![("cma-es".to_owned(), &findings.search)];
    searches.extend(findings.random_search.iter().map(|rival| ("random".into(), &rival.search)));
    let points = findings.front.iter().flat_map(|front| &front.points);
    searches.extend(points.map(|point| (point.label(), &point.search)));

    let all: Vec<Line> = searches.iter().flat_map(|(name, search)| lines(name, search)).collect();
    let mut table = Table::of(&all)
        .text("search", |line| line.search)
        .text("split", |line| line.split.name())
        .integer("generation", |line| line.trial.generation as i64)
        .integer("episodes", |line| line.trial.episodes as i64)
        .number("objective", |line| line.trial.objective)
        .number("gain", |line| line.trial.gain)
        .integer("at_fault_collisions", |line| line.trial.at_fault_collisions as i64)
        .number("limit_excess", |line| line.trial.limit_excess)
        .flag("picked", |line| line.picked);
    for (index, parameter) in findings.parameters.iter().enumerate() {
        table = table.number(&format!("param_{}", parameter.name), |line| line.trial.values[index]);
    }
    table.save(file)
}
