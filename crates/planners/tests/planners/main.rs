//! The methods against their papers, and every planner in closed loop.

mod assists;
mod driving;
mod geometry;
mod harness;
mod network;
mod parameters;
mod roads;
mod searching;
mod situations;
