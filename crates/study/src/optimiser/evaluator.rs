//! Episodes for a search: from the journal as far as that goes, and then from the executor.

mod recall;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use lanebench_core::seed;
use lanebench_runner::execute::{Conditions, Course, Executor, Job};
use lanebench_runner::interrupt;
use lanebench_runner::registry::Entrant;
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::{Episode, Outcome};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::output::Journal;
use crate::{Error, Result};

/// A search waits for each batch's last job, so its jobs are smaller than a benchmark's.
const JOB_DIVISOR: usize = 4;

/// Called with the number of episodes that have just finished.
pub type Progress<'a> = &'a dyn Fn(usize);

/// Every entrant on every scenario.
pub(crate) struct Batch<'a> {
    pub entrants: &'a [Entrant],
    pub scenarios: &'a [ScenarioRef],
    pub conditions: Conditions,
    pub judge_avoidable: bool,
}

/// `Reading` is what a search keeps of an episode. The journal has a record for each, so it does
/// not depend on how the work was cut into jobs.
pub struct Evaluator<'a, Reading> {
    executor: &'a dyn Executor,
    progress: Progress<'a>,
    journal: Journal,
    path: PathBuf,
    /// Each with a hash of what was driven.
    journalled: VecDeque<(u64, Reading)>,
    episodes: usize,
    memory: recall::Memory<Reading>,
}

impl<'a, Reading: Serialize + DeserializeOwned> Evaluator<'a, Reading> {
    pub fn open(path: &Path, executor: &'a dyn Executor, progress: Progress<'a>) -> Result<Self> {
        let mut journalled = VecDeque::new();
        let journal = Journal::open(path, |record| {
            journalled.push_back(record);
            Ok(())
        })?;
        let (path, memory) = (path.to_owned(), recall::Memory::default());
        Ok(Self { executor, progress, journal, path, journalled, episodes: 0, memory })
    }

    /// The journal's episodes that have not been asked for yet.
    pub fn journalled(&self) -> usize {
        self.journalled.len()
    }

    /// All that have been asked for.
    pub(crate) fn episodes(&self) -> usize {
        self.episodes
    }

    /// For each entrant, what `read` makes of each episode and of whether it was avoidable.
    /// `read` also gets each episode's course, which is blank unless `record_courses` is set.
    pub(crate) fn evaluate(
        &mut self,
        batch: &Batch,
        record_courses: bool,
        read: impl Fn(&Episode, Option<bool>, &Course) -> Reading,
    ) -> Result<Vec<Vec<Reading>>> {
        interrupt::check()?;
        let keys = batch.keys()?;
        let mut readings = self.recall(&keys)?;
        let jobs = batch.jobs_after(readings.len(), self.executor.episodes_per_job());
        let mut jobs = jobs.map(|job| Job { record_courses, ..job });
        let (mut planner_errors, mut cause) = (0, String::new());
        self.executor.run(&mut jobs, &mut |result| {
            (self.progress)(result.scenarios.len());
            let mut courses = result.courses.into_iter();
            for scenario in result.scenarios {
                let episode = &scenario.episodes[0];
                if let Outcome::PlannerError(error) = &episode.outcome {
                    planner_errors += 1;
                    cause = error.to_string();
                }
                let reading =
                    read(episode, scenario.avoidable, &courses.next().unwrap_or_default());
                self.journal.append(&(keys[readings.len()], &reading))?;
                readings.push(reading);
            }
            Ok(())
        })?;
        if self.episodes == 0 && planner_errors == keys.len() {
            return self.refuse_planner(planner_errors, &cause);
        }
        self.episodes += keys.len();
        let mut readings = readings.into_iter();
        let take_row = |_| readings.by_ref().take(batch.scenarios.len()).collect();
        Ok(batch.entrants.iter().map(take_row).collect())
    }

    fn refuse_planner<T>(&self, errors: usize, cause: &str) -> Result<T> {
        // Or the same command would repeat these errors after the planner was mended.
        std::fs::remove_file(&self.path).map_err(Error::io(&self.path))?;
        Err(Error::refused(format!(
            "the planner failed in all of the first {errors} episodes: {cause}"
        )))
    }

    fn recall(&mut self, keys: &[u64]) -> Result<Vec<Reading>> {
        let count = keys.len().min(self.journalled.len());
        let (stored, readings): (Vec<u64>, Vec<Reading>) = self.journalled.drain(..count).unzip();
        if stored != keys[..count] {
            return Err(Error::refused(format!(
                "{} is the journal of another search; remove it to start afresh",
                self.path.display()
            )));
        }
        (self.progress)(count);
        Ok(readings)
    }
}

impl Batch<'_> {
    /// One for each episode, an entrant at a time.
    fn keys(&self) -> Result<Vec<u64>> {
        let mut keys = Vec::with_capacity(self.entrants.len() * self.scenarios.len());
        for entrant in self.entrants {
            let driver = postcard::to_stdvec(&entrant.planner.params).map_err(Error::refused)?;
            let driver = seed::fingerprint(&driver);
            keys.extend(self.scenarios.iter().map(|scenario| seed::derive(driver, scenario.id())));
        }
        Ok(keys)
    }

    /// Jobs of one entrant each, for all but the first `done` episodes.
    fn jobs_after(&self, done: usize, episodes_per_job: usize) -> impl Iterator<Item = Job> {
        let (count, per_job) = (self.scenarios.len(), episodes_per_job.div_ceil(JOB_DIVISOR));
        self.entrants.iter().enumerate().flat_map(move |(index, entrant)| {
            let first = done.saturating_sub(index * count).min(count);
            self.scenarios[first..].chunks(per_job).map(|scenarios| Job {
                scenarios: scenarios.to_vec(),
                entrants: [entrant.clone()].into(),
                conditions: self.conditions,
                judge_avoidable: self.judge_avoidable,
                record_courses: false,
            })
        })
    }
}
