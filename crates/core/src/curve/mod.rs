//! The curves that planners build paths from.

mod bezier;
mod polynomial;

pub use bezier::Bezier;
pub use polynomial::{Boundary, Polynomial};
