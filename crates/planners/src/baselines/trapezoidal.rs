//! `trapezoidal`: lateral acceleration as two opposite trapezoids, a baseline in Li, Luo and Wu 2019
//! (doi:10.1109/ACCESS.2019.2938179).

use lanebench_core::PlannerDef;
use lanebench_core::curve::Boundary;

use crate::behaviour::{self, Method};
use crate::shape::Shape;
use crate::situation::Situation;

lanebench_core::parameters! {
    pub struct Trapezoidal {
        /// The time that a change takes; longer is gentler and needs more room.
        duration_s = 4.1, "s", 2.0..=8.0;
        /// The share of that time for each ramp; less lowers the peak acceleration and raises the jerk.
        ramp_share = 0.195, "", 0.04..=0.25;
    }
}

impl Trapezoidal {
    pub fn path(&self, situation: &Situation) -> Shape {
        let length_m = situation.timed_length_m(self.duration_s);
        let ramp_m = self.ramp_share * length_m;
        let half_m = 0.5 * length_m;
        let peak_per_m = situation.shift_m / (half_m * (half_m - ramp_m));
        // Where the third derivative steps, and by how many times a ramp's.
        let steps = [
            (0.0, 1.0),
            (ramp_m, -1.0),
            (half_m - ramp_m, -1.0),
            (half_m + ramp_m, 1.0),
            (length_m - ramp_m, 1.0),
        ];
        Shape::tabulate(|share| {
            let x_m = share * length_m;
            let mut y = Boundary::default();
            for (at_m, sign) in steps {
                let past_m = (x_m - at_m).max(0.0);
                let second = sign * peak_per_m / ramp_m * past_m;
                y.second += second;
                y.first += second * past_m / 2.0;
                y.value += second * past_m * past_m / 6.0;
            }
            (x_m, y)
        })
    }
}

impl Method for Trapezoidal {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        Some(self.path(situation))
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "trapezoidal",
        "Baseline: lateral acceleration as two opposite trapezoids",
        Trapezoidal::specs(),
        Trapezoidal::read,
    )
}
