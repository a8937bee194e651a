//! The types that every other lanebench crate shares. It does no I/O.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

pub mod actor;
mod compare;
pub mod curve;
pub mod geometry;
pub mod names;
mod observation;
mod params;
mod plan_error;
mod planner;
pub mod recorded;
mod reference;
mod road;
mod scenario;
pub mod seed;
mod sensor;
pub mod storyboard;
mod task;
pub mod thinking;
mod tracker;
mod trajectory;
mod vehicle;
mod view;

pub use actor::{Actor, ActorKind};
pub use compare::{greater, lesser};
pub use geometry::{Footprint, Point, Pose};
pub use observation::{EgoState, Observation, OtherVehicle};
pub use params::{ParamError, ParamSpec, Params, Scale};
pub use plan_error::PlanError;
pub use planner::{Planner, PlannerDef};
pub use reference::{PathSample, Reference, SpeedSample};
pub use road::{
    Change, FAR_M, FramePoint, Lane, Layout, Profile, ReferenceLine, Road, Segment, WidthChange,
};
pub use scenario::{CommonRoadOrigin, EgoStart, LaneCommand, Scenario, Split};
pub use sensor::Sensor;
pub use task::{Goal, Interval, Task};
pub use thinking::Thinking;
pub use tracker::{Command, Tracker, TrackerDef, TrackerInput};
pub use trajectory::{Controls, Fallback, Trajectory, TrajectoryPoint};
pub use vehicle::{VehicleParams, vehicle_presets};
pub use view::PlannerView;

/// Standard gravity.
pub const GRAVITY_MPS2: f64 = 9.81;
