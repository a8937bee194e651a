//! The planners that the papers compare their methods with, and one that never changes lanes.

pub mod apf;
pub mod bezier_cubic;
pub(crate) mod bezier_static;
pub(crate) mod drn;
pub(crate) mod lane_keep;
pub mod quintic_polynomial;
pub mod trapezoidal;
