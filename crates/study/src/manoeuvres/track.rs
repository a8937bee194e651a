//! The scenarios and conditions that all parts of the study share.

use std::sync::Arc;

use lanebench_core::Scenario;
use lanebench_planners::Assists;
use lanebench_runner::execute::Conditions;
use lanebench_runner::registry::{Entrant, PlannerSource, PlannerSpec, Registry};
use rayon::prelude::*;

use crate::bench::Bench;
use crate::drive::Drive;
use crate::stats::{Estimate, Sample};
use crate::{Error, Result};

pub(super) struct Track<'a> {
    pub registry: &'a Registry,
    pub conditions: &'a Conditions,
    pub scenarios: Vec<Arc<Scenario>>,
    seed: u64,
}

impl<'a> Track<'a> {
    pub fn new(bench: &'a Bench, registry: &'a Registry) -> Result<Self> {
        let scenarios = bench.scenarios.iter().map(|scenario| Ok(scenario.resolve()?));
        let scenarios = scenarios.collect::<Result<_>>()?;
        Ok(Self { registry, conditions: &bench.conditions, scenarios, seed: bench.record.seed })
    }

    pub fn drive(&self, scenario: &Arc<Scenario>, entrant: &Entrant) -> Result<Drive> {
        Drive::new(scenario.clone(), &self.registry.resolve(entrant)?, self.conditions)
    }

    /// Measures each scenario of a family, in parallel, and returns the results in order.
    pub fn each<T: Send>(
        &self,
        family: &str,
        measure: impl Fn(&Arc<Scenario>) -> Result<T> + Send + Sync,
    ) -> Result<Vec<T>> {
        self.scenarios.par_iter().filter(|it| it.family == family).map(measure).collect()
    }

    /// The families that have scenarios, in the suite's order.
    pub fn families(&self) -> Vec<&str> {
        let all = lanebench_scenarios::families().iter().map(|family| family.name);
        all.filter(|name| self.scenarios.iter().any(|it| it.family == *name)).collect()
    }

    /// The mean with its bootstrap interval; `None` if there are no values.
    pub fn mean(&self, values: impl IntoIterator<Item = f64>) -> Option<Estimate> {
        let mut sample = Sample::default();
        values.into_iter().for_each(|value| sample.push(value));
        (sample.moments().count() > 0).then(|| sample.estimate(self.seed))
    }
}

/// The quintic polynomial, unassisted.
pub(super) fn control(tracker: &str) -> Entrant {
    let planner = PlannerSpec::registered("quintic-polynomial").assisted(Assists::None);
    Entrant { planner, tracker: tracker.to_owned() }
}

pub(super) fn with(entrant: &Entrant, parameter: &str, value: f64) -> Entrant {
    let mut entrant = entrant.clone();
    entrant.planner.params.insert(parameter.to_owned(), value);
    entrant
}

pub(super) fn is_built_in(entrant: &Entrant, name: &str) -> bool {
    matches!(&entrant.planner.source, PlannerSource::Registered(own) if own == name)
}

/// The scenario of a family with these values, and with every other at its usual or middle value.
pub(super) fn scenario_at(family: &str, values: &[(&str, f64)]) -> Result<Arc<Scenario>> {
    let family = lanebench_scenarios::family(family).map_err(Error::refused)?;
    let value_of = |parameter: &lanebench_scenarios::Parameter| {
        let given = values.iter().find(|(name, _)| *name == parameter.name).map(|given| given.1);
        let usual = parameter.usual.filter(|usual| parameter.range.contains(*usual));
        given.or(usual).unwrap_or(parameter.range.middle())
    };
    Ok(Arc::new(family.build(&family.parameters().map(value_of).collect::<Vec<_>>())?))
}
