//! `bezier-optimal`: Li, Luo and Wu 2019 (doi:10.1109/ACCESS.2019.2938179). Two control points of a
//! symmetric quintic are optimised between a performance boundary and the car ahead.

use argmin::core::{CostFunction, Error, Executor, State};
use argmin::solver::neldermead::NelderMead;
use lanebench_core::curve::Bezier;
use lanebench_core::{GRAVITY_MPS2, Interval, PlannerDef, Point};

use crate::behaviour::{self, Method};
use crate::shape::{Shape, clears, x_reaching_m};
use crate::situation::Situation;
use crate::thinking::Workings;

lanebench_core::parameters! {
    pub struct BezierOptimal {
        /// ω1, on the starting curvature. That is zero for every such quintic, so it changes nothing.
        start_curvature_weight = 1.0, "", 0.05..=20.0, log, on_request;
        /// ω2, on the peak curvature; more gives a longer, gentler change.
        peak_curvature_weight = 1.0, "", 0.05..=20.0, log;
        /// ω3, on the slope at the midpoint; more gives a flatter middle and sharper ends.
        swing_weight = 1.0, "", 0.05..=20.0, log;
        /// ω4, on the duration; more gives a shorter change.
        duration_weight = 1.0, "", 0.05..=20.0, log;
        /// The maximum lateral acceleration, which sets the performance boundary.
        max_lateral_accel_mps2 = 0.2 * GRAVITY_MPS2, "m/s²", 0.8..=6.0, log;
        /// The safe distance S as a time; the midpoint lies within it.
        safe_distance_s = 3.0, "s", 2.0..=4.0;
    }
}

/// The share by which a curve may break a constraint.
const TOLERANCE: f64 = 0.002;

/// How the four terms of eq. 10 are made comparable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    /// In SI units, as printed. Duration then outweighs the rest.
    Literal,
    /// Each divided by its value on the performance boundary. The planner uses this.
    Scaled,
}

/// The curve with free coordinates `x1_m` and `x2_m`; it is twice `x2_m` long.
pub fn curve(x1_m: f64, x2_m: f64, shift_m: f64) -> Bezier<6> {
    Bezier([
        Point::new(0.0, 0.0),
        Point::new(x1_m, 0.0),
        Point::new(x2_m, 0.0),
        Point::new(x2_m, shift_m),
        Point::new(2.0 * x2_m - x1_m, shift_m),
        Point::new(2.0 * x2_m, shift_m),
    ])
}

/// The tangent of the swing angle: the slope at the midpoint.
pub fn mid_slope<const N: usize>(curve: &Bezier<N>) -> f64 {
    let direction = curve.derivatives(0.5)[1];
    direction.y_m / direction.x_m
}

/// The peak over the first half, which mirrors the second, with each hump refined by a parabola.
/// A short first handle puts a narrow hump near t = 0.18·x1/x2, so the samples crowd towards zero.
fn peak_curvature_per_m(curve: &Bezier<6>) -> f64 {
    const SAMPLES: usize = 17;
    let at: [f64; SAMPLES] = std::array::from_fn(|index| {
        curve.curvature_per_m(0.5 * (index as f64 / (SAMPLES - 1) as f64).powi(3))
    });
    at.windows(3)
        .map(|near| (near[1], near[1] - near[0], near[1] - near[2]))
        .filter(|(_, rise, fall)| *rise >= 0.0 && *fall >= 0.0)
        .map(|(top, rise, fall)| top + (rise - fall).powi(2) / (8.0 * (rise + fall)).max(1e-30))
        .fold(0.0, f64::max)
}

impl BezierOptimal {
    /// R1, the radius of the performance boundary's two arcs (eq. 4).
    fn radius_m(&self, situation: &Situation) -> f64 {
        let accel_mps2 = self.max_lateral_accel_mps2.min(situation.lateral_limit_mps2());
        (situation.speed_mps * situation.speed_mps / accel_mps2).max(situation.shift_m)
    }

    /// The bounds Lxl and Lxr on x2 (eqs. 4 to 7). They cross when no curve fits.
    fn boundaries_m(&self, situation: &Situation) -> Interval {
        let radius_m = self.radius_m(situation);
        let left_m = (radius_m.powi(2) - (radius_m - 0.5 * situation.shift_m).powi(2)).sqrt();
        let circle_m = Point::new(situation.ego_length_m, situation.ego_width_m).length() / 2.0;
        let beside_m = 0.5 * (situation.lane_width_m - situation.ego_width_m);
        let contact_m = (circle_m * circle_m - beside_m * beside_m).max(0.0).sqrt();
        let leader_m = situation.corner.map_or(f64::MAX, |corner| corner.x_m);
        let safe_m = (self.safe_distance_s * situation.speed_mps).min(leader_m);
        Interval::new(left_m, safe_m - contact_m)
    }

    /// Eq. 10 for one of this method's curves.
    pub fn cost(&self, situation: &Situation, curve: &Bezier<6>, objective: Objective) -> f64 {
        Problem::new(self, situation, objective).cost_of(curve, peak_curvature_per_m(curve))
    }

