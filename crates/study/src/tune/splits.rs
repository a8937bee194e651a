//! A study's scenarios: those to search on, to pick on, and to report on.

use lanebench_core::{Split, seed};
use lanebench_scenarios::{ScenarioRef, ScenarioSet};

use super::settings::{MAX_SCENARIOS, Request};
use crate::bench::{Config, ScenarioSource};
use crate::{Error, Result};

const DEFAULT_VALIDATION_COUNT: usize = 600;
const DEFAULT_TEST_COUNT: usize = 3000;

/// Reads or generates the scenarios that a config asks for.
pub type LoadScenarios<'a> = &'a dyn Fn(&Config) -> Result<ScenarioSet>;

/// None of the three is empty.
pub(super) struct Splits {
    pub train: Vec<ScenarioRef>,
    pub validation: Vec<ScenarioRef>,
    pub test: Vec<ScenarioRef>,
    pub fingerprint: u64,
}

impl Splits {
    /// A `count` is that of all three together. Without one, a suite gives each as many as it
    /// wants, so that no generation meets a scenario that an earlier one met.
    pub fn new(request: &Request, load: LoadScenarios) -> Result<Self> {
        let Request { config, budget, .. } = request;
        if config.split.is_some() {
            return Err(Error::refused("a study uses all three splits, so it takes no --split"));
        }
        if config.count.is_some_and(|count| count > MAX_SCENARIOS) {
            return Err(Error::refused(format!("a study takes at most {MAX_SCENARIOS} scenarios")));
        }
        let or_default = |count: Option<usize>, default| {
            count.unwrap_or(if config.count.is_some() { MAX_SCENARIOS } else { default })
        };
        let wanted = [
            (budget.generations * budget.batch).min(MAX_SCENARIOS),
            or_default(request.validation_count, DEFAULT_VALIDATION_COUNT),
            or_default(request.test_count, DEFAULT_TEST_COUNT),
        ];

        let is_listed = matches!(config.source, Some(ScenarioSource::Paths(_)));
        let whole = (is_listed || config.count.is_some()).then(|| load(config)).transpose()?;
        let mut fingerprint = 0;
        let mut take = |split: Split, count: usize| {
            let set = match &whole {
                Some(whole) => whole,
                None => {
                    &load(&Config { count: Some(count), split: Some(split), ..config.clone() })?
                }
            };
            fingerprint = seed::derive(fingerprint ^ set.fingerprint(), split.name());
            let mut scenarios: Vec<_> =
                set.iter().filter(|scenario| scenario.split() == split).collect();
            if is_listed {
                // Files come sorted by name, which would give each batch one kind of scenario.
                scenarios.sort_by_cached_key(|scenario| seed::derive(0, scenario.id()));
            }
            scenarios.truncate(count);
            if scenarios.is_empty() {
                return Err(Error::refused(format!(
                    "none of the {} scenarios is in the {} split, and a study needs all three \
                     splits; give it more scenarios",
                    set.len(),
                    split.name()
                )));
            }
            Ok(scenarios)
        };
        let train = take(Split::Train, wanted[0])?;
        let validation = take(Split::Validation, wanted[1])?;
        let test = take(Split::Test, wanted[2])?;
        Ok(Self { train, validation, test, fingerprint })
    }

    /// The train scenarios of one generation, counted from 0: the next `size`, going round.
    pub fn batch(&self, generation: usize, size: usize) -> Vec<ScenarioRef> {
        let first = generation * size % self.train.len();
        self.train.iter().cycle().skip(first).take(size).cloned().collect()
    }
}
