//! The single episodes on the page: the worst with their replays, and planner errors.

use std::collections::BTreeSet;

use lanebench_study::Result;
use lanebench_study::summary::Case;
use minijinja::{Value, context};

use super::View;
use crate::Report;
use crate::description;
use crate::page::Markup;
use crate::replay::{self, Replay};

/// With all else, this keeps the page under 15 MB.
const REPLAY_BYTES: usize = 10_000_000;

pub(super) fn section(view: &View) -> Result<Value> {
    let report = view.report;
    let mut cases: Vec<(usize, usize, &Case)> = Vec::new();
    for (place, standing) in report.summary.standings.iter().enumerate() {
        let worst = standing.record.worst.cases().iter().enumerate();
        cases.extend(worst.map(|(nth, case)| (nth, place, case)));
    }
    // Each entrant's worst episode comes first, in the table and for the page's replay budget.
    cases.sort_by_key(|&(nth, place, _)| (nth, place));

    let (mut replays, mut room, mut worst) = (Vec::new(), REPLAY_BYTES, Vec::new());
    for &(_, place, case) in &cases {
        let json = replay_of(report, case).map(|replay| Markup::json(&replay)).transpose()?;
        let replay = json.filter(|json| json.0.len() <= room).map(|json| {
            room -= json.0.len();
            replays.push(json);
            replays.len() - 1
        });
        worst.push(context! {
            place,
            replay,
            scenario => &*case.row.scenario_id,
            family => &*case.row.family,
            outcome => case.row.episode.outcome.name(),
            score => case.row.score.total,
            description => description::sentence(&case.row),
            command => command(report, case),
        });
    }
    let rows = || cases.iter().map(|(.., case)| &case.row);
    Ok(context! {
        worst,
        families => rows().map(|row| &*row.family).collect::<BTreeSet<_>>(),
        outcomes => rows().map(|row| row.episode.outcome.name()).collect::<BTreeSet<_>>(),
        errors => errors(report),
        player => replay::player(&replays, &view.planners)?,
    })
}

/// A stored replay, with the names and the score that this report gives it.
fn replay_of(report: &Report, case: &Case) -> Option<Replay> {
    let run = report.entrants[case.column].run;
    let stored = report.runs[run].replays.of(&case.row)?;
    let entrants = report.runs[run].record.settings.entrants();
    let labels = report.entrants.iter().filter(|who| who.run == run);
    let names: Vec<_> =
        entrants.iter().zip(labels).map(|(e, who)| (&*e.planner.name, &*who.planner)).collect();
    Some(stored.relabelled(&case.row, &names))
}

fn command(report: &Report, case: &Case) -> String {
    let record = &report.runs[report.entrants[case.column].run].record;
    record.rerun_command(&case.file_or_id, &case.row.planner, &case.row.tracker)
}

fn errors(report: &Report) -> Vec<Value> {
    let mut lines = Vec::new();
    for (place, standing) in report.summary.standings.iter().enumerate() {
        let errors = &standing.record.errors;
        lines.extend(errors.causes.iter().map(|cause| {
            context! { place, cause => cause.text, episodes => cause.episodes, command => command(report, &cause.first) }
        }));
        if errors.others > 0 {
            let cause = "Other causes; see the error column of episodes.parquet.";
            lines.push(context! { place, cause, episodes => errors.others, command => () });
        }
    }
    lines
}
