//! A row's columns, as `episodes.parquet` and the Gymnasium environment give them.

use lanebench_sim::{Collision, MetricKind, Metrics, Outcome, Score};

use crate::Row;

type ScoreField = fn(&mut Score) -> &mut f64;
pub const SCORE_COLUMNS: [(&str, ScoreField); 7] = [
    ("score", |score| &mut score.total),
    ("score_gate", |score| &mut score.gate),
    ("score_progress", |score| &mut score.progress),
    ("score_margin", |score| &mut score.margin),
    ("score_comfort", |score| &mut score.comfort),
    ("score_rules", |score| &mut score.rules),
    ("score_task", |score| &mut score.task),
];

type Read<Cell> = Box<dyn Fn(&Row) -> Option<Cell> + Send + Sync>;

/// How to read a column's cell from a row; `None` is a null.
pub enum Column {
    Text(fn(&Row) -> Option<&str>),
    /// Text that the row does not hold as it is.
    Formatted(fn(&Row) -> Option<String>),
    Flag(Read<bool>),
    Count(Read<i64>),
    Number(Read<f64>),
}

fn collision(row: &Row) -> Option<&Collision> {
    match &row.episode.outcome {
        Outcome::Collision(collision) => Some(collision),
        _ => None,
    }
}

fn error(row: &Row) -> Option<String> {
    match &row.episode.outcome {
        Outcome::PlannerError(error) => Some(error.to_string()),
        _ => None,
    }
}

/// By name, in their order.
pub fn columns() -> Vec<(&'static str, Column)> {
    use Column::{Count, Flag, Formatted, Number, Text};

    let mut columns = vec![
        ("scenario_id", Text(|row| Some(&row.scenario_id))),
        ("family", Text(|row| Some(&row.family))),
        ("split", Text(|row| Some(row.split.name()))),
        ("planner", Text(|row| Some(&row.planner))),
        ("tracker", Text(|row| Some(&row.tracker))),
        ("outcome", Text(|row| Some(row.episode.outcome.name()))),
        ("at_fault", Flag(Box::new(|row| Some(row.episode.outcome.is_at_fault())))),
        ("avoidable", Flag(Box::new(|row| row.avoidable))),
        ("goal_reached", Flag(Box::new(|row| Some(row.episode.goal_reached)))),
    ];
    for (name, field) in SCORE_COLUMNS {
        columns.push((name, Number(Box::new(move |row| Some(*field(&mut { row.score }))))));
    }
    columns.extend(Metrics::COLUMNS.iter().map(|metric| {
        let cell = |row: &Row| (metric.get)(&row.episode.metrics);
        let column = match metric.kind {
            MetricKind::Count => Count(Box::new(move |row| cell(row).map(|count| count as i64))),
            MetricKind::Flag => Flag(Box::new(move |row| Some(cell(row) == Some(1.0)))),
            MetricKind::Number | MetricKind::OptionalNumber => Number(Box::new(cell)),
        };
        (metric.name, column)
    }));
    columns.extend([
        ("fault_rule", Text(|row| Some(collision(row)?.fault.name()))),
        ("v1_fault_rule", Text(|row| Some(collision(row)?.v1_fault.name()))),
        ("other_vehicle", Text(|row| Some(&collision(row)?.other))),
        ("impact_speed_mps", Number(Box::new(|row| Some(collision(row)?.impact_speed_mps)))),
        ("error", Formatted(error)),
    ]);
    columns
}
