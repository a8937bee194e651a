//! The edge that the ego is driving, fixed to the road from the moment that it is chosen.

use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_core::{Observation, Road};

use crate::behaviour::{centre_line_m, straightening_m};

/// How an edge crosses from one lane's centre to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Half a cosine.
    Sine,
    /// A straight diagonal.
    Diamond,
}

impl Shape {
    /// How far across it is, from 0 to 1, when it is `along` of the way along.
    #[inline]
    pub fn share(self, along: f64) -> f64 {
        match self {
            Self::Sine => quarter_sine(along).powi(2),
            Self::Diamond => along,
        }
    }

    /// The inverse of [`Self::share`].
    fn along(self, share: f64) -> f64 {
        match self {
            Self::Sine => (1.0 - 2.0 * share).acos() / PI,
            Self::Diamond => share,
        }
    }
}

/// sin(π/2 × `share`) for a share from 0 to 1, to rounding. It is Taylor's series, which costs a
/// fraction of a library call, and a plan needs some twenty.
#[inline]
fn quarter_sine(share: f64) -> f64 {
    const TERMS: [f64; 10] = {
        let (mut terms, mut index) = ([FRAC_PI_2; 10], 1);
        while index < terms.len() {
            let divisor = (2 * index * (2 * index + 1)) as f64;
            terms[index] = -terms[index - 1] * FRAC_PI_2 * FRAC_PI_2 / divisor;
            index += 1;
        }
        terms
    };
    let square = share * share;
    let pair = |index: usize| TERMS[2 * index] + TERMS[2 * index + 1] * square;
    share * (0..4).rev().fold(pair(4), |sum, index| pair(index) + sum * (square * square))
}

/// A way onto a lane's centre, and along it from there on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub shape: Shape,
    pub from_lane: usize,
    pub to_lane: usize,
    pub start_m: f64,
    pub length_m: f64,
    /// At the start, to the left of the centre of `to_lane`.
    pub offset_m: f64,
    /// The slope that the ego already had at the start. It fades along the edge.
    pub slope: f64,
    /// It fades within this, if the road's edge leaves no more room.
    pub longest_fade_m: f64,
}

impl Edge {
    /// From where the ego is, and the way that it is heading, to the centre of `lane`.
    pub fn settling(observation: &Observation<'_>, lane: usize, length_m: f64) -> Self {
        let (ego, its_lane) = (&observation.ego, &observation.road.lanes[lane]);
        let lane_slope =
            centre_line_m(its_lane, ego.s_m + 0.5) - centre_line_m(its_lane, ego.s_m - 0.5);
        let slope = ego.path_slope - lane_slope;
        Self {
            shape: Shape::Sine,
            from_lane: lane,
            to_lane: lane,
            start_m: ego.s_m,
            length_m,
            offset_m: ego.d_m - centre_line_m(its_lane, ego.s_m),
            slope,
            longest_fade_m: straightening_m(observation, slope, 4.0 / 27.0, 4.0),
        }
    }

    /// The edge that leaves this one at `start_m` for `to_lane`, with no step in the path.
    /// A half cosine keeps the heading too. A diagonal is straight, and so begins with a corner.
    pub fn branching(
        &self,
        road: &Road,
        shape: Shape,
        start_m: f64,
        to_lane: usize,
        length_m: f64,
    ) -> Self {
        let is_fading = start_m - self.start_m < self.longest_fade_m.min(self.length_m);
        Self {
            shape,
            from_lane: self.to_lane,
            to_lane,
            start_m,
            length_m,
            offset_m: self.d_m(road, start_m) - centre_line_m(&road.lanes[to_lane], start_m),
            slope: match shape {
                Shape::Sine => self.slope_at(road, start_m),
                Shape::Diamond => 0.0,
            },
            longest_fade_m: if is_fading { self.longest_fade_m } else { f64::MAX },
        }
    }

    /// What is left of the crossing at `s_m`, as an edge of its own.
    pub fn rest(&self, road: &Road, s_m: f64) -> Self {
        let rest = self.branching(road, self.shape, s_m, self.to_lane, self.end_m() - s_m);
        Self { from_lane: self.from_lane, ..rest }
    }

    /// The peak curvature of a half cosine as long and as wide.
    pub fn curvature_per_m(&self) -> f64 {
        0.5 * self.offset_m.abs() * (PI / self.length_m).powi(2)
    }

    /// Where it comes within `distance_m` of its lane's centre.
    pub fn nears_lane_at_m(&self, distance_m: f64) -> f64 {
        let share = (1.0 - distance_m / self.offset_m.abs()).max(0.0);
        self.start_m + self.length_m * self.shape.along(share)
    }

    #[inline]
    pub fn end_m(&self) -> f64 {
        self.start_m + self.length_m
    }

    /// Whether nothing that a tracker would notice is left of it at `s_m`.
    pub fn is_straight_from(&self, s_m: f64) -> bool {
        s_m >= self.end_m() || self.offset_m.abs() + self.slope.abs() * self.length_m < 0.01
    }

    #[inline]
    pub fn d_m(&self, road: &Road, s_m: f64) -> f64 {
        let centre_m = centre_line_m(&road.lanes[self.to_lane], s_m);
        if s_m >= self.end_m() {
            return centre_m;
        }
        let along = ((s_m - self.start_m) / self.length_m).max(0.0);
        let faded = ((s_m - self.start_m) / self.longest_fade_m).max(along).min(1.0);
        let drift_m = self.slope * (s_m - self.start_m) * (1.0 - faded).powi(2);
        centre_m + self.offset_m * (1.0 - self.shape.share(along)) + drift_m
    }

    /// The slope against the lane's centre.
    fn slope_at(&self, road: &Road, s_m: f64) -> f64 {
        const STEP_M: f64 = 0.01;
        let offset_m = |s_m| self.d_m(road, s_m) - centre_line_m(&road.lanes[self.to_lane], s_m);
        (offset_m(s_m + STEP_M) - offset_m(s_m)) / STEP_M
    }
}

#[cfg(test)]
mod tests {
    use lanebench_core::ReferenceLine;

    use super::*;

    #[test]
    fn a_sine_edge_is_half_a_cosine() {
        for along in (0..=1000).map(|step| f64::from(step) / 1e3) {
            let error = Shape::Sine.share(along) - (0.5 - 0.5 * (PI * along).cos());
            assert!(error.abs() < 2e-15, "off by {error} at {along}");
        }
    }

    #[test]
    fn the_rest_of_a_diagonal_is_the_same_line() {
        let road = Road::uniform(ReferenceLine::straight(), 2, 4.0);
        let whole = Edge {
            shape: Shape::Diamond,
            from_lane: 0,
            to_lane: 1,
            start_m: 0.0,
            length_m: 40.0,
            offset_m: -4.0,
            slope: 0.0,
            longest_fade_m: f64::MAX,
        };
        let rest = whole.rest(&road, 10.0);
        for s_m in [10.0, 20.0, 35.0] {
            assert!((rest.d_m(&road, s_m) - 0.1 * s_m).abs() < 1e-9, "at {s_m} m");
        }
    }
}
