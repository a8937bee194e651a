//! A history of runs: `history.parquet`, with a row for each run and entrant, and its trend plots.

use std::path::{Path, PathBuf};

use lanebench_study::Result;
use lanebench_study::gate::{Ending, EntrantResults, EpisodeResult, RunResults};
use lanebench_study::output::OutFolder;
use minijinja::context;
use serde::Serialize;

use super::verdict::entrant_label;
use crate::chart::{Axis, Chart, Style};
use crate::page::{INDEX_FILE, Markup, render};
use crate::table::{Table, read_batches};

const HISTORY_FILE: &str = "history.parquet";
pub const HISTORY_FILES: [&str; 2] = [HISTORY_FILE, INDEX_FILE];
const TEXT_COLUMNS: [&str; 4] = ["label", "corpus", "planner", "tracker"];
const NUMBER_COLUMNS: [&str; 4] =
    ["score", "avoidable_at_fault_rate", "planner_error_rate", "plan_median_s"];
/// The page shows the latest runs; the table keeps all.
const RUNS_SHOWN: i64 = 120;

#[derive(PartialEq)]
struct Entry {
    /// Counted from 1.
    run: i64,
    texts: [String; 4],
    numbers: [Option<f64>; 4],
}

/// Returns the page's path. Adding the latest run again changes nothing.
pub fn add_to_history(
    folder: &mut OutFolder,
    results: &RunResults,
    label: &str,
) -> Result<PathBuf> {
    let table_path = folder.own(HISTORY_FILE)?;
    let mut entries = if table_path.exists() { read(&table_path)? } else { Vec::new() };
    let as_run = |run| -> Vec<Entry> {
        results.entrants.iter().map(|entrant| Entry::new(run, label, results, entrant)).collect()
    };
    let mut run = entries.last().map_or(0, |entry| entry.run);
    if !entries.ends_with(&as_run(run)) {
        run += 1;
        entries.extend(as_run(run));
    }

    let mut table = Table::of(&entries).integer("run", |entry| entry.run);
    for (column, name) in TEXT_COLUMNS.iter().enumerate() {
        table = table.text(name, |entry| entry.texts[column].as_str());
    }
    for (column, name) in NUMBER_COLUMNS.iter().enumerate() {
        table = table.number(name, |entry| entry.numbers[column]);
    }
    table.save(folder.create(HISTORY_FILE)?)?;
    entries.retain(|entry| entry.run > run - RUNS_SHOWN);
    folder.write(INDEX_FILE, page(&entries)?)?;
    folder.own(INDEX_FILE)
}

impl Entry {
    fn new(run: i64, label: &str, results: &RunResults, entrant: &EntrantResults) -> Self {
        let episodes = || entrant.episodes.iter().flatten();
        let mean = |value: &dyn Fn(&EpisodeResult) -> f64| {
            Some(episodes().map(value).sum::<f64>() / episodes().count() as f64)
        };
        let rate = |ending: Ending| mean(&|episode| f64::from(episode.ending == ending));
        let fingerprint = &results.record.settings.scenarios.fingerprint;
        // Scores of two versions are no more comparable than those of two corpora.
        let corpus = &match results.record.score_version {
            1 => fingerprint.clone(),
            version => format!("{fingerprint}-score-{version}"),
        };
        Self {
            run,
            texts: [label, corpus, &entrant.planner, &entrant.tracker].map(str::to_owned),
            numbers: [
                mean(&|episode| episode.score),
                rate(Ending::AVOIDABLE_AT_FAULT),
                rate(Ending::PlannerError),
                entrant.median_plan_s,
            ],
        }
    }

    fn entrant(&self) -> (&str, &str) {
        (&self.texts[2], &self.texts[3])
    }
}

fn read(path: &Path) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    read_batches(path, &[], |batch| {
        let texts: Vec<_> =
            TEXT_COLUMNS.iter().map(|name| batch.texts(name)).collect::<Result<_>>()?;
        let numbers: Vec<_> =
            NUMBER_COLUMNS.iter().map(|name| batch.numbers(name)).collect::<Result<_>>()?;
        for (row, run) in batch.numbers("run")?.into_iter().enumerate() {
            entries.push(Entry {
                run: batch.required("run", row, run)? as i64,
                texts: std::array::from_fn(|column| {
                    texts[column][row].unwrap_or_default().to_owned()
                }),
                numbers: std::array::from_fn(|column| numbers[column][row]),
            });
        }
        Ok(())
    })?;
    Ok(entries)
}

#[derive(Serialize)]
struct RunLine<'e> {
    run: i64,
    label: &'e str,
    has_new_corpus: bool,
}

fn page(entries: &[Entry]) -> Result<String> {
    let mut runs: Vec<&Entry> = entries.iter().collect();
    runs.dedup_by_key(|entry| entry.run);
    let line = |index: usize| RunLine {
        run: runs[index].run,
        label: &runs[index].texts[0],
        has_new_corpus: index > 0 && runs[index - 1].texts[1] != runs[index].texts[1],
    };
    let lines: Vec<RunLine> = (0..runs.len()).rev().map(line).collect();
    let charts = [
        trend(entries, 0, 1.0, Axis::new("Mean score")),
        trend(entries, 1, 1.0, Axis::new("Avoidable at-fault collisions").percent().including(0.0)),
        trend(entries, 2, 1.0, Axis::new("Planner errors").percent().including(0.01)),
        trend(entries, 3, 1e6, Axis::new("Median planning time (µs)").log()),
    ];
    render(include_str!("history.html"), context! { runs => lines, charts })
}

fn trend(entries: &[Entry], column: usize, factor: f64, axis: Axis) -> Markup {
    let mut entrants = Vec::new();
    for entry in entries {
        if !entrants.contains(&entry.entrant()) {
            entrants.push(entry.entrant());
        }
    }
    let one_tracker = entrants.iter().all(|entrant| entrant.1 == entrants[0].1);
    let name = |&(planner, tracker): &(&str, &str)| {
        if one_tracker { planner.to_owned() } else { entrant_label(planner, tracker) }
    };
    let names: Vec<String> = entrants.iter().map(name).collect();
    let styles = Style::of_planners(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let mut chart = Chart::new(Axis::new("Run").whole(), axis);
    for ((entrant, name), style) in entrants.iter().zip(&names).zip(styles) {
        let own: Vec<_> = entries.iter().filter(|entry| entry.entrant() == *entrant).collect();
        let point = |entry: &&Entry| Some((entry.run as f64, entry.numbers[column]? * factor));
        chart = chart.scatter(name, style, own.last().and_then(point));
        // Runs on different scenarios are not joined.
        for comparable in own.chunk_by(|a, b| a.texts[1] == b.texts[1]) {
            chart = chart.line(name, style, comparable.iter().filter_map(point));
        }
    }
    chart.draw()
}
