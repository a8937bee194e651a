//! Plane geometry in world coordinates.

mod footprint;
mod outline;
mod point;

pub use footprint::Footprint;
pub use outline::{Outline, Part};
pub use point::{Point, Pose, atan_small, sin_cos_small, tan_small, wrap_angle};
