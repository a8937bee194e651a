//! The road that a family arranges.

use lanebench_core::{Change, Interval, Layout, ReferenceLine, Road, Segment};

use super::Stage;
use super::conditions::Conditions;

const SHARPEST_CURVATURE_PER_M: f64 = 0.01;
/// With this the road never comes near itself.
const LONGEST_ARC_RAD: f64 = 0.8;

/// At first, equal lanes in one direction that stay the same all along.
#[derive(Default)]
pub(crate) struct RoadPlan {
    pub layout: Layout,
    /// How far the road runs straight before its bends.
    pub straight_m: f64,
    pub frictions: Vec<Change<f64>>,
    pub speed_limits: Vec<Change<Option<f64>>>,
    /// Two lanes, and where the line between them is solid.
    pub solid_line: Option<(usize, usize, Interval)>,
    ego_lane_end_m: Option<f64>,
}

impl RoadPlan {
    pub(super) fn new(conditions: Conditions) -> Self {
        let layout = Layout::uniform(conditions.lanes as usize, conditions.lane_width_m);
        Self { layout, ..Self::default() }
    }
}

/// Those that move the ego must be called before any vehicle is added.
impl Stage {
    /// Moves the ego to the road's edge, with the side lane on one hand and the kerb on the other.
    pub fn keep_to_kerb(&mut self) {
        let last = self.lanes().end - 1;
        (self.ego_lane, self.side_lane) = if self.side() > 0.0 { (0, 1) } else { (last, last - 1) };
    }

    /// Moves the ego to the road's edge, in a lane that ends at `end_m`.
    pub fn end_ego_lane(&mut self, end_m: f64) {
        self.keep_to_kerb();
        self.road.ego_lane_end_m = Some(end_m);
    }

    /// Turns one lane into an oncoming one, which becomes the side lane, and moves the ego beside it.
    pub fn make_two_way(&mut self) {
        let (on_right, layout) = (self.side() < 0.0, &mut self.road.layout);
        layout.oncoming_widths_m.extend(layout.widths_m.pop());
        layout.oncoming_on_right = on_right;
        self.side_lane = layout.widths_m.len();
        self.ego_lane = if on_right { 0 } else { self.side_lane - 1 };
    }

    pub fn widen_ego_lane(&mut self, by_m: f64) {
        self.road.layout.widths_m[self.ego_lane] += by_m;
    }

    /// The offset from the ego's lane of a place `inside_m` from its edge away from the side lane.
    pub fn kerb_offset_m(&self, inside_m: f64) -> f64 {
        self.side() * (inside_m - 0.5 * self.road.layout.widths_m[self.ego_lane])
    }

    /// The ego's other neighbour than the side lane.
    pub fn far_lane(&self) -> Option<usize> {
        let lane = self.ego_lane.checked_add_signed(-self.side() as isize)?;
        self.lanes().contains(&lane).then_some(lane)
    }

    pub(super) fn curvature_per_m(&self) -> f64 {
        let speed_mps = self.top_speed_mps();
        let curvature_per_m = self.conditions.bend * self.grip_mps2() / (speed_mps * speed_mps);
        curvature_per_m.clamp(-SHARPEST_CURVATURE_PER_M, SHARPEST_CURVATURE_PER_M)
    }

    pub(super) fn build_road(&self) -> Road {
        let mut road = Road::laid_out(self.line(), self.road.layout.clone());
        road.friction = self.conditions.friction;
        road.frictions.clone_from(&self.road.frictions);
        road.speed_limit_mps = Some((1.15 * self.top_speed_mps() + 1.0).ceil());
        road.speed_limits.clone_from(&self.road.speed_limits);
        if let Some(end_m) = self.road.ego_lane_end_m {
            road.lanes[self.ego_lane].end_m = end_m;
        }
        if let Some((lane, other, along_m)) = self.road.solid_line {
            road.paint_solid(lane, other, along_m);
        }
        road
    }

    /// An S-bend: two opposite arcs, with clothoids before, between and after.
    fn line(&self) -> ReferenceLine {
        let (curvature, speed_mps) = (self.curvature_per_m(), self.top_speed_mps());
        let easing_m = (2.0 * speed_mps).max(20.0);
        let arc_m = (7.0 * speed_mps).min(LONGEST_ARC_RAD / curvature.abs());
        let segments = [
            (easing_m, 0.0, curvature),
            (arc_m, curvature, curvature),
            (2.0 * easing_m, curvature, -curvature),
            (arc_m, -curvature, -curvature),
            (easing_m, -curvature, 0.0),
        ];
        let straight = (self.road.straight_m > 0.0).then_some((self.road.straight_m, 0.0, 0.0));
        let segment = |(length_m, start_curvature_per_m, end_curvature_per_m)| Segment {
            length_m,
            start_curvature_per_m,
            end_curvature_per_m,
        };
        let segments: Vec<_> = straight.into_iter().chain(segments).map(segment).collect();
        ReferenceLine::from_segments(&segments)
    }
}
