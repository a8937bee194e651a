//! Work that happens in other processes: planners in any language, and jobs on a Dask cluster.

mod child;
mod cluster;
mod planner;

pub use child::keep_watch;
pub use cluster::{ClusterExecutor, serve_chunk};
pub use planner::PlannerCommand;
pub(crate) use planner::Programs;

/// In the cause of a process's failure, what stands between that and the end of its log.
pub const LOG_FOLLOWS: &str = "; its standard error ends:\n";
