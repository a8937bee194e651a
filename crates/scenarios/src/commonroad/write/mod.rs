//! Scenarios and solutions as CommonRoad XML.

mod lanelets;
mod scenario;
mod solution;
mod xml;

pub use scenario::{Exported, export};
pub use solution::solution;
