//! The closed loop, one planning cycle at a time: observe, plan, track, move, measure.

use std::borrow::Cow;

use fearless_simd::{Level, dispatch};
use lanebench_core::{
    Command, Controls, Observation, PlanError, Planner, PlannerView, Point, Reference, Scenario,
    Tracker, TrackerInput, Trajectory, VehicleParams,
};

use crate::attainable::ReferenceDrive;
use crate::braking::BrakeWatch;
use crate::encounters::Encounters;
use crate::episode::{Collision, Episode, Outcome, Setup};
use crate::fault::Contact;
use crate::goal::GoalWatch;
use crate::lanes::LaneWatch;
use crate::latency::Latency;
use crate::metrics::{End, Meters, Metrics, Sample};
use crate::rates::Rates;
use crate::sensor::Perception;
use crate::trace::{Frame, Recorder};
use crate::world::{Incident, World};

/// Drives one episode, and records it in `trace` if one is given.
pub fn run_episode(
    setup: &Setup,
    planner: &mut dyn Planner,
    tracker: &mut dyn Tracker,
    trace: Option<&mut (dyn Recorder + '_)>,
) -> Episode {
    run_episode_against(&ReferenceDrive::default(), setup, planner, tracker, trace)
}

/// [`run_episode`] for one of several episodes with the same `setup`, which share a reference drive.
pub fn run_episode_against(
    reference_drive: &ReferenceDrive,
    setup: &Setup,
    planner: &mut dyn Planner,
    tracker: &mut dyn Tracker,
    mut trace: Option<&mut (dyn Recorder + '_)>,
) -> Episode {
    let mut simulation = Simulation::new(Cow::Borrowed(setup.scenario), setup.vehicle, setup.rates);
    let mut trajectory = Trajectory::default();
    let wants_thinking = trace.as_ref().is_some_and(|trace| trace.wants_thinking());
    while !simulation.is_over() {
        trajectory.clear();
        if wants_thinking {
            trajectory.record_thinking();
        }
        let plan = planner.plan(&simulation.observe(), &mut trajectory).map(|()| &trajectory);
        simulation.step(plan, tracker, trace.as_deref_mut());
    }
    simulation.finish_against(reference_drive)
}

self_cell::self_cell! {
    /// The traffic refers to the scenario's scripts and recordings, so the two are kept together.
    struct Cell<'s> {
        owner: Cow<'s, Scenario>,
        #[covariant]
        dependent: State,
    }
}

/// An episode that pauses whenever a plan is due. Given `Cow::Owned`, it borrows nothing.
pub struct Simulation<'s>(Cell<'s>);

impl<'s> Simulation<'s> {
    /// `vehicle` is the nominal one, and `rates` must have passed [`Rates::validate`].
    pub fn new(scenario: Cow<'s, Scenario>, vehicle: &VehicleParams, rates: Rates) -> Self {
        Self(Cell::new(scenario, |scenario| State::new(scenario, vehicle, rates)))
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.0.borrow_dependent().outcome.is_some()
    }

    /// What the planner is told now. Asking again gives the same answer.
    #[inline]
    pub fn observe(&self) -> Observation<'_> {
        self.0.borrow_dependent().observation()
    }

    /// Follows a plan until the next is due. A plan that failed or is invalid ends the episode,
    /// and an episode that is over stays as it is. A plan of controls has no use for the tracker.
    pub fn step(
        &mut self,
        plan: Result<&Trajectory, PlanError>,
        tracker: &mut dyn Tracker,
        trace: Option<&mut (dyn Recorder + '_)>,
    ) {
        self.0.with_dependent_mut(|_, state| {
            if state.outcome.is_none() {
                let mut latency = state.latency.take();
                state.outcome = state.follow(plan, latency.as_deref_mut(), tracker, trace);
                state.latency = latency;
            }
        });
    }

    /// Whether the search behind [`crate::is_avoidable`] finds a way through from here.
    pub fn has_way_out(&self, new_tracker: &dyn Fn() -> Box<dyn Tracker>) -> bool {
        crate::avoidable::has_way_out(self.0.borrow_dependent().world.clone(), new_tracker)
    }

    /// How it went. One that is not over is judged as if its time had run out now.
    pub fn finish(&self) -> Episode {
        self.finish_against(&ReferenceDrive::default())
    }

    pub fn finish_against(&self, reference_drive: &ReferenceDrive) -> Episode {
        let state @ State { world, encounters, .. } = self.0.borrow_dependent();
        state.episode(state.meters.finish(&End { world, encounters, reference_drive }))
    }

    /// A cheap [`Self::finish_against`], for every step. It does not ask whether the ego is stuck
    /// or doomed.
    pub fn so_far(&self, reference_drive: &ReferenceDrive) -> Episode {
        let state @ State { world, encounters, .. } = self.0.borrow_dependent();
        state.episode(state.meters.so_far(&End { world, encounters, reference_drive }))
    }

    pub fn scenario(&self) -> &Scenario {
        self.0.borrow_owner()
    }

    /// The truth now.
    pub fn frame(&self) -> Frame {
        Frame::of(&self.0.borrow_dependent().world, None)
    }
}

