//! The planners and their shared behaviour layer. It does no I/O, and knows nothing of the simulator.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

mod behaviour;
mod lane_keep;
pub mod quintic_polynomial;
pub mod shape;
pub mod situation;

use lanebench_core::PlannerDef;

/// The built-in planners, in the order that lists show them.
pub fn planners() -> Vec<PlannerDef> {
    vec![quintic_polynomial::planner(), lane_keep::planner()]
}
