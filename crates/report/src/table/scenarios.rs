//! A corpus, and a run's `scenarios.parquet`: a row for each scenario, with its sampled parameters.

use std::path::Path;

use lanebench_scenarios::input::InputError;
use lanebench_study::output::AtomicFile;
use lanebench_study::{Error, Result, ScenarioInfo};

use super::episodes::{labels, splits};
use super::{BATCH_ROWS, Batch, Table, TableWriter, read_batches};

pub const SCENARIOS_FILE: &str = "scenarios.parquet";
const FIXED_COLUMNS: [&str; 5] = ["scenario_id", "family", "split", "digest", "file"];

pub struct ScenarioWriter {
    writer: TableWriter,
    parameter_names: Vec<String>,
    label_names: Vec<String>,
    waiting: Vec<Line>,
}

/// A scenario, with its parameters in the order of the columns.
struct Line {
    scenario: ScenarioInfo,
    digest: String,
    values: Vec<Option<f64>>,
    labels: Vec<Option<String>>,
}

impl ScenarioWriter {
    /// A parameter's column is null for the scenarios that do not have it.
    pub fn new(file: AtomicFile, mut parameter_names: Vec<String>) -> Self {
        parameter_names.retain(|name| !FIXED_COLUMNS.contains(&name.as_str()));
        parameter_names.sort();
        Self {
            writer: TableWriter::new(file),
            parameter_names,
            label_names: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Adds columns of text. A parameter that is text in any scenario is text in all.
    pub fn with_labels(mut self, mut label_names: Vec<String>) -> Self {
        label_names.retain(|name| !FIXED_COLUMNS.contains(&name.as_str()));
        label_names.sort();
        self.parameter_names.retain(|name| !label_names.contains(name));
        Self { label_names, ..self }
    }

    pub fn push(&mut self, mut scenario: ScenarioInfo) -> Result<()> {
        let mut values = vec![None; self.parameter_names.len()];
        let mut labels = vec![None; self.label_names.len()];
        for (name, value) in std::mem::take(&mut scenario.parameters) {
            if let Ok(column) = self.parameter_names.binary_search(&name) {
                values[column] = Some(value);
            } else if let Ok(column) = self.label_names.binary_search(&name) {
                labels[column] = Some(value.to_string());
            }
        }
        for (name, text) in std::mem::take(&mut scenario.labels) {
            if let Ok(column) = self.label_names.binary_search(&name) {
                labels[column] = Some(text);
            }
        }
        self.waiting.push(Line {
            digest: format!("{:016x}", scenario.digest),
            scenario,
            values,
            labels,
        });
        if self.waiting.len() == BATCH_ROWS { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let mut table = Table::of(&self.waiting)
            .text("scenario_id", |line| &*line.scenario.id)
            .text("family", |line| &*line.scenario.family)
            .text("split", |line| line.scenario.split.name())
            .text("digest", |line| line.digest.as_str())
            .text("file", |line| line.scenario.file.as_deref());
        for (column, name) in self.parameter_names.iter().enumerate() {
            table = table.number(name, |line| line.values[column]);
        }
        for (column, name) in self.label_names.iter().enumerate() {
            table = table.text(name, |line| line.labels[column].as_deref());
        }
        self.writer.append(table)?;
        self.waiting.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.writer.finish()
    }
}

/// Gives `visit` all scenarios of a file, in order, some thousands at a time.
pub fn read_scenarios(
    path: &Path,
    mut visit: impl FnMut(Vec<ScenarioInfo>) -> Result<()>,
) -> Result<()> {
    read_batches(path, &[], |batch| visit(scenarios(batch)?))
}

fn scenarios(batch: &Batch) -> Result<Vec<ScenarioInfo>> {
    let (ids, families, splits) =
        (labels(batch, "scenario_id")?, labels(batch, "family")?, splits(batch)?);
    let (digests, files) = (batch.texts("digest")?, batch.texts("file")?);
    let scenario = |row: usize| {
        let digest = digests[row].and_then(|digest| u64::from_str_radix(digest, 16).ok());
        Ok(ScenarioInfo {
            id: ids[row].clone(),
            family: families[row].clone(),
            split: splits[row],
            digest: digest
                .ok_or_else(|| batch.error(row, "`digest` is not a hexadecimal number"))?,
            file: files[row].map(str::to_owned),
            parameters: Vec::new(),
            labels: Vec::new(),
        })
    };
    let mut scenarios: Vec<ScenarioInfo> =
        (0..batch.height()).map(scenario).collect::<Result<_>>()?;
    for name in batch.column_names().filter(|name| !FIXED_COLUMNS.contains(name)) {
        if let Ok(cells) = batch.texts(name) {
            for (scenario, cell) in scenarios.iter_mut().zip(cells) {
                scenario.labels.extend(cell.map(|text| (name.to_owned(), text.to_owned())));
            }
            continue;
        }
        for (scenario, cell) in scenarios.iter_mut().zip(batch.numbers(name)?) {
            scenario.parameters.extend(cell.map(|value| (name.to_owned(), value)));
        }
    }
    Ok(scenarios)
}

/// The `scenario_id` column of any Parquet file, which is all that a corpus needs.
pub fn read_corpus_ids(
    path: &Path,
    visit: &mut dyn FnMut(&str) -> std::result::Result<(), InputError>,
) -> std::result::Result<(), InputError> {
    let read = read_batches(path, &["scenario_id"], |batch| {
        for (row, cell) in batch.texts("scenario_id")?.into_iter().enumerate() {
            visit(batch.required("scenario_id", row, cell)?)?;
        }
        Ok(())
    });
    match read {
        Ok(()) => Ok(()),
        Err(Error::Input(error)) => Err(error),
        Err(error) => Err(InputError::new(path, None, error)),
    }
}

/// Whether a file has the columns that [`ScenarioWriter`] writes.
pub fn is_corpus(path: &Path) -> bool {
    read_batches(path, &FIXED_COLUMNS, |_| Ok(())).is_ok()
}
