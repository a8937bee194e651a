//! The record of an episode, step by step.

use lanebench_core::{EgoState, Fallback, Point, Pose, Reference, Trajectory};

use crate::thought::Thought;
use crate::world::World;

/// An actor that is present in a [`Frame`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OtherFrame {
    /// Its index among the scenario's actors.
    pub actor: usize,
    pub pose: Pose,
    pub speed_mps: f64,
    pub length_m: f64,
    pub width_m: f64,
    pub s_m: f64,
    pub d_m: f64,
    /// False while it is hidden from the ego's sensors, lost by them or beyond their range.
    pub seen: bool,
}

/// The truth at one tracker step, or at the moment of contact.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub time_s: f64,
    pub ego: EgoState,
    pub roll_rad: f64,
    /// The offset of the plan that was followed up to now, at the ego's s.
    pub planned_d_m: f64,
    pub planned_speed_mps: f64,
    pub others: Vec<OtherFrame>,
}

/// One of the planner's answers.
#[derive(Clone, Debug, PartialEq)]
pub struct PlanFrame {
    pub time_s: f64,
    /// In the world frame.
    pub path: Vec<Point>,
    pub trajectory: Trajectory,
    pub fallback: bool,
    /// Empty unless the recorder wants it and the planner shows it.
    pub thought: Thought,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub frames: Vec<Frame>,
    pub plans: Vec<PlanFrame>,
}

/// Takes an episode's frames and plans as they come.
pub trait Recorder {
    fn frame(&mut self, frame: Frame);
    fn plan(&mut self, plan: PlanFrame);

    /// Whether the planner should be asked to show its thinking.
    fn wants_thinking(&self) -> bool {
        false
    }
}

/// It keeps them all. For a scenario that a user wrote, take a [`crate::Sketch`].
impl Recorder for Trace {
    fn frame(&mut self, frame: Frame) {
        self.frames.push(frame);
    }

    fn plan(&mut self, plan: PlanFrame) {
        self.plans.push(plan);
    }
}

impl Frame {
    /// `followed` is the reference and its age; there is none at the start, or under controls.
    pub(crate) fn of(world: &World, followed: Option<(&Reference, f64)>) -> Self {
        let ego = world.ego;
        let (planned_d_m, planned_speed_mps) = followed
            .map_or((ego.d_m, ego.speed_mps), |(r, age_s)| {
                (r.path_at(ego.s_m).d_m, r.speed_at(age_s).speed_mps)
            });
        let present = world.traffic.others().iter().enumerate().filter(|(_, body)| body.present);
        let others = present.map(|(actor, body)| OtherFrame {
            actor,
            pose: Pose { position: body.footprint.centre, heading_rad: body.heading_rad },
            speed_mps: body.speed_mps,
            length_m: 2.0 * body.footprint.half_length_m,
            width_m: 2.0 * body.footprint.half_width_m,
            s_m: body.s_m,
            d_m: body.d_m,
            seen: crate::sensor::sees(world, body),
        });
        Self {
            time_s: world.time_s,
            ego,
            roll_rad: world.vehicle.state.roll_rad,
            planned_d_m,
            planned_speed_mps,
            others: others.collect(),
        }
    }
}

impl dyn Recorder + '_ {
    pub(crate) fn add_frame(&mut self, world: &World, followed: Option<(&Reference, f64)>) {
        self.frame(Frame::of(world, followed));
    }

    pub(crate) fn add_plan(&mut self, world: &World, trajectory: &Trajectory) {
        let road = &world.scenario.road;
        let path =
            trajectory.points().iter().map(|point| road.to_world(point.s_m, point.d_m).position);
        self.plan(PlanFrame {
            time_s: world.time_s,
            path: path.collect(),
            trajectory: trajectory.without_thinking(),
            thought: trajectory.thought().map(|it| Thought::new(it, road)).unwrap_or_default(),
            fallback: trajectory.uses(Fallback::Path) || trajectory.uses(Fallback::Braking),
        });
    }
}
