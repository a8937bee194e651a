//! Studies made of episodes: benchmarks, statistics, the gate, tuning and falsification.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

pub mod bench;
pub mod columns;
mod drive;
pub mod falsify;
pub mod gate;
pub mod manoeuvres;
pub mod optimiser;
pub mod output;
pub mod reproduce;
mod row;
pub mod stats;
pub mod summary;
pub mod tune;

pub use lanebench_runner::{Error, PROGRAM_VERSION, Result, ScenarioInfo};
pub use row::{Row, ScenarioRows};
