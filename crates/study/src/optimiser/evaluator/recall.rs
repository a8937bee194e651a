//! Episodes found in the journal by what was driven, and not by their order. A study with a larger
//! budget asks for them in another order, and still drives none twice.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use lanebench_core::seed;
use lanebench_runner::execute::Job;
use lanebench_runner::interrupt;
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::{Episode, Outcome};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Evaluator, JOB_DIVISOR};
use crate::{Error, Result};

pub(super) struct Memory<Reading> {
    readings: HashMap<u64, Reading>,
    asked: HashSet<u64>,
    /// The episodes that this process drove, and how long they took.
    driven: (usize, Duration),
}

impl<Reading> Default for Memory<Reading> {
    fn default() -> Self {
        Self { readings: HashMap::new(), asked: HashSet::new(), driven: Default::default() }
    }
}

impl<Reading: Serialize + DeserializeOwned + Clone> Evaluator<'_, Reading> {
    /// For each job and each of its scenarios, what `read` makes of each entrant's episode.
    /// `reader` stands for whatever else a reading depends on.
    pub(crate) fn look_up(
        &mut self,
        jobs: &[Job],
        reader: u64,
        read: impl Fn(&Episode, Option<bool>) -> Reading,
    ) -> Result<Vec<Vec<Vec<Reading>>>> {
        interrupt::check()?;
        self.memory.readings.extend(self.journalled.drain(..));
        let keys: Vec<_> = jobs.iter().map(|job| keys(job, reader)).collect::<Result<_>>()?;

        let (mut parts, mut awaited) = (Vec::new(), Vec::new());
        for (job, keys) in jobs.iter().zip(&keys) {
            let mut missing = Vec::new();
            for (scenario, keys) in job.scenarios.iter().zip(keys) {
                let Memory { readings, asked, .. } = &mut self.memory;
                let new: Vec<&u64> = keys.iter().filter(|&&key| asked.insert(key)).collect();
                if new.iter().all(|key| readings.contains_key(key)) {
                    (self.progress)(new.len());
                } else {
                    missing.push(scenario.clone());
                    awaited.push(keys);
                }
            }
            let per_job =
                self.executor.episodes_per_job().div_ceil(JOB_DIVISOR * job.entrants.len());
            let blank = Job { scenarios: Vec::new(), ..job.clone() };
            let part =
                |scenarios: &[ScenarioRef]| Job { scenarios: scenarios.to_vec(), ..blank.clone() };
            parts.extend(missing.chunks(per_job).map(part));
        }

        let (started, mut awaited) = (Instant::now(), awaited.into_iter());
        let (mut errors, mut cause) = (0, String::new());
        self.executor.run(&mut parts.into_iter(), &mut |result| {
            for (scenario, keys) in result.scenarios.iter().zip(&mut awaited) {
                (self.progress)(keys.len());
                self.memory.driven.0 += keys.len();
                for (episode, &key) in scenario.episodes.iter().zip(keys) {
                    if let Outcome::PlannerError(error) = &episode.outcome {
                        errors += 1;
                        cause = error.to_string();
                    }
                    if !self.memory.readings.contains_key(&key) {
                        let reading = read(episode, scenario.avoidable);
                        self.journal.append(&(key, &reading))?;
                        self.memory.readings.insert(key, reading);
                    }
                }
            }
            Ok(())
        })?;
        self.memory.driven.1 += started.elapsed();
        if self.episodes == 0 && errors > 0 && errors == self.memory.readings.len() {
            return self.refuse_planner(errors, &cause);
        }
        self.episodes = self.memory.asked.len();
        let row =
            |keys: &Vec<u64>| keys.iter().map(|key| self.memory.readings[key].clone()).collect();
        Ok(keys.iter().map(|job| job.iter().map(row).collect()).collect())
    }

    /// How fast [`Self::look_up`] drives, if it has had to.
    pub(crate) fn episodes_per_s(&self) -> Option<f64> {
        let (episodes, time) = self.memory.driven;
        (episodes > 0).then(|| episodes as f64 / time.as_secs_f64())
    }
}

/// For each scenario, a hash for each entrant.
fn keys(job: &Job, reader: u64) -> Result<Vec<Vec<u64>>> {
    let mut drivers = Vec::new();
    for entrant in job.entrants.iter() {
        let (params, choices) = (&entrant.planner.params, &entrant.planner.choices);
        let driver = (params, choices, job.conditions, job.judge_avoidable, reader);
        drivers.push(seed::fingerprint(&serde_json::to_vec(&driver).map_err(Error::refused)?));
    }
    let row = |scenario: &ScenarioRef| {
        // Files in two folders may have one name.
        let file = match scenario {
            ScenarioRef::Loaded { path: Some(path), .. } => {
                seed::derive(0, &path.to_string_lossy())
            }
            _ => 0,
        };
        drivers.iter().map(|driver| seed::derive(driver ^ file, scenario.id())).collect()
    };
    Ok(job.scenarios.iter().map(row).collect())
}
