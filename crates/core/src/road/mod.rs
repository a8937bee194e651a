//! The road and its frame: s along the reference line, d to its left.

mod lane;
mod reference_line;

use serde::{Deserialize, Serialize};

pub use lane::{FAR_M, Lane, Profile};
pub use reference_line::{FramePoint, ReferenceLine, Segment};

use crate::geometry::{Point, Pose};

/// Mapped lanes rarely share an edge exactly; a gap narrower than this is paint, not a verge.
const TOUCHING_M: f64 = 0.5;

/// One carriageway. Every lane runs towards growing s.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Road {
    /// At least one; lane 0 is the rightmost.
    pub lanes: Vec<Lane>,
    /// The tyres' peak friction coefficient.
    pub friction: f64,
    /// The speed limit, if there is one.
    pub speed_limit_mps: Option<f64>,
    /// Where the map ends, and the episode with it; 1e9 on a road that goes on.
    pub end_m: f64,
    #[doc(hidden)]
    pub line: ReferenceLine,
    /// Mapped surface that is no lane to drive in but not off the road either: tapers,
    /// shoulders and oncoming lanes. It may overlap the lanes.
    #[doc(hidden)]
    #[serde(default)]
    pub pavement: Vec<Lane>,
}

impl Road {
    #[doc(hidden)]
    pub const DRY_FRICTION: f64 = 0.9;

    /// A dry road without end or speed limit.
    #[doc(hidden)]
    pub fn new(line: ReferenceLine, lanes: Vec<Lane>) -> Self {
        let (friction, pavement) = (Self::DRY_FRICTION, Vec::new());
        Self { lanes, friction, speed_limit_mps: None, end_m: FAR_M, line, pavement }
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

    /// The lane that holds a place, or else the nearest one.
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
        self.pavement.iter().map(|strip| strip.outside_by_m(s_m, d_m)).fold(outside_m, f64::min)
    }

    /// [`Self::lane_at`], and how far the place lies outside that lane.
    #[doc(hidden)]
    #[inline]
    pub fn nearest_lane(&self, s_m: f64, d_m: f64) -> (usize, f64) {
        let mut nearest = (0, f64::MAX);
        for (index, lane) in self.lanes.iter().enumerate() {
            let outside_m = lane.outside_by_m(s_m, d_m);
            if outside_m == 0.0 {
                return (index, 0.0);
            }
            if outside_m < nearest.1 {
                nearest = (index, outside_m);
            }
        }
        nearest
    }

    /// Whether two lanes lie side by side at `s_m`, so that a vehicle can cross between them.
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
