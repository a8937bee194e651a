//! Lanes as strips of the road frame.

use std::hint::cold_path;

use serde::{Deserialize, Serialize};

use crate::{Interval, greater};

/// Stands for "without end". It is finite so that it survives arithmetic and JSON.
pub const FAR_M: f64 = 1e9;

/// A lateral offset as a function of s.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Profile {
    Constant(f64),
    /// Linear between samples, and level beyond the first and the last.
    Sampled {
        start_m: f64,
        spacing_m: f64,
        offsets_m: Vec<f64>,
    },
}

impl Profile {
    #[inline]
    pub fn at(&self, s_m: f64) -> f64 {
        match self {
            Self::Constant(offset_m) => *offset_m,
            Self::Sampled { start_m, spacing_m, offsets_m } => {
                cold_path();
                let place = ((s_m - start_m) / spacing_m).max(0.0);
                let index = place as u32;
                match offsets_m.get(index as usize..) {
                    Some([from, to, ..]) => from + (to - from) * (place - f64::from(index)),
                    _ => offsets_m.last().copied().unwrap_or(0.0),
                }
            }
        }
    }

    /// Its mean slope over a car's length, which hides the corners between samples.
    #[inline]
    pub fn slope(&self, s_m: f64) -> f64 {
        match self {
            Self::Constant(_) => 0.0,
            Self::Sampled { .. } => (self.at(s_m + 2.0) - self.at(s_m - 2.0)) / 4.0,
        }
    }
}

/// One lane. Its edges are offsets from the road's reference line, and may vary along it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lane {
    /// The least s at which it exists; -1e9 if it was always there.
    pub start_m: f64,
    /// The greatest s at which it exists, so that the ego must have left it; 1e9 if it goes on.
    pub end_m: f64,
    /// The stretches of s in which a solid line forbids leaving it to the right.
    #[serde(default)]
    pub solid_right: Vec<Interval>,
    /// The stretches of s in which a solid line forbids leaving it to the left.
    #[serde(default)]
    pub solid_left: Vec<Interval>,
    #[doc(hidden)]
    pub right: Profile,
    #[doc(hidden)]
    pub left: Profile,
}

impl Lane {
    /// A lane without ends.
    #[doc(hidden)]
    pub fn between(right: Profile, left: Profile) -> Self {
        let (solid_right, solid_left) = (Vec::new(), Vec::new());
        Self { start_m: -FAR_M, end_m: FAR_M, solid_right, solid_left, right, left }
    }

    /// The offsets of its right and left edges.
    #[inline]
    pub fn edges_m(&self, s_m: f64) -> (f64, f64) {
        (self.right.at(s_m), self.left.at(s_m))
    }

    /// The offset of its centre line.
    #[inline]
    pub fn centre_m(&self, s_m: f64) -> f64 {
        let (right_m, left_m) = self.edges_m(s_m);
        0.5 * (right_m + left_m)
    }

    /// The slope dd/ds of its centre line.
    #[doc(hidden)]
    #[inline]
    pub fn centre_slope(&self, s_m: f64) -> f64 {
        0.5 * (self.right.slope(s_m) + self.left.slope(s_m))
    }

    /// Its width.
    #[inline]
    pub fn width_m(&self, s_m: f64) -> f64 {
        let (right_m, left_m) = self.edges_m(s_m);
        left_m - right_m
    }

    /// Whether it has begun and not yet ended.
    #[inline]
    pub fn exists_at(&self, s_m: f64) -> bool {
        self.start_m <= s_m && s_m <= self.end_m
    }

    /// How far a place lies outside it, sideways or beyond an end; zero inside.
    #[doc(hidden)]
    #[inline]
    pub fn outside_by_m(&self, s_m: f64, d_m: f64) -> f64 {
        let (right_m, left_m) = self.edges_m(s_m);
        let sideways_m = greater(right_m - d_m, d_m - left_m);
        greater(sideways_m, greater(self.start_m - s_m, s_m - self.end_m)).max(0.0)
    }
}
