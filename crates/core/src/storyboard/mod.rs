//! An OpenSCENARIO storyboard, with its parameters, catalogues and names resolved. The simulator
//! plays it, and planners never see it.
//!
//! Entities, elements, conditions and variables refer to each other by their index.

mod action;
mod condition;
mod distance;
mod map;
mod position;

use std::sync::Arc;

pub use action::{
    Action, Dynamics, Extent, KeepDistance, LaneTarget, Limits, OffsetTarget, Polyline,
    PrivateAction, Shape, SpeedTarget, Timing, Vertex,
};
pub use condition::{
    Condition, Edge, EntityTest, Phase, Rule, Target, Test, Transition, Trigger, Value,
};
pub use distance::{Axis, EntityState, Frame, Measure};
pub use map::{MapLane, Placement, RoadMap, Section};
pub use position::{Offset, Orientation, Position};
use serde::{Deserialize, Serialize};

use crate::Point;

/// No entity is given a higher speed.
pub const MAX_SPEED_MPS: f64 = 150.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Storyboard {
    pub map: Arc<RoadMap>,
    /// One for each of the scenario's actors, and then the ego.
    pub entities: Vec<Entity>,
    /// What entities are doing from the start, beyond having a place and a speed.
    pub init: Vec<(usize, PrivateAction)>,
    /// Each comes after its children.
    pub elements: Vec<Element>,
    pub stories: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// The first values of the variables and the global parameters.
    pub variables: Vec<Value>,
    /// Ends the episode.
    pub stop: Trigger,
}

/// A vehicle, a person or an object. It is placed by its reference point, usually the rear axle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entity {
    /// The footprint's centre, ahead and to the left of the reference point.
    pub centre: Point,
    pub length_m: f64,
    pub width_m: f64,
    pub limits: Limits,
    /// `None` if it is absent until an action places it.
    pub start: Option<Placement>,
    pub speed_mps: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Element {
    pub role: Role,
    pub children: Vec<usize>,
    /// Without one, it starts with its parent.
    pub start: Option<Trigger>,
    pub stop: Trigger,
    pub most_runs: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    Story,
    Act,
    ManeuverGroup {
        actors: Vec<usize>,
        /// Whether the entities that set off its act are actors too.
        adds_triggering_entities: bool,
    },
    Maneuver,
    Event(Priority),
    Action(Action),
}

/// What a starting event does about others of its maneuver that are running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Priority {
    Override,
    Skip,
    Parallel,
}
