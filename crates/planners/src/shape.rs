//! The form in which every method hands over its lane change.

use lanebench_core::Point;
use lanebench_core::curve::{Bezier, Boundary, Polynomial};

const KNOT_COUNT: usize = 25;
/// The peak second derivative of the rest-to-rest quintic over a unit square: 10/√3.
pub(crate) const QUINTIC_PEAK: f64 = 5.773_502_691_896_258;
/// The size of the same quintic's third derivative at its middle.
pub(crate) const QUINTIC_TURN: f64 = 30.0;

/// A lane change y(x) from the origin, with x along the road and y towards the new lane.
/// It is a table, so that following a curve costs the same whatever the curve is.
#[derive(Clone, Debug)]
pub struct Shape {
    knots: [(f64, Boundary); KNOT_COUNT],
}

impl Shape {
    /// From x, and y with its derivatives by x, as functions of a parameter from 0 to 1.
    pub(crate) fn tabulate(at: impl Fn(f64) -> (f64, Boundary)) -> Self {
        Self { knots: std::array::from_fn(|index| at(index as f64 / (KNOT_COUNT - 1) as f64)) }
    }

    /// The curve must advance along x throughout.
    pub fn of_bezier<const N: usize>(curve: &Bezier<N>) -> Self {
        Self::tabulate(|t| {
            let [point, first, second] = curve.derivatives(t);
            let per_x = 1.0 / first.x_m.max(1e-6);
            let bend = first.cross(second) * per_x * per_x * per_x;
            (point.x_m, Boundary { value: point.y_m, first: first.y_m * per_x, second: bend })
        })
    }

    /// The quintic polynomial that is level and straight at both ends.
    pub fn quintic(length_m: f64, shift_m: f64) -> Self {
        let curve = Polynomial::quintic(Boundary::default(), Boundary::at_rest(shift_m), length_m);
        Self::tabulate(|share| (share * length_m, curve.at(share * length_m)))
    }

    pub fn length_m(&self) -> f64 {
        self.knots[KNOT_COUNT - 1].0
    }

    pub fn shift_m(&self) -> f64 {
        self.knots[KNOT_COUNT - 1].1.value
    }

    /// The largest curvature at a knot.
    pub fn peak_curvature_per_m(&self) -> f64 {
        let square = |y: &Boundary| y.second * y.second / (1.0 + y.first * y.first).powi(3);
        self.knots.iter().map(|(_, y)| square(y)).fold(0.0, f64::max).sqrt()
    }

    /// y and its derivatives by x: cubic between knots, level beyond the end.
    #[inline]
    pub fn at(&self, x_m: f64) -> Boundary {
        if x_m >= self.length_m() {
            return Boundary::at_rest(self.shift_m());
        }
        let next = self.knots.partition_point(|knot| knot.0 <= x_m).clamp(1, KNOT_COUNT - 1);
        let ((from_m, from), (to_m, to)) = (self.knots[next - 1], self.knots[next]);
        let (into_m, per_run) = ((x_m - from_m).max(0.0), 1.0 / (to_m - from_m));
        let share = into_m * per_run;
        let chord = (to.value - from.value) * per_run;
        let square = 3.0 * chord - 2.0 * from.first - to.first;
        let cube = from.first + to.first - 2.0 * chord;
        Boundary {
            value: from.value + into_m * (from.first + share * (square + share * cube)),
            first: from.first + share * (2.0 * square + 3.0 * share * cube),
            second: from.second + (to.second - from.second) * share,
        }
    }
}

/// The largest |curvature| among evenly spaced values of the parameter, ends included.
pub fn peak_curvature_per_m<const N: usize>(curve: &Bezier<N>, samples: usize) -> f64 {
    let step = 1.0 / (samples - 1) as f64;
    (0..samples).map(|index| curve.curvature_per_m(index as f64 * step).abs()).fold(0.0, f64::max)
}

/// The x at which a curve that rises throughout reaches `y_m`; its length if it never does.
pub(crate) fn x_reaching_m<const N: usize>(curve: &Bezier<N>, y_m: f64) -> f64 {
    let end = curve.0[N - 1];
    if y_m >= end.y_m {
        return end.x_m;
    }
    // From the point of inflection, Newton's method closes in from one side.
    let mut t = 0.5;
    for _ in 0..3 {
        let [point, direction, _] = curve.derivatives(t);
        t = (t + (y_m - point.y_m) / direction.y_m).clamp(0.01, 0.99);
    }
    curve.point(t).x_m
}

/// Whether a curve has moved over far enough by the time it reaches the corner.
pub(crate) fn clears<const N: usize>(curve: &Bezier<N>, corner: Option<Point>) -> bool {
    corner.is_none_or(|corner| {
        curve.0[N - 1].x_m <= corner.x_m || x_reaching_m(curve, corner.y_m) <= corner.x_m
    })
}
