//! Work that happens in other processes: planners in any language, and jobs on a Dask cluster.

mod child;
mod cluster;
mod planner;

pub use child::keep_watch;
pub use cluster::{ClusterExecutor, serve_chunk};
pub use planner::PlannerCommand;
pub(crate) use planner::Programs;
