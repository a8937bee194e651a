//! A smooth reference line along a surveyed one.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Interval, Point, Pose, ReferenceLine};

use crate::commonroad::polyline::Polyline;
use crate::commonroad::shape::span;

/// Between the stations of the line, and between the samples of lane edges.
pub const SPACING_M: f64 = 1.0;
/// An eighth of a circle within 20 m, a radius of 25 m, is a turn at a junction.
const TURN_RAD: f64 = std::f64::consts::FRAC_PI_4;
const TURN_STATIONS: usize = 20;
/// The line is the smoothest of these that strays no further than `MAX_STRAY_M` from the survey.
const SMOOTHING_M: [f64; 4] = [24.0, 12.0, 6.0, 3.0];
const MAX_STRAY_M: f64 = 0.4;

pub struct Fitted {
    /// s is zero abreast of the ego.
    pub line: ReferenceLine,
    /// Whether it stops short because the route turns sharply.
    pub ends_at_turn: bool,
}

/// Fits the stretch of `spine` from `behind_m` before the ego to `ahead_m` after it.
pub fn fit(spine: &Polyline, ego: Point, behind_m: f64, ahead_m: f64) -> Fitted {
    let ego_m = spine.nearest(ego).0;
    let from_m = (ego_m - behind_m).max(0.0);
    let count = (((ego_m + ahead_m).min(spine.length_m()) - from_m) / SPACING_M) as usize + 1;
    let points: Vec<Point> = (0..count).map(|i| spine.at(from_m + i as f64 * SPACING_M)).collect();
    let mut headings_rad = vec![spine.heading_rad(from_m)];
    for index in 1..count {
        let (last_rad, along_m) = (headings_rad[index - 1], from_m + index as f64 * SPACING_M);
        headings_rad.push(last_rad + wrap_angle(spine.heading_rad(along_m) - last_rad));
    }

    let ego_index = (((ego_m - from_m) / SPACING_M) as usize).min(count - 1);
    let turns = |from: usize, to: usize| (headings_rad[to] - headings_rad[from]).abs() > TURN_RAD;
    let turn_ahead =
        (ego_index..count).find(|&i| turns(i.saturating_sub(TURN_STATIONS).max(ego_index), i));
    let turn_behind = (0..ego_index).rfind(|&i| turns(i, (i + TURN_STATIONS).min(ego_index)));
    let first = turn_behind.map_or(0, |index| (index + TURN_STATIONS).min(ego_index));
    let last =
        turn_ahead.map_or(count - 1, |index| index.saturating_sub(TURN_STATIONS).max(ego_index));
    let (points, headings_rad) = (&points[first..=last], &headings_rad[first..=last]);

    let mut line = ReferenceLine::straight();
    for smoothing_m in SMOOTHING_M {
        line = along(points[0], &smooth(headings_rad, smoothing_m), ego);
        let stations = line.stations().iter().zip(points);
        let strays =
            stations.map(|(station, &point)| station.tangent.cross(point - station.position));
        if span(strays).is_some_and(|Interval { min, max }| max - min <= MAX_STRAY_M) {
            break;
        }
    }
    Fitted { line, ends_at_turn: turn_ahead.is_some() }
}

fn along(start: Point, headings_rad: &[f64], ego: Point) -> ReferenceLine {
    let curvature = |index: usize| {
        let (before, after) = (index.saturating_sub(1), (index + 1).min(headings_rad.len() - 1));
        (headings_rad[after] - headings_rad[before]) / ((after - before).max(1) as f64 * SPACING_M)
    };
    let curvatures: Vec<f64> = (0..headings_rad.len()).map(curvature).collect();
    let start = Pose { position: start, heading_rad: headings_rad[0] };
    let line = |start_m| ReferenceLine::from_curvatures(start, start_m, SPACING_M, &curvatures);
    line(-line(0.0).project(ego).s_m)
}

/// Local linear regression with Gaussian weights, which keeps a steady slope right up to the ends.
pub fn smooth(samples: &[f64], deviation_m: f64) -> Vec<f64> {
    let reach = (4.0 * deviation_m / SPACING_M) as usize;
    let weight = |apart: usize| (-0.5 * (apart as f64 * SPACING_M / deviation_m).powi(2)).exp();
    let weights: Vec<f64> = (0..=reach).map(weight).collect();
    let fitted = |centre: usize| {
        let [mut total, mut sum_x, mut sum_xx, mut sum_y, mut sum_xy] = [0.0; 5];
        let nearby = samples.iter().enumerate().take(centre + reach + 1);
        for (index, sample) in nearby.skip(centre.saturating_sub(reach)) {
            let (x, weight) = (index as f64 - centre as f64, weights[index.abs_diff(centre)]);
            total += weight;
            sum_x += weight * x;
            sum_xx += weight * x * x;
            sum_y += weight * sample;
            sum_xy += weight * x * sample;
        }
        (sum_y * sum_xx - sum_x * sum_xy) / (total * sum_xx - sum_x * sum_x)
    };
    if samples.len() < 2 { samples.to_vec() } else { (0..samples.len()).map(fitted).collect() }
}
