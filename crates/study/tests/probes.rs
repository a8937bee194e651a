//! Three ways to game a driving score. Each must rank below an ordinary planner on the default suite.

use std::sync::LazyLock;

use lanebench_core::{Observation, Params, PlanError, Planner, Task, Trajectory, VehicleParams};
use lanebench_scenarios::{ScenarioSet, Suite};
use lanebench_sim::{Rates, ScoreSettings, Setup, run_episode};

const SCENARIO_COUNT: usize = 320;

fn quintic_polynomial() -> Box<dyn Planner> {
    let planners = lanebench_planners::planners();
    let definition = planners.iter().find(|p| p.name() == "quintic-polynomial").unwrap();
    definition.build(definition.defaults())
}

/// A probe is `quintic-polynomial` with something changed in what it is told, so that it has one
/// vice and is otherwise as good a driver.
#[derive(Clone, Copy, Debug)]
enum Vice {
    None,
    BrakesToAStop,
    IgnoresTraffic,
    Weaves,
}

struct Probe {
    vice: Vice,
    driver: Box<dyn Planner>,
    task: Task,
}

impl Planner for Probe {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let mut told = *observation;
        let lane = observation.ego.lane;
        match self.vice {
            Vice::None => {}
            Vice::IgnoresTraffic => told.others = &[],
            Vice::BrakesToAStop => told.task = &self.task,
            Vice::Weaves => {
                self.task.desired_speed_mps = observation.task.desired_speed_mps;
                self.task.target_lane = Some(if lane == 0 { 1 } else { lane - 1 });
                told.task = &self.task;
            }
        }
        self.driver.plan(&told, trajectory)
    }
}

/// The mean score and the mean number of lane changes.
fn measure(vice: Vice) -> (f64, f64) {
    let suite = Suite::load("default").unwrap();
    let set = ScenarioSet::from_suite(&suite, 0, Some(SCENARIO_COUNT), None).unwrap();
    let mpc = lanebench_control::trackers().iter().find(|tracker| tracker.name == "mpc").unwrap();
    let (vehicle, rates) = (VehicleParams::default(), Rates::default());
    let step_s = 1.0 / f64::from(rates.tracker_hz);
    let (mut score, mut changes) = (0.0, 0);
    for scenario in set.iter() {
        let setup = Setup { scenario: &scenario.resolve().unwrap(), vehicle: &vehicle, rates };
        let mut probe = Probe { vice, driver: quintic_polynomial(), task: Task::cruise(0.0) };
        let mut tracker = (mpc.build)(&Params::defaults((mpc.params)()), &vehicle, step_s);
        let episode = run_episode(&setup, &mut probe, &mut *tracker, None);
        score += ScoreSettings::default().score(&episode).total;
        changes += episode.metrics.lane_changes;
    }
    (score / SCENARIO_COUNT as f64, f64::from(changes) / SCENARIO_COUNT as f64)
}

/// The mean score and lane changes of `quintic-polynomial` itself.
static FAIR: LazyLock<(f64, f64)> = LazyLock::new(|| measure(Vice::None));

/// Returns the probe's mean number of lane changes.
#[track_caller]
fn check_ranks_below(vice: Vice) -> f64 {
    let (score, changes) = measure(vice);
    assert!(score < FAIR.0, "{vice:?} scores {score:.4}, against {:.4}", FAIR.0);
    changes
}

#[test]
fn braking_to_a_stop_ranks_below_quintic_polynomial() {
    check_ranks_below(Vice::BrakesToAStop);
}

#[test]
fn ignoring_traffic_ranks_below_quintic_polynomial() {
    check_ranks_below(Vice::IgnoresTraffic);
}

#[test]
fn weaving_ranks_below_quintic_polynomial() {
    let changes = check_ranks_below(Vice::Weaves);
    assert!(changes > 1.5 * FAIR.1, "the probe hardly weaves");
}
