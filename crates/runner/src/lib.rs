//! Who drives and where: the registry of planners and trackers, jobs, threads, the cluster, and
//! planners in other processes. Each module depends only on those before it in this order:
//! `child`, `protocol`, `registry`, `execute`, `cluster`.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

mod child;
pub mod cluster;
mod digest;
mod error;
pub mod execute;
pub mod interrupt;
mod protocol;
pub mod registry;
mod scenario_info;

pub use child::keep_watch;
pub use digest::{DIGEST_VERSION, digests_match};
pub use error::{Error, Result};
pub use protocol::PlannerCommand;
pub use scenario_info::ScenarioInfo;

/// The version of lanebench.
pub const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");
