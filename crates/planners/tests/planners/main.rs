//! The path-shape methods against their papers, and the behaviour layer in closed loop.

mod driving;
mod geometry;
mod harness;
mod searching;
mod suite;
