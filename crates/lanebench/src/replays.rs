//! Driving a benchmark's worst episodes again, to record them for its report.

use std::num::NonZeroUsize;

use lanebench_core::Scenario;
use lanebench_report::replay::{Drive, Replay, Replays};
use lanebench_runner::execute::{Timing, drive};
use lanebench_runner::interrupt;
use lanebench_runner::registry::Registry;
use lanebench_sim::Trace;
use lanebench_study::bench::Bench;
use lanebench_study::summary::{Case, Summary};
use lanebench_study::{Error, Result, Row};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::terminal;

/// The rows are the result, so a replay that cannot be made costs a warning and not the run.
pub(crate) fn record_worst(
    bench: &Bench,
    registry: &Registry,
    summary: &Summary,
    threads: Option<NonZeroUsize>,
) -> Result<Replays> {
    let cases: Vec<&Case> = summary.worst().collect();
    let pool = ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get)).build();
    let recorded: Vec<Result<Replay>> = pool.map_err(Error::refused)?.install(|| {
        cases.par_iter().with_max_len(1).map(|case| record(bench, registry, case)).collect()
    });
    interrupt::check()?;
    let mut faults = recorded.iter().filter_map(|replay| replay.as_ref().err());
    if let Some(fault) = faults.next() {
        let count = 1 + faults.count();
        terminal::note(format_args!(
            "warning: {count} of the worst episodes have no replay: {fault}"
        ));
    }
    Ok(Replays::new(recorded.into_iter().flatten().collect()))
}

fn record(bench: &Bench, registry: &Registry, case: &Case) -> Result<Replay> {
    let scenario = bench.scenarios.get(case.scenario).resolve()?;
    let vehicle = &bench.conditions.vehicle_for(&scenario);
    let trace = retrace(bench, registry, &scenario, case.column, &case.row)?;
    let ghost = case.rival.as_ref().and_then(|(column, row)| {
        Some((row, retrace(bench, registry, &scenario, *column, row).ok()?))
    });
    let mut drives = vec![Drive { row: &case.row, vehicle, trace: &trace }];
    drives.extend(ghost.iter().map(|(row, trace)| Drive { row, vehicle, trace }));
    Ok(Replay::new(&scenario, &drives))
}

fn retrace(
    bench: &Bench,
    registry: &Registry,
    scenario: &Scenario,
    entrant: usize,
    row: &Row,
) -> Result<Trace> {
    interrupt::check()?;
    let resolved = registry.resolve(&bench.entrants[entrant])?;
    let mut trace = Trace::default();
    let again =
        drive(scenario, &resolved, &bench.conditions, &mut Timing::default(), Some(&mut trace));
    // Another machine may round otherwise, but a replay must not contradict its row.
    let is_same = again.outcome.name() == row.episode.outcome.name()
        && (again.metrics.distance_m - row.episode.metrics.distance_m).abs() < 0.1;
    let (planner, id) = (&row.planner, &row.scenario_id);
    is_same.then_some(trace).ok_or_else(|| {
        Error::refused(format!("`{planner}` drove {id} differently the second time"))
    })
}
