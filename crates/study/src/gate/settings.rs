//! What the gate tolerates.

use std::path::Path;

use lanebench_scenarios::input::{InputError, Table, Value, read_toml};
use serde::Serialize;

const KEYS: [&str; 8] = [
    "margin",
    "family_margin",
    "significance",
    "strict",
    "allowed_collision_rise",
    "allowed_error_rise",
    "max_slowdown",
    "must_pass",
];

/// Which way something moved, beyond what the gate puts down to chance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shift {
    Worse,
    #[default]
    Same,
    Better,
}

/// A scenario that must be passed.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Pin {
    pub scenario: String,
    /// Who must pass it; everybody if it is empty.
    pub planners: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GateSettings {
    /// The fall in a planner's mean score that is tolerated.
    pub margin: f64,
    /// The same within one family.
    pub family_margin: f64,
    /// For each entrant, the chance of a false alarm from its score tests, all together.
    pub significance: f64,
    /// Whether any new failure fails the gate, however many others were mended.
    pub strict: bool,
    /// How many more avoidable at-fault collisions a planner may have. It replaces the paired test.
    pub allowed_collision_rise: Option<u64>,
    /// How many more planner errors a planner may have. With none, any new one fails.
    pub allowed_error_rise: Option<u64>,
    /// The greatest ratio of new to base median planning time. With none, time never gates.
    pub max_slowdown: Option<f64>,
    pub must_pass: Vec<Pin>,
    /// Whether the new run is meant to cover only some of the base's scenarios.
    pub subset: bool,
}

impl Default for GateSettings {
    fn default() -> Self {
        Self {
            margin: 0.002,
            family_margin: 0.01,
            significance: 0.05,
            strict: false,
            allowed_collision_rise: None,
            allowed_error_rise: None,
            max_slowdown: None,
            must_pass: Vec::new(),
            subset: false,
        }
    }
}

impl GateSettings {
    /// For each kind of failure. It is stricter than `significance`, as several kinds are tested.
    pub fn failure_significance(&self) -> f64 {
        self.significance / 4.0
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::from_table(&read_toml(path)?.table(&KEYS)?)
    }

    /// A table of the settings, or the path of a file with them.
    pub(crate) fn from_value(value: &Value) -> Result<Self, InputError> {
        if value.is_table() {
            Self::from_table(&value.table(&KEYS)?)
        } else {
            Self::read(&value.path()?)
        }
    }

    fn from_table(root: &Table) -> Result<Self, InputError> {
        let default = Self::default();
        let rise = |key: &str| root.optional(key, |value| value.integer(0..=u64::MAX));
        Ok(Self {
            margin: root.number("margin", "", 0.0..=1.0)?.unwrap_or(default.margin),
            family_margin: root
                .number("family_margin", "", 0.0..=1.0)?
                .unwrap_or(default.family_margin),
            significance: root
                .number("significance", "", 1e-9..=0.5)?
                .unwrap_or(default.significance),
            strict: root.optional("strict", Value::boolean)?.unwrap_or(default.strict),
            allowed_collision_rise: rise("allowed_collision_rise")?,
            allowed_error_rise: rise("allowed_error_rise")?,
            max_slowdown: root.number("max_slowdown", "", 1.0..=1e6)?,
            must_pass: root.list("must_pass").iter().map(read_pin).collect::<Result<_, _>>()?,
            subset: false,
        })
    }
}

/// A scenario's id, or a table that also names planners.
fn read_pin(value: &Value) -> Result<Pin, InputError> {
    let owned = |value: &Value| value.text().map(|text| text.trim().to_owned());
    if !value.is_table() {
        return Ok(Pin { scenario: owned(value)?, planners: Vec::new() });
    }
    let table = value.table(&["scenario", "planners"])?;
    Ok(Pin {
        scenario: owned(table.require("scenario")?)?,
        planners: table.list("planners").iter().map(owned).collect::<Result<_, _>>()?,
    })
}
