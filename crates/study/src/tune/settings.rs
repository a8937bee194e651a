//! What a user asks of a study, by flags or in a study file.

use std::ops::RangeInclusive;
use std::path::Path;

use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_scenarios::input::{InputError, Table, Value, read_toml};
use serde::Serialize;

use super::objective::{Limit, Objective, Side, Target};
use super::selection::Selection;
use crate::Result;
use crate::bench::{Config, read_planner};

pub const MAX_GENERATIONS: usize = 100_000;
pub const POPULATIONS: RangeInclusive<usize> = 4..=1000;
pub const SWEEP_SIZES: RangeInclusive<usize> = 2..=50;
/// The most scenarios that a study holds in one list.
pub(super) const MAX_SCENARIOS: usize = 5_000_000;

/// How the search spends its episodes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Budget {
    pub generations: usize,
    /// Candidates in a generation.
    pub population: usize,
    /// Train scenarios in a generation.
    pub batch: usize,
    /// The first generation's standard deviation, as a share of each range.
    pub step_size: f64,
    /// Generations from one check on validation to the next.
    pub validate_every: usize,
    /// The most generations before the search starts again elsewhere.
    pub restart_after: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            generations: 30,
            population: 16,
            batch: 40,
            step_size: 0.2,
            validate_every: 5,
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
    pub validation_count: Option<usize>,
    pub test_count: Option<usize>,
    pub objective: Objective,
    pub stress: Stress,
    pub random_search: bool,
    /// How many weightings of comfort against progress to tune for besides.
    pub sweep: Option<usize>,
}

const OWN_KEYS: [&str; 12] = [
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

impl Request {
    /// Reads a study file. Paths in it are taken from its own folder.
    pub fn read(path: &Path, registry: &Registry) -> Result<Self> {
        let document = read_toml(path)?;
        let shared = Config::KEYS.into_iter().filter(|key| !["planners", "split"].contains(key));
        let root = document.table(&shared.chain(OWN_KEYS).collect::<Vec<_>>())?;
        let count = |key| root.optional(key, |value| value.count(1..=MAX_SCENARIOS));
        Ok(Self {
            planner: root.get("planner").map(|name| read_planner(name, registry)).transpose()?,
            config: Config::from_table(&root, registry)?,
            selection: Selection::read(&root)?,
            budget: root.optional("search", read_budget)?.unwrap_or_default(),
            validation_count: count("validation_count")?,
            test_count: count("test_count")?,
            objective: read_objective(&root)?,
            stress: root.optional("stress", read_stress)?.unwrap_or_default(),
            random_search: root.optional("random_search", Value::boolean)?.unwrap_or(false),
            sweep: root.optional("sweep", |value| value.count(SWEEP_SIZES))?,
        })
    }
}

fn read_budget(value: &Value) -> std::result::Result<Budget, InputError> {
    let keys =
        ["generations", "population", "batch", "step_size", "validate_every", "restart_after"];
    let (table, default) = (value.table(&keys)?, Budget::default());
    let count = |key, range, default| {
        table.optional(key, |value| value.count(range)).map(|count| count.unwrap_or(default))
    };
    Ok(Budget {
        generations: count("generations", 1..=MAX_GENERATIONS, default.generations)?,
        population: count("population", POPULATIONS, default.population)?,
        batch: count("batch", 1..=100_000, default.batch)?,
        step_size: table.number("step_size", "", 0.01..=0.5)?.unwrap_or(default.step_size),
        validate_every: count("validate_every", 1..=MAX_GENERATIONS, default.validate_every)?,
        restart_after: count("restart_after", 1..=1000, default.restart_after)?,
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
        let Some(name) = table.get(key) else { continue };
        if objective.target.is_some() {
            return Err(name.error("a study improves one column; put the other under [limits]"));
        }
        objective.aim_at(Target::new(name.text()?, side).map_err(|unknown| name.error(unknown))?);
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
