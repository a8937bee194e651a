//! `episodes.parquet`: a row for each scenario, planner and tracker.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use lanebench_core::{PlanError, Split};
use lanebench_sim::{Collision, Episode, Fault, MetricKind, Metrics, Outcome, Score};
use lanebench_study::columns::{Column, SCORE_COLUMNS, columns};
use lanebench_study::output::AtomicFile;
use lanebench_study::{Result, Row};

use super::{BATCH_ROWS, Batch, Table, TableWriter, read_batches};

pub const EPISODES_FILE: &str = "episodes.parquet";

/// The file's bytes depend on the rows alone, not on how they arrive.
pub struct EpisodeWriter {
    writer: TableWriter,
    waiting: Vec<Row>,
}

impl EpisodeWriter {
    pub fn new(file: AtomicFile) -> Self {
        Self { writer: TableWriter::new(file), waiting: Vec::new() }
    }

    pub fn push(&mut self, row: Row) -> Result<()> {
        self.waiting.push(row);
        if self.waiting.len() == BATCH_ROWS {
            self.writer.append(table(&self.waiting))?;
            self.waiting.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.append(table(&self.waiting))?;
        self.writer.finish()
    }
}

fn table(rows: &[Row]) -> Table<'_, Row> {
    columns().into_iter().fold(Table::of(rows), |table, (name, column)| match column {
        Column::Text(cell) => table.text(name, cell),
        Column::Formatted(cell) => table.formatted(name, cell),
        Column::Flag(cell) => table.flag(name, cell),
        Column::Count(cell) => table.integer(name, cell),
        Column::Number(cell) => table.number(name, cell),
    })
}

/// Gives `visit` all rows of a file, in order, some thousands at a time.
pub fn read_episodes(path: &Path, mut visit: impl FnMut(Vec<Row>) -> Result<()>) -> Result<()> {
    read_batches(path, &[], |batch| visit(rows(batch)?))
}

/// A text column with no nulls, in which equal texts share their memory.
pub(super) fn labels(batch: &Batch, name: &str) -> Result<Vec<Arc<str>>> {
    let mut known: HashSet<Arc<str>> = HashSet::new();
    let label = |(row, cell): (usize, Option<&str>)| {
        let text = batch.required(name, row, cell)?;
        Ok(known.get(text).cloned().unwrap_or_else(|| {
            let label = Arc::<str>::from(text);
            known.insert(label.clone());
            label
        }))
    };
    batch.texts(name)?.into_iter().enumerate().map(label).collect()
}

pub(super) fn splits(batch: &Batch) -> Result<Vec<Split>> {
    let split = |(row, cell): (usize, Option<&str>)| {
        let split = Split::ALL.into_iter().find(|split| Some(split.name()) == cell);
        split.ok_or_else(|| batch.error(row, "`split` is not train, validation or test"))
    };
    batch.texts("split")?.into_iter().enumerate().map(split).collect()
}

fn outcomes(batch: &Batch) -> Result<Vec<Outcome>> {
    let (rules, others) = (batch.texts("fault_rule")?, batch.texts("other_vehicle")?);
    let (impacts_mps, errors) = (batch.numbers("impact_speed_mps")?, batch.texts("error")?);
    let v1_rules =
        if has(batch, "v1_fault_rule") { batch.texts("v1_fault_rule")? } else { rules.clone() };
    let fault = |row: usize, rule: Option<&str>| {
        let fault = Fault::ALL.iter().copied().find(|fault| Some(fault.name()) == rule);
        fault.ok_or_else(|| batch.error(row, "`fault_rule` names no rule"))
    };
    let outcome = |(row, cell): (usize, Option<&str>)| match cell {
        Some("completed") => Ok(Outcome::Completed),
        Some("off_road") => Ok(Outcome::OffRoad),
        Some("planner_error") => {
            Ok(Outcome::PlannerError(PlanError::from_stored(errors[row].unwrap_or_default())))
        }
        Some("collision") => Ok(Outcome::Collision(Collision {
            fault: fault(row, rules[row])?,
            v1_fault: fault(row, v1_rules[row])?,
            other: others[row].unwrap_or_default().to_owned(),
            impact_speed_mps: batch.required("impact_speed_mps", row, impacts_mps[row])?,
        })),
        other => Err(batch.error(row, format!("`{}` is not an outcome", other.unwrap_or("null")))),
    };
    batch.texts("outcome")?.into_iter().enumerate().map(outcome).collect()
}

fn has(batch: &Batch, name: &str) -> bool {
    batch.column_names().any(|column| column == name)
}

fn rows(batch: &Batch) -> Result<Vec<Row>> {
    let (ids, families) = (labels(batch, "scenario_id")?, labels(batch, "family")?);
    let (planners, trackers) = (labels(batch, "planner")?, labels(batch, "tracker")?);
    let (avoidable, reached, splits) =
        (batch.flags("avoidable")?, batch.flags("goal_reached")?, splits(batch)?);
    let row = |(index, outcome): (usize, Outcome)| Row {
        scenario_id: ids[index].clone(),
        family: families[index].clone(),
        split: splits[index],
        planner: planners[index].clone(),
        tracker: trackers[index].clone(),
        episode: Episode {
            outcome,
            goal_reached: reached[index] == Some(true),
            metrics: Metrics::default(),
        },
        avoidable: avoidable[index],
        score: Score { task: 1.0, ..Score::default() },
    };
    let mut rows: Vec<Row> = outcomes(batch)?.into_iter().enumerate().map(row).collect();

    let finite = |name: &str, index: usize, cell: Option<f64>| {
        cell.filter(|value| value.is_finite())
            .ok_or_else(|| batch.error(index, format!("`{name}` is not a number")))
    };
    // The first release had none of the later columns.
    let is_first_release = !has(batch, "score_task");
    for (name, field) in SCORE_COLUMNS {
        if name == "score_task" && is_first_release {
            continue;
        }
        for (index, cell) in batch.numbers(name)?.into_iter().enumerate() {
            *field(&mut rows[index].score) = finite(name, index, cell)?;
        }
    }
    for (place, column) in Metrics::COLUMNS.iter().enumerate() {
        let cells = match column.kind {
            _ if place >= Metrics::FIRST_RELEASE_COLUMNS && !has(batch, column.name) => continue,
            MetricKind::Flag => {
                batch.flags(column.name)?.into_iter().map(|flag| flag.map(f64::from)).collect()
            }
            _ => batch.numbers(column.name)?,
        };
        for (index, cell) in cells.into_iter().enumerate() {
            if cell.is_some() || column.kind != MetricKind::OptionalNumber {
                (column.set)(
                    &mut rows[index].episode.metrics,
                    Some(finite(column.name, index, cell)?),
                );
            }
        }
    }
    if is_first_release {
        rows.iter_mut().for_each(|row| row.episode.keep_as_version_1());
    }
    Ok(rows)
}
