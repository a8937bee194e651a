//! A planner with its settings, as plain data that can be stored and sent.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::protocol::PlannerCommand;

/// Where a planner's code is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlannerSource {
    /// In this program, under this name.
    Registered(String),
    /// In a program of its own.
    Command(PlannerCommand),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannerSpec {
    /// Its label in results.
    pub name: String,
    pub source: PlannerSource,
    /// The planner file that it was read from, as the user named it.
    pub file: Option<String>,
    /// Values that replace the defaults. Those named `<tracker>.*` apply with that tracker.
    pub params: BTreeMap<String, f64>,
}

impl PlannerSpec {
    /// A registered planner with its defaults.
    pub fn registered(name: &str) -> Self {
        let source = PlannerSource::Registered(name.to_owned());
        Self { name: name.to_owned(), source, file: None, params: BTreeMap::new() }
    }

    /// What to give `--planners` for it.
    pub fn argument(&self) -> &str {
        self.file.as_deref().unwrap_or(&self.name)
    }
}

/// A planner paired with a tracker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entrant {
    pub planner: PlannerSpec,
    pub tracker: String,
}