    /// The best curve under eq. 11 that also gets past the car ahead, if there is one.
    pub fn solve(&self, situation: &Situation, objective: Objective) -> Option<Bezier<6>> {
        const MAX_ITERATIONS: u64 = 60;
        let problem = Problem::new(self, situation, objective);
        if problem.bounds_m.min >= problem.bounds_m.max {
            return None;
        }
        let simplex = vec![vec![0.17, 0.45], vec![0.22, 0.45], vec![0.17, 0.6]];
        let solver = NelderMead::new(simplex).with_sd_tolerance(2e-4).ok()?;
        let run = Executor::new(problem, solver).configure(|state| state.max_iters(MAX_ITERATIONS));
        let result = run.run().ok()?;
        let curve = problem.curve(result.state.get_best_param()?);
        let feasible = problem.violation(&curve, peak_curvature_per_m(&curve)) < TOLERANCE;
        (feasible && clears(&curve, situation.corner)).then_some(curve)
    }
}

#[derive(Clone, Copy)]
struct Problem<'a> {
    method: &'a BezierOptimal,
    situation: &'a Situation,
    bounds_m: Interval,
    radius_m: f64,
    objective: Objective,
}

impl<'a> Problem<'a> {
    fn new(method: &'a BezierOptimal, situation: &'a Situation, objective: Objective) -> Self {
        let (bounds_m, radius_m) = (method.boundaries_m(situation), method.radius_m(situation));
        Self { method, situation, bounds_m, radius_m, objective }
    }

    /// The curve for x1/x2 and for x2's place between its bounds.
    fn curve(&self, shares: &[f64]) -> Bezier<6> {
        let Interval { min, max } = self.bounds_m;
        let x2_m = min + shares[1].clamp(0.0, 1.0) * (max - min);
        curve(shares[0].clamp(0.02, 0.98) * x2_m, x2_m, self.situation.shift_m)
    }

    fn cost_of(&self, curve: &Bezier<6>, peak_per_m: f64) -> f64 {
        let Situation { speed_mps, shift_m, .. } = *self.situation;
        let (curvature_per_m, slope, duration_s) = match self.objective {
            Objective::Literal => (1.0, 1.0, 1.0),
            Objective::Scaled => (
                1.0 / self.radius_m,
                self.bounds_m.min / (self.radius_m - 0.5 * shift_m),
                2.0 * self.bounds_m.min / speed_mps,
            ),
        };
        self.method.start_curvature_weight * curve.curvature_per_m(0.0).abs() / curvature_per_m
            + self.method.peak_curvature_weight * peak_per_m / curvature_per_m
            + self.method.swing_weight * mid_slope(curve) / slope
            + self.method.duration_weight * curve.0[5].x_m / speed_mps / duration_s
    }

    /// By what share the curve is too sharp or too steep (eq. 11), or too late for the car ahead.
    fn violation(&self, curve: &Bezier<6>, peak_per_m: f64) -> f64 {
        // A penalty's optimum may lie just on the wrong side of it.
        const SLACK: f64 = 1.005;
        let late = self
            .situation
            .corner
            .map_or(0.0, |corner| SLACK * x_reaching_m(curve, corner.y_m) / corner.x_m - 1.0);
        (SLACK * peak_per_m * self.radius_m - 1.0).max(0.0)
            + (mid_slope(curve) - 1.0).max(0.0)
            + late.max(0.0)
    }
}

impl CostFunction for Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, shares: &Vec<f64>) -> Result<f64, Error> {
        const PENALTY: f64 = 10.0;
        let curve = self.curve(shares);
        let peak_per_m = peak_curvature_per_m(&curve);
        let outside: f64 = shares.iter().map(|share| (share - share.clamp(0.0, 1.0)).abs()).sum();
        // As a logarithm, the cost has the same tolerance and penalty whatever the weights' size.
        let cost = self.cost_of(&curve, peak_per_m).ln();
        Ok(cost + PENALTY * self.violation(&curve, peak_per_m) + outside)
    }
}

impl Method for BezierOptimal {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        self.solve(situation, Objective::Scaled).as_ref().map(Shape::of_bezier)
    }

    fn show(&self, situation: &Situation, workings: &mut Workings) {
        // The optimum, and curves of its proportions from one bound on the length to the other.
        let problem = Problem::new(self, situation, Objective::Scaled);
        let best = self.solve(situation, Objective::Scaled);
        let handle_share = best.map_or(0.17, |best| best.0[1].x_m / best.0[2].x_m);
        for place in [0.0, 0.25, 0.5, 0.75, 1.0] {
            let curve = problem.curve(&[handle_share, place]);
            let peak_per_m = peak_curvature_per_m(&curve);
            let fits = best.is_some() && problem.violation(&curve, peak_per_m) < TOLERANCE;
            let cost = if fits { problem.cost_of(&curve, peak_per_m) } else { f64::INFINITY };
            workings.curve(&curve, cost);
        }
        if let Some(best) = best {
            let cost = self.cost(situation, &best, Objective::Scaled);
            workings.curve(&best, cost);
            workings.thinking.value("cost", cost);
        }
    }

    fn lateral_bound_mps2(&self) -> Option<f64> {
        Some(self.max_lateral_accel_mps2)
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "bezier-optimal",
        "Li, Luo and Wu 2019: a quintic Bézier optimised for curvature, swing and duration",
        BezierOptimal::specs(),
        BezierOptimal::read,
    )
}
