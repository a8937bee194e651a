//! What a user asked of a benchmark, by flags or in a config file.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Params, Split, VehicleParams};
use lanebench_runner::registry::{PlannerSpec, Registry, set_param};
use lanebench_scenarios::input::{InputError, Table, Value, read_toml, vehicle_from_value};
use lanebench_scenarios::{MAX_COUNT, ScenarioRef, Suite};
use lanebench_sim::{Rates, ScoreSettings};

use crate::Result;

/// The most threads in one run.
pub const MAX_THREADS: usize = 4096;

/// Where scenarios come from.
#[derive(Clone, Debug, PartialEq)]
pub enum ScenarioSource {
    /// A built-in suite's name, or a suite file.
    Suite(PathBuf),
    /// Scenario files, corpora, folders of them, and scenario ids.
    Paths(Vec<PathBuf>),
}

/// Whatever is `None` was left to the default.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub source: Option<ScenarioSource>,
    pub count: Option<usize>,
    pub seed: Option<u64>,
    pub split: Option<Split>,
    pub planners: Option<Vec<PlannerSpec>>,
    pub trackers: Option<Vec<String>>,
    pub vehicle: Option<VehicleParams>,
    /// The entity that the planner drives in OpenSCENARIO files.
    pub ego: Option<String>,
    pub traffic: Option<TrafficMode>,
    pub threads: Option<NonZeroUsize>,
    pub rates: Option<Rates>,
    pub latency_ms: Option<u32>,
    /// What the `[score]` table sets.
    pub score: Option<Vec<(String, f64)>>,
}

impl Config {
    /// The keys that [`Self::from_table`] reads, for files that hold these and more.
    pub const KEYS: [&str; 14] = [
        "suite",
        "scenarios",
        "count",
        "seed",
        "split",
        "planners",
        "tracker",
        "vehicle",
        "ego",
        "traffic",
        "threads",
        "rates",
        "latency",
        "score",
    ];

    pub fn read(path: &Path, registry: &Registry) -> Result<Self> {
        Self::from_table(&read_toml(path)?.table(&Self::KEYS)?, registry)
    }

    /// Paths in it are taken from the file's own folder.
    pub fn from_table(root: &Table, registry: &Registry) -> Result<Self> {
        let split = |value: &Value| {
            value.choice("split", Split::ALL.map(Split::name)).map(|i| Split::ALL[i])
        };
        let traffic = |value: &Value| {
            value
                .choice("traffic", TrafficMode::ALL.map(TrafficMode::name))
                .map(|i| TrafficMode::ALL[i])
        };
        let trackers = registry.trackers();
        let tracker = |value: &Value| {
            let index = value.choice("tracker", trackers.iter().map(|tracker| tracker.name()))?;
            Ok(trackers[index].name().to_owned())
        };
        Ok(Self {
            source: read_source(root)?,
            count: root.optional("count", |value| value.count(1..=MAX_COUNT))?,
            seed: root.optional("seed", |value| value.integer(0..=u64::MAX))?,
            split: root.optional("split", split)?,
            planners: root
                .get("planners")
                .map(|v| each(v, |item| read_planner(item, registry)))
                .transpose()?,
            trackers: root.get("tracker").map(|value| each(value, tracker)).transpose()?,
            vehicle: root.optional("vehicle", vehicle_from_value)?,
            ego: root.optional("ego", |value| value.text().map(str::to_owned))?,
            traffic: root.optional("traffic", traffic)?,
            threads: root
                .optional("threads", |v| v.count(1..=MAX_THREADS))?
                .and_then(NonZeroUsize::new),
            rates: root.optional("rates", read_rates)?,
            latency_ms: root.optional("latency", read_latency_ms)?,
            score: root.optional("score", read_score)?,
        })
    }

    /// The files and folders that its scenarios and planners come from.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let scenarios = match &self.source {
            Some(ScenarioSource::Suite(suite)) => std::slice::from_ref(suite),
            Some(ScenarioSource::Paths(paths)) => paths,
            None => &[],
        };
        let planners = self.planners.iter().flatten().filter_map(|spec| spec.file.as_ref());
        scenarios.iter().cloned().chain(planners.map(PathBuf::from)).collect()
    }

    /// This, with `weaker` filling in what it leaves open.
    pub fn over(self, weaker: Self) -> Self {
        Self {
            source: self.source.or(weaker.source),
            count: self.count.or(weaker.count),
            seed: self.seed.or(weaker.seed),
            split: self.split.or(weaker.split),
            planners: self.planners.or(weaker.planners),
            trackers: self.trackers.or(weaker.trackers),
            vehicle: self.vehicle.or(weaker.vehicle),
            ego: self.ego.or(weaker.ego),
            traffic: self.traffic.or(weaker.traffic),
            threads: self.threads.or(weaker.threads),
            rates: self.rates.or(weaker.rates),
            latency_ms: self.latency_ms.or(weaker.latency_ms),
            score: self.score.or(weaker.score),
        }
    }
}

