//! What the behaviour layer asks of a lane-change method.

use crate::shape::Shape;
use crate::situation::{Progress, Situation};

/// A way to shape a lane change.
pub(crate) trait Method {
    /// Whether it changes lanes at all.
    const CHANGES_LANES: bool = true;

    /// Its path, or `None` if it finds none acceptable now.
    fn shape(&mut self, situation: &Situation) -> Option<Shape>;

    /// Whether it is to be asked for a new path in every cycle of a change.
    fn reshapes(&self) -> bool {
        false
    }

    /// A new path for the rest of a change, or `None` to keep the present one.
    fn reshape(&mut self, _situation: &Situation, _progress: Progress) -> Option<Shape> {
        None
    }

    /// The bound on lateral acceleration that its paths keep, if it has one.
    fn lateral_bound_mps2(&self) -> Option<f64> {
        None
    }
}
