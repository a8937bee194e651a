//! Plane Bézier curves.

use crate::Point;

/// A Bézier curve with `N` control points, so of degree `N - 1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bezier<const N: usize>(pub [Point; N]);

impl<const N: usize> Bezier<N> {
    /// The position and its first two derivatives at `t` in [0, 1], by de Casteljau's scheme.
    #[inline]
    pub fn derivatives(&self, t: f64) -> [Point; 3] {
        const { assert!(N >= 3) };
        let between = |from: Point, to: Point| from + (to - from) * t;
        let mut points = self.0;
        for count in (3..N).rev() {
            for index in 0..count {
                points[index] = between(points[index], points[index + 1]);
            }
        }
        let degree = (N - 1) as f64;
        let second = (points[2] - points[1] * 2.0 + points[0]) * (degree * (degree - 1.0));
        let (from, to) = (between(points[0], points[1]), between(points[1], points[2]));
        [between(from, to), (to - from) * degree, second]
    }

    #[inline]
    pub fn point(&self, t: f64) -> Point {
        self.derivatives(t)[0]
    }

    /// Positive in a left turn; zero where the curve has no direction.
    #[inline]
    pub fn curvature_per_m(&self, t: f64) -> f64 {
        let [_, first, second] = self.derivatives(t);
        let speed = first.length();
        if speed < 1e-12 { 0.0 } else { first.cross(second) / (speed * speed * speed) }
    }
}
