//! The search for the ways in which one planner fails, in one family or in a whole suite.

mod check;
mod condition;
mod evidence;
mod group;
mod mode;
mod probe;
mod reading;
mod rules;
mod search;
mod simplify;
mod space;
mod symptom;
mod trial;

pub use condition::{Condition, Rule};
use lanebench_core::Interval;
use lanebench_runner::execute::{Conditions, Course};
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_scenarios::openscenario::{self, Loaded};
use lanebench_scenarios::{Family, Suite};
use lanebench_sim::ScoreSettings;
pub use mode::Mode;
pub use probe::Probe;
use probe::Prober;
pub use reading::{Ending, NEAR_MISS_GAP_M, NEAR_MISS_TTC_S, Reading};
use serde::Serialize;
pub use simplify::needs;
pub use space::{Source, Space};
pub use trial::{Method, Trial};

use crate::bench::{Config, DEFAULT_SEED, ScenarioSource};
use crate::optimiser::Evaluator;
use crate::{Error, Result, Row};

/// Each find is compared with all earlier ones, which bounds the budget.
pub const MAX_BUDGET: usize = 100_000;
/// The default budget is the greater of these.
const DEFAULT_BUDGET: usize = 2000;
const DEFAULT_BUDGET_PER_FAMILY: usize = 300;
/// The planners that may show a missed task to be possible, the quickest first.
const WITNESSES: [&str; 3] = ["quintic-polynomial", "frenet", "rollout"];

pub struct Request {
    pub planner: PlannerSpec,
    /// Without one, the config's suite is searched, or its scenario file, which must be a
    /// variation file.
    pub family: Option<&'static Family>,
    /// Its count is the budget, and its suite, if any, gives the families' ranges.
    pub config: Config,
    pub apart: f64,
    pub keep: Option<usize>,
    pub keep_near_misses: bool,
    pub compare: bool,
}

/// All that the findings depend on, but for the program.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Settings {
    pub entrant: Entrant,
    pub witnesses: Vec<Entrant>,
    /// The name of the family, the suite or the variation file.
    pub subject: String,
    /// Each space's name and ranges.
    pub ranges: Vec<(String, Vec<Interval>)>,
    /// What a suite holds that has no range to search: files, and families with every value fixed.
    pub left_out: usize,
    /// Of a variation file and all that it refers to.
    pub fingerprint: Option<u64>,
    pub conditions: Conditions,
    pub score: ScoreSettings,
    pub seed: u64,
    /// The scenarios that the search tries.
    pub budget: usize,
    /// The minimum distance between two distinct finds, as a root mean square share of the ranges.
    pub apart: f64,
    /// The most failures to simplify, and the most near misses.
    pub keep: Option<usize>,
    pub keep_near_misses: bool,
    /// Whether to spend the same budget on an even sample too.
    pub compare: bool,
}

pub struct Findings {
    /// The search's, and then any of even sampling.
    pub trials: Vec<Trial>,
    /// The one with the most finds first.
    pub modes: Vec<Mode>,
    /// Simplified, if they were asked for.
    pub near_misses: Vec<Probe>,
}

impl Findings {
    pub fn of(&self, method: Method) -> impl Iterator<Item = &Trial> + Clone {
        self.trials.iter().filter(move |trial| trial.method == method)
    }

    /// For each mode that a method found, the number of its first trial in it, in rising order.
    pub fn discoveries(&self, method: Method) -> Vec<usize> {
        let mut seen = std::collections::BTreeSet::new();
        let firsts = self.of(method).filter(|trial| trial.mode.is_some_and(|it| seen.insert(it)));
        firsts.map(|trial| trial.number).collect()
    }

    /// Up to `count` of the search's distinct near misses: the nearest, and then the most varied.
    pub fn varied_near_misses(&self, count: usize) -> Vec<&Probe> {
        let distinct = self.of(Method::Search).filter(|trial| trial.is_distinct);
        let mut misses: Vec<&Probe> = distinct.map(|trial| &trial.probe).collect();
        misses.retain(|probe| probe.reading.ending == Ending::NearMiss);
        misses
            .sort_by(|a, b| b.reading.detail.nearness[0].total_cmp(&a.reading.detail.nearness[0]));
        trial::most_varied(misses, count)
    }
}

pub struct Falsifier {
    pub settings: Settings,
    /// At least one, and each has a parameter that can vary.
    pub spaces: Vec<Space>,
}

