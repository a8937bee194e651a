//! Where the page's figures come from.

use lanebench_study::{Error, Result};
use minijinja::{Value, context};

use crate::Report;
use crate::runs::{Run, corpus};

/// `run.json` has all skipped files and warnings; the page has this many of each.
const MOST_LISTED: usize = 500;

pub(super) fn section(report: &Report) -> Result<Value> {
    let first = &report.runs[0].record;
    let score = report.rescore.unwrap_or(first.settings.score);
    Ok(context! {
        runs => report.runs.iter().map(run).collect::<Result<Vec<_>>>()?,
        skipped => first.skipped.len(),
        cautions => report.cautions(),
        is_rescored => report.rescore.is_some(),
        score,
        score_version => score.version(),
        exponents => score.common.exponents(),
    })
}

fn run(run: &Run) -> Result<Value> {
    let record = &run.record;
    let settings = &record.settings;
    Ok(context! {
        folder => run.folder.to_string_lossy(),
        version => record.program_version,
        seed => record.seed,
        corpus => corpus(record),
        fingerprint => settings.scenarios.fingerprint,
        planners => settings.planners.iter().map(|planner| &planner.name).collect::<Vec<_>>(),
        trackers => settings.trackers,
        has_own_vehicle => settings.vehicle.is_some(),
        rates => settings.rates,
        machine => record.machine,
        settings => serde_json::to_string_pretty(settings).map_err(Error::refused)?,
        skipped => record.skipped.iter().take(MOST_LISTED).collect::<Vec<_>>(),
        warnings => record.warnings.iter().take(MOST_LISTED).collect::<Vec<_>>(),
        is_cut_short => record.skipped.len().max(record.warnings.len()) > MOST_LISTED,
    })
}
