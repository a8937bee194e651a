//! The stretch of road that a replay shows, in the world frame.

use lanebench_core::{Goal, Lane, Road, Scenario};
use serde::{Deserialize, Serialize};

use super::markings::Markings;
use super::series::Line;

/// Vehicles that never come this near cannot come into view.
pub(super) const VIEW_M: f64 = 200.0;
const SPACING_M: f64 = 4.0;
const MOST_POINTS: f64 = 500.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RoadPicture {
    /// Each strip's right and left edge.
    lanes: Vec<[Line; 2]>,
    pavement: Vec<[Line; 2]>,
    /// Each one's edge that is nearer to `lanes`, and then its other.
    #[serde(default)]
    oncoming: Vec<[Line; 2]>,
    #[serde(default)]
    markings: Markings,
    /// The lane that the task asks for, by its place in `lanes`.
    target_lane: Option<usize>,
    /// Each later time at which it asks for another, and that lane.
    #[serde(default)]
    commands: Vec<(f64, usize)>,
    goals: Vec<Line>,
    /// The offsets of the rightmost and the leftmost edge, for the camera.
    span_m: (f64, f64),
}

impl RoadPicture {
    /// `driven_m` is the least and the greatest s that an ego reached.
    pub fn new(scenario: &Scenario, driven_m: (f64, f64)) -> Self {
        let road = &scenario.road;
        let shown_m = (driven_m.0 - VIEW_M / 2.0, (driven_m.1 + VIEW_M).min(road.end_m));
        let edges = |lane: &Lane| {
            let along = stations(lane.start_m.max(shown_m.0), lane.end_m.min(shown_m.1));
            [&lane.right, &lane.left].map(|edge| {
                Line::through(along.iter().map(|&s_m| road.to_world(s_m, edge.at(s_m)).position))
            })
        };
        let inner_first = |lane: &Lane| {
            let [right, left] = edges(lane);
            let s_m = driven_m.0.max(lane.start_m);
            if lane.centre_m(s_m) > road.lanes[0].centre_m(s_m) {
                [right, left]
            } else {
                [left, right]
            }
        };
        let offsets = road.all_lanes().map(|lane| lane.edges_m(driven_m.0));
        let span_m = offsets.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let goals =
            scenario.task.goals.iter().flat_map(|goal| outlines(goal, road, shown_m, span_m));
        Self {
            lanes: road.lanes.iter().map(edges).collect(),
            pavement: road.pavement.iter().map(edges).collect(),
            oncoming: road.oncoming_lanes.iter().map(inner_first).collect(),
            markings: Markings::new(road, shown_m),
            target_lane: scenario.task.target_lane,
            commands: scenario.lane_commands.iter().map(|each| (each.time_s, each.lane)).collect(),
            goals: goals.collect(),
            span_m,
        }
    }
}

/// Evenly spaced, ends included; none if the ends are the wrong way round.
pub(super) fn stations(from_m: f64, to_m: f64) -> Vec<f64> {
    if to_m <= from_m {
        return Vec::new();
    }
    let steps = ((to_m - from_m) / SPACING_M).ceil().min(MOST_POINTS);
    (0..=steps as usize).map(|step| from_m + (to_m - from_m) * step as f64 / steps).collect()
}

fn outlines(goal: &Goal, road: &Road, shown_m: (f64, f64), span_m: (f64, f64)) -> Vec<Line> {
    if let Some(area) = &goal.area {
        return area.0.iter().map(Line::around).collect();
    }
    if goal.s_m.is_none() && goal.d_m.is_none() {
        return Vec::new();
    }
    let (from_m, to_m) = goal.s_m.map_or(shown_m, |s| (s.min.max(shown_m.0), s.max.min(shown_m.1)));
    let (right_m, left_m) = goal.d_m.map_or(span_m, |d| (d.min, d.max));
    let along = stations(from_m, to_m);
    let out = along.iter().map(|&s_m| road.to_world(s_m, right_m).position);
    let back = along.iter().rev().map(|&s_m| road.to_world(s_m, left_m).position);
    vec![Line::through(out.chain(back))]
}
