//! A study's scenarios: those to search on, to pick on, and to report on.

use std::collections::HashSet;

use lanebench_core::{Split, seed};
use lanebench_scenarios::{ScenarioRef, ScenarioSet};

use super::settings::{MAX_SCENARIOS, Request};
use crate::bench::{Config, ScenarioSource};
use crate::{Error, Result};

/// From a suite, whatever the budget, so that a larger one extends the same study.
const TRAIN_COUNT: usize = 50_000;
const DEFAULT_VALIDATION_COUNT: usize = 3000;
const DEFAULT_TEST_COUNT: usize = 3000;
const DEFAULT_ALSO_SHARE: f64 = 0.2;

/// Reads or generates the scenarios that a config asks for.
pub type LoadScenarios<'a> = &'a dyn Fn(&Config) -> Result<ScenarioSet>;

/// A scenario to search or pick on.
#[derive(Clone)]
pub(super) struct Case {
    pub scenario: ScenarioRef,
    /// Whether it is one of `also`, which the gate does not see.
    pub is_added: bool,
}

/// None of the three is empty.
pub(super) struct Splits {
    pub train: Vec<ScenarioRef>,
    /// With the added scenarios among them.
    pub validation: Vec<Case>,
    pub test: Vec<ScenarioRef>,
    pub added: Vec<ScenarioRef>,
    pub added_share: f64,
    pub fingerprint: u64,
}

impl Splits {
    /// A `count` is that of all three together. Without one, a suite gives each as many as it wants.
    pub fn new(request: &Request, load: LoadScenarios) -> Result<Self> {
        let config = &request.config;
        if config.split.is_some() {
            return Err(Error::refused("a study uses all three splits, so it takes no --split"));
        }
        if config.count.is_some_and(|count| count > MAX_SCENARIOS) {
            return Err(Error::refused(format!("a study takes at most {MAX_SCENARIOS} scenarios")));
        }
        let or_default = |count: Option<usize>, default| {
            count.unwrap_or(if config.count.is_some() { MAX_SCENARIOS } else { default })
        };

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
                shuffle(&mut scenarios);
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
        let train = take(Split::Train, or_default(None, TRAIN_COUNT))?;
        let validation = take(
            Split::Validation,
            or_default(request.validation_count, DEFAULT_VALIDATION_COUNT),
        )?;
        let test = take(Split::Test, or_default(request.test_count, DEFAULT_TEST_COUNT))?;

        let (mut added, mut added_share) = (Vec::new(), 0.0);
        if let Some(config) = request.also_config() {
            let set = load(&config)?;
            fingerprint = seed::derive(fingerprint ^ set.fingerprint(), "also");
            added = unless_held_out(&set, validation.iter().chain(&test))?;
            added_share = request.also_share.unwrap_or(DEFAULT_ALSO_SHARE);
        }
        let validation = mixed(&validation, &added, added_share);
        Ok(Self { train, validation, test, added, added_share, fingerprint })
    }

    /// The scenario that a search drives at this turn. Both lists go round.
    pub fn for_training(&self, turn: usize) -> Case {
        let added_before = |turn: usize| (turn as f64 * self.added_share) as usize;
        let is_added = added_before(turn + 1) > added_before(turn);
        let (list, index) = match is_added {
            true => (&self.added, added_before(turn)),
            false => (&self.train, turn - added_before(turn)),
        };
        Case { scenario: list[index % list.len()].clone(), is_added }
    }
}

/// Files come sorted by name, which would give each generation one kind of scenario.
fn shuffle(scenarios: &mut [ScenarioRef]) {
    scenarios.sort_by_cached_key(|scenario| seed::derive(0, scenario.id()));
}

/// To train on a scenario that is picked or tested on would flatter the gain.
fn unless_held_out<'a>(
    set: &ScenarioSet,
    held_out: impl Iterator<Item = &'a ScenarioRef>,
) -> Result<Vec<ScenarioRef>> {
    let ids: HashSet<&str> = held_out.map(ScenarioRef::id).collect();
    let mut kept: Vec<_> = set.iter().filter(|scenario| !ids.contains(scenario.id())).collect();
    if kept.is_empty() {
        return Err(Error::refused(
            "every scenario of --also is in the study's validation or test; choose another --seed",
        ));
    }
    shuffle(&mut kept);
    Ok(kept)
}

/// `own` with `added` among them at their share, for as long as those last.
fn mixed(own: &[ScenarioRef], added: &[ScenarioRef], share: f64) -> Vec<Case> {
    let (mut cases, mut taken) = (Vec::new(), 0);
    for scenario in own {
        cases.push(Case { scenario: scenario.clone(), is_added: false });
        while taken < added.len() && (taken + 1) as f64 <= share * (cases.len() + 1) as f64 {
            cases.push(Case { scenario: added[taken].clone(), is_added: true });
            taken += 1;
        }
    }
    cases
}