struct State<'a> {
    world: World<'a>,
    nominal_vehicle: VehicleParams,
    view: PlannerView,
    steps_per_plan: u32,
    perception: Perception,
    lanes: LaneWatch,
    encounters: Encounters,
    brakes: BrakeWatch,
    goal: GoalWatch,
    meters: Meters,
    latency: Option<Box<Latency>>,
    reference: Reference,
    /// When the plan in `reference` was made.
    planned_at_s: f64,
    outcome: Option<Outcome>,
}

impl<'a> State<'a> {
    fn new(scenario: &'a Scenario, vehicle: &VehicleParams, rates: Rates) -> Self {
        let steps_per_plan = rates.tracker_hz / rates.planner_hz;
        let mut world = World::new(scenario, vehicle, rates);
        let mut state = Self {
            nominal_vehicle: *vehicle,
            view: PlannerView::new(scenario, 1.0 + scenario.sensor.friction_error),
            steps_per_plan,
            perception: Perception::new(&mut world, steps_per_plan),
            lanes: LaneWatch::new(&world),
            encounters: Encounters::new(&world),
            brakes: BrakeWatch::default(),
            goal: GoalWatch::new(&world),
            meters: Meters::new(&world),
            latency: Latency::new(rates, &world.ego).map(Box::new),
            reference: Reference::default(),
            planned_at_s: 0.0,
            outcome: None,
            world,
        };
        state.outcome = state.is_complete().then_some(Outcome::Completed);
        state.sense();
        state
    }

