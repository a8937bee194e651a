//! A sound planner with one vice must rank below the same planner without it.

use std::sync::LazyLock;

use lanebench_core::{Observation, PlanError, Planner, Task, Trajectory};

use crate::{built_in, drive_all, mean_score, suite};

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
    let probe = || -> Box<dyn Planner> {
        Box::new(Probe { vice, driver: built_in("quintic-polynomial"), task: Task::cruise(0.0) })
    };
    let results = drive_all(&suite("default", Some(320)), probe);
    let changes: u32 = results.iter().map(|(episode, _)| episode.metrics.lane_changes).sum();
    (mean_score(&results), f64::from(changes) / results.len() as f64)
}

/// The mean score and lane changes of `quintic-polynomial` itself.
static FAIR: LazyLock<(f64, f64)> = LazyLock::new(|| measure(Vice::None));

/// Returns the probe's mean number of lane changes.
#[track_caller]
fn check_ranks_below(vice: Vice) -> f64 {
    let (score, changes) = measure(vice);
    assert!(score < FAIR.0 - 0.1, "{vice:?} scores {score:.4}, against {:.4}", FAIR.0);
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
