//! The interface between the harness and a tracking controller.

use std::fmt;
use std::sync::Arc;

use crate::{EgoState, ParamSpec, Params, Reference, Road, VehicleParams};

/// What a tracker is told at each of its steps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TrackerInput<'a> {
    /// As the planner is told it.
    pub road: &'a Road,
    /// The ego now.
    pub ego: &'a EgoState,
    /// The plan to follow.
    pub reference: &'a Reference,
    /// The time since the plan was made, which is the time at which to read the reference.
    pub plan_age_s: f64,
}

impl<'a> TrackerInput<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(
        road: &'a Road,
        ego: &'a EgoState,
        reference: &'a Reference,
        plan_age_s: f64,
    ) -> Self {
        Self { road, ego, reference, plan_age_s }
    }
}

/// What a tracker asks of the vehicle until its next step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Steer, and drive or brake. The vehicle holds both to its limits.
    Actuate {
        /// The demanded angle of the road wheels; it passes through the lag and the rate limit.
        steer_rad: f64,
        /// The demanded acceleration, negative to brake. Braking holds a stopped vehicle.
        accel_mps2: f64,
        /// The tracker's own method failed, and this is its fallback's answer.
        fallback: bool,
    },
    /// Put the vehicle on the reference, ignoring its dynamics.
    #[doc(hidden)]
    FollowExactly,
    /// Put the vehicle where the scenario's recorded driver was.
    #[doc(hidden)]
    FollowRecording,
}

/// A controller that follows a plan. Each episode gets a new one.
///
/// For repeatable results it must depend only on its parameters and its inputs.
pub trait Tracker {
    /// The command for one step.
    fn track(&mut self, input: &TrackerInput<'_>) -> Command;
}

type Build = dyn Fn(&Params, &VehicleParams, f64) -> Box<dyn Tracker> + Send + Sync;

/// A kind of tracker: its name, its parameters, and how to make one.
#[derive(Clone)]
pub struct TrackerDef {
    name: String,
    summary: String,
    defaults: Params,
    build: Arc<Build>,
}

impl TrackerDef {
    /// `summary` is its line in `list trackers`. The parameters' names start with the tracker's and
    /// a dot, so that a planner file can set them. `build` is called once an episode, with the
    /// parameters, the nominal vehicle and the tracker's step in seconds.
    pub fn new<T: Tracker + 'static>(
        name: &str,
        summary: &str,
        params: Vec<ParamSpec>,
        build: impl Fn(&Params, &VehicleParams, f64) -> T + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            summary: summary.to_owned(),
            defaults: Params::defaults(params),
            build: Arc::new(move |params, vehicle, step_s| {
                Box::new(build(params, vehicle, step_s))
            }),
        }
    }

    /// The name that `--tracker` takes.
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
    pub fn specs(&self) -> Vec<ParamSpec> {
        self.defaults.iter().map(|(spec, _)| spec.clone()).collect()
    }

    #[doc(hidden)]
    pub fn build(&self, params: &Params, vehicle: &VehicleParams, step_s: f64) -> Box<dyn Tracker> {
        (self.build)(params, vehicle, step_s)
    }
}

impl fmt::Debug for TrackerDef {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("TrackerDef").field("name", &self.name).finish_non_exhaustive()
    }
}
