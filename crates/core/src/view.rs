//! The road and the task as the planner and the tracker are told them.

use crate::{Change, FAR_M, Road, Scenario, Task};

/// Keeps `friction`, `speed_limit_mps` and `target_lane` at the values in force at the ego.
/// It copies the scenario's road or task only if they differ from what is told.
#[derive(Clone, Debug)]
pub struct PlannerView {
    road: Option<Road>,
    task: Option<Task>,
}

impl PlannerView {
    /// `friction_factor` is the estimated friction over the true one.
    pub fn new(scenario: &Scenario, friction_factor: f64) -> Self {
        let road = &scenario.road;
        let is_as_told =
            friction_factor == 1.0 && road.frictions.is_empty() && road.speed_limits.is_empty();
        let road = (!is_as_told).then(|| {
            let mut road = road.clone();
            road.scale_friction(friction_factor);
            keep_first_value(&mut road.frictions, road.friction);
            keep_first_value(&mut road.speed_limits, road.speed_limit_mps);
            road
        });
        Self { road, task: (!scenario.lane_commands.is_empty()).then(|| scenario.task.clone()) }
    }

    /// Brings it to the ego's time and place.
    #[inline]
    pub fn update(&mut self, scenario: &Scenario, time_s: f64, s_m: f64) {
        if let Some(road) = &mut self.road {
            road.friction = road.friction_at(s_m);
            road.speed_limit_mps = road.speed_limit_at_mps(s_m);
        }
        if let Some(task) = &mut self.task {
            task.target_lane = scenario.target_lane_at(time_s);
            task.commanded_at_s = scenario.commanded_at_s(time_s);
        }
    }

    #[inline]
    pub fn road<'a>(&'a self, scenario: &'a Scenario) -> &'a Road {
        self.road.as_ref().unwrap_or(&scenario.road)
    }

    #[inline]
    pub fn task<'a>(&'a self, scenario: &'a Scenario) -> &'a Task {
        self.task.as_ref().unwrap_or(&scenario.task)
    }
}

/// Moves the value before the first change into the list, as its field will follow the ego.
fn keep_first_value<T>(changes: &mut Vec<Change<T>>, value: T) {
    if changes.first().is_some_and(|first| first.start_m > -FAR_M) {
        changes.insert(0, Change { start_m: -FAR_M, value });
    }
}
