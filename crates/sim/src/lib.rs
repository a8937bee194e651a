//! The closed loop: vehicle dynamics, traffic, contact and fault, metrics and score. It does no I/O.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

mod attainable;
mod avoidable;
mod braking;
mod contact;
mod encounters;
mod episode;
mod fault;
mod frame;
mod free_space;
mod goal;
mod human;
mod lanes;
mod latency;
mod metrics;
mod rates;
mod recording;
mod score;
mod sensor;
mod simulation;
mod sketch;
mod storyboard;
mod thought;
mod trace;
mod traffic;
mod tyre;
mod vehicle;
mod world;

pub use attainable::ReferenceDrive;
pub use avoidable::is_avoidable;
pub use contact::first_contact;
pub use episode::{Collision, Episode, Outcome, Setup};
pub use fault::Fault;
pub use human::run_human;
pub use metrics::{MetricColumn, MetricKind, Metrics};
pub use rates::Rates;
pub use recording::record_traffic;
pub use score::{SCORE_VERSION, Score, ScoreSettings};
pub use simulation::{Simulation, run_episode, run_episode_against};
pub use sketch::Sketch;
pub use thought::{Thought, spread};
pub use trace::{Frame, OtherFrame, PlanFrame, Recorder, Trace};
pub use vehicle::{Vehicle, VehicleState};
