//! Cutting jobs into smaller chunks when there are too few to give every thread one, or when
//! their scenarios are large.

use std::collections::VecDeque;

use crate::execute::{Job, JobResult, Timing};

/// Handing over a shorter chunk costs more than sharing the work gains.
const SHORTEST_CHUNK_S: f64 = 0.2;
/// Of scenarios in memory, unless one alone is larger.
const LARGEST_CHUNK_BYTES: usize = 32 << 20;

#[derive(Default)]
pub(super) struct Shares {
    /// For each chunk under way, whether it is its job's last.
    ends_job: VecDeque<bool>,
    /// What has come back of the oldest job.
    partial: Option<JobResult>,
    /// Of all episodes so far. Until there are some, they are taken to be slow.
    pace: Timing,
}

impl Shares {
    pub fn under_way(&self) -> usize {
        self.ends_job.len()
    }

    /// At most `wanted` chunks, or as many as their size needs. Their results must be given to [`Self::join`] in order.
    pub fn cut(&mut self, job: Job, wanted: usize) -> Vec<Job> {
        let worthwhile = match self.pace.episodes {
            0 => wanted,
            timed => {
                let episodes = (job.scenarios.len() * job.entrants.len()) as f64;
                (episodes * self.pace.episode_time_s / timed as f64 / SHORTEST_CHUNK_S) as usize
            }
        };
        let size = job.scenarios.len().div_ceil(wanted.min(worthwhile).max(1));
        let mut chunks: Vec<Job> = Vec::new();
        let mut last_bytes = 0;
        for scenario in job.scenarios {
            let bytes = scenario.size().bytes;
            match chunks.last_mut() {
                Some(last)
                    if last.scenarios.len() < size && last_bytes + bytes <= LARGEST_CHUNK_BYTES =>
                {
                    last.scenarios.push(scenario);
                    last_bytes += bytes;
                }
                _ => {
                    chunks.push(Job {
                        scenarios: vec![scenario],
                        entrants: job.entrants.clone(),
                        ..job
                    });
                    last_bytes = bytes;
                }
            }
        }
        self.ends_job.extend((1..=chunks.len()).map(|number| number == chunks.len()));
        chunks
    }

    /// Takes the oldest chunk's result, and returns its job's once that is whole.
    pub fn join(&mut self, mut result: JobResult) -> Option<JobResult> {
        result.timings.iter().for_each(|timing| self.pace.merge(timing));
        if let Some(mut earlier) = self.partial.take() {
            earlier.scenarios.extend(result.scenarios);
            earlier.courses.extend(result.courses);
            earlier.timings.iter_mut().zip(&result.timings).for_each(|(sum, part)| sum.merge(part));
            result = earlier;
        }
        self.partial = Some(result);
        self.ends_job.pop_front().filter(|&ends_job| ends_job).and_then(|_| self.partial.take())
    }

    /// Forgets the chunks under way.
    pub fn abandon(&mut self) {
        self.ends_job.clear();
        self.partial = None;
    }
}
