//! The planners and their shared behaviour layer. It does no I/O, and knows nothing of the simulator.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

mod apf;
mod behaviour;
pub mod bezier_adaptive;
pub mod bezier_comfort;
pub mod bezier_cubic;
pub mod bezier_optimal;
pub mod bezier_risk;
pub mod frenet;
mod lane_keep;
pub mod network;
mod outlook;
pub mod quintic_polynomial;
mod rollout;
pub mod shape;
pub mod situation;
pub mod trapezoidal;

use lanebench_core::PlannerDef;

/// The built-in planners, in the order that lists show them.
pub fn planners() -> Vec<PlannerDef> {
    vec![
        bezier_optimal::planner(),
        bezier_comfort::planner(),
        bezier_risk::planner(),
        bezier_adaptive::planner(),
        network::sine_planner(),
        bezier_cubic::planner(),
        quintic_polynomial::planner(),
        trapezoidal::planner(),
        bezier_adaptive::static_planner(),
        network::diamond_planner(),
        apf::planner(),
        lane_keep::planner(),
        frenet::planner(),
        rollout::planner(),
    ]
}
