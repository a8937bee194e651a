//! Studies made of episodes: benchmarks, statistics, the gate, tuning and falsification.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

pub mod bench;
mod digest;
mod error;
pub mod execute;
pub mod external;
pub mod falsify;
pub mod gate;
pub mod interrupt;
pub mod output;
pub mod planner;
pub mod reproduce;
mod row;
pub mod search;
pub mod stats;
pub mod tune;

pub use error::{Error, Result};
pub use row::{Row, ScenarioInfo, ScenarioRows};

/// The version of lanebench.
pub const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");
