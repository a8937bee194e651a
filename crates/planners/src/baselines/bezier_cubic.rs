//! `bezier-cubic`: the third-order curve that Li, Luo and Wu 2019 compare with
//! (doi:10.1109/ACCESS.2019.2938179). Its curvature steps at both ends.

use lanebench_core::curve::Bezier;
use lanebench_core::{PlannerDef, Point};

use crate::behaviour::{self, Method};
use crate::shape::Shape;
use crate::situation::{Situation, TIMED_GRIP_SHARE};
use crate::thinking::Workings;

lanebench_core::parameters! {
    pub struct BezierCubic {
        /// The time that a change takes; longer is gentler and needs more room.
        duration_s = 4.1, "s", 2.0..=8.0;
        /// From each end to its inner control point, as a share of the length.
        handle_share = 0.5, "", 0.25..=0.7;
    }
}

impl BezierCubic {
    pub fn curve(&self, length_m: f64, shift_m: f64) -> Bezier<4> {
        let handle_m = self.handle_share * length_m;
        Bezier([
            Point::new(0.0, 0.0),
            Point::new(handle_m, 0.0),
            Point::new(length_m - handle_m, shift_m),
            Point::new(length_m, shift_m),
        ])
    }

    /// With short or long handles it is sharper than a quintic, and so needs more length.
    fn drivable_shape(&self, situation: &Situation) -> Option<Shape> {
        const LENGTHENING: f64 = 1.04;
        const MAX_TRIES: usize = 40;
        let limit_per_m = TIMED_GRIP_SHARE * situation.curvature_limit_per_m();
        let timed_m = situation.timed_length_m(self.duration_s);
        std::iter::successors(Some(timed_m), |length_m| Some(LENGTHENING * length_m))
            .take(MAX_TRIES)
            .map(|length_m| Shape::of_bezier(&self.curve(length_m, situation.shift_m)))
            .find(|shape| shape.peak_curvature_per_m() <= limit_per_m)
    }
}

impl Method for BezierCubic {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        self.drivable_shape(situation)
    }

    fn show(&self, situation: &Situation, workings: &mut Workings) {
        if let Some(shape) = self.drivable_shape(situation) {
            workings.shape(&shape);
        }
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "bezier-cubic",
        "Baseline: a cubic Bézier lane change of fixed duration",
        BezierCubic::specs(),
        BezierCubic::read,
    )
}