    #[inline]
    fn observation(&self) -> Observation<'_> {
        let (world, vehicle) = (&self.world, &self.nominal_vehicle);
        let (road, task) = (self.view.road(world.scenario), self.view.task(world.scenario));
        Observation::new(world.time_s, road, task, vehicle, world.ego, self.perception.others())
    }

    #[inline]
    fn sense(&mut self) {
        self.view.update(self.world.scenario, self.world.time_s, self.world.ego.s_m);
        self.perception.watch(&mut self.world);
        if self.world.steps.is_multiple_of(self.steps_per_plan) {
            self.perception.deliver(&self.world);
        }
    }

    #[inline]
    fn is_complete(&self) -> bool {
        self.world.is_over() || self.goal.has_arrived()
    }

    /// One planning cycle. Returns the outcome if the episode ends in it.
    fn follow(
        &mut self,
        plan: Result<&Trajectory, PlanError>,
        mut latency: Option<&mut Latency>,
        tracker: &mut dyn Tracker,
        mut trace: Option<&mut (dyn Recorder + '_)>,
    ) -> Option<Outcome> {
        if let (Some(trace), 0) = (&mut trace, self.world.steps) {
            trace.add_frame(&self.world, None);
        }
        let answer = match plan.and_then(|plan| plan.validate().map(|()| plan)) {
            Ok(answer) => answer,
            Err(error) => return Some(Outcome::PlannerError(error)),
        };
        let answered_at_s = self.world.time_s;
        if let Some(trace) = &mut trace {
            trace.add_plan(&self.world, answer);
        }
        if let Some(latency) = &mut latency {
            latency.send(answer, &self.world);
        }
        for step in 0..self.steps_per_plan {
            let (trajectory, planned_at_s) = match &mut latency {
                Some(latency) => latency.in_force(self.world.steps),
                None => (answer, answered_at_s),
            };
            if step == 0 || planned_at_s != self.planned_at_s {
                self.reference.load(trajectory);
                self.planned_at_s = planned_at_s;
            }
            let incident = match self.command(trajectory, tracker) {
                Ok(command) => self.advance(trajectory, command),
                Err(error) => return Some(Outcome::PlannerError(error)),
            };
            if let Some(trace) = &mut trace {
                let followed = (&self.reference, self.world.time_s - planned_at_s);
                trace.add_frame(&self.world, trajectory.controls().is_none().then_some(followed));
            }
            match incident {
                Some(Incident::Contact(actor)) => return Some(self.collision(actor)),
                Some(Incident::OffRoad) => return Some(Outcome::OffRoad),
                None if self.is_complete() => return Some(Outcome::Completed),
                None => self.sense(),
            }
        }
        None
    }

    /// The planner's own controls, or else the tracker's answer to its path.
    #[inline]
    fn command(
        &self,
        trajectory: &Trajectory,
        tracker: &mut dyn Tracker,
    ) -> Result<Command, PlanError> {
        if let Some(Controls { steer_rad, accel_mps2, .. }) = trajectory.controls() {
            return Ok(Command::Actuate { steer_rad, accel_mps2, fallback: false });
        }
        let (world, plan_age_s) = (&self.world, self.world.time_s - self.planned_at_s);
        let road = self.view.road(world.scenario);
        match tracker.track(&TrackerInput::new(road, &world.ego, &self.reference, plan_age_s)) {
            Command::Actuate { steer_rad, accel_mps2, .. }
                if !(steer_rad.is_finite() && accel_mps2.is_finite()) =>
            {
                Err(PlanError::new(format!(
                    "the tracker asked for steering {steer_rad} and acceleration {accel_mps2}; \
                     expected two finite numbers"
                )))
            }
            command => Ok(command),
        }
    }

    /// One tracker step: move, and measure.
    #[inline]
    fn advance(&mut self, trajectory: &Trajectory, command: Command) -> Option<Incident> {
        let (world, reference) = (&mut self.world, &self.reference);
        let started_s = world.time_s;
        let incident = world.step(command, reference, started_s - self.planned_at_s);
        dispatch!(Level::new(), _ => self.measure(trajectory, command, started_s));
        incident
    }

    #[inline(always)]
    fn measure(&mut self, trajectory: &Trajectory, command: Command, started_s: f64) {
        let (world, reference) = (&self.world, &self.reference);
        self.lanes.update(world);
        self.encounters.update(world);
        self.brakes.update(world, &self.encounters);
        self.goal.update(world);
        let elapsed_s = world.time_s - started_s;
        let (lanes, encounters) = (&self.lanes, &self.encounters);
        self.meters.observe(&Sample {
            world,
            lanes,
            encounters,
            trajectory,
            reference: trajectory.controls().is_none().then_some(reference),
            command,
            elapsed_s,
        });
    }

    fn collision(&self, actor: usize) -> Outcome {
        let world = &self.world;
        let (ego, other) = (world.traffic.ego(), &world.traffic.others()[actor]);
        let closing = Point::new(ego.s_dot_mps - other.s_dot_mps, ego.d_dot_mps - other.d_dot_mps);
        let (lanes, encounters, brakes) = (&self.lanes, &self.encounters, &self.brakes);
        let contact = Contact { actor, world, lanes, encounters, brakes };
        Outcome::Collision(Collision {
            other: world.scenario.actors[actor].id.clone(),
            fault: contact.fault(),
            v1_fault: contact.fault_in_version_1(),
            impact_speed_mps: closing.length(),
        })
    }

    #[inline]
    fn episode(&self, mut metrics: Metrics) -> Episode {
        let outcome = self.outcome.clone().unwrap_or(Outcome::Completed);
        let (world, completed) = (&self.world, outcome == Outcome::Completed);
        let (goal_reached, task_completion) = self.goal.result(world, completed, metrics.stuck_s);
        metrics.task_completion = task_completion;
        (metrics.v1_goal_reached, metrics.v1_task_completion) =
            self.goal.result_in_version_1(world, completed);
        if outcome.is_collision() {
            (metrics.min_gap_m, metrics.min_ttc_s) = (Some(0.0), Some(0.0));
        }
        Episode { outcome, goal_reached, metrics }
    }
}
