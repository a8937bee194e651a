//! Benchmarks and tunes lane-change and obstacle-avoidance planners in closed loop.
//!
//! Implement [`Planner`], hand it to [`Cli::planner`], and your program has the whole `lanebench`
//! command line with your planner beside the built-in ones.
//!
//! ```no_run
//! use lanebench::{Cli, Observation, ParamSpec, PlanError, Planner, PlannerDef, Trajectory};
//!
//! struct Cruise {
//!     share: f64,
//! }
//!
//! impl Planner for Cruise {
//!     fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
//!         let speed_mps = self.share * seen.cruise_speed_mps();
//!         for time_s in (0..16).map(|step| 0.2 * f64::from(step)) {
//!             let s_m = seen.ego.s_m + speed_mps * time_s;
//!             plan.push(time_s, s_m, seen.road.lanes[seen.ego.lane].centre_m(s_m), speed_mps);
//!         }
//!         Ok(())
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     let params = vec![ParamSpec::new("share", "", 1.0, 0.5..=1.0, "Of the desired speed")];
//!     let cruise = PlannerDef::new("cruise", "Ignores all traffic", params, |params| Cruise {
//!         share: params.get("share"),
//!     });
//!     Cli::new().planner(cruise).run()
//! }
//! ```
//!
//! | for | see |
//! |---|---|
//! | what a planner is told | [`Observation`], [`Road`], [`Task`] |
//! | where the others will be | [`Prediction`], which the built-in planners use |
//! | what it answers | [`Trajectory`]: a path in either frame, or [`Controls`] |
//! | what it shows in a replay | [`Thinking`] |
//! | its name and parameters | [`PlannerDef`], [`ParamSpec`] |
//! | a tracker of your own | [`Tracker`], [`TrackerDef`], [`Cli::tracker`] |
//! | unit tests | [`testing`] |
//!
//! Units are SI. Planners work in the road frame: s runs along the road, and d to its left.
//!
//! # What stays
//!
//! What these pages show keeps working in later releases, and types marked `#[non_exhaustive]` may
//! grow. Items that are hidden from these pages, the form that serde gives a type, and the
//! `lanebench-*` crates are internal.

#![warn(missing_docs)]

mod allocator;
mod cli;
mod commands;
mod flags;
mod journalled;
mod progress;
mod replays;
mod terminal;
pub mod testing;

pub use cli::Cli;
pub use lanebench_core::{
    ActorKind, Change, Command, Controls, EgoState, Fallback, FramePoint, Goal, Interval, Lane,
    Observation, OtherVehicle, ParamSpec, Params, PathSample, PlanError, Planner, PlannerDef,
    Point, Pose, Reference, Road, Scale, SpeedSample, Task, Thinking, Tracker, TrackerDef,
    TrackerInput, Trajectory, TrajectoryPoint, VehicleParams,
};
pub use lanebench_planners::prediction::{PredictedState, Prediction, Track};
