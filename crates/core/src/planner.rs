//! The interface between the harness and a planner.

use std::fmt;
use std::sync::Arc;

use crate::{Observation, ParamSpec, Params, PlanError, Trajectory};

/// A motion planner. Each episode gets a new one, so it may keep what it likes between cycles.
///
/// For repeatable results it must depend only on its parameters and its observations.
pub trait Planner {
    /// Writes the plan for this cycle into `trajectory`, which arrives empty.
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError>;
}

type Build = dyn Fn(&Params) -> Box<dyn Planner> + Send + Sync;

/// A kind of planner: its name, its parameters, and how to make one.
#[derive(Clone)]
pub struct PlannerDef {
    name: String,
    summary: String,
    defaults: Params,
    build: Arc<Build>,
}

impl PlannerDef {
    /// `summary` is its line in `list planners`; `build` is called once an episode.
    pub fn new<P: Planner + 'static>(
        name: &str,
        summary: &str,
        params: Vec<ParamSpec>,
        build: impl Fn(&Params) -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            summary: summary.to_owned(),
            defaults: Params::defaults(params),
            build: Arc::new(move |params| Box::new(build(params))),
        }
    }

    /// The name that `--planners` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    #[doc(hidden)]
    pub fn summary(&self) -> &str {
        &self.summary
    }

    #[doc(hidden)]
    pub fn defaults(&self) -> &Params {
        &self.defaults
    }

    #[doc(hidden)]
    pub fn build(&self, params: &Params) -> Box<dyn Planner> {
        (self.build)(params)
    }
}

impl fmt::Debug for PlannerDef {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PlannerDef").field("name", &self.name).finish_non_exhaustive()
    }
}
