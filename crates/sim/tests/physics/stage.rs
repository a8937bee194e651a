//! Scenarios in a line or two, and an ego that drives exactly as it is told.

use std::f64::consts::PI;

use lanebench_core::actor::{Action, Event, Motion, Simulated, Trigger};
use lanebench_core::{
    Actor, ActorKind, Command, EgoStart, Observation, PlanError, Planner, ReferenceLine, Road,
    Scenario, Tracker, TrackerInput, Trajectory, VehicleParams,
};
use lanebench_sim::{Episode, Rates, Setup, Trace, run_episode};

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!((measured - expected).abs() <= tolerance, "{measured} is not {expected} ± {tolerance}");
}

/// Two straight lanes, with the ego in lane 0.
pub fn scene(
    speed_mps: f64,
    duration_s: f64,
    cars: impl IntoIterator<Item = Simulated>,
) -> Scenario {
    let road = Road::uniform(ReferenceLine::straight(), 2, 3.5);
    let ego = EgoStart::in_lane(&road, 0, 0.0, speed_mps);
    let mut scenario = Scenario::new("test", "test", duration_s, road, ego);
    let actor = |(index, car): (usize, Simulated)| {
        Actor::new(index.to_string(), ActorKind::Car, Motion::Simulated(car))
    };
    scenario.actors = cars.into_iter().enumerate().map(actor).collect();
    scenario
}

pub fn car(lane: usize, s_m: f64, speed_mps: f64) -> Simulated {
    Simulated { lane, s_m, speed_mps, ..Simulated::default() }
}

pub fn scripted(mut car: Simulated, trigger: Trigger, action: Action) -> Simulated {
    car.events.push(Event { trigger, delay_s: 0.0, action });
    car
}

/// A half cosine from lane 0 to lane 1.
pub fn change_over(length_m: f64) -> impl Fn(f64) -> f64 {
    move |s_m| 1.75 * (1.0 - (PI * (s_m / length_m).clamp(0.0, 1.0)).cos())
}

pub struct Planned<F>(pub F);

impl<F: FnMut(&Observation, &mut Trajectory) -> Result<(), PlanError>> Planner for Planned<F> {
    fn plan(
        &mut self,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.0(observation, trajectory)
    }
}

/// Plans an offset by s and a speed by time.
pub fn plan(
    observation: &Observation,
    trajectory: &mut Trajectory,
    d_m: impl Fn(f64) -> f64,
    speed_mps: impl Fn(f64) -> f64,
) {
    let mut s_m = observation.ego.s_m;
    for point in 0..10 {
        let ahead_s = f64::from(point) * 0.02;
        let speed_mps = speed_mps(observation.time_s + ahead_s).max(0.0);
        trajectory.push(ahead_s, s_m, d_m(s_m), speed_mps);
        s_m += speed_mps * 0.02;
    }
}

pub struct Always(pub Command);

impl Tracker for Always {
    fn track(&mut self, _: &TrackerInput) -> Command {
        self.0
    }
}

pub fn run(
    scenario: &Scenario,
    rates: Rates,
    planner: &mut dyn Planner,
    command: Command,
) -> (Episode, Trace) {
    let setup = Setup { scenario, vehicle: &VehicleParams::default(), rates };
    let mut trace = Trace::default();
    (run_episode(&setup, planner, &mut Always(command), Some(&mut trace)), trace)
}

pub fn follow(d_m: impl Fn(f64) -> f64, speed_mps: impl Fn(f64) -> f64) -> impl Planner {
    Planned(move |observation: &Observation, trajectory: &mut Trajectory| {
        plan(observation, trajectory, &d_m, &speed_mps);
        Ok(())
    })
}

pub fn drive(
    scenario: &Scenario,
    d_m: impl Fn(f64) -> f64,
    speed_mps: impl Fn(f64) -> f64,
) -> (Episode, Trace) {
    run(scenario, Rates::default(), &mut follow(d_m, speed_mps), Command::FollowExactly)
}

/// Straight on at the starting speed.
pub fn cruise(scenario: &Scenario) -> (Episode, Trace) {
    drive(scenario, |_| 0.0, |_| scenario.ego.speed_mps)
}
