//! The interface between the harness and a tracking controller.

use crate::{EgoState, ParamSpec, Params, Reference, Road, VehicleParams};

/// What a tracker is told at each of its steps.
#[derive(Clone, Copy, Debug)]
pub struct TrackerInput<'a> {
    pub road: &'a Road,
    pub ego: &'a EgoState,
    pub reference: &'a Reference,
    /// The time since the plan was made, which is the time at which to read the reference.
    pub plan_age_s: f64,
}

/// What a tracker asks of the vehicle until its next step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Actuate {
        /// The demanded angle of the road wheels; it passes through the lag and the rate limit.
        steer_rad: f64,
        /// The demanded acceleration, negative to brake. Braking holds a stopped vehicle.
        accel_mps2: f64,
        /// The tracker's own method failed, and this is its fallback's answer.
        fallback: bool,
    },
    /// Put the vehicle on the reference, ignoring its dynamics.
    FollowExactly,
    /// Put the vehicle where the scenario's recorded driver was.
    FollowRecording,
}

/// A controller that follows a plan. Each episode gets a new one.
pub trait Tracker {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command;
}

/// A kind of tracker: its name, its parameters, and how to make one.
#[derive(Clone, Copy, Debug)]
pub struct TrackerDef {
    pub name: &'static str,
    pub summary: &'static str,
    /// Their names start with the tracker's and a dot, so that a planner file can set them.
    pub params: fn() -> Vec<ParamSpec>,
    /// Takes the parameters, the nominal vehicle, and the tracker's step in seconds.
    pub build: fn(&Params, &VehicleParams, f64) -> Box<dyn Tracker>,
}
