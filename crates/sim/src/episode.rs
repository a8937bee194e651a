//! What an episode is given, and how it went.

use lanebench_core::{PlanError, Scenario, VehicleParams};
use serde::{Deserialize, Serialize};

use crate::fault::Fault;
use crate::metrics::Metrics;
use crate::rates::Rates;
use crate::world::World;

/// What is driven, in what, and how finely.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub scenario: &'a Scenario,
    /// The nominal vehicle; the scenario's load comes on top.
    pub vehicle: &'a VehicleParams,
    /// They must have passed [`Rates::validate`].
    pub rates: Rates,
}

impl<'a> Setup<'a> {
    pub(crate) fn world(&self) -> World<'a> {
        World::new(self.scenario, self.vehicle, self.rates)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Collision {
    /// The id of the actor that the ego touched.
    pub other: String,
    pub fault: Fault,
    /// As score version 1 rules.
    pub v1_fault: Fault,
    /// The size of the difference between the two velocities.
    pub impact_speed_mps: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    Completed,
    Collision(Collision),
    OffRoad,
    PlannerError(PlanError),
}

impl Outcome {
    /// Its value in the `outcome` column.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Completed => "completed",
            Self::Collision(_) => "collision",
            Self::OffRoad => "off_road",
            Self::PlannerError(_) => "planner_error",
        }
    }

    pub fn is_collision(&self) -> bool {
        matches!(self, Self::Collision(_))
    }

    /// Whether it is a collision that was the ego's fault.
    pub fn is_at_fault(&self) -> bool {
        matches!(self, Self::Collision(collision) if collision.fault.is_egos())
    }
}

/// How an episode went.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Episode {
    pub outcome: Outcome,
    /// With no goal and no target lane, the task is to complete the episode.
    pub goal_reached: bool,
    pub metrics: Metrics,
}

impl Episode {
    /// Whether it ended where neither braking nor steering could avoid a collision any more.
    pub fn is_doomed(&self) -> bool {
        self.outcome == Outcome::Completed && self.metrics.final_grip_demand > 1.0
    }

    /// Fills the `v1_` fields of an episode that the first release stored.
    pub fn keep_as_version_1(&mut self) {
        let metrics = &mut self.metrics;
        metrics.v1_goal_reached = self.goal_reached;
        metrics.v1_task_completion = metrics.task_completion;
        metrics.v1_stalled_s = metrics.stalled_s;
        metrics.v1_needless_lane_changes = metrics.needless_lane_changes;
        metrics.v1_straddle_share = metrics.straddle_share;
        metrics.v1_imposed_braking_mps2 = metrics.imposed_braking_mps2;
    }
}
