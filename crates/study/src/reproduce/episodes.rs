//! Driving a paper's scenario with its method, unassisted.

use std::sync::Arc;

use lanebench_core::Scenario;
use lanebench_planners::Assists;
use lanebench_runner::execute::Conditions;
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry, ResolvedEntrant};
use lanebench_scenarios::{built_in_files, parse_scenario};

use crate::drive::Drive;
use crate::{Error, Result};

/// A planner and a tracker, with the parameters that differ from their defaults.
#[derive(Clone, Copy)]
pub(super) struct Driver<'a> {
    planner: &'a str,
    tracker: &'a str,
    params: &'a [(&'a str, f64)],
    choices: &'a [(&'a str, &'a str)],
    /// These replace the scenario's vehicle's.
    steer_lag_s: Option<f64>,
    length_and_width_m: Option<(f64, f64)>,
}

impl<'a> Driver<'a> {
    pub const fn new(planner: &'a str) -> Self {
        Self {
            planner,
            tracker: "mpc",
            params: &[],
            choices: &[],
            steer_lag_s: None,
            length_and_width_m: None,
        }
    }

    pub const fn tracked_by(self, tracker: &'a str) -> Self {
        Self { tracker, ..self }
    }

    pub const fn steering_at_once(self) -> Self {
        Self { steer_lag_s: Some(1e-3), ..self }
    }

    pub const fn sized(self, length_m: f64, width_m: f64) -> Self {
        Self { length_and_width_m: Some((length_m, width_m)), ..self }
    }

    pub const fn choosing(self, choices: &'a [(&'a str, &'a str)]) -> Self {
        Self { choices, ..self }
    }

    pub const fn with(self, params: &'a [(&'a str, f64)]) -> Self {
        Self { params, ..self }
    }
}

/// It knows the built-in planners alone, as the claims are about those.
#[derive(Default)]
pub(super) struct EpisodeRunner {
    registry: Registry,
}

impl EpisodeRunner {
    pub fn resolve(&self, driver: Driver<'_>) -> Result<ResolvedEntrant> {
        let params = driver.params.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        let choices =
            driver.choices.iter().map(|&(name, choice)| (name.into(), choice.into())).collect();
        let planner = PlannerSpec { params, choices, ..PlannerSpec::registered(driver.planner) }
            .assisted(Assists::None);
        self.registry.resolve(&Entrant { planner, tracker: driver.tracker.to_owned() })
    }

    /// Drives a scenario of the `papers` suite.
    pub fn drive(&self, scenario_id: &str, driver: Driver<'_>) -> Result<Drive> {
        let (path, text) = (built_in_files(format!("papers/{scenario_id}.toml")).pop())
            .ok_or_else(|| Error::refused(format!("the `papers` suite has no `{scenario_id}`")))?;
        self.drive_in(parse_scenario(path, text)?, driver)
    }

    pub fn drive_in(&self, mut scenario: Scenario, driver: Driver<'_>) -> Result<Drive> {
        let vehicle = scenario.vehicle.get_or_insert_default();
        vehicle.steer_lag_s = driver.steer_lag_s.unwrap_or(vehicle.steer_lag_s);
        (vehicle.length_m, vehicle.width_m) =
            driver.length_and_width_m.unwrap_or((vehicle.length_m, vehicle.width_m));
        Drive::new(Arc::new(scenario), &self.resolve(driver)?, &Conditions::default())
    }
}
