//! Driving a benchmark's worst episodes again, to record them for its report.

use std::num::NonZeroUsize;

use lanebench_core::Scenario;
use lanebench_report::replay::{Drive, Replay, Replays};
use lanebench_runner::execute::{MemoryClaim, Timing, drive, thread_pool};
use lanebench_runner::interrupt;
use lanebench_runner::registry::Registry;
use lanebench_scenarios::memory;
use lanebench_sim::{Sketch, Trace};
use lanebench_study::bench::Bench;
use lanebench_study::summary::{Case, Summary};
use lanebench_study::{Error, Result, Row};
use rayon::prelude::*;

use crate::terminal;

/// Of all replays together. A report's page has room for a third of it.
const MOST_STORED_BYTES: usize = 32 << 20;
/// In 2 GB.
const MOST_AT_ONCE: usize = 4;
/// For an episode's trace, its ghost's, and the replay that is made of them.
const BYTES_TO_RECORD: usize = 400 << 20;

/// The rows are the result, so a replay that cannot be made costs a warning and not the run.
pub(crate) fn record_worst(
    bench: &Bench,
    registry: &Registry,
    summary: &Summary,
    threads: Option<NonZeroUsize>,
) -> Result<Replays> {
    let cases: Vec<&Case> = summary.worst().collect();
    let (pool, mut room_bytes) = (thread_pool(threads)?, MOST_STORED_BYTES);
    let mut recorded: Vec<Result<Replay>> = Vec::new();
    for cases in cases.chunks(memory::scaled(MOST_AT_ONCE)) {
        let record = |case: &&Case| record(bench, registry, case);
        let made: Vec<_> = pool.install(|| cases.par_iter().with_max_len(1).map(record).collect());
        recorded.extend(made.into_iter().map(|made| {
            let (replay, bytes) = made?;
            room_bytes = room_bytes.checked_sub(bytes).ok_or_else(too_large)?;
            Ok(replay)
        }));
    }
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

fn too_large() -> Error {
    let most = MOST_STORED_BYTES >> 20;
    Error::refused(format!("they would pass {most} MB; `lanebench run` makes one of any episode"))
}

/// The replay, and its size when stored.
fn record(bench: &Bench, registry: &Registry, case: &Case) -> Result<(Replay, usize)> {
    let reference = bench.scenarios.get(case.scenario);
    let _claim = MemoryClaim::for_episodes(&reference, bench.conditions.rates, BYTES_TO_RECORD);
    let scenario = reference.resolve()?;
    let vehicle = &bench.conditions.vehicle_for(&scenario);
    let trace = retrace(bench, registry, &scenario, case.column, &case.row)?;
    let human = bench.human_ghost(registry, case.scenario, case.column)?;
    let is_another =
        |(_, row): &&(usize, Row)| human.iter().all(|(human, _)| human.planner != row.planner);
    let ghost = case.rival.as_ref().filter(is_another).and_then(|(column, row)| {
        Some((row, retrace(bench, registry, &scenario, *column, row).ok()?))
    });
    let mut drives = vec![Drive { row: &case.row, vehicle, trace: &trace }];
    let own_vehicle = &scenario.vehicle.unwrap_or(*vehicle);
    drives.extend(human.iter().map(|(row, trace)| Drive { row, vehicle: own_vehicle, trace }));
    drives.extend(ghost.iter().map(|(row, trace)| Drive { row, vehicle, trace }));
    let replay = Replay::new(&scenario, &drives);
    let bytes = replay.stored_bytes();
    (bytes <= MOST_STORED_BYTES).then_some((replay, bytes)).ok_or_else(too_large)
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
    let mut unwatched = |_: &_| {};
    let mut trace = Sketch::new(&mut unwatched);
    let again =
        drive(scenario, &resolved, &bench.conditions, &mut Timing::default(), Some(&mut trace));
    // Another machine may round otherwise, but a replay must not contradict its row.
    let is_same = again.outcome.name() == row.episode.outcome.name()
        && (again.metrics.distance_m - row.episode.metrics.distance_m).abs() < 0.1;
    let (planner, id) = (&row.planner, &row.scenario_id);
    is_same.then(|| trace.finish()).ok_or_else(|| {
        Error::refused(format!("`{planner}` drove {id} differently the second time"))
    })
}
