//! The closed loop: observe, plan, track, move, measure.

use lanebench_core::{
    Observation, Planner, Point, Reference, Scenario, Tracker, TrackerInput, Trajectory,
    VehicleParams,
};
use serde::{Deserialize, Serialize};

use crate::fault::{Fault, LaneWatch};
use crate::goal::GoalWatch;
use crate::metrics::{Meters, Metrics, Sample};
use crate::rates::Rates;
use crate::sensor::Perception;
use crate::trace::Trace;
use crate::world::{Mishap, World};

/// What is driven, in what, and how finely.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub scenario: &'a Scenario,
    /// The nominal vehicle; the scenario's load comes on top.
    pub vehicle: &'a VehicleParams,
    /// They must have passed [`Rates::validate`].
    pub rates: Rates,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Collision {
    /// The id of the actor that the ego touched.
    pub other: String,
    pub fault: Fault,
    /// The size of the difference between the two velocities.
    pub impact_speed_mps: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    Completed,
    Collision(Collision),
    OffRoad,
    /// With its cause.
    PlannerError(String),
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

/// Drives one episode, and records it in `trace` if one is given.
pub fn run_episode(
    setup: &Setup,
    planner: &mut dyn Planner,
    tracker: &mut dyn Tracker,
    mut trace: Option<&mut Trace>,
) -> Episode {
    let Setup { scenario, vehicle, rates } = *setup;
    let (road, task) = (&scenario.road, &scenario.task);
    let steps_per_plan = rates.tracker_hz / rates.planner_hz;
    let mut world = World::new(setup);
    let mut perception = Perception::new(&world, steps_per_plan);
    let mut lanes = LaneWatch::new(&world);
    let mut goal = GoalWatch::new(&world);
    let mut meters = Meters::new(&world);
    let (mut trajectory, mut reference) = (Trajectory::default(), Reference::default());
    let mut planned_at_s = 0.0;
    if let Some(trace) = &mut trace {
        trace.add_frame(&world, None);
    }

    let outcome = loop {
        if world.is_over() || goal.has_arrived() {
            break Outcome::Completed;
        }
        perception.watch(&world);
        if world.steps.is_multiple_of(steps_per_plan) {
            let others = perception.others(&world);
            let observation =
                Observation::new(world.time_s, road, task, vehicle, world.ego, others);
            trajectory.clear();
            let planned = planner.plan(&observation, &mut trajectory);
            if let Err(error) = planned.and_then(|()| trajectory.validate()) {
                break Outcome::PlannerError(error.to_string());
            }
            reference.load(&trajectory);
            planned_at_s = world.time_s;
            if let Some(trace) = &mut trace {
                trace.add_plan(&world, &trajectory);
            }
        }

        let (started_s, plan_age_s) = (world.time_s, world.time_s - planned_at_s);
        let command = tracker.track(&TrackerInput {
            road,
            ego: &world.ego,
            reference: &reference,
            plan_age_s,
        });
        let mishap = world.step(command, &reference, plan_age_s);

        lanes.update(&world);
        goal.update(&world);
        meters.observe(&Sample {
            world: &world,
            lanes: &lanes,
            trajectory: &trajectory,
            reference: &reference,
            command,
            elapsed_s: world.time_s - started_s,
        });
        if let Some(trace) = &mut trace {
            trace.add_frame(&world, Some((&reference, world.time_s - planned_at_s)));
        }
        match mishap {
            Some(Mishap::Contact(actor)) => {
                break Outcome::Collision(collision(&world, &lanes, actor));
            }
            Some(Mishap::OffRoad) => break Outcome::OffRoad,
            None => {}
        }
    };

    let (goal_reached, task_completion) = goal.verdict(&world, outcome == Outcome::Completed);
    let mut metrics = Metrics { task_completion, ..meters.finish(&world) };
    if outcome.is_collision() {
        (metrics.min_gap_m, metrics.min_ttc_s) = (Some(0.0), Some(0.0));
    }
    Episode { outcome, goal_reached, metrics }
}

fn collision(world: &World, lanes: &LaneWatch, actor: usize) -> Collision {
    let (ego, other) = (world.traffic.ego(), &world.traffic.others()[actor]);
    let closing = Point::new(ego.s_dot_mps - other.s_dot_mps, ego.d_dot_mps - other.d_dot_mps);
    Collision {
        other: world.scenario.actors[actor].id.clone(),
        fault: lanes.judge(world, other),
        impact_speed_mps: closing.length(),
    }
}
