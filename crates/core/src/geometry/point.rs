//! Points, poses and angles.

use std::f64::consts::{PI, TAU};
use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

/// A position or a displacement in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// The first coordinate.
    pub x_m: f64,
    /// The second coordinate, a quarter turn to the left of the first.
    pub y_m: f64,
}

impl Point {
    /// The point with these coordinates.
    #[inline]
    pub const fn new(x_m: f64, y_m: f64) -> Self {
        Self { x_m, y_m }
    }

    /// The unit vector at this angle from the x axis.
    #[doc(hidden)]
    #[inline]
    pub fn unit(angle_rad: f64) -> Self {
        let (sin, cos) = sin_cos_small(angle_rad);
        Self::new(cos, sin)
    }

    /// The dot product.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x_m * other.x_m + self.y_m * other.y_m
    }

    /// The cross product: positive when `other` points to the left of `self`.
    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self.x_m * other.y_m - self.y_m * other.x_m
    }

    /// The distance from the origin.
    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// This vector turned a quarter turn to the left.
    #[doc(hidden)]
    #[inline]
    pub fn left(self) -> Self {
        Self::new(-self.y_m, self.x_m)
    }

    /// This vector turned by the angle of the unit vector `direction`.
    #[doc(hidden)]
    #[inline]
    pub fn rotated(self, direction: Self) -> Self {
        direction * self.x_m + direction.left() * self.y_m
    }

    /// This vector's components along and to the left of the unit vector `direction`.
    #[doc(hidden)]
    #[inline]
    pub fn resolved(self, direction: Self) -> Self {
        Self::new(direction.dot(self), direction.cross(self))
    }
}

impl Add for Point {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x_m + other.x_m, self.y_m + other.y_m)
    }
}

impl Sub for Point {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x_m - other.x_m, self.y_m - other.y_m)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x_m * factor, self.y_m * factor)
    }
}

/// A position with a heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pose {
    /// Where it is.
    pub position: Point,
    /// Anticlockwise from the x axis.
    pub heading_rad: f64,
}

impl Pose {
    /// The pose with these coordinates and heading.
    #[inline]
    pub const fn new(x_m: f64, y_m: f64, heading_rad: f64) -> Self {
        Self { position: Point::new(x_m, y_m), heading_rad }
    }
}

/// The same direction as an angle in [-π, π].
#[inline]
pub fn wrap_angle(angle_rad: f64) -> f64 {
    if angle_rad.abs() <= PI { angle_rad } else { (angle_rad + PI).rem_euclid(TAU) - PI }
}

/// Sine and cosine to 1e-14, without a library call for small angles.
#[inline]
pub fn sin_cos_small(angle_rad: f64) -> (f64, f64) {
    if angle_rad.abs() > 0.15 {
        return angle_rad.sin_cos();
    }
    let square = angle_rad * angle_rad;
    if angle_rad.abs() < 0.002 {
        let cos = 1.0 - square * (0.5 - square * (1.0 / 24.0));
        return (angle_rad * (1.0 - square * (1.0 / 6.0)), cos);
    }
    let fourth = square * square;
    let sin = 1.0 - square * (1.0 / 6.0)
        + fourth * (1.0 / 120.0 - square * (1.0 / 5040.0) + fourth * (1.0 / 362_880.0));
    let cos = 1.0 - square * 0.5
        + fourth * (1.0 / 24.0 - square * (1.0 / 720.0) + fourth * (1.0 / 40_320.0));
    (angle_rad * sin, cos)
}

/// The tangent to 1e-14, without a library call for small angles.
#[inline]
pub fn tan_small(angle_rad: f64) -> f64 {
    let (sin, cos) = sin_cos_small(angle_rad);
    sin / cos
}

/// The arctangent to 1e-14, without a library call for small slopes.
#[inline]
pub fn atan_small(slope: f64) -> f64 {
    if slope.abs() > 0.1 {
        return slope.atan();
    }
    let square = slope * slope;
    let fourth = square * square;
    let later = 1.0 / 5.0 - square * (1.0 / 7.0) + fourth * (1.0 / 9.0 - square * (1.0 / 11.0));
    slope * (1.0 - square * (1.0 / 3.0) + fourth * later)
}
