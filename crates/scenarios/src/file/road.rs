//! The `[road]` table.

use lanebench_core::{FAR_M, ReferenceLine, Road, Segment};

use super::PLACES_M;
use crate::input::{InputError, Table, Value};

const MAX_LANES: usize = 8;
const MAX_BENDS_M: f64 = 200_000.0;
const SHARPEST_CURVATURE_PER_M: f64 = 0.1;

pub(super) fn read_road(value: &Value) -> Result<Road, InputError> {
    let table = value.table(&[
        "lanes",
        "lane_width",
        "friction",
        "speed_limit",
        "length",
        "segments",
        "partial_lanes",
    ])?;
    let lane_count = table.require("lanes")?.count(1..=MAX_LANES)?;
    let lane_width_m = table.number("lane_width", "m", 2.0..=10.0)?.unwrap_or(3.5);
    let line = read_line(table.list("segments"), lane_count as f64 * lane_width_m)?;
    let mut road = Road::uniform(line, lane_count, lane_width_m);
    road.friction = table.number("friction", "", 0.05..=1.5)?.unwrap_or(road.friction);
    road.speed_limit_mps = table.number("speed_limit", "m/s", 0.5..=100.0)?;
    road.end_m = table.number("length", "m", 1.0..=*PLACES_M.end())?.unwrap_or(FAR_M);
    for partial in table.list("partial_lanes") {
        read_partial_lane(partial, &mut road)?;
    }
    Ok(road)
}

/// The number of one of the road's lanes.
pub(super) fn read_lane(value: &Value, road: &Road) -> Result<usize, InputError> {
    let lane = value.integer(i64::MIN..=i64::MAX)?;
    let last = road.lanes.len() as i64 - 1;
    let nearest = lane.clamp(0, last);
    if lane != nearest {
        return Err(value.error(format!(
            "lane {lane} does not exist; did you mean {nearest}? \
             (lanes count from 0, the rightmost, to {last})"
        )));
    }
    Ok(lane as usize)
}

/// A lane that something can start in at `s_m`.
pub(super) fn read_lane_at(value: &Value, road: &Road, s_m: f64) -> Result<usize, InputError> {
    let lane = read_lane(value, road)?;
    if !road.lanes[lane].exists_at(s_m) {
        return Err(value.error(format!("lane {lane} does not exist at s = {s_m} m")));
    }
    Ok(lane)
}

fn read_partial_lane(value: &Value, road: &mut Road) -> Result<(), InputError> {
    let table = value.table(&["lane", "start", "end"])?;
    let index = read_lane(table.require("lane")?, road)?;
    let lane = &mut road.lanes[index];
    if (lane.start_m, lane.end_m) != (-FAR_M, FAR_M) {
        return Err(table.error(format!("lane {index} is given twice in `partial_lanes`")));
    }
    lane.start_m = table.number("start", "m", PLACES_M)?.unwrap_or(-FAR_M);
    lane.end_m = table.number("end", "m", PLACES_M)?.unwrap_or(FAR_M);
    if lane.end_m <= lane.start_m {
        return Err(table.error(format!("lane {index} must `end` after its `start`")));
    }
    Ok(())
}

fn read_line(values: &[Value], road_width_m: f64) -> Result<ReferenceLine, InputError> {
    let mut segments = Vec::new();
    let mut total_m = 0.0;
    for value in values {
        let table =
            value.table(&["length", "radius", "curvature", "end_radius", "end_curvature"])?;
        let length_m = table.require("length")?.number("m", 1.0..=MAX_BENDS_M)?;
        let start = read_curvature(&table, "radius", "curvature")?.unwrap_or(0.0);
        let end = read_curvature(&table, "end_radius", "end_curvature")?.unwrap_or(start);
        // Lanes lie to the left of the line, and would fold over in a tight left bend.
        if start.max(end) * road_width_m > 0.8 {
            return Err(
                table.error(format!("the bend is too tight for a road {road_width_m} m wide"))
            );
        }
        total_m += length_m;
        if total_m > MAX_BENDS_M {
            return Err(table.error(format!("the segments exceed the limit of {MAX_BENDS_M} m")));
        }
        segments.push(Segment { length_m, start_curvature_per_m: start, end_curvature_per_m: end });
    }
    Ok(ReferenceLine::from_segments(&segments))
}

fn read_curvature(
    table: &Table<'_>,
    radius_key: &str,
    curvature_key: &str,
) -> Result<Option<f64>, InputError> {
    let sharpest = SHARPEST_CURVATURE_PER_M;
    let curvature = table.number(curvature_key, "1/m", -sharpest..=sharpest)?;
    let Some(radius) = table.get(radius_key) else { return Ok(curvature) };
    if curvature.is_some() {
        return Err(radius.error(format!("give `{radius_key}` or `{curvature_key}`, not both")));
    }
    let curvature = 1.0 / radius.number("m", -1e9..=1e9)?;
    if curvature.abs() > sharpest {
        let least_m = 1.0 / sharpest;
        return Err(radius.must_be(format!("at least {least_m} m, and negative for a right bend")));
    }
    Ok(Some(curvature))
}
