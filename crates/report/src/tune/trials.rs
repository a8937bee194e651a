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
    let line = move |split, trial, picked| Line { search: name, split, trial, picked };
    let train = search.generations.iter().flat_map(|generation| &generation.trials);
    let validation = (search.checkpoints.iter().enumerate())
        .map(move |(index, one)| line(Split::Validation, &one.trial, index == search.picked));
    train.map(move |trial| line(Split::Train, trial, false)).chain(validation)
}

pub fn write_trials(file: AtomicFile, findings: &Findings) -> Result<()> {
    let mut searches = vec![("cma-es".to_owned(), &findings.search)];
    if let Some(repeats) = &findings.repeats {
        let others = repeats.each.iter().enumerate().filter(|one| one.0 != repeats.chosen);
        searches.extend(others.map(|(index, one)| (format!("repeat-{}", index + 1), &one.search)));
    }
    searches.extend(findings.random_search.iter().map(|rival| ("random".into(), &rival.search)));
    let points = findings.front.iter().flat_map(|front| &front.points);
    searches.extend(points.filter_map(|point| Some((point.label.clone(), point.search.as_ref()?))));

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
    for (index, dimension) in findings.settings.space.dimensions.iter().enumerate() {
        let name = format!("param_{}", dimension.name);
        table = match dimension.choices.is_empty() {
            true => table.number(&name, |line| line.trial.values[index]),
            false => table.text(&name, |line| dimension.choice_at(line.trial.values[index])),
        };
    }
    table.save(file)
}
