//! The road and its frame: s along the reference line, d to its left.

mod conditions;
mod lane;
mod layout;
mod markings;
mod reference_line;

use serde::{Deserialize, Serialize};

pub use conditions::Change;
pub use lane::{FAR_M, Lane, Profile};
pub use layout::{Layout, WidthChange};
pub use reference_line::{FramePoint, ReferenceLine, Segment};

use crate::geometry::{Point, Pose};

/// Mapped lanes rarely share an edge exactly; lanes nearer than this count as side by side.
const TOUCHING_M: f64 = 0.5;

/// One road. The ego drives towards growing s, and left and right are as it sees them.
///
/// Lanes are numbered from 0 through `lanes`, and then on through `oncoming_lanes`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Road {
    /// The lanes that run towards growing s. There is at least one, and lane 0 is the rightmost.
    pub lanes: Vec<Lane>,
    /// The lanes that run towards falling s, from the nearest outwards. The ego may pass in them.
    #[serde(default)]
    pub oncoming_lanes: Vec<Lane>,
    /// The tyres' peak friction coefficient. In an observation, it is that at the ego.
    pub friction: f64,
    /// Where the friction changes, in order of s; see [`Self::friction_at`].
    #[serde(default)]
    pub frictions: Vec<Change<f64>>,
    /// The speed limit, if there is one. In an observation, it is that at the ego.
    pub speed_limit_mps: Option<f64>,
    /// Where the speed limit changes, in order of s; see [`Self::speed_limit_at_mps`].
    #[serde(default)]
    pub speed_limits: Vec<Change<Option<f64>>>,
    /// Where the map ends, and the episode with it; 1e9 on a road that goes on.
    pub end_m: f64,
    #[doc(hidden)]
    pub line: ReferenceLine,
    /// Mapped surface that is no lane to drive in but not off the road either: tapers,
    /// shoulders and side roads. It may overlap the lanes.
    #[doc(hidden)]
    #[serde(default)]
    pub pavement: Vec<Lane>,
    /// What the lanes were made from, unless they are mapped or all alike.
    #[serde(default)]
    layout: Option<Box<Layout>>,
}

impl Road {
    #[doc(hidden)]
    pub const DRY_FRICTION: f64 = 0.9;

    /// A dry road without end or speed limit.
    #[doc(hidden)]
    pub fn new(line: ReferenceLine, lanes: Vec<Lane>) -> Self {
        Self {
            lanes,
            oncoming_lanes: Vec::new(),
            friction: Self::DRY_FRICTION,
            frictions: Vec::new(),
            speed_limit_mps: None,
            speed_limits: Vec::new(),
            end_m: FAR_M,
            line,
            pavement: Vec::new(),
            layout: None,
        }
    }

    /// Equal lanes, with `line` down the middle of lane 0.
    #[doc(hidden)]
    pub fn uniform(line: ReferenceLine, lane_count: usize, lane_width_m: f64) -> Self {
        let edge = |index: usize| Profile::Constant((index as f64 - 0.5) * lane_width_m);
        Self::new(line, (0..lane_count).map(|i| Lane::between(edge(i), edge(i + 1))).collect())
    }

    /// The reference line's curvature, positive in a left bend.
    #[inline]
    pub fn curvature_per_m(&self, s_m: f64) -> f64 {
        self.line.curvature_per_m(s_m)
    }

    /// A place of the road frame in the world, with the road's heading there.
    #[inline]
    pub fn to_world(&self, s_m: f64, d_m: f64) -> Pose {
        let station = self.line.at(s_m);
        let position = station.position + station.tangent.left() * d_m;
        Pose { position, heading_rad: station.heading_rad }
    }

    /// A place of the world in the road frame.
    pub fn to_frame(&self, point: Point) -> FramePoint {
        self.line.project(point)
    }

    /// The number of lanes in both directions.
    #[inline]
    pub fn lane_count(&self) -> usize {
        self.lanes.len() + self.oncoming_lanes.len()
    }

    /// The lane of either direction that has this number.
    ///
    /// # Panics
    /// If `lane` is not below [`Self::lane_count`].
    #[inline]
    pub fn lane(&self, lane: usize) -> &Lane {
        self.lanes.get(lane).unwrap_or_else(|| &self.oncoming_lanes[lane - self.lanes.len()])
    }

