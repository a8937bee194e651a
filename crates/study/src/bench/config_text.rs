//! Writing a config file.

use std::collections::BTreeMap;
use std::path::{self, Path};

use lanebench_scenarios::input::{FORMAT_VERSION, vehicle_values};
use lanebench_sim::Rates;
use toml::{Table, Value};

use super::{Config, ScenarioSource};
use crate::{Error, Result};

impl Config {
    /// A file that asks for these scenarios and conditions, with `planners` as its planners' names
    /// or paths. Scenario paths are made absolute, so that the file may lie in any folder.
    pub fn to_toml(&self, planners: &[String]) -> Result<String> {
        let source = self.source.as_ref().map(|source| match source {
            ScenarioSource::Suite(suite) => ("suite", anchored(suite).into()),
            ScenarioSource::Paths(paths) => {
                ("scenarios", paths.iter().map(|path| anchored(path)).collect::<Vec<_>>().into())
            }
        });
        let whole = |number: u64| i64::try_from(number).map(Value::from).map_err(Error::refused);
        let vehicle = |vehicle| {
            let values = vehicle_values(vehicle).into_iter();
            Value::Table(values.map(|(key, value)| (key.to_owned(), value.into())).collect())
        };
        let rates = |Rates { vehicle_hz, tracker_hz, planner_hz, .. }| {
            let keys = ["vehicle_hz", "tracker_hz", "planner_hz"];
            BTreeMap::from_iter(keys.into_iter().zip([vehicle_hz, tracker_hz, planner_hz])).into()
        };
        let entries = [
            ("format_version", Some(FORMAT_VERSION.into())),
            ("planners", Some(planners.to_vec().into())),
            ("count", self.count.map(|count| whole(count as u64)).transpose()?),
            ("seed", self.seed.map(|seed| whole(seed).unwrap_or_else(|_| seed.to_string().into()))),
            ("split", self.split.map(|split| split.name().into())),
            ("tracker", self.trackers.clone().map(Value::from)),
            ("vehicle", self.vehicle.map(vehicle)),
            ("ego", self.ego.clone().map(Value::from)),
            ("traffic", self.traffic.map(|traffic| traffic.name().into())),
            ("rates", self.rates.map(rates)),
            ("latency", self.latency_ms.map(|ms| format!("{ms} ms").into())),
            ("score", self.score.clone().map(|table| BTreeMap::from_iter(table).into())),
        ];
        let given = entries.into_iter().filter_map(|(key, value)| Some((key, value?)));
        let table: Table =
            given.chain(source).map(|(key, value)| (key.to_owned(), value)).collect();
        Ok(table.to_string())
    }
}

/// The absolute path of a file or folder, and a built-in name as it is.
pub fn anchored(name_or_path: &Path) -> String {
    let absolute = path::absolute(name_or_path).ok().filter(|path| path.exists());
    absolute.as_deref().unwrap_or(name_or_path).to_string_lossy().into_owned()
}
