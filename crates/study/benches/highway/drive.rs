//! One drive with the default vehicle, tracker and rates.

use lanebench_core::{Planner, Scenario, Tracker, VehicleParams};
use lanebench_sim::{
    Episode, Outcome, Rates, ScoreSettings, Setup, Trace, is_avoidable, run_episode,
};

pub fn planner(name: &str) -> Box<dyn Planner> {
    let planners = lanebench_planners::planners();
    let definition = planners.iter().find(|planner| planner.name() == name).expect("a planner");
    definition.build(definition.defaults())
}

pub fn mpc() -> Box<dyn Tracker> {
    let mpc = lanebench_control::trackers().iter().find(|tracker| tracker.name() == "mpc").unwrap();
    let step_s = 1.0 / f64::from(Rates::default().tracker_hz);
    mpc.build(mpc.defaults(), &VehicleParams::default(), step_s)
}

pub fn episode(
    scenario: &Scenario,
    mut planner: Box<dyn Planner>,
    trace: Option<&mut Trace>,
) -> Episode {
    let setup = Setup { scenario, vehicle: &VehicleParams::default(), rates: Rates::default() };
    run_episode(&setup, &mut *planner, &mut *mpc(), trace.map(|trace| trace as _))
}

/// The verdict of the search that knows the future.
pub fn has_way_through(scenario: &Scenario) -> bool {
    is_avoidable(
        &Setup { scenario, vehicle: &VehicleParams::default(), rates: Rates::default() },
        &mpc,
    )
}

#[derive(Clone, Copy)]
pub struct Drive {
    pub score: f64,
    pub passed: bool,
    /// It collided or left the road.
    pub crashed: bool,
}

pub fn judge(scenario: &Scenario, planner: Box<dyn Planner>) -> Drive {
    let episode = episode(scenario, planner, None);
    let score = ScoreSettings::default().score(&episode);
    let crashed = episode.outcome != Outcome::Completed;
    Drive {
        score: score.total,
        passed: !crashed && episode.goal_reached && score.gate > 0.0,
        crashed,
    }
}
