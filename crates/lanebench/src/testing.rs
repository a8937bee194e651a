//! What unit tests need: a moment on a road, and a planner or a tracker to ask about it.
//!
//! ```
//! use lanebench::testing::Scene;
//! use lanebench::{Observation, PlanError, Planner, Trajectory};
//!
//! struct Stand;
//!
//! impl Planner for Stand {
//!     fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
//!         plan.push(0.0, seen.ego.s_m, seen.ego.d_m, 0.0);
//!         Ok(())
//!     }
//! }
//!
//! let mut scene = Scene::straight(3, 1, 20.0).with_car(1, 40.0, 0.0);
//! scene.task.target_lane = Some(2);
//! assert_eq!(scene.plan(&mut Stand)?.points()[0].d_m, 3.5);
//! # Ok::<(), PlanError>(())
//! ```

use lanebench_core::{ParamError, ReferenceLine};
use lanebench_sim::Rates;

use crate::{
    ActorKind, Command, EgoState, Observation, OtherVehicle, Params, PlanError, Planner,
    PlannerDef, Reference, Road, Task, Tracker, TrackerDef, TrackerInput, Trajectory,
    VehicleParams,
};

const LANE_WIDTH_M: f64 = 3.5;

/// Owns what an [`Observation`] borrows. Change any field; nothing else follows the change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// Zero at first.
    pub time_s: f64,
    /// Dry, with lanes 3.5 m wide and d = 0 down the middle of lane 0.
    pub road: Road,
    /// At first, to keep the starting speed in any lane.
    pub task: Task,
    /// The default vehicle.
    pub vehicle: VehicleParams,
    /// At s = 0, in the middle of its lane.
    pub ego: EgoState,
    /// In order of `s_m`.
    pub others: Vec<OtherVehicle>,
}

impl Scene {
    /// The ego alone on a straight road.
    ///
    /// # Panics
    /// If `ego_lane` is not below `lanes`.
    pub fn straight(lanes: usize, ego_lane: usize, speed_mps: f64) -> Self {
        let road = Road::uniform(ReferenceLine::straight(), lanes, LANE_WIDTH_M);
        let mut ego = EgoState::default();
        (ego.lane, ego.d_m) = (ego_lane, road.lanes[ego_lane].centre_m(0.0));
        (ego.speed_mps, ego.s_dot_mps) = (speed_mps, speed_mps);
        ego.pose = road.to_world(0.0, ego.d_m);
        let (task, vehicle) = (Task::cruise(speed_mps), VehicleParams::default());
        Self { time_s: 0.0, road, task, vehicle, ego, others: Vec::new() }
    }

    /// The same with one more car, whose centre is in the middle of `lane` at `s_m`.
    ///
    /// # Panics
    /// If the road has no such lane.
    #[must_use]
    pub fn with_car(mut self, lane: usize, s_m: f64, speed_mps: f64) -> Self {
        let mut car = OtherVehicle::default();
        (car.id, car.lane, car.s_dot_mps) = (self.others.len() as u32, Some(lane), speed_mps);
        (car.s_m, car.d_m) = (s_m, self.road.lanes[lane].centre_m(s_m));
        (car.length_m, car.width_m) = ActorKind::Car.usual_size_m();
        (car.half_span_s_m, car.half_span_d_m) = (0.5 * car.length_m, 0.5 * car.width_m);
        car.pose = self.road.to_world(car.s_m, car.d_m);
        self.others.insert(self.others.partition_point(|other| other.s_m <= s_m), car);
        self
    }

    /// What a planner would be told.
    pub fn observation(&self) -> Observation<'_> {
        Observation::new(self.time_s, &self.road, &self.task, &self.vehicle, self.ego, &self.others)
    }

    /// One cycle's plan, checked as it is in an episode.
    pub fn plan(&self, planner: &mut dyn Planner) -> Result<Trajectory, PlanError> {
        let mut trajectory = Trajectory::default();
        planner.plan(&self.observation(), &mut trajectory)?;
        trajectory.validate()?;
        Ok(trajectory)
    }

    /// A tracker as an episode at the default rates would get it, with `params` in place of its
    /// defaults.
    ///
    /// # Panics
    /// If a parameter is badly declared, unknown or out of range.
    pub fn tracker(&self, tracker: &TrackerDef, params: &[(&str, f64)]) -> Box<dyn Tracker> {
        let values = with_values(tracker.defaults(), params)
            .unwrap_or_else(|error| panic!("tracker `{}`: {error}", tracker.name()));
        tracker.build(&values, &self.vehicle, Rates::default().tracker_step_s())
    }

    /// A tracker's command for a plan that has just been made.
    pub fn track(&self, tracker: &mut dyn Tracker, plan: &Trajectory) -> Command {
        let mut reference = Reference::default();
        reference.load(plan);
        tracker.track(&TrackerInput::new(&self.road, &self.ego, &reference, 0.0))
    }
}

/// A planner as an episode would get it, with `params` in place of its defaults.
///
/// # Panics
/// If a parameter is badly declared, unknown or out of range.
pub fn build(planner: &PlannerDef, params: &[(&str, f64)]) -> Box<dyn Planner> {
    let values = with_values(planner.defaults(), params)
        .unwrap_or_else(|error| panic!("planner `{}`: {error}", planner.name()));
    planner.build(&values)
}

fn with_values(defaults: &Params, params: &[(&str, f64)]) -> Result<Params, ParamError> {
    let mut values = defaults.clone();
    values.check_declarations()?;
    params.iter().try_for_each(|&(name, value)| values.set(name, value))?;
    Ok(values)
}
