//! Running episodes. A study cuts its work into jobs, and an executor runs them wherever it likes.

mod claim;
mod course;
mod guard;
mod job;
mod threads;
mod timing;
mod together;

pub use claim::MemoryClaim;
pub use course::{Course, OtherCourse};
pub(crate) use job::run_job;
pub use job::{Conditions, Job, JobResult, ScenarioResult, drive, has_way_through};
pub use threads::{LocalExecutor, thread_pool};
pub use timing::Timing;

use crate::Result;

/// The interface between studies and the machines that run them. Results never depend on the executor,
/// nor on how the work was cut into jobs.
pub trait Executor {
    /// About how many episodes make a job that is worth handing over.
    fn episodes_per_job(&self) -> usize;

    /// Runs the jobs, taking them as it needs them, and gives `sink` their results in the same
    /// order. It stops at the first error, an interruption included.
    fn run(
        &self,
        jobs: &mut dyn Iterator<Item = Job>,
        sink: &mut dyn FnMut(JobResult) -> Result<()>,
    ) -> Result<()>;
}
