//! The `[road]` table.

use std::ops::RangeInclusive;

use lanebench_core::{Change, FAR_M, Interval, Layout, ReferenceLine, Road, Segment, names};

use super::lanes::{read_layout, read_partial_lane, read_solid_lines, read_stretch};
use super::{PLACES_M, limited_list};
use crate::input::{InputError, Table, Value};

const MAX_ZONES: usize = 1000;
const MAX_BENDS_M: f64 = 200_000.0;
const SHARPEST_CURVATURE_PER_M: f64 = 0.1;
const FRICTIONS: RangeInclusive<f64> = 0.05..=1.5;
/// The `speed_limit` of a zone that has none.
pub(super) const NO_LIMIT: &str = "none";

pub(super) fn read_road(value: &Value) -> Result<Road, InputError> {
    let table = value.table(&[
        "lanes",
        "oncoming_lanes",
        "oncoming_side",
        "lane_width",
        "friction",
        "speed_limit",
        "length",
        "segments",
        "partial_lanes",
        "width_changes",
        "solid_lines",
        "zones",
    ])?;
    let layout = read_layout(&table)?;
    let mut road = Road::laid_out(read_line(table.list("segments"), &layout)?, layout);
    road.friction = table.number("friction", "", FRICTIONS)?.unwrap_or(road.friction);
    road.speed_limit_mps = table.optional("speed_limit", read_speed_limit)?.flatten();
    road.end_m = table.number("length", "m", 1.0..=*PLACES_M.end())?.unwrap_or(FAR_M);
    for partial in table.list("partial_lanes") {
        read_partial_lane(partial, &mut road)?;
    }
    read_solid_lines(&table, &mut road)?;
    read_zones(limited_list(&table, "zones", MAX_ZONES)?, &mut road)?;
    Ok(road)
}

fn read_speed_limit(value: &Value) -> Result<Option<f64>, InputError> {
    if value.text().is_ok_and(|text| names::same(text, NO_LIMIT)) {
        return Ok(None);
    }
    value.number("m/s", 0.5..=100.0).map(Some)
}

/// Where zones overlap, the one that starts later holds.
fn read_zones(values: &[Value], road: &mut Road) -> Result<(), InputError> {
    let mut zones = Vec::new();
    for value in values {
        let table = value.table(&["start", "end", "speed_limit", "friction"])?;
        table.require("start")?;
        let limit_mps = table.optional("speed_limit", read_speed_limit)?;
        let friction = table.number("friction", "", FRICTIONS)?;
        if limit_mps.is_none() && friction.is_none() {
            return Err(table.error("a zone needs a `speed_limit` or a `friction`"));
        }
        zones.push((read_stretch(&table, "a zone")?, limit_mps, friction));
    }
    zones.sort_by(|(a, ..), (b, ..)| a.min.total_cmp(&b.min).then(b.max.total_cmp(&a.max)));
    for (stretch_m, limit_mps, friction) in zones {
        if let Some(limit_mps) = limit_mps {
            let after_mps = road.speed_limit_at_mps(stretch_m.max);
            overlay(&mut road.speed_limits, stretch_m, limit_mps, after_mps);
        }
        if let Some(friction) = friction {
            let after = road.friction_at(stretch_m.max);
            overlay(&mut road.frictions, stretch_m, friction, after);
        }
    }
    Ok(())
}

fn overlay<T>(changes: &mut Vec<Change<T>>, stretch_m: Interval, inside: T, after: T) {
    changes.retain(|change| !stretch_m.contains(change.start_m));
    changes.push(Change { start_m: stretch_m.min, value: inside });
    if stretch_m.max < FAR_M {
        changes.push(Change { start_m: stretch_m.max, value: after });
    }
    changes.sort_by(|a, b| a.start_m.total_cmp(&b.start_m));
}

/// The most room that the lanes take to the right and to the left of the reference line.
fn extents_m(layout: &Layout) -> (f64, f64) {
    let mut widths_m = [&layout.widths_m[..], &layout.oncoming_widths_m].concat();
    for change in &layout.width_changes {
        widths_m[change.lane] = widths_m[change.lane].max(change.width_m);
    }
    let on_left = if layout.oncoming_on_right { layout.widths_m.len() } else { widths_m.len() };
    let right_m = 0.5 * widths_m[0] + widths_m[on_left..].iter().sum::<f64>();
    (right_m, widths_m[..on_left].iter().sum())
}

fn read_line(values: &[Value], layout: &Layout) -> Result<ReferenceLine, InputError> {
    let (right_m, left_m) = extents_m(layout);
    let mut segments = Vec::new();
    let mut total_m = 0.0;
    for value in values {
        let table =
            value.table(&["length", "radius", "curvature", "end_radius", "end_curvature"])?;
        let length_m = table.require("length")?.number("m", 1.0..=MAX_BENDS_M)?;
        let start = read_curvature(&table, "radius", "curvature")?.unwrap_or(0.0);
        let end = read_curvature(&table, "end_radius", "end_curvature")?.unwrap_or(start);
        // The lanes on the inside of a tight bend would fold over.
        let (road_width_m, curvature_per_m) =
            match start.max(end) * left_m > -start.min(end) * right_m {
                true => (left_m, start.max(end)),
                false => (right_m, -start.min(end)),
            };
        if curvature_per_m * road_width_m > 0.8 {
            return Err(
                table.error(format!("the bend is too tight for a road {road_width_m} m wide"))
            );
        }
        total_m += length_m;
        if total_m > MAX_BENDS_M {
            return Err(table
                .error(format!("the segments exceed the limit of {MAX_BENDS_M} m"))
                .over_limit());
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