fn each<T>(value: &Value, read: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    if value.list().is_empty() {
        return Err(value
            .error(format!("`{}` is empty; leave it out for the default", value.key()))
            .into());
    }
    value.list().iter().map(read).collect()
}

fn read_source(root: &Table) -> Result<Option<ScenarioSource>> {
    if let Some(paths) = root.get("scenarios") {
        return Ok(Some(ScenarioSource::Paths(read_paths(paths)?)));
    }
    let Some(suite) = root.get("suite") else { return Ok(None) };
    let name_or_path = name_or_path(suite)?;
    if !name_or_path.is_file() {
        Suite::load(&name_or_path).map_err(|error| suite.error(error))?;
    }
    Ok(Some(ScenarioSource::Suite(name_or_path)))
}

/// Scenario files, folders and ids.
pub(crate) fn read_paths(paths: &Value) -> Result<Vec<PathBuf>> {
    let path_or_id = |item: &Value| {
        let (path, text) = (item.path()?, item.text()?);
        Ok(if !path.exists() && ScenarioRef::named(text).is_ok() { text.into() } else { path })
    };
    each(paths, path_or_id)
}

fn name_or_path(value: &Value) -> Result<PathBuf> {
    let (name, path) = (PathBuf::from(value.text()?), value.path()?);
    let is_path = name.extension().is_some() || name.components().count() > 1 || path.is_file();
    Ok(if is_path { path } else { name })
}

/// A planner's name, or the path of a planner file.
pub fn read_planner(value: &Value, registry: &Registry) -> Result<PlannerSpec> {
    let name_or_path = name_or_path(value)?;
    let found = registry.find(&name_or_path);
    // A fault inside a planner file has its own place; any other is this line's.
    if name_or_path.is_file() { found } else { Ok(found.map_err(|error| value.error(error))?) }
}

fn read_rates(value: &Value) -> std::result::Result<Rates, InputError> {
    let (table, default) =
        (value.table(&["vehicle_hz", "tracker_hz", "planner_hz"])?, Rates::default());
    let rate = |key: &str, default_hz: u32| {
        table.optional(key, |rate| rate.integer(1..=2000)).map(|hz| hz.unwrap_or(default_hz))
    };
    let rates = Rates {
        vehicle_hz: rate("vehicle_hz", default.vehicle_hz)?,
        tracker_hz: rate("tracker_hz", default.tracker_hz)?,
        planner_hz: rate("planner_hz", default.planner_hz)?,
        ..default
    };
    rates.validate().map_err(|cause| table.error(cause))?;
    Ok(rates)
}

fn read_latency_ms(value: &Value) -> std::result::Result<u32, InputError> {
    latency_ms(value.number("s", f64::MIN..=f64::MAX)?).map_err(|cause| value.error(cause))
}

/// In whole milliseconds, rounded up.
pub fn latency_ms(latency_s: f64) -> std::result::Result<u32, String> {
    let most_s = f64::from(Rates::MOST_LATENCY_MS) / 1e3;
    if !(0.0..=most_s).contains(&latency_s) {
        return Err(format!(
            "the latency must be from 0 to {most_s} s, not {latency_s} s; for milliseconds, write \
             the unit, as in \"150 ms\""
        ));
    }
    Ok((1e3 * latency_s - 1e-6).ceil() as u32)
}

/// A `[score]` table.
fn read_score(value: &Value) -> std::result::Result<Vec<(String, f64)>, InputError> {
    let mut params = Params::defaults(ScoreSettings::specs());
    let entries = value.entries()?.iter().map(|entry| set_param(&mut params, entry));
    let settings = entries.collect::<std::result::Result<Vec<_>, _>>()?;
    ScoreSettings::default().with(&settings).map_err(|cause| value.error(cause))?;
    Ok(settings)
}
