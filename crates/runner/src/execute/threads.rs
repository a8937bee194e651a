//! The executor for this machine's cores.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use lanebench_scenarios::memory;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Executor, Job, JobResult, run_job};
use crate::registry::Registry;
use crate::{Error, Result};

/// Enough to keep every thread busy behind a slow job or a slow sink, and to bound memory.
const JOBS_AHEAD_PER_THREAD: usize = 64;

/// For a thread's stack, its jobs and their results.
const BYTES_PER_THREAD: usize = 32 << 20;

/// With no number of threads, it takes every core. It never takes more than memory has room for.
pub fn thread_pool(threads: Option<NonZeroUsize>) -> Result<ThreadPool> {
    let wanted = threads.map_or_else(default_threads, NonZeroUsize::get);
    let threads = wanted.min(memory::usable_bytes() / BYTES_PER_THREAD).max(1);
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::refused(format!("cannot start threads: {error}")))
}

fn default_threads() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    asked.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

pub struct LocalExecutor {
    registry: Arc<Registry>,
    pool: ThreadPool,
}

impl LocalExecutor {
    /// See [`thread_pool`].
    pub fn new(registry: Arc<Registry>, threads: Option<NonZeroUsize>) -> Result<Self> {
        Ok(Self { registry, pool: thread_pool(threads)? })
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
