//! What a replay draws on the road: solid lines, arrows, signs and patches of other friction.

use lanebench_core::{FAR_M, Lane, Road, Scenario};
use lanebench_sim::Frame;
use serde::{Deserialize, Serialize};

use super::road::stations;
use super::series::Line;

/// A line that is solid from one side only is drawn this far to that side of the broken one.
const ONE_SIDED_M: f64 = 0.3;
const ARROW_SPACING_M: f64 = 40.0;
const MOST_ARROWS: usize = 100;
/// From the road's edge to a sign.
const SIGN_DISTANCE_M: f64 = 2.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Markings {
    solid_lines: Vec<Line>,
    /// They show which way the oncoming lanes run.
    arrows: Vec<Line>,
    /// Where the friction is not the road's first.
    patches: Vec<Line>,
    /// Each one's place, as a line of one point, and its text.
    signs: Vec<(Line, String)>,
}

impl Markings {
    pub fn new(road: &Road, shown_m: (f64, f64)) -> Self {
        let is_shown = |s_m: f64| (shown_m.0..shown_m.1).contains(&s_m);
        let sign =
            |s_m: f64, d_m: f64, text| (Line::through([road.to_world(s_m, d_m).position]), text);
        let limits =
            road.speed_limits.iter().filter(|change| is_shown(change.start_m)).map(|change| {
                let d_m = span_m(road, change.start_m).0 - SIGN_DISTANCE_M;
                sign(change.start_m, d_m, limit_text(change.value))
            });
        let frictions =
            road.frictions.iter().filter(|change| is_shown(change.start_m)).map(|change| {
                let d_m = span_m(road, change.start_m).1 + SIGN_DISTANCE_M;
                sign(change.start_m, d_m, friction_text(change.value))
            });
        Self {
            solid_lines: road
                .all_lanes()
                .flat_map(|lane| solid_lines(road, lane, shown_m))
                .collect(),
            arrows: road
                .oncoming_lanes
                .iter()
                .flat_map(|lane| arrows(road, lane, shown_m))
                .collect(),
            patches: patches(road, shown_m),
            signs: limits.chain(frictions).collect(),
        }
    }
}

/// What is in force at the ego from each time on; nothing if that never changes.
pub(super) fn notices(scenario: &Scenario, frames: &[Frame]) -> Vec<(f64, String)> {
    let road = &scenario.road;
    let in_force = |frame: &Frame| {
        let s_m = frame.ego.s_m;
        let lane = scenario.target_lane_at(frame.time_s);
        (road.speed_limit_at_mps(s_m), road.friction_at(s_m), lane)
    };
    let notice = |spell: &[Frame]| {
        let (limit_mps, friction, lane) = in_force(&spell[0]);
        let parts = [
            (!road.speed_limits.is_empty()).then(|| limit_text(limit_mps)),
            (!road.frictions.is_empty()).then(|| friction_text(friction)),
            lane.filter(|_| !scenario.lane_commands.is_empty())
                .map(|lane| format!("target lane {lane}")),
        ];
        (spell[0].time_s, parts.into_iter().flatten().collect::<Vec<_>>().join(" · "))
    };
    let spells = frames.chunk_by(|a, b| in_force(a) == in_force(b));
    spells.map(notice).skip_while(|(_, text)| text.is_empty()).collect()
}

fn limit_text(limit_mps: Option<f64>) -> String {
    limit_mps
        .map_or("no limit".to_owned(), |mps| format!("limit {mps:.1} m/s ({:.0} km/h)", 3.6 * mps))
}

fn friction_text(friction: f64) -> String {
    format!("friction {friction:.2}")
}

/// The offsets of the rightmost and the leftmost edge of the lanes at `s_m`.
fn span_m(road: &Road, s_m: f64) -> (f64, f64) {
    let edges_m = road.all_lanes().filter(|lane| lane.exists_at(s_m)).map(|lane| lane.edges_m(s_m));
    edges_m.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

fn solid_lines(road: &Road, lane: &Lane, shown_m: (f64, f64)) -> Vec<Line> {
    let mut lines = Vec::new();
    for (stretches_m, edge, inwards) in
        [(&lane.solid_right, &lane.right, 1.0), (&lane.solid_left, &lane.left, -1.0)]
    {
        let point = |s_m: f64| {
            let (d_m, inside_m) = (edge.at(s_m), inwards * ONE_SIDED_M);
            let is_two_sided = road.crosses_solid_line(s_m, d_m - inside_m, d_m + inside_m);
            road.to_world(s_m, if is_two_sided { d_m } else { d_m + inside_m }).position
        };
        for stretch_m in stretches_m {
            let from_m = stretch_m.min.max(lane.start_m).max(shown_m.0);
            let along = stations(from_m, stretch_m.max.min(lane.end_m).min(shown_m.1));
            lines.extend((!along.is_empty()).then(|| Line::through(along.into_iter().map(point))));
        }
    }
    lines
}

fn arrows(road: &Road, lane: &Lane, shown_m: (f64, f64)) -> Vec<Line> {
    const SHAPE_M: [(f64, f64); 5] = [(4.0, 0.0), (0.0, 0.0), (1.2, 0.5), (0.0, 0.0), (1.2, -0.5)];
    let arrow = |s_m: f64| {
        let d_m = lane.centre_m(s_m);
        Line::through(
            SHAPE_M
                .map(|(along_m, across_m)| road.to_world(s_m + along_m, d_m + across_m).position),
        )
    };
    let places_m = (0..MOST_ARROWS).map(|index| shown_m.0 + index as f64 * ARROW_SPACING_M);
    places_m.filter(|&s_m| s_m + 4.0 < shown_m.1 && lane.exists_at(s_m)).map(arrow).collect()
}

fn patches(road: &Road, shown_m: (f64, f64)) -> Vec<Line> {
    let ends_m = road.frictions.iter().skip(1).map(|next| next.start_m).chain([FAR_M]);
    let differing =
        road.frictions.iter().zip(ends_m).filter(|(change, _)| change.value != road.friction);
    let outlines = differing.filter_map(|(change, end_m)| {
        let along = stations(change.start_m.max(shown_m.0), end_m.min(shown_m.1));
        let out = along.iter().map(|&s_m| road.to_world(s_m, span_m(road, s_m).0).position);
        let back = along.iter().rev().map(|&s_m| road.to_world(s_m, span_m(road, s_m).1).position);
        (!along.is_empty()).then(|| Line::through(out.chain(back)))
    });
    outlines.collect()
}
