//! Oriented rectangles: exact overlap and distance.

use super::{Point, Pose};
use crate::{greater, lesser};

/// The rectangle that a vehicle covers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footprint {
    pub centre: Point,
    /// The unit vector towards the front.
    pub forward: Point,
    pub half_length_m: f64,
    pub half_width_m: f64,
}

impl Footprint {
    #[inline]
    pub fn new(pose: Pose, length_m: f64, width_m: f64) -> Self {
        Self {
            centre: pose.position,
            forward: Point::unit(pose.heading_rad),
            half_length_m: 0.5 * length_m,
            half_width_m: 0.5 * width_m,
        }
    }

    /// Anticlockwise from the front left.
    #[inline]
    pub fn corners(&self) -> [Point; 4] {
        let along = self.forward * self.half_length_m;
        let across = self.forward.left() * self.half_width_m;
        let (front, rear) = (self.centre + along, self.centre - along);
        [front + across, rear + across, rear - across, front - across]
    }

    /// The radius of the smallest circle around it.
    #[inline]
    pub fn radius_m(&self) -> f64 {
        Point::new(self.half_length_m, self.half_width_m).length()
    }

    /// A world point in this footprint's frame: x forward, y to the left.
    #[inline]
    pub fn to_body(&self, point: Point) -> Point {
        (point - self.centre).resolved(self.forward)
    }

    /// Zero for a point inside.
    #[inline]
    pub fn distance_to_point_m(&self, point: Point) -> f64 {
        self.distance_squared_m2(point).sqrt()
    }

    #[inline]
    fn distance_squared_m2(&self, point: Point) -> f64 {
        let local = self.to_body(point);
        let along = (local.x_m.abs() - self.half_length_m).max(0.0);
        let across = (local.y_m.abs() - self.half_width_m).max(0.0);
        along * along + across * across
    }

    /// A quick test that says yes only if the two are more than `distance_m` apart.
    #[inline]
    pub fn is_surely_beyond(&self, other: &Self, distance_m: f64) -> bool {
        let reach_m = |of: &Self| of.half_length_m + of.half_width_m;
        let (offset, least_m) =
            (other.centre - self.centre, distance_m + reach_m(self) + reach_m(other));
        offset.dot(offset) > least_m * least_m
    }

    /// How far `other` lies beyond this footprint's ends (x) and sides (y); negative where not.
    #[inline]
    pub fn clearance_along_axes(&self, other: &Self) -> Point {
        let offset = self.to_body(other.centre);
        let turn = other.forward.resolved(self.forward);
        let (cos, sin) = (turn.x_m.abs(), turn.y_m.abs());
        let along = self.half_length_m + other.half_length_m * cos + other.half_width_m * sin;
        let across = self.half_width_m + other.half_length_m * sin + other.half_width_m * cos;
        Point::new(offset.x_m.abs() - along, offset.y_m.abs() - across)
    }

    /// The widest gap along the four edge normals: at most zero exactly when the two overlap,
    /// and never more than their distance.
    #[inline]
    pub fn separation_m(&self, other: &Self) -> f64 {
        let (own, theirs) = (self.clearance_along_axes(other), other.clearance_along_axes(self));
        greater(greater(own.x_m, own.y_m), greater(theirs.x_m, theirs.y_m))
    }

    /// Touching counts.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.separation_m(other) <= 0.0
    }

    /// The shortest distance between the two; zero when they overlap.
    pub fn distance_m(&self, other: &Self) -> f64 {
        if self.overlaps(other) {
            return 0.0;
        }
        let nearest_corner = |from: &Self, to: &Self| {
            from.corners().iter().map(|&c| to.distance_squared_m2(c)).fold(f64::MAX, lesser)
        };
        lesser(nearest_corner(self, other), nearest_corner(other, self)).sqrt()
    }
}
