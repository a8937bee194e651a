//! The search for scenarios of one family that one planner fails.

mod archive;
mod reading;
mod search;
mod simplify;
mod space;

use std::path::Path;

pub use archive::{Archive, Probe};
use lanebench_core::{Interval, seed};
use lanebench_runner::execute::Conditions;
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_scenarios::openscenario::{self, Loaded};
use lanebench_scenarios::{Family, ScenarioRef, Suite, scenario_to_toml};
pub use reading::{Ending, NEAR_MISS_GAP_M, NEAR_MISS_TTC_S, Reading};
use serde::Serialize;
pub use simplify::needs;
pub use space::{Source, Space};

use crate::bench::{Config, DEFAULT_SEED, ScenarioSource};
use crate::optimiser::{Batch, Evaluator};
use crate::{Error, Result};

/// Each find is compared with all earlier ones, which bounds the budget.
pub const MAX_BUDGET: usize = 100_000;
const DEFAULT_BUDGET: usize = 2000;

pub struct Request {
    pub planner: PlannerSpec,
    /// Without one, the config's scenario file is searched, which must be a variation file.
    pub family: Option<&'static Family>,
    /// Its count is the budget, and its suite, if any, gives the family's ranges.
    pub config: Config,
    pub apart: f64,
    pub keep: usize,
    pub keep_near_misses: bool,
    pub compare: bool,
}

/// All that the findings depend on, but for the program.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Settings {
    pub entrant: Entrant,
    pub family: String,
    pub ranges: Vec<Interval>,
    /// Of a variation file and all that it refers to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<u64>,
    pub conditions: Conditions,
    pub seed: u64,
    /// The scenarios that the search tries.
    pub budget: usize,
    /// The minimum distance between two distinct finds, as a root mean square share of the ranges.
    pub apart: f64,
    /// The most finds of each kind to simplify.
    pub keep: usize,
    pub keep_near_misses: bool,
    /// Whether to spend the same budget on an even sample too.
    pub compare: bool,
}

pub struct Findings {
    pub search: Archive,
    pub even: Option<Archive>,
    /// Simplified: the failures, and then any near misses.
    pub kept: Vec<Probe>,
}

pub struct Falsifier {
    pub settings: Settings,
    pub space: Space,
}

impl Falsifier {
    pub fn new(request: Request, registry: &Registry) -> Result<Self> {
        let Request { planner, family, config, apart, keep, keep_near_misses, compare } = request;
        let space = match family {
            Some(family) => {
                let (family, ranges) = entry(family, &config)?;
                let parameters = family.parameters().zip(ranges).collect();
                Space { source: Source::Family(family), parameters }
            }
            None => variation_space(&config)?,
        };
        let (family, fingerprint) = match &space.source {
            Source::Family(family) => (family.label(), None),
            Source::Variation(file, _) => (file.name.clone(), Some(file.fingerprint())),
        };
        if space.free().next().is_none() {
            return Err(Error::refused(format!(
                "every parameter of `{family}` has a single value, so there is nothing to search"
            )));
        }
        let budget = config.count.unwrap_or(DEFAULT_BUDGET);
        if budget > MAX_BUDGET {
            return Err(Error::refused(format!(
                "a search tries at most {MAX_BUDGET} scenarios, not {budget}"
            )));
        }
        let settings = Settings {
            entrant: crate::optimiser::entrant(planner, &config, registry)?,
            family,
            ranges: space.parameters.iter().map(|(_, range)| *range).collect(),
            fingerprint,
            conditions: config.conditions(),
            seed: config.seed.unwrap_or(DEFAULT_SEED),
            budget,
            apart,
            keep,
            keep_near_misses,
            compare,
        };
        Ok(Self { settings, space })
    }

    pub fn run(&self, evaluator: &mut Evaluator<Reading>) -> Result<Findings> {
        let Settings { budget, keep, keep_near_misses, compare, .. } = self.settings;
        let prober = &mut Prober { falsifier: self, evaluator };
        let search = search::search(prober)?;
        let even = compare.then(|| search::sample_evenly(prober, budget)).transpose()?;
        let mut kept = simplify::simplify(prober, search.most_varied(Ending::Failure, keep))?;
        if keep_near_misses {
            kept.extend(simplify::simplify(prober, search.most_varied(Ending::NearMiss, keep))?);
        }
        Ok(Findings { search, even, kept })
    }

    /// A name for a find's file. Other scenarios get other names, so that the finds of many
    /// searches can share a folder.
    pub fn file_stem(&self, find: &Probe) -> String {
        let hash = seed::fingerprint(find.scenario_id.as_bytes());
        format!("{}-{:08x}", self.settings.family, hash >> 32)
    }

    /// The extension and the text of a find's file, which is to be kept in `folder`.
    pub fn scenario_file(&self, find: &Probe, folder: &Path) -> Result<(&'static str, String)> {
        let note = format!("Found by `lanebench falsify`. It is the scenario {}", find.scenario_id);
        Ok(match &self.space.source {
            Source::Family(family) => {
                ("toml", format!("# {note}\n{}", scenario_to_toml(&family.build(&find.values)?)?))
            }
            Source::Variation(variation, _) => {
                ("xosc", variation.file_of(&variation.assignments_at(&find.values), folder, &note))
            }
        })
    }
}

/// The revision of the family that the suite holds, and its ranges there.
fn entry(family: &'static Family, config: &Config) -> Result<(&'static Family, Vec<Interval>)> {
    match &config.source {
        None => Ok((family, family.parameters().map(|parameter| parameter.range).collect())),
        Some(ScenarioSource::Suite(suite)) => {
            Suite::load(suite)?.entry_of(family).ok_or_else(|| {
                let (suite, family) = (suite.display(), family.label());
                Error::refused(format!("the suite `{suite}` does not hold the family `{family}`"))
            })
        }
        Some(ScenarioSource::Paths(_)) => Err(Error::refused(
            "`falsify` varies a family's parameters, so it takes a `suite` and no `scenarios`",
        )),
    }
}

fn variation_space(config: &Config) -> Result<Space> {
    if let Some(ScenarioSource::Paths(paths)) = &config.source
        && let [path] = &paths[..]
        && openscenario::is_named_xosc(path)
        && let Loaded::Variation(variation) = openscenario::read(path, config.ego.as_deref())?
    {
        return Space::of_variation(variation);
    }
    Err(Error::refused(
        "`falsify` needs ranges: a family, or one OpenSCENARIO file with a <ParameterValueDistribution>",
    ))
}

struct Prober<'a, 'e> {
    falsifier: &'a Falsifier,
    evaluator: &'a mut Evaluator<'e, Reading>,
}

impl Prober<'_, '_> {
    /// Drives the scenario of each set of values.
    fn probe(&mut self, all_values: Vec<Vec<f64>>) -> Result<Vec<Probe>> {
        let Falsifier { settings, space } = self.falsifier;
        let scenarios: Vec<_> =
            all_values.iter().map(|values| space.scenario(values)).collect::<Result<_>>()?;
        let batch = Batch {
            entrants: std::slice::from_ref(&settings.entrant),
            scenarios: &scenarios,
            conditions: settings.conditions,
            judge_avoidable: true,
        };
        let readings = self.evaluator.evaluate(&batch, Reading::new)?.remove(0);
        let probes = all_values.into_iter().zip(scenarios).zip(readings);
        let probe = |((values, scenario), reading): ((Vec<f64>, ScenarioRef), Reading)| Probe {
            scenario_id: scenario.id().to_owned(),
            place: space.place_of(&values),
            values,
            reading,
        };
        Ok(probes.map(probe).collect())
    }
}
