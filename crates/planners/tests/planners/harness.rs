//! One episode with the MPC and the scenario's vehicle, or else the default one.

use lanebench_core::{EgoState, PlannerDef, Scenario};
use lanebench_planners::Assists;
use lanebench_sim::{Episode, Rates, Setup, Trace, run_episode};

/// The planners that shape a lane change under the behaviour layer.
pub fn changers() -> Vec<String> {
    let chooses_lanes = |planner: &PlannerDef| {
        planner.defaults().iter().any(|(spec, _)| spec.name == "behaviour.look_ahead_s")
    };
    let planners = lanebench_planners::planners().into_iter().filter(chooses_lanes);
    let names: Vec<_> = planners.map(|planner| planner.name().to_owned()).collect();
    assert!(!names.is_empty());
    names
}

/// The planners that search for a whole trajectory themselves.
pub const SEARCHERS: [&str; 2] = ["frenet", "rollout"];

/// The keys of an ego's `vehicle`.
pub const COACH: &str = "length = 11.5, width = 2.5, mass = 12000, yaw_inertia = 120000, \
    front_axle = 3.2, rear_axle = 2.5, front_stiffness = 380000, rear_stiffness = 700000, \
    max_steer = 0.7, max_accel = 1.2, max_brake = 6";

/// The override that sets a level of assists.
pub fn level(assists: Assists) -> (&'static str, f64) {
    (Assists::PARAMETER, assists as u8 as f64)
}

pub struct Drive {
    pub episode: Episode,
    pub trace: Trace,
}

impl Drive {
    pub fn last(&self) -> &EgoState {
        &self.trace.frames.last().unwrap().ego
    }
}

pub fn drive_scenario(planner: &str, overrides: &[(&str, f64)], scenario: &Scenario) -> Drive {
    let definition =
        lanebench_planners::planners().into_iter().find(|p| p.name() == planner).unwrap();
    let mut params = definition.defaults().clone();
    for (name, value) in overrides {
        params.set(name, *value).unwrap();
    }
    let (vehicle, rates) = (scenario.vehicle.unwrap_or_default(), Rates::default());
    let mpc = lanebench_control::trackers().iter().find(|tracker| tracker.name() == "mpc").unwrap();
    let step_s = 1.0 / f64::from(rates.tracker_hz);
    let mut tracker = mpc.build(mpc.defaults(), &vehicle, step_s);
    let mut trace = Trace::default();
    let setup = Setup { scenario, vehicle: &vehicle, rates };
    let episode =
        run_episode(&setup, &mut *definition.build(&params), &mut *tracker, Some(&mut trace));
    Drive { episode, trace }
}
