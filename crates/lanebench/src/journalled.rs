//! Running a search on the journal in its folder.

use lanebench_runner::execute::Executor;
use lanebench_runner::registry::{PlannerSource, PlannerSpec};
use lanebench_study::Result;
use lanebench_study::optimiser::Evaluator;
use lanebench_study::output::OutFolder;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{progress, terminal};

pub(crate) const JOURNAL_FILE: &str = "search.journal";
pub(crate) const TRIALS_FILE: &str = "trials.parquet";

pub(crate) fn search<Reading: Serialize + DeserializeOwned, Findings>(
    folder: &mut OutFolder,
    executor: &dyn Executor,
    planned_episodes: usize,
    work: impl FnOnce(&mut Evaluator<Reading>) -> Result<Findings>,
) -> Result<Findings> {
    let bar = progress::bar(planned_episodes, "episodes");
    let advance = |episodes: usize| bar.inc(episodes as u64);
    let mut evaluator = Evaluator::open(&folder.own(JOURNAL_FILE)?, executor, &advance)?;
    if evaluator.journalled() > 0 {
        let (done, folder) = (evaluator.journalled(), folder.path().display());
        bar.suspend(|| terminal::note(format_args!("going on from {done} episodes in {folder}")));
    }
    work(&mut evaluator)
}

/// A finished search keeps its journal, so that the same command is quick, unless the planner's
/// code can change without lanebench's knowing.
pub(crate) fn finish(folder: &mut OutFolder, planner: &PlannerSpec) -> Result<()> {
    if matches!(planner.source, PlannerSource::Registered(_)) {
        return Ok(());
    }
    folder.remove(JOURNAL_FILE)
}