    #[doc(hidden)]
    pub fn lane_mut(&mut self, lane: usize) -> &mut Lane {
        match lane.checked_sub(self.lanes.len()) {
            Some(index) => &mut self.oncoming_lanes[index],
            None => &mut self.lanes[lane],
        }
    }

    /// The lanes of both directions, by number.
    #[inline]
    pub fn all_lanes(&self) -> impl Iterator<Item = &Lane> + Clone {
        self.lanes.iter().chain(&self.oncoming_lanes)
    }

    /// Whether this number is an oncoming lane's.
    #[inline]
    pub fn is_oncoming(&self, lane: usize) -> bool {
        (self.lanes.len()..self.lane_count()).contains(&lane)
    }

    /// The lane of either direction that holds a place, or else the nearest one.
    #[inline]
    pub fn any_lane_at(&self, s_m: f64, d_m: f64) -> usize {
        let oncoming = self.oncoming_lanes.iter().map(|lane| lane.outside_by_m(s_m, d_m));
        let nearer = |a: (usize, f64), b: (usize, f64)| if b.1 < a.1 { b } else { a };
        (self.lanes.len()..).zip(oncoming).fold(self.nearest_lane(s_m, d_m), nearer).0
    }

    /// How much of the width between these offsets lies in oncoming lanes.
    #[doc(hidden)]
    #[inline]
    pub fn oncoming_overlap_m(&self, s_m: f64, right_m: f64, left_m: f64) -> f64 {
        let present = self.oncoming_lanes.iter().filter(|lane| lane.exists_at(s_m));
        present.map(|lane| lane.edges_m(s_m)).fold(0.0, |sum_m, edges_m| {
            sum_m + (edges_m.1.min(left_m) - edges_m.0.max(right_m)).max(0.0)
        })
    }

    /// The one of `lanes` that holds a place, or else the nearest one.
    #[inline]
    pub fn lane_at(&self, s_m: f64, d_m: f64) -> usize {
        self.nearest_lane(s_m, d_m).0
    }

    /// How far a place lies outside every lane and other paved surface; zero on the road.
    #[inline]
    pub fn off_road_by_m(&self, s_m: f64, d_m: f64) -> f64 {
        let outside_m = self.nearest_lane(s_m, d_m).1;
        if outside_m == 0.0 {
            return 0.0;
        }
        let strips = self.oncoming_lanes.iter().chain(&self.pavement);
        strips.map(|strip| strip.outside_by_m(s_m, d_m)).fold(outside_m, f64::min)
    }

    /// [`Self::lane_at`], and how far the place lies outside that lane.
    #[doc(hidden)]
    #[inline(always)]
    pub fn nearest_lane(&self, s_m: f64, d_m: f64) -> (usize, f64) {
        for (index, lane) in self.lanes.iter().enumerate() {
            if d_m <= lane.left.at(s_m) && d_m >= lane.right.at(s_m) && lane.exists_at(s_m) {
                return (index, 0.0);
            }
        }
        self.nearest_lane_from_outside(s_m, d_m)
    }

    fn nearest_lane_from_outside(&self, s_m: f64, d_m: f64) -> (usize, f64) {
        let mut nearest = (0, f64::MAX);
        for (index, lane) in self.lanes.iter().enumerate() {
            let outside_m = lane.outside_by_m(s_m, d_m);
            if outside_m < nearest.1 {
                nearest = (index, outside_m);
            }
        }
        nearest
    }

    /// Whether two of `lanes` lie side by side at `s_m`, so that a vehicle can cross between them.
    /// [`Self::may_cross`] also minds solid lines.
    #[inline]
    pub fn can_cross(&self, from_lane: usize, to_lane: usize, s_m: f64) -> bool {
        let pair = (self.lanes.get(from_lane.min(to_lane)), self.lanes.get(from_lane.max(to_lane)));
        let (Some(right), Some(left)) = pair else { return false };
        from_lane.abs_diff(to_lane) == 1
            && right.exists_at(s_m)
            && left.exists_at(s_m)
            && left.right.at(s_m) - right.left.at(s_m) < TOUCHING_M
    }
}
