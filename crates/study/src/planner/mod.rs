//! From what users name (planners, planner files, trackers) to what can drive.

mod file;
mod registry;
mod spec;

pub use file::planner_to_toml;
pub use registry::{Contender, Registry};
pub use spec::{Entrant, PlannerSource, PlannerSpec};
