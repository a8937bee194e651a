//! Minimum and maximum for hot loops.
//!
//! `f64::min` and `f64::max` look for NaN on both sides, which takes x86-64 six instructions.
//! These take one, and give their second argument if either is NaN.

#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
