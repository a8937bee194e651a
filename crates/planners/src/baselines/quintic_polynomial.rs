//! `quintic-polynomial`: the minimum-jerk lane change of fixed duration, a baseline in Li, Luo and
//! Wu 2019 (doi:10.1109/ACCESS.2019.2938179).

use lanebench_core::PlannerDef;

use crate::behaviour::{self, Method};
use crate::shape::Shape;
use crate::situation::Situation;

lanebench_core::parameters! {
    pub struct QuinticPolynomial {
        /// The time that a change takes; longer is gentler and needs more room.
        duration_s = 4.1, "s", 2.0..=8.0;
    }
}

impl QuinticPolynomial {
    pub fn path(&self, situation: &Situation) -> Shape {
        Shape::quintic(situation.timed_length_m(self.duration_s), situation.shift_m)
    }
}

impl Method for QuinticPolynomial {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        Some(self.path(situation))
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "quintic-polynomial",
        "Baseline: a minimum-jerk lane change of fixed duration",
        QuinticPolynomial::specs(),
        QuinticPolynomial::read,
    )
}
