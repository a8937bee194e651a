//! What planners share in showing their thinking.

use std::ops::RangeInclusive;

use lanebench_core::curve::Bezier;
use lanebench_core::{Lane, Point, Road, Thinking};

use crate::behaviour::centre_line_m;
use crate::shape::Shape;
use crate::situation::Situation;

const POINTS_IN_CURVE: u32 = 12;

/// From the right edge of the ego's lanes to their left edge.
pub(crate) fn road_span_m(road: &Road, s_m: f64) -> RangeInclusive<f64> {
    let edges_m = road.lanes.iter().map(|lane| lane.edges_m(s_m));
    let (right_m, left_m) =
        edges_m.fold((f64::MAX, f64::MIN), |span, lane| (span.0.min(lane.0), span.1.max(lane.1)));
    right_m..=left_m
}

/// A lane change that a method was asked to shape, and where its frame lies on the road.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub situation: Situation,
    pub time_s: f64,
    pub start_m: f64,
    pub lane: usize,
    /// 1 towards the left, -1 towards the right.
    pub side: f64,
}

/// Lets a method show its work in its own frame: x along the road, and y towards the new lane.
pub(crate) struct Workings<'a> {
    pub thinking: &'a mut Thinking,
    question: &'a Question,
    lane: &'a Lane,
}

impl<'a> Workings<'a> {
    pub fn new(thinking: &'a mut Thinking, question: &'a Question, road: &'a Road) -> Self {
        Self { thinking, question, lane: &road.lanes[question.lane] }
    }

    /// An infinite cost marks it as rejected.
    pub fn curve<const N: usize>(&mut self, curve: &Bezier<N>, cost: f64) {
        self.path(|share| curve.point(share), cost);
    }

    pub fn shape(&mut self, shape: &Shape) {
        let length_m = shape.length_m();
        self.path(|share| Point::new(share * length_m, shape.at(share * length_m).value), 0.0);
    }

    fn path(&mut self, at: impl Fn(f64) -> Point, cost: f64) {
        let (Question { situation, start_m, side, .. }, lane) = (*self.question, self.lane);
        let points = (0..POINTS_IN_CURVE).map(|index| {
            let Point { x_m, y_m } = at(f64::from(index) / f64::from(POINTS_IN_CURVE - 1));
            (start_m + x_m, centre_line_m(lane, start_m + x_m) + side * (y_m - situation.shift_m))
        });
        self.thinking.candidate(points, cost);
    }

    /// Over the two lanes of the change.
    pub fn field(&mut self, name: &str, length_m: f64, value_at: impl Fn(Point) -> f64) {
        let Question { situation, start_m, side, .. } = *self.question;
        let (centre_m, width_m) = (centre_line_m(self.lane, start_m), situation.lane_width_m);
        let line_m = centre_m - 0.5 * side * width_m;
        let (along_m, across_m) =
            (start_m..=start_m + length_m, line_m - width_m..=line_m + width_m);
        self.thinking.field(name, along_m, across_m, |s_m, offsets_m| {
            let y_m = |d_m: f64| situation.shift_m + side * (d_m - centre_m);
            offsets_m.map(|d_m| value_at(Point::new(s_m - start_m, y_m(d_m))))
        });
    }
}
