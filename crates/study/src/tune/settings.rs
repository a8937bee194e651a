//! What a user asks of a study, by flags or in a study file.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_scenarios::input::{InputError, Table, Value, read_toml};
use serde::Serialize;

use super::budget::{Budget, MAX_EPISODES, MIN_EPISODES, parse_duration};
use super::limits::{Limit, Side};
use super::objective::{Objective, Target};
use super::selection::Selection;
use crate::Result;
use crate::bench::{Config, ScenarioSource, read_paths, read_planner};
use crate::gate::GateSettings;

pub const MAX_GENERATIONS: usize = 100_000;
pub const MAX_REPEATS: usize = 100;
pub const POPULATIONS: RangeInclusive<usize> = 4..=1000;
pub const SWEEP_SIZES: RangeInclusive<usize> = 2..=50;
/// The most scenarios that a study holds in one list.
pub(super) const MAX_SCENARIOS: usize = 5_000_000;

/// How the search draws and drives its candidates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Sampling {
    /// Candidates in a generation.
    pub population: usize,
    /// Train scenarios for each candidate. With `None` they grow as the candidates draw together.
    pub batch: Option<usize>,
    /// The first generation's standard deviation, as a share of each range.
    pub step_size: f64,
    /// Generations from one checkpoint to the next. Checkpoints join the race on validation.
    pub validate_every: Option<usize>,
    /// The most generations before the search starts again elsewhere.
    pub restart_after: usize,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            population: 32,
            batch: None,
            step_size: 0.2,
            validate_every: None,
            restart_after: 100,
        }
    }
}

/// The changes to every scenario in the stress test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Stress {
    pub friction_scale: f64,
    pub extra_load_kg: f64,
}

