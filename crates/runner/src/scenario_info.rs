//! What results say about a scenario.

use std::sync::Arc;

use lanebench_core::{Scenario, Split, seed};
use lanebench_scenarios::ScenarioRef;
use serde::{Deserialize, Serialize};

use crate::digest::digest;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScenarioInfo {
    pub id: Arc<str>,
    pub family: Arc<str>,
    pub split: Split,
    /// Differs between two scenarios that share an id but not their content; see [`crate::digests_match`].
    pub digest: u64,
    /// The file that it was read from; a generated scenario is rebuilt from its id.
    pub file: Option<String>,
    /// The values that a generator drew, named with their units.
    pub parameters: Vec<(String, f64)>,
    /// Those of its parameters that are text.
    pub labels: Vec<(String, String)>,
}

impl ScenarioInfo {
    /// `scenario` is what `reference` resolves to.
    pub fn new(reference: &ScenarioRef, scenario: &Scenario) -> Self {
        let (digest, file) = match reference {
            ScenarioRef::Generated(id) => (seed::fingerprint(id.as_bytes()), None),
            ScenarioRef::Recorded(recorded) => {
                (digest(scenario), Some(recorded.path().display().to_string()))
            }
            ScenarioRef::Loaded { path, .. } => {
                (digest(scenario), path.as_ref().map(|path| path.display().to_string()))
            }
        };
        Self {
            id: scenario.id.as_str().into(),
            family: scenario.family.as_str().into(),
            split: scenario.split(),
            digest,
            file,
            parameters: scenario.parameters.clone(),
            labels: scenario.labels.clone(),
        }
    }
}
