//! Drivers that no engineer would accept, and where the score must rank them.

mod cases;
mod highway;
mod scripted;
mod vices;

use std::path::Path;
use std::sync::Arc;

use lanebench_core::{Planner, Scenario, VehicleParams};
use lanebench_scenarios::{ScenarioSet, Suite, parse_scenario, scenario_from_id};
use lanebench_sim::{Episode, Rates, Score, ScoreSettings, Setup, run_episode};

fn built_in(name: &str) -> Box<dyn Planner> {
    let planners = lanebench_planners::planners();
    let definition = planners.iter().find(|planner| planner.name() == name).unwrap();
    definition.build(definition.defaults())
}

fn drive_with(
    tracker: &str,
    scenario: &Scenario,
    mut planner: Box<dyn Planner>,
) -> (Episode, Score) {
    let tracker = lanebench_control::trackers().iter().find(|t| t.name() == tracker).unwrap();
    let (vehicle, rates) = (VehicleParams::default(), Rates::default());
    let params = tracker.defaults().clone();
    let mut tracker = tracker.build(&params, &vehicle, rates.tracker_step_s());
    let setup = Setup { scenario, vehicle: &vehicle, rates };
    ScoreSettings::default().judge(run_episode(&setup, &mut *planner, &mut *tracker, None))
}

fn drive(scenario: &Scenario, planner: Box<dyn Planner>) -> (Episode, Score) {
    drive_with("mpc", scenario, planner)
}

fn drive_all(
    scenarios: &[Arc<Scenario>],
    planner: impl Fn() -> Box<dyn Planner>,
) -> Vec<(Episode, Score)> {
    scenarios.iter().map(|scenario| drive(scenario, planner())).collect()
}

fn mean_score(results: &[(Episode, Score)]) -> f64 {
    results.iter().map(|(_, score)| score.total).sum::<f64>() / results.len() as f64
}

fn suite(name: &str, count: Option<usize>) -> Vec<Arc<Scenario>> {
    let set = ScenarioSet::from_suite(&Suite::load(name).unwrap(), 0, count, None).unwrap();
    set.iter().map(|scenario| scenario.resolve().unwrap()).collect()
}

/// The first scenarios of a family of the `default` suite.
fn family(name: &str, count: usize) -> Vec<Arc<Scenario>> {
    let scenario = |index| Arc::new(scenario_from_id(&format!("{name}-v1-0-{index}")).unwrap());
    (0..count).map(scenario).collect()
}

fn scenario(text: &str) -> Scenario {
    parse_scenario(Path::new("case.toml"), text).unwrap()
}