impl Default for Stress {
    fn default() -> Self {
        Self { friction_scale: 0.8, extra_load_kg: 300.0 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub planner: Option<PlannerSpec>,
    /// The scenarios, tracker, vehicle, rates and score.
    pub config: Config,
    pub selection: Selection,
    pub budget: Budget,
    pub sampling: Sampling,
    /// How many searches to make, each with other candidates and train scenarios.
    pub repeats: Option<usize>,
    /// Scenarios to train on beside the others, whatever their split.
    pub also: Vec<PathBuf>,
    /// Their share of the scenarios that the search drives.
    pub also_share: Option<f64>,
    pub gate: GateSettings,
    pub validation_count: Option<usize>,
    pub test_count: Option<usize>,
    pub objective: Objective,
    pub stress: Stress,
    pub random_search: bool,
    /// How many weightings of comfort against progress to tune for besides.
    pub sweep: Option<usize>,
}

const OWN_KEYS: [&str; 18] = [
    "episodes",
    "time",
    "repeats",
    "also",
    "also_share",
    "gate",
    "planner",
    "parameters",
    "ranges",
    "sum_to_one",
    "search",
    "validation_count",
    "test_count",
    "objective",
    "limits",
    "stress",
    "random_search",
    "sweep",
];

const SEARCH_KEYS: [&str; 8] = [
    "generations",
    "episodes",
    "time",
    "population",
    "batch",
    "step_size",
    "validate_every",
    "restart_after",
];

impl Request {
    /// What loads the scenarios of `also`, if there are any.
    pub fn also_config(&self) -> Option<Config> {
        let source = Some(ScenarioSource::Paths(self.also.clone()));
        (!self.also.is_empty()).then(|| Config { source, count: None, ..self.config.clone() })
    }

    /// Reads a study file. Paths in it are taken from its own folder.
    pub fn read(path: &Path, registry: &Registry) -> Result<Self> {
        let document = read_toml(path)?;
        let shared = Config::KEYS.into_iter().filter(|key| !["planners", "split"].contains(key));
        let root = document.table(&shared.chain(OWN_KEYS).collect::<Vec<_>>())?;
        let count = |key| root.optional(key, |value| value.count(1..=MAX_SCENARIOS));
        let search = root.get("search").map(|value| value.table(&SEARCH_KEYS)).transpose()?;
        Ok(Self {
            planner: root.get("planner").map(|name| read_planner(name, registry)).transpose()?,
            config: Config::from_table(&root, registry)?,
            selection: Selection::read(&root)?,
            budget: read_budget(&root, search.as_ref())?,
            sampling: search.as_ref().map(read_sampling).transpose()?.unwrap_or_default(),
            repeats: root.optional("repeats", |value| value.count(1..=MAX_REPEATS))?,
            also: root.get("also").map(read_paths).transpose()?.unwrap_or_default(),
            also_share: root.number("also_share", "", 0.01..=0.9)?,
            gate: root.optional("gate", GateSettings::from_value)?.unwrap_or_default(),
            validation_count: count("validation_count")?,
            test_count: count("test_count")?,
            objective: read_objective(&root)?,
            stress: root.optional("stress", read_stress)?.unwrap_or_default(),
            random_search: root.optional("random_search", Value::boolean)?.unwrap_or(false),
            sweep: root.optional("sweep", |value| value.count(SWEEP_SIZES))?,
        })
    }
}

/// `episodes` and `time` may stand at the top, as their flags do, or beside `generations`.
fn read_budget(root: &Table, search: Option<&Table>) -> std::result::Result<Budget, InputError> {
    let get = |key| match (root.get(key), search.and_then(|table| table.get(key))) {
        (Some(_), Some(again)) => Err(again.error(format!("`{key}` is given twice"))),
        (top, inner) => Ok(top.or(inner)),
    };
    let time_s = |value: &Value| match value.text() {
        Ok(text) => parse_duration(text)
            .map_err(|cause| value.error(format!("`time` cannot be `{text}`: {cause}"))),
        Err(_) => value.number("s", 1.0..=1e8),
    };
    let generations = search.and_then(|table| table.get("generations"));
    Ok(Budget {
        episodes: get("episodes")?
            .map(|value| value.count(MIN_EPISODES..=MAX_EPISODES))
            .transpose()?,
        time_s: get("time")?.map(time_s).transpose()?,
        generations: generations.map(|value| value.count(1..=MAX_GENERATIONS)).transpose()?,
    })
}

fn read_sampling(table: &Table) -> std::result::Result<Sampling, InputError> {
    let default = Sampling::default();
    let count = |key, range| table.optional(key, |value| value.count(range));
    Ok(Sampling {
        population: count("population", POPULATIONS)?.unwrap_or(default.population),
        batch: count("batch", 1..=100_000)?,
        step_size: table.number("step_size", "", 0.01..=0.5)?.unwrap_or(default.step_size),
        validate_every: count("validate_every", 1..=MAX_GENERATIONS)?,
        restart_after: count("restart_after", 1..=1000)?.unwrap_or(default.restart_after),
    })
}

fn read_objective(root: &Table) -> std::result::Result<Objective, InputError> {
    const TARGETS: [(&str, Side); 4] = [
        ("minimise", Side::Min),
        ("minimize", Side::Min),
        ("maximise", Side::Max),
        ("maximize", Side::Max),
    ];
    let limits = root.optional("limits", Limit::read_all)?.unwrap_or_default();
    let mut objective = Objective { limits, ..Objective::default() };
    let Some(value) = root.get("objective") else { return Ok(objective) };
    let table = value.table(&[&["worst_share"][..], &TARGETS.map(|(key, _)| key)].concat())?;
    objective.worst_share =
        table.number("worst_share", "", 0.001..=1.0)?.filter(|share| *share < 1.0);
    for (key, side) in TARGETS {
        for name in table.list(key) {
            let target = Target::new(name.text()?, side).map_err(|unknown| name.error(unknown))?;
            objective.aim_at(target).map_err(|cause| name.error(cause))?;
        }
    }
    Ok(objective)
}

fn read_stress(value: &Value) -> std::result::Result<Stress, InputError> {
    let (table, default) = (value.table(&["friction_scale", "extra_load"])?, Stress::default());
    let friction_scale = table.number("friction_scale", "", 0.1..=2.0)?;
    let extra_load_kg = table.number("extra_load", "kg", 0.0..=5000.0)?;
    Ok(Stress {
        friction_scale: friction_scale.unwrap_or(default.friction_scale),
        extra_load_kg: extra_load_kg.unwrap_or(default.extra_load_kg),
    })
}
