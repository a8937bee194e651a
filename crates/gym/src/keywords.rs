//! An environment's keywords. Most mean what `bench`'s flags of the same names mean.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Split, names};
use lanebench_planners::policy::Interface;
use lanebench_runner::registry::Registry;
use lanebench_scenarios::MAX_COUNT;
use lanebench_scenarios::input::read_vehicle;
use lanebench_sim::{Rates, ScoreSettings};
use lanebench_study::bench::{Config, MAX_THREADS, ScenarioSource};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::drive::Settings;

pub fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// An object with an attribute for each.
struct Keywords<'a, 'py>(&'a Bound<'py, PyAny>);

impl<'py> Keywords<'_, 'py> {
    /// `None` if it is Python's `None`.
    fn get<T: FromPyObjectOwned<'py>>(&self, name: &str, wanted: &str) -> PyResult<Option<T>> {
        let value = self.0.getattr(name)?;
        value.extract().map_err(|_| refused(format!("`{name}` must be {wanted}, not {value:?}")))
    }

    fn count(&self, name: &str, range: RangeInclusive<usize>) -> PyResult<Option<usize>> {
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        match self.get(name, &wanted)? {
            Some(count) if !range.contains(&count) => {
                Err(refused(format!("`{name}` must be {wanted}, not {count}")))
            }
            count => Ok(count),
        }
    }

    fn choice<T: Copy>(
        &self,
        name: &str,
        all: &[T],
        name_of: fn(T) -> &'static str,
    ) -> PyResult<Option<T>> {
        let given: Option<String> = self.get(name, "a name")?;
        let index = given.map(|it| names::position(name, &it, all.iter().copied().map(name_of)));
        Ok(index.transpose().map_err(refused)?.map(|index| all[index]))
    }
}

pub fn read(object: &Bound<PyAny>) -> PyResult<(Config, Settings)> {
    let keywords = Keywords(object);
    let suite = keywords.get("suite", "a name or a path")?.map(ScenarioSource::Suite);
    let paths = keywords.get("scenarios", "paths or ids")?.map(ScenarioSource::Paths);
    let vehicle: Option<PathBuf> = keywords.get("vehicle", "a name or a path")?;
    let latency_ms = keywords.count("latency_ms", 0..=Rates::MOST_LATENCY_MS as usize)?;
    let config = Config {
        source: paths.or(suite),
        count: keywords.count("count", 1..=MAX_COUNT)?,
        seed: keywords.get("suite_seed", "a whole number from 0")?,
        split: keywords.choice("split", &Split::ALL, Split::name)?,
        vehicle: vehicle.map(read_vehicle).transpose().map_err(refused)?,
        ego: keywords.get("ego", "a name")?,
        traffic: keywords.choice("traffic", &TrafficMode::ALL, TrafficMode::name)?,
        threads: keywords.count("threads", 1..=MAX_THREADS)?.and_then(NonZeroUsize::new),
        latency_ms: latency_ms.map(|latency_ms| latency_ms as u32),
        ..Config::default()
    };
    let interface = Interface::new(
        &keywords.get::<String>("action", "a name")?.unwrap_or_default(),
        keywords.get("vehicles", "a whole number")?,
        keywords.get("period_s", "a number")?,
    );
    let is_judged = keywords.get("avoidable", "True or False")? == Some(true);
    let settings = Settings {
        interface: interface.map_err(refused)?,
        conditions: config.conditions(),
        score: ScoreSettings::default(),
        judge: is_judged.then(Registry::default),
    };
    Ok((config, settings))
}
