//! `srn` and `drn`: Huang, Pan, Sun and Gao, "Sine Resistance Network-Based Motion Planning Approach
//! for Autonomous Electric Vehicles in Dynamic Environments", 2022 (doi:10.1109/TTE.2022.3151852).
//!
//! The network decides the path. The behaviour layer gives the speed, and the assists in `veto`.

mod chooser;
mod circuit;
mod edge;
mod field;
mod grid;
mod params;
mod planner;
mod refusals;
mod sampler;
mod thinking;
mod veto;

use lanebench_core::PlannerDef;

pub use self::circuit::{Branch, Circuit};
pub use self::edge::Shape;
pub use self::field::{FieldParams, Oval};
pub use self::grid::{Grid, Layout};
use self::planner::Network;
pub use self::planner::survey;

pub(crate) fn planner() -> PlannerDef {
    let summary = "Huang 2022: the largest current through a sine resistance network";
    planner_with(Shape::Sine, "srn", summary)
}

/// The network planner whose crossing edges have this shape.
pub(crate) fn planner_with(shape: Shape, name: &str, summary: &str) -> PlannerDef {
    PlannerDef::new(name, summary, params::specs(), move |params| Network::new(shape, params))
}
