//! Where the ego may drive: the edges of the carriageway, and the ends of its lanes.

use lanebench_core::{FAR_M, Observation, Profile, Road, greater};

use super::penalty::positive;
use crate::behaviour::traffic::lane_ends;

#[derive(Debug, Default)]
pub(crate) struct RoadEdges {
    surveyed: bool,
    /// The right and left edges of a road whose lanes keep their places and never begin.
    steady_m: Option<(f64, f64)>,
    lane_ends: Vec<(usize, f64)>,
}

impl RoadEdges {
    /// Reads the road, once an episode.
    pub(super) fn read(&mut self, observation: &Observation<'_>) {
        if std::mem::replace(&mut self.surveyed, true) {
            return;
        }
        let (road, s_m) = (observation.road, observation.ego.s_m);
        self.lane_ends = lane_ends(observation);
        let is_steady = road.lanes.iter().enumerate().all(|(index, lane)| {
            matches!((&lane.right, &lane.left), (Profile::Constant(_), Profile::Constant(_)))
                && lane.start_m <= -FAR_M
                && (index == 0 || road.can_cross(index - 1, index, s_m))
        });
        self.steady_m = is_steady.then(|| edges_m(road, 0, s_m));
    }

    /// Each lane that ends before the map does, with where it becomes too narrow to drive in.
    pub(super) fn lane_ends(&self) -> &[(usize, f64)] {
        &self.lane_ends
    }

    /// Whether every lane keeps its offset along the whole road.
    #[inline]
    pub fn is_steady(&self) -> bool {
        self.steady_m.is_some()
    }

    /// How far a body that reaches `half_width_m` either side of `d_m` sticks out of the road.
    /// `lane` is the one that it is likeliest to be in.
    #[inline]
    pub fn overhang_m(
        &self,
        road: &Road,
        lane: usize,
        s_m: f64,
        d_m: f64,
        half_width_m: f64,
    ) -> f64 {
        let beyond_m = |(right_m, left_m): (f64, f64)| {
            positive(greater(right_m - d_m, d_m - left_m) + half_width_m)
        };
        if let Some(edges_m) = self.steady_m {
            return beyond_m(edges_m);
        }
        let likeliest = &road.lanes[lane];
        let s_m = s_m.min(road.end_m - MAP_EDGE_M);
        if likeliest.exists_at(s_m) && beyond_m(likeliest.edges_m(s_m)) == 0.0 {
            return 0.0;
        }
        beyond_m(edges_m(road, road.lane_at(s_m, d_m), s_m))
    }
}

/// Mapped lanes stop raggedly at the edge of the map, so the road is taken to go on from here.
const MAP_EDGE_M: f64 = 10.0;

/// The outer edges of the lanes that can be reached from `lane` at `s_m`.
fn edges_m(road: &Road, lane: usize, s_m: f64) -> (f64, f64) {
    let (mut rightmost, mut leftmost) = (lane, lane);
    while rightmost > 0 && road.can_cross(rightmost, rightmost - 1, s_m) {
        rightmost -= 1;
    }
    while road.can_cross(leftmost, leftmost + 1, s_m) {
        leftmost += 1;
    }
    (road.lanes[rightmost].right.at(s_m), road.lanes[leftmost].left.at(s_m))
}
