//! Benchmarks and tunes lane-change and obstacle-avoidance planners in closed loop.
//!
//! Implement [`Planner`], hand it to [`Cli::planner`], and your program has the whole `lanebench`
//! command line with your planner beside the built-in ones.

#![warn(missing_docs)]

mod cli;
mod commands;
mod flags;
mod progress;
mod replays;
mod terminal;

pub use cli::Cli;
pub use lanebench_core::{
    ActorKind, EgoState, Fallback, FramePoint, Goal, Interval, Lane, Observation, OtherVehicle,
    ParamSpec, Params, PlanError, Planner, PlannerDef, Point, Pose, Road, Scale, Task, Trajectory,
    TrajectoryPoint, VehicleParams,
};
