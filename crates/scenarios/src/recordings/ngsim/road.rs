//! NGSIM comes without a map, so the road is worked out from where vehicles drove in each lane.
//! It is straight, as `Local_Y` already follows the road's bends.

use lanebench_core::{FAR_M, Lane, Profile, ReferenceLine, Road};

use super::rows::Row;
use crate::recordings::{median, quantile};

/// Twelve feet, unless the data say otherwise.
pub const LANE_WIDTH_M: f64 = 12.0 * super::FOOT_M;
const LANE_WIDTHS_M: (f64, f64) = (3.0, 4.6);
/// The share of a lane's rows that may lie beyond each of its lines.
const STRAY_SHARE: f64 = 0.002;
/// Paved beyond the outer lines; wide vehicles do drive there.
const SHOULDER_M: f64 = 1.0;
const RAMP_SPACING_M: f64 = 10.0;
/// A ramp reaches this far beyond the first and the last vehicle seen on it.
const RAMP_MARGIN_M: f64 = 20.0;

/// `rows` are in order of vehicle and time, and there is at least one.
pub fn build(site: &str, rows: &[Row]) -> Road {
    // Higher numbers are ramps, and on US-101 the lane between its two ramps.
    let last_through = if site == "us-101" { 5 } else { 6 };
    let numbers = || rows.iter().map(|row| row.lane);
    let first = numbers().min().unwrap_or(1).min(last_through);
    let last = numbers().max().unwrap_or(1).min(last_through);
    let reach_m = |lane: u8, share: f64| {
        let places_m = rows.iter().filter(|row| row.lane == lane).map(|row| row.across_m.into());
        quantile(places_m, share)
    };
    // Each line lies where the lane numbers change, or as near to a usual width as they allow.
    let mut lines_m = vec![f64::from(first - 1) * LANE_WIDTH_M];
    if let Some(middle_m) =
        reach_m(first, 0.5).filter(|m| !(0.0..LANE_WIDTH_M).contains(&(m - lines_m[0])))
    {
        lines_m[0] = middle_m - 0.5 * LANE_WIDTH_M;
    }
    for lane in first..=last {
        let left_m = lines_m[lines_m.len() - 1];
        let next_m = (lane < last).then(|| reach_m(lane + 1, STRAY_SHARE)).flatten();
        let own_m = next_m.and(reach_m(lane, 1.0 - STRAY_SHARE));
        let line_m = match own_m.zip(next_m) {
            Some((own_m, next_m)) if own_m > next_m => 0.5 * (own_m + next_m),
            Some((own_m, next_m)) => (left_m + LANE_WIDTH_M).clamp(own_m, next_m),
            None => left_m + LANE_WIDTH_M,
        };
        lines_m.push(line_m.clamp(left_m + LANE_WIDTHS_M.0, left_m + LANE_WIDTHS_M.1));
    }

    let strip = |right_m: f64, left_m: f64| {
        Lane::between(Profile::Constant(-right_m), Profile::Constant(-left_m))
    };
    let edge_m = lines_m[lines_m.len() - 1];
    let mut lanes: Vec<Lane> =
        lines_m.windows(2).rev().map(|pair| strip(pair[1], pair[0])).collect();
    let mut pavement = vec![strip(edge_m + SHOULDER_M, lines_m[0] - SHOULDER_M)];
    if let Some((ramp, paved)) = ramp(rows, last_through, edge_m) {
        lanes.insert(0, ramp);
        pavement.push(paved);
    }
    let mut road = Road::new(ReferenceLine::straight(), lanes);
    road.pavement = pavement;
    road
}

/// The ramps and the lane between them as one lane to the right of `edge_m`, and what is paved there.
fn ramp(rows: &[Row], last_through: u8, edge_m: f64) -> Option<(Lane, Lane)> {
    let end_ms = rows.iter().map(|row| row.time_ms).max()?;
    let is_outside = |row: &&Row| f64::from(row.across_m) > edge_m;
    let (mut places, mut leads_off) = (Vec::new(), false);
    for own in rows.chunk_by(|a, b| a.vehicle == b.vehicle) {
        if own.iter().any(|row| row.lane > last_through) {
            places.extend(
                own.iter()
                    .filter(is_outside)
                    .map(|row| (row.along_m, row.across_m, row.lane > last_through)),
            );
            let (first, last) = (own[0], own[own.len() - 1]);
            leads_off |=
                first.lane <= last_through && last.lane > last_through + 1 && last.time_ms < end_ms;
        }
    }
    places.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let start_m = f64::from(places.first()?.0) - RAMP_MARGIN_M;
    let end_m = f64::from(places.last()?.0) + RAMP_MARGIN_M;

    let (mut centres_m, mut outermost_m) = (Vec::new(), Vec::new());
    for station in 0..=((end_m - start_m) / RAMP_SPACING_M).ceil() as usize {
        let before = |apart: f64| {
            let s_m = start_m + (station as f64 + apart) * RAMP_SPACING_M;
            places.partition_point(|place| f64::from(place.0) < s_m)
        };
        let from = before(-1.0).min(places.len() - 1);
        let near = places[from..before(1.0).max(from + 1)].iter();
        let on_ramp_m = median(near.clone().filter(|place| place.2).map(|place| place.1.into()));
        let centre_m = on_ramp_m.unwrap_or(edge_m).max(edge_m + 0.5 * LANE_WIDTH_M);
        centres_m.push(centre_m);
        outermost_m.push(quantile(near.map(|place| place.1.into()), 0.99)?.max(centre_m));
    }
    let beside = |line_m: &[f64], right_by_m: f64| Profile::Sampled {
        start_m,
        spacing_m: RAMP_SPACING_M,
        offsets_m: line_m.iter().map(|across_m| -across_m - right_by_m).collect(),
    };
    let along = |mut lane: Lane| {
        (lane.start_m, lane.end_m) = (start_m, if leads_off { FAR_M } else { end_m });
        lane
    };
    Some((
        along(Lane::between(
            beside(&centres_m, 0.5 * LANE_WIDTH_M),
            beside(&centres_m, -0.5 * LANE_WIDTH_M),
        )),
        along(Lane::between(
            beside(&outermost_m, 0.5 * LANE_WIDTH_M + SHOULDER_M),
            Profile::Constant(-edge_m),
        )),
    ))
}
