//! What the behaviour layer asks of a lane-change method.

use crate::shape::Shape;
use crate::situation::{Progress, Situation, TIMED_GRIP_SHARE};
use crate::thinking::Workings;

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

    /// Shows what it weighs in a situation. This runs only for a replay, and must change nothing.
    fn show(&self, _situation: &Situation, _workings: &mut Workings) {}

    /// The bound on lateral acceleration that its paths keep, if it has one.
    fn lateral_bound_mps2(&self) -> Option<f64> {
        None
    }
}

/// Whether the layer's limits on grip and clearance are why a method answered `given`, when
/// unassisted it answers as `ask` does.
pub(super) fn is_forced(
    given: Option<&Shape>,
    situation: &Situation,
    ask: impl FnOnce(&Situation) -> Option<Shape>,
) -> bool {
    let unassisted =
        situation.grip_mps2.and_then(|_| ask(&Situation { grip_mps2: None, ..*situation }));
    let Some(own) = unassisted else { return false };
    let Some(given) = given else { return true };
    let peak_per_m = own.peak_curvature_per_m();
    let too_sharp = peak_per_m > TIMED_GRIP_SHARE * situation.curvature_limit_per_m();
    let too_late = situation
        .corner
        .is_some_and(|corner| corner.x_m < own.length_m() && own.at(corner.x_m).value < corner.y_m);
    (too_sharp || too_late) && (given.peak_curvature_per_m() / peak_per_m - 1.0).abs() > 0.01
}
