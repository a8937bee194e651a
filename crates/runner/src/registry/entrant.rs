//! A planner with its settings, as plain data that can be stored and sent.

use std::collections::BTreeMap;

use lanebench_planners::Assists;
use serde::{Deserialize, Serialize};

use crate::protocol::PlannerCommand;

/// The recorded driver's name among planners.
pub(super) const HUMAN: &str = "human";

/// Where a planner's code is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlannerSource {
    /// In this program, under this name.
    Registered(String),
    /// In a program of its own.
    Command(PlannerCommand),
    /// Nowhere: it is the drive that a scenario was recorded from.
    Human,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannerSpec {
    /// Its label in results.
    pub name: String,
    pub source: PlannerSource,
    /// The planner file that it was read from, as the user named it; or a name such as `srn@none`.
    pub file: Option<String>,
    /// Values that replace the defaults. Those named `<tracker>.*` apply with that tracker.
    pub params: BTreeMap<String, f64>,
    /// The same for parameters that are a choice between names.
    #[serde(default)]
    pub choices: BTreeMap<String, String>,
}

impl PlannerSpec {
    /// A registered planner with its defaults.
    pub fn registered(name: &str) -> Self {
        Self::new(name.to_owned(), PlannerSource::Registered(name.to_owned()), None)
    }

    pub(super) fn new(name: String, source: PlannerSource, file: Option<String>) -> Self {
        Self { name, source, file, params: BTreeMap::new(), choices: BTreeMap::new() }
    }

    /// The same at a level of `behaviour.assists`, under the same label.
    pub fn assisted(mut self, level: Assists) -> Self {
        if let (None, PlannerSource::Registered(name)) = (&self.file, &self.source) {
            self.file = Some(format!("{name}@{}", level.name()));
        }
        self.choices.insert(Assists::PARAMETER.to_owned(), level.name().to_owned());
        self
    }

    /// The recorded driver.
    pub fn human() -> Self {
        Self { source: PlannerSource::Human, ..Self::registered(HUMAN) }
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
