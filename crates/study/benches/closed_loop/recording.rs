//! Drives episodes, and records what planner and tracker are told so that each can be timed alone.

use std::sync::Arc;

use lanebench_core::{
    Command, EgoState, Observation, OtherVehicle, PlanError, Planner, Reference, Scenario, Tracker,
    TrackerInput, Trajectory, VehicleParams,
};
use lanebench_scenarios::{ScenarioSet, Suite};
use lanebench_sim::{Episode, Rates, Setup, run_episode};

/// The first scenarios of the `throughput` suite.
pub fn throughput(count: usize) -> Vec<Arc<Scenario>> {
    let suite = Suite::load("throughput").unwrap();
    let set = ScenarioSet::from_suite(&suite, 0, Some(count), None).unwrap();
    set.iter().map(|scenario| scenario.resolve().unwrap()).collect()
}

/// Builds the default tracker for the default vehicle.
pub fn mpc_builder() -> impl Fn() -> Box<dyn Tracker> {
    let mpc = lanebench_control::trackers().iter().find(|tracker| tracker.name() == "mpc").unwrap();
    let params = mpc.defaults().clone();
    move || mpc.build(&params, &VehicleParams::default(), Rates::default().tracker_step_s())
}

pub fn drive(scenario: &Scenario, planner: &mut dyn Planner, tracker: &mut dyn Tracker) -> Episode {
    let setup = Setup { scenario, vehicle: &VehicleParams::default(), rates: Rates::default() };
    run_episode(&setup, planner, tracker, None)
}

pub struct Recording<'a> {
    scenario: &'a Scenario,
    vehicle: VehicleParams,
    cycles: Vec<(f64, EgoState, Vec<OtherVehicle>)>,
    steps: Vec<(f64, EgoState, Reference)>,
}

impl<'a> Recording<'a> {
    pub fn new(scenario: &'a Scenario, planner: &mut dyn Planner) -> Self {
        let mut tracker = mpc_builder()();
        let mut planner = Listener { inner: planner, heard: Vec::new() };
        let mut tracker = Listener { inner: tracker.as_mut(), heard: Vec::new() };
        drive(scenario, &mut planner, &mut tracker);
        let vehicle = VehicleParams::default();
        Self { scenario, vehicle, cycles: planner.heard, steps: tracker.heard }
    }

    pub fn observations(&self) -> impl Iterator<Item = Observation<'_>> {
        let Scenario { road, task, .. } = self.scenario;
        self.cycles.iter().map(|(time_s, ego, others)| {
            Observation::new(*time_s, road, task, &self.vehicle, *ego, others)
        })
    }

    pub fn tracker_inputs(&self) -> impl Iterator<Item = TrackerInput<'_>> {
        self.steps.iter().map(|&(plan_age_s, ref ego, ref reference)| {
            TrackerInput::new(&self.scenario.road, ego, reference, plan_age_s)
        })
    }
}

struct Listener<'a, Inner: ?Sized, Heard> {
    inner: &'a mut Inner,
    heard: Vec<(f64, EgoState, Heard)>,
}

impl<Inner: Planner + ?Sized> Planner for Listener<'_, Inner, Vec<OtherVehicle>> {
    fn plan(&mut self, seen: &Observation<'_>, plan: &mut Trajectory) -> Result<(), PlanError> {
        self.heard.push((seen.time_s, seen.ego, seen.others.to_vec()));
        self.inner.plan(seen, plan)
    }
}

impl<Inner: Tracker + ?Sized> Tracker for Listener<'_, Inner, Reference> {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command {
        self.heard.push((input.plan_age_s, *input.ego, input.reference.clone()));
        self.inner.track(input)
    }
}
