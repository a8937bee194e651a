//! `bezier-comfort`: Bae, Kim, Moon and Kim, "Lane Change Maneuver based on Bezier Curve providing
//! Comfort Experience for Autonomous Vehicle Users". A quintic is lengthened step by step until its
//! lateral acceleration is within the passenger's bound.

use lanebench_core::curve::Bezier;
use lanebench_core::{PlannerDef, Point};

use crate::behaviour::{self, Method};
use crate::shape::{Shape, peak_curvature_per_m};
use crate::situation::Situation;
use crate::thinking::Workings;

lanebench_core::parameters! {
    pub struct BezierComfort {
        /// The passenger's bound on lateral acceleration; less is gentler and needs more room.
        lateral_accel_mps2 = 1.0, "m/s²", 0.2..=4.0, log;
        /// The first length tried, and the step from each to the next.
        length_step_m = 5.0, "m", 1.0..=20.0, log;
        /// The number of points at which a curve's curvature is checked.
        samples = 100.0, "", 10.0..=400.0, integer, on_request;
    }
}

/// The first curve within the bound.
#[derive(Clone, Copy, Debug)]
pub struct Solution {
    pub curve: Bezier<6>,
    /// Its place in the paper's series of ever longer curves, counted from one.
    pub iterations: u32,
}

/// The quintic with evenly spaced control points.
pub fn curve(length_m: f64, shift_m: f64) -> Bezier<6> {
    Bezier(std::array::from_fn(|index| {
        Point::new(length_m * index as f64 / 5.0, if index < 3 { 0.0 } else { shift_m })
    }))
}

impl BezierComfort {
    /// The curve of one iteration, and the peak lateral acceleration on it (eq. 9).
    pub fn trial(&self, situation: &Situation, iteration: u32) -> (Bezier<6>, f64) {
        let curve = curve(f64::from(iteration) * self.length_step_m, situation.shift_m);
        let peak_per_m = peak_curvature_per_m(&curve, self.samples as usize);
        (curve, situation.speed_mps * situation.speed_mps * peak_per_m)
    }

    /// Curvature falls with length, so this finds the paper's answer by searching down from a
    /// length that is sure to pass, instead of up from the first.
    pub fn solve(&self, situation: &Situation) -> Solution {
        let bound_mps2 = self.lateral_accel_mps2.min(situation.lateral_limit_mps2());
        let sure = (situation.quintic_length_m(bound_mps2) / self.length_step_m).ceil();
        let mut iterations = (sure as u32).max(1);
        while iterations > 1 && self.trial(situation, iterations - 1).1 <= bound_mps2 {
            iterations -= 1;
        }
        let length_m = f64::from(iterations) * self.length_step_m;
        Solution { curve: curve(length_m, situation.shift_m), iterations }
    }
}

impl Method for BezierComfort {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        Some(Shape::of_bezier(&self.solve(situation).curve))
    }

    fn show(&self, situation: &Situation, workings: &mut Workings) {
        const MOST_SHOWN: usize = 100;
        let Solution { curve, iterations } = self.solve(situation);
        for too_sharp in (1..iterations).rev().take(MOST_SHOWN) {
            workings.curve(&self.trial(situation, too_sharp).0, f64::INFINITY);
        }
        workings.curve(&curve, 0.0);
        workings.thinking.value("peak_lateral_accel_mps2", self.trial(situation, iterations).1);
    }

    fn lateral_bound_mps2(&self) -> Option<f64> {
        Some(self.lateral_accel_mps2)
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "bezier-comfort",
        "Bae et al.: the shortest quintic Bézier within a bound on lateral acceleration",
        BezierComfort::specs(),
        BezierComfort::read,
    )
}
