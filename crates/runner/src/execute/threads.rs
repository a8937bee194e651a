//! The executor for this machine's cores.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Executor, Job, JobResult, run_job};
use crate::registry::Registry;
use crate::{Error, Result};

/// Enough to keep every thread busy behind a slow job or a slow sink, and to bound memory.
const JOBS_AHEAD_PER_THREAD: usize = 64;

pub struct LocalExecutor {
    registry: Arc<Registry>,
    pool: ThreadPool,
}

impl LocalExecutor {
    /// With no number of threads, it takes every core.
    pub fn new(registry: Arc<Registry>, threads: Option<NonZeroUsize>) -> Result<Self> {
        let builder = ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get));
        let pool =
            builder.build().map_err(|e| Error::refused(format!("cannot start threads: {e}")))?;
        Ok(Self { registry, pool })
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }
}

impl Executor for LocalExecutor {
    fn episodes_per_job(&self) -> usize {
        32
    }

    fn run(
        &self,
        jobs: &mut dyn Iterator<Item = Job>,
        sink: &mut dyn FnMut(JobResult) -> Result<()>,
    ) -> Result<()> {
        let abandoned = &AtomicBool::new(false);
        self.pool.in_place_scope_fifo(|scope| {
            let mut under_way = VecDeque::new();
            loop {
                let room = self.threads() * JOBS_AHEAD_PER_THREAD - under_way.len();
                for job in (&mut *jobs).take(room) {
                    let (sender, receiver) = mpsc::sync_channel(1);
                    under_way.push_back(receiver);
                    scope.spawn_fifo(move |_| {
                        if !abandoned.load(Ordering::Relaxed) {
                            // Nobody listens once an earlier job has failed.
                            let _ = sender.send(run_job(&self.registry, &job));
                        }
                    });
                }
                let Some(oldest) = under_way.pop_front() else { return Ok(()) };
                let result =
                    oldest.recv().unwrap_or_else(|_| Err(Error::refused("a worker panicked")));
                if let Err(error) = result.and_then(&mut *sink) {
                    abandoned.store(true, Ordering::Relaxed);
                    return Err(error);
                }
            }
        })
    }
}