impl Falsifier {
    pub fn new(request: Request, registry: &Registry) -> Result<Self> {
        let Request { planner, family, config, apart, keep, keep_near_misses, compare } = request;
        let (subject, mut spaces, files) = spaces(family, &config)?;
        let offered = spaces.len() + files;
        spaces.retain(|space| space.free().next().is_some());
        if spaces.is_empty() {
            return Err(Error::refused(format!(
                "no parameter of `{subject}` has a range of values, so there is nothing to search"
            )));
        }
        let usual_budget =
            (DEFAULT_BUDGET_PER_FAMILY * spaces.len()).clamp(DEFAULT_BUDGET, MAX_BUDGET);
        let budget = config.count.unwrap_or(usual_budget);
        if budget > MAX_BUDGET {
            return Err(Error::refused(format!(
                "a search tries at most {MAX_BUDGET} scenarios, not {budget}"
            )));
        }
        let witness = |name| Entrant {
            planner: PlannerSpec::registered(name),
            tracker: registry.default_tracker().name().to_owned(),
        };
        let ranges =
            |space: &Space| (space.name(), space.parameters.iter().map(|it| it.1).collect());
        let settings = Settings {
            entrant: crate::optimiser::entrant(planner, &config, registry)?,
            witnesses: WITNESSES.map(witness).into(),
            subject,
            ranges: spaces.iter().map(ranges).collect(),
            left_out: offered - spaces.len(),
            fingerprint: match &spaces[0].source {
                Source::Family(_) => None,
                Source::Variation(file, _) => Some(file.fingerprint()),
            },
            conditions: config.conditions(),
            score: config.score_over(&ScoreSettings::default())?,
            seed: config.seed.unwrap_or(DEFAULT_SEED),
            budget,
            apart,
            keep,
            keep_near_misses,
            compare,
        };
        Ok(Self { settings, spaces })
    }

    pub fn run(&self, evaluator: &mut Evaluator<Reading>) -> Result<Findings> {
        let Settings { apart, keep, keep_near_misses, compare, .. } = self.settings;
        let prober = &mut Prober { falsifier: self, evaluator };
        let mut trials = trial::trials(Method::Search, search::search(prober)?, apart);
        if compare {
            let even = prober.probe(self.even_sample())?.into_iter().map(|probe| (probe, false));
            trials.extend(trial::trials(Method::Even, even.collect(), apart));
        }
        let modes = mode::modes(prober, &evidence::Evidence::new(&self.spaces, &trials))?;
        for (index, mode) in modes.iter().enumerate() {
            mode.finds.iter().for_each(|&find| trials[find].mode = Some(index));
        }
        let mut findings = Findings { trials, modes, near_misses: Vec::new() };
        if keep_near_misses {
            let misses = findings.varied_near_misses(keep.unwrap_or(mode::DEFAULT_KEEP));
            let misses = misses.into_iter().cloned().collect();
            findings.near_misses = simplify::simplify(prober, misses, |_, _, _| true)?;
            simplify::drop_repeats(&mut findings.near_misses);
        }
        Ok(findings)
    }

    /// Whether a find ended the same way when it was driven again.
    pub fn is_repeated(&self, find: &Probe, again: &Row) -> bool {
        let (episode, score) = (&again.episode, &self.settings.score);
        Reading::new(episode, again.avoidable, &Course::default(), score).ending
            == find.reading.ending
    }

    /// The budget's worth of scenarios, from each space in turn.
    fn even_sample(&self) -> Vec<probe::Point> {
        let (Settings { budget, seed, .. }, count) = (&self.settings, self.spaces.len());
        let sample = |space: &Space| space.even_sample(budget.div_ceil(count), *seed);
        let samples: Vec<_> = self.spaces.iter().map(sample).collect();
        (0..*budget).map(|at| (at % count, samples[at % count][at / count].clone())).collect()
    }
}

/// What is to be searched: its name, its spaces, and the number of its scenario files.
fn spaces(family: Option<&'static Family>, config: &Config) -> Result<(String, Vec<Space>, usize)> {
    let space = match (family, &config.source) {
        (Some(family), None) => {
            Space::of_family(family, family.parameters().map(|it| it.range).collect())
        }
        (Some(family), Some(ScenarioSource::Suite(suite))) => {
            let (family, ranges) = Suite::load(suite)?.entry_of(family).ok_or_else(|| {
                let (suite, family) = (suite.display(), family.label());
                Error::refused(format!("the suite `{suite}` does not hold the family `{family}`"))
            })?;
            Space::of_family(family, ranges)
        }
        (Some(_), Some(ScenarioSource::Paths(_))) => {
            return Err(Error::refused(
                "`falsify` varies a family's parameters, so it takes a `suite` and no `scenarios`",
            ));
        }
        (None, Some(ScenarioSource::Suite(suite))) => {
            let suite = Suite::load_with_ego(suite, config.ego.as_deref())?;
            let spaces = suite.entries().map(|(family, ranges)| Space::of_family(family, ranges));
            return Ok((suite.name.clone(), spaces.collect(), suite.file_count()));
        }
        (None, _) => variation_space(config)?,
    };
    Ok((space.name(), vec![space], 0))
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
        "`falsify` needs ranges: a --suite, a --family, or one OpenSCENARIO file with a \
         <ParameterValueDistribution>",
    ))
}
