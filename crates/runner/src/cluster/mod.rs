//! The executor for a dask.distributed cluster. Dask schedules the chunks, and retries them.
//!
//! A chunk is a job or a part of one. It goes through the bridge, a Python process that is Dask's
//! client, to a Dask worker, which pipes it through its own `lanebench worker`.

mod bridge;
mod chunk;
mod files;
mod shares;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use bridge::Bridge;
pub use chunk::serve_chunk;
use files::Parcel;
use lanebench_scenarios::memory;
use shares::Shares;

use crate::execute::{Executor, Job, JobResult};
use crate::registry::Registry;
use crate::{Error, Result};

/// Enough to keep every thread busy behind a slow chunk, as results are taken in order.
const CHUNKS_AHEAD_PER_THREAD: usize = 4;
const MIN_CHUNKS_AHEAD: usize = 16;

pub struct ClusterExecutor {
    registry: Arc<Registry>,
    episodes_per_job: usize,
    link: Mutex<Link>,
}

struct Link {
    bridge: Bridge,
    /// The planners' files that the cluster has been given.
    parcel: Parcel,
    shares: Shares,
}

impl ClusterExecutor {
    /// `note` is told what holds the run up: a lost worker, a slow link, or no workers at all.
    pub fn connect(registry: Arc<Registry>, address: &str, note: fn(&str)) -> Result<Self> {
        let bridge = Bridge::connect(address, note)?;
        // Chunks grow with the cluster, so that the scheduler sees about as many each second.
        let episodes_per_job = (2 * bridge.threads()).clamp(128, 4096);
        let link =
            Mutex::new(Link { bridge, parcel: Parcel::default(), shares: Shares::default() });
        Ok(Self { registry, episodes_per_job, link })
    }

    fn pass_through(
        &self,
        Link { bridge, parcel, shares }: &mut Link,
        jobs: &mut dyn Iterator<Item = Job>,
        sink: &mut dyn FnMut(JobResult) -> Result<()>,
    ) -> Result<()> {
        // Dask holds a chunk until its result is back, so only so many bytes are given to it.
        let (mut unsent, mut sent_bytes) = (VecDeque::new(), VecDeque::new());
        let most_sent_bytes = memory::usable_bytes() / 16;
        loop {
            let ahead = (bridge.threads() * CHUNKS_AHEAD_PER_THREAD).max(MIN_CHUNKS_AHEAD);
            let batch: Vec<Job> = jobs.take(ahead.saturating_sub(shares.under_way())).collect();
            let lacking = (2 * bridge.threads()).saturating_sub(shares.under_way());
            let chunks_per_job = lacking.div_ceil(batch.len().max(1));
            for job in batch {
                if parcel.add_planners(&job.entrants, &self.registry)? {
                    bridge.share(&postcard::to_stdvec(parcel).map_err(Error::refused)?)?;
                }
                unsent.extend(shares.cut(job, chunks_per_job));
            }
            let mut total_bytes: usize = sent_bytes.iter().sum();
            while let Some(part) = unsent.pop_front_if(|_| total_bytes < most_sent_bytes) {
                let label = chunk::label(&part);
                let bytes = chunk::encode(part, &self.registry)?;
                bridge.submit(&bytes, &label)?;
                sent_bytes.push_back(bytes.len());
                total_bytes += bytes.len();
            }
            if shares.under_way() == 0 {
                return Ok(());
            }
            let Some(bytes) = bridge.collect()? else { continue };
            sent_bytes.pop_front();
            if let Some(result) = shares.join(chunk::decode_result(&bytes)?) {
                sink(result)?;
            }
        }
    }
}

impl Executor for ClusterExecutor {
    fn episodes_per_job(&self) -> usize {
        self.episodes_per_job
    }

    fn run(
        &self,
        jobs: &mut dyn Iterator<Item = Job>,
        sink: &mut dyn FnMut(JobResult) -> Result<()>,
    ) -> Result<()> {
        let mut link = self.link.lock().unwrap_or_else(PoisonError::into_inner);
        self.pass_through(&mut link, jobs, sink).inspect_err(|_| {
            link.bridge.cancel();
            link.shares.abandon();
        })
    }
}
