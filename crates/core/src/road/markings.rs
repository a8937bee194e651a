//! Solid lines, and the lanes that they separate.

use super::{Lane, Road, TOUCHING_M};
use crate::Interval;

impl Lane {
    /// Whether a solid line forbids leaving it to the right at `s_m`.
    #[inline]
    pub fn is_solid_right(&self, s_m: f64) -> bool {
        self.solid_right.iter().any(|stretch| stretch.contains(s_m))
    }

    /// Whether a solid line forbids leaving it to the left at `s_m`.
    #[inline]
    pub fn is_solid_left(&self, s_m: f64) -> bool {
        self.solid_left.iter().any(|stretch| stretch.contains(s_m))
    }

    /// The offsets of its right and left edges, where they are solid lines.
    #[inline]
    fn solid_edges_m(&self, s_m: f64) -> [Option<f64>; 2] {
        [
            (self.is_solid_right(s_m) && self.exists_at(s_m)).then(|| self.right.at(s_m)),
            (self.is_solid_left(s_m) && self.exists_at(s_m)).then(|| self.left.at(s_m)),
        ]
    }
}

impl Road {
    /// Whether two lanes of either direction exist at `s_m` and share an edge there.
    #[doc(hidden)]
    pub fn are_side_by_side(&self, first: usize, second: usize, s_m: f64) -> bool {
        if first.max(second) >= self.lane_count() || first == second {
            return false;
        }
        let (first, second) = (self.lane(first), self.lane(second));
        let (one_m, other_m) = (first.edges_m(s_m), second.edges_m(s_m));
        let gap_m = (other_m.0 - one_m.1).max(one_m.0 - other_m.1);
        first.exists_at(s_m) && second.exists_at(s_m) && gap_m < TOUCHING_M
    }

    /// Whether two lanes of either direction lie side by side at `s_m`, with no solid line that
    /// forbids going from the first to the second.
    pub fn may_cross(&self, from_lane: usize, to_lane: usize, s_m: f64) -> bool {
        self.are_side_by_side(from_lane, to_lane, s_m) && {
            let from = self.lane(from_lane);
            let is_leftwards = self.lane(to_lane).centre_m(s_m) > from.centre_m(s_m);
            !if is_leftwards { from.is_solid_left(s_m) } else { from.is_solid_right(s_m) }
        }
    }

    /// Whether a point that moves sideways at `s_m` leaves a lane over a solid line.
    #[inline]
    pub fn crosses_solid_line(&self, s_m: f64, from_d_m: f64, to_d_m: f64) -> bool {
        self.all_lanes().any(|lane| {
            let [right_m, left_m] = lane.solid_edges_m(s_m);
            right_m.is_some_and(|edge_m| from_d_m >= edge_m && edge_m > to_d_m)
                || left_m.is_some_and(|edge_m| from_d_m <= edge_m && edge_m < to_d_m)
        })
    }

    /// How far a body between these offsets reaches over a solid line of the lane that holds its
    /// centre; zero if it does not.
    #[doc(hidden)]
    #[inline]
    pub fn solid_line_overlap_m(&self, s_m: f64, right_m: f64, left_m: f64) -> f64 {
        let lane = self.lane(self.any_lane_at(s_m, 0.5 * (right_m + left_m)));
        let [right_edge_m, left_edge_m] = lane.solid_edges_m(s_m);
        let over_right_m = right_edge_m.map_or(0.0, |edge_m| edge_m - right_m);
        over_right_m.max(left_edge_m.map_or(0.0, |edge_m| left_m - edge_m)).max(0.0)
    }

    /// Forbids going from a lane to its neighbour along a stretch, but not the way back.
    #[doc(hidden)]
    pub fn forbid_crossing(&mut self, from_lane: usize, to_lane: usize, stretch_m: Interval) {
        let centre_m = |lane: usize| self.lane(lane).centre_m(stretch_m.middle());
        let is_leftwards = centre_m(to_lane) > centre_m(from_lane);
        let lane = self.lane_mut(from_lane);
        if is_leftwards { &mut lane.solid_left } else { &mut lane.solid_right }.push(stretch_m);
    }

    /// Makes the line between two neighbouring lanes solid from both sides along a stretch.
    #[doc(hidden)]
    pub fn paint_solid(&mut self, lane: usize, neighbour: usize, stretch_m: Interval) {
        self.forbid_crossing(lane, neighbour, stretch_m);
        self.forbid_crossing(neighbour, lane, stretch_m);
    }
}
