//! The planners. It does no I/O, and knows nothing of the simulator.
//!
//! | folder | holds |
//! |---|---|
//! | `papers` | the five papers' methods |
//! | `baselines` | what the papers compare them with |
//! | `behaviour` | when to change lanes and how fast to drive, for the two above |
//! | `frenet`, `rollout` | planners that choose path and speed together |
//! | `policy` | what a learned policy observes, and how its actions are carried out |
//! | `prediction` | the tracks and the predicted motions of other road users, for all of them |
//! | `outlook`, `cost` | what `frenet` and `rollout` know in a cycle, and how they judge a candidate |
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

pub mod baselines;
mod behaviour;
mod cost;
pub mod frenet;
mod outlook;
pub mod papers;
pub mod policy;
pub mod prediction;
mod rollout;
pub mod shape;
pub mod situation;
#[cfg(test)]
mod testing;
mod thinking;
mod vector;

// Named only so that its `vec` feature is on.
use argmin_math as _;
use lanebench_core::PlannerDef;

pub use self::behaviour::Assists;

/// The built-in planners, in the order that lists show them.
pub fn planners() -> Vec<PlannerDef> {
    vec![
        papers::bezier_optimal::planner(),
        papers::bezier_comfort::planner(),
        papers::bezier_risk::planner(),
        papers::bezier_adaptive::planner(),
        papers::network::planner(),
        baselines::bezier_cubic::planner(),
        baselines::quintic_polynomial::planner(),
        baselines::trapezoidal::planner(),
        baselines::bezier_static::planner(),
        baselines::drn::planner(),
        baselines::apf::planner(),
        baselines::lane_keep::planner(),
        frenet::planner(),
        rollout::planner(),
    ]
}
