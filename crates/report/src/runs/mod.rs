//! Finished runs: reading their folders, and combining those that can be paired.

mod pairing;
mod rows;

use std::path::{Path, PathBuf};

use lanebench_runner::execute::Timing;
use lanebench_sim::ScoreSettings;
use lanebench_study::bench::RunRecord;
use lanebench_study::summary::Tally;
use lanebench_study::{Error, Result};
pub(crate) use pairing::{EntrantLabel, corpus, entrant_labels};
use serde::Serialize;

use crate::Report;
use crate::replay::Replays;
use crate::table::{TIMING_FILE, read_batches};

/// How long one call of a planner took; `None` if that was not recorded.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct PlanTime {
    pub median_s: Option<f64>,
    pub p99_s: Option<f64>,
}

/// All of a run but its rows.
pub struct Run {
    pub(crate) folder: PathBuf,
    pub record: RunRecord,
    /// One for each entrant.
    pub(crate) plan_times: Vec<PlanTime>,
    pub(crate) replays: Replays,
}

impl Run {
    /// `timings` has one for each entrant.
    pub fn new<'t>(
        folder: &Path,
        record: RunRecord,
        timings: impl IntoIterator<Item = &'t Timing>,
        replays: Replays,
    ) -> Self {
        let plan_time = |timing: &Timing| PlanTime {
            median_s: timing.cycle_quantile_s(0.5),
            p99_s: timing.cycle_quantile_s(0.99),
        };
        let plan_times = timings.into_iter().map(plan_time).collect();
        Self { folder: folder.to_owned(), record, plan_times, replays }
    }

    /// A folder may lack timings and replays, as one that `run` wrote does.
    pub fn read(folder: &Path) -> Result<Self> {
        if !folder.is_dir() {
            let shown = folder.display();
            return Err(Error::refused(format!(
                "{shown} is no folder; name one that `bench` wrote"
            )));
        }
        let record = RunRecord::read(folder)?;
        if record.settings.entrants().is_empty() {
            return Err(Error::refused(format!("the run in {} has no planners", folder.display())));
        }
        let plan_times = read_plan_times(&folder.join(TIMING_FILE), &record)?;
        Ok(Self { folder: folder.to_owned(), record, plan_times, replays: Replays::read(folder)? })
    }
}

fn read_plan_times(path: &Path, record: &RunRecord) -> Result<Vec<PlanTime>> {
    let entrants = record.settings.entrants();
    let mut times = vec![PlanTime::default(); entrants.len()];
    if !path.exists() {
        return Ok(times);
    }
    read_batches(path, &[], |batch| {
        let (planners, trackers) = (batch.texts("planner")?, batch.texts("tracker")?);
        let medians_s = batch.numbers("plan_median_s")?;
        let p99s_s = batch.numbers("plan_p99_s").map_err(|error| {
            Error::refused(format!("{error}; a baseline keeps only what `compare` reads"))
        })?;
        for (entrant, time) in entrants.iter().zip(&mut times) {
            let names = (Some(&*entrant.planner.name), Some(&*entrant.tracker));
            if let Some(row) =
                (0..batch.height()).find(|&row| (planners[row], trackers[row]) == names)
            {
                *time = PlanTime { median_s: medians_s[row], p99_s: p99s_s[row] };
            }
        }
        Ok(())
    })?;
    Ok(times)
}

impl Report {
    /// The report on one or more stored runs. With `rescore`, their episodes are scored anew.
    pub fn read(runs: Vec<Run>, rescore: Option<ScoreSettings>) -> Result<Self> {
        let rescore = pairing::common_score(&runs, rescore)?;
        pairing::check(&runs, rescore.is_some())?;
        let entrants = entrant_labels(&runs);
        let mut tally =
            Tally::new(entrants.len(), &rescore.unwrap_or(runs[0].record.settings.score));
        rows::read_side_by_side(&runs, |mut result| {
            if let Some(settings) = &rescore {
                result.rows = result.rows.into_iter().map(|row| row.rescored(settings)).collect();
            }
            tally.push(&result);
        })?;
        Ok(Self { summary: tally.finish(runs[0].record.seed), runs, entrants, rescore })
    }

    /// What a reader should know before comparing its runs.
    pub fn cautions(&self) -> Vec<String> {
        pairing::cautions(&self.runs)
    }
}
