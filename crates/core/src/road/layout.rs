//! Roads that are described by their lanes' widths, as scenario files and families describe them.

use serde::{Deserialize, Serialize};

use super::{Lane, Profile, ReferenceLine, Road};

/// Edges that move are sampled this far apart.
const EDGE_SPACING_M: f64 = 2.0;

/// A lane that widens or narrows along an S-curve, and then keeps its new width.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WidthChange {
    /// A lane of either direction.
    pub lane: usize,
    pub start_m: f64,
    /// Positive.
    pub length_m: f64,
    pub width_m: f64,
}

/// Lanes side by side, with the reference line down the middle of lane 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// The ego's lanes from right to left, before any change; at least one.
    pub widths_m: Vec<f64>,
    /// The oncoming lanes, from the nearest outwards.
    pub oncoming_widths_m: Vec<f64>,
    /// Whether traffic keeps left.
    pub oncoming_on_right: bool,
    /// Each lane's are in order along the road, and do not overlap.
    pub width_changes: Vec<WidthChange>,
}

impl Layout {
    /// Equal lanes in one direction.
    pub fn uniform(lane_count: usize, lane_width_m: f64) -> Self {
        Self { widths_m: vec![lane_width_m; lane_count], ..Self::default() }
    }

    fn is_uniform(&self) -> bool {
        *self == Self::uniform(self.widths_m.len(), self.widths_m[0])
    }

    /// The right and left edges of every lane at `s_m`, by lane number.
    fn edges_m(&self, s_m: f64) -> Vec<(f64, f64)> {
        let mut widths_m = [&self.widths_m[..], &self.oncoming_widths_m].concat();
        for change in &self.width_changes {
            let share = ((s_m - change.start_m) / change.length_m).clamp(0.0, 1.0);
            let width_m = &mut widths_m[change.lane];
            *width_m += (change.width_m - *width_m) * share * share * (3.0 - 2.0 * share);
        }
        let (mut right_m, mut left_m) = (-0.5 * widths_m[0], -0.5 * widths_m[0]);
        let stack = |(lane, width_m): (usize, f64)| {
            if self.oncoming_on_right && lane >= self.widths_m.len() {
                let inner_m = right_m;
                right_m -= width_m;
                (right_m, inner_m)
            } else {
                let inner_m = left_m;
                left_m += width_m;
                (inner_m, left_m)
            }
        };
        widths_m.into_iter().enumerate().map(stack).collect()
    }

    fn lanes(&self) -> Vec<Lane> {
        let changes = || self.width_changes.iter();
        let start_m = changes().map(|change| change.start_m).reduce(f64::min).unwrap_or(0.0);
        let end_m =
            changes().map(|change| change.start_m + change.length_m).fold(start_m, f64::max);
        let samples: Vec<_> = (0..=((end_m - start_m) / EDGE_SPACING_M).ceil() as usize)
            .map(|index| self.edges_m(start_m + index as f64 * EDGE_SPACING_M))
            .collect();
        let profile = |lane: usize, side: fn((f64, f64)) -> f64| {
            let offsets_m: Vec<f64> = samples.iter().map(|edges| side(edges[lane])).collect();
            if offsets_m.iter().all(|&offset_m| offset_m == offsets_m[0]) {
                return Profile::Constant(offsets_m[0]);
            }
            Profile::Sampled { start_m, spacing_m: EDGE_SPACING_M, offsets_m }
        };
        (0..samples[0].len())
            .map(|lane| {
                Lane::between(profile(lane, |edges| edges.0), profile(lane, |edges| edges.1))
            })
            .collect()
    }
}

impl Road {
    /// A dry road without end or speed limit.
    #[doc(hidden)]
    pub fn laid_out(line: ReferenceLine, mut layout: Layout) -> Self {
        layout.oncoming_on_right &= !layout.oncoming_widths_m.is_empty();
        if layout.is_uniform() {
            return Self::uniform(line, layout.widths_m.len(), layout.widths_m[0]);
        }
        let mut lanes = layout.lanes();
        let oncoming_lanes = lanes.split_off(layout.widths_m.len());
        Self { oncoming_lanes, layout: Some(Box::new(layout)), ..Self::new(line, lanes) }
    }

    /// What [`Self::laid_out`] or [`Self::uniform`] made it of.
    #[doc(hidden)]
    pub fn layout(&self) -> Layout {
        let uniform = || Layout::uniform(self.lanes.len(), self.lanes[0].width_m(0.0));
        self.layout.as_deref().cloned().unwrap_or_else(uniform)
    }
}
