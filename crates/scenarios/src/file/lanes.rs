//! The keys of `[road]` that describe its lanes: their number, widths, ends and solid lines.

use std::ops::RangeInclusive;

use lanebench_core::{FAR_M, Interval, Layout, Road, WidthChange};

use super::{PLACES_M, limited_list};
use crate::input::{InputError, Table, Value};

const MAX_LANES: usize = 8;
const MAX_STRETCHES: usize = 1000;
const WIDTHS_M: RangeInclusive<f64> = 2.0..=10.0;
/// Edges are sampled from the first change of width to the last.
const WIDTH_CHANGE_PLACES_M: RangeInclusive<f64> = -10_000.0..=100_000.0;
pub(super) const SIDES: [&str; 2] = ["left", "right"];

pub(super) fn read_layout(road: &Table<'_>) -> Result<Layout, InputError> {
    let own = road.require("lanes")?.count(1..=MAX_LANES)?;
    let oncoming =
        road.optional("oncoming_lanes", |count| count.count(0..=MAX_LANES))?.unwrap_or(0);
    let count = own + oncoming;
    let widths_m = road.optional("lane_width", |widths| read_widths(widths, count))?;
    let mut widths_m = widths_m.unwrap_or_else(|| vec![3.5; count]);
    let side = road.optional("oncoming_side", |side| match oncoming {
        0 => Err(side.error("`oncoming_side` needs `oncoming_lanes`")),
        _ => side.choice("side", SIDES),
    })?;
    Ok(Layout {
        oncoming_widths_m: widths_m.split_off(own),
        widths_m,
        oncoming_on_right: side == Some(1),
        width_changes: read_width_changes(road, count)?,
    })
}

fn read_widths(value: &Value, count: usize) -> Result<Vec<f64>, InputError> {
    let widths_m = value.list().iter().map(|width| width.number("m", WIDTHS_M));
    match widths_m.collect::<Result<Vec<_>, _>>()? {
        one if one.len() == 1 => Ok(one.repeat(count)),
        each if each.len() == count => Ok(each),
        _ => Err(value.error(format!(
            "`lane_width` must be one width, or one for each of the {count} lanes, oncoming ones last"
        ))),
    }
}

fn read_width_changes(road: &Table<'_>, count: usize) -> Result<Vec<WidthChange>, InputError> {
    let mut changes: Vec<WidthChange> = Vec::new();
    for value in limited_list(road, "width_changes", MAX_STRETCHES)? {
        let table = value.table(&["lane", "start", "length", "width"])?;
        let change = WidthChange {
            lane: read_lane_below(table.require("lane")?, count)?,
            start_m: table.require("start")?.number("m", WIDTH_CHANGE_PLACES_M)?,
            length_m: table.number("length", "m", 5.0..=10_000.0)?.unwrap_or(50.0),
            width_m: table.require("width")?.number("m", WIDTHS_M)?,
        };
        let before = changes.iter().rfind(|other| other.lane == change.lane);
        let free_from_m = before.map_or(-FAR_M, |before| before.start_m + before.length_m);
        if change.start_m < free_from_m {
            return Err(table.error(format!(
                "this change must `start` after the one before it in lane {} ends, at {free_from_m} m",
                change.lane
            )));
        }
        changes.push(change);
    }
    Ok(changes)
}

pub(super) fn read_partial_lane(value: &Value, road: &mut Road) -> Result<(), InputError> {
    let table = value.table(&["lane", "start", "end"])?;
    let index = read_any_lane(table.require("lane")?, road)?;
    let lane = road.lane_mut(index);
    if (lane.start_m, lane.end_m) != (-FAR_M, FAR_M) {
        return Err(table.error(format!("lane {index} is given twice in `partial_lanes`")));
    }
    Interval { min: lane.start_m, max: lane.end_m } =
        read_stretch(&table, &format!("lane {index}"))?;
    Ok(())
}

pub(super) fn read_solid_lines(table: &Table<'_>, road: &mut Road) -> Result<(), InputError> {
    let order = lanes_from_right(road);
    for value in limited_list(table, "solid_lines", MAX_STRETCHES)? {
        let line = value.table(&["between", "from", "to", "start", "end"])?;
        let between = line.get("between").map(Value::list);
        let (from, to) = match (between, line.get("from"), line.get("to")) {
            (Some([from, to]), None, None) | (None, Some(from), Some(to)) => (from, to),
            _ => return Err(line.error("give two lanes: `between = [0, 1]`, or `from` and `to`")),
        };
        let (from, to) = (read_any_lane(from, road)?, read_any_lane(to, road)?);
        if !order.windows(2).any(|pair| pair == [from, to] || pair == [to, from]) {
            return Err(line.error(format!("lanes {from} and {to} do not lie side by side")));
        }
        let stretch_m = read_stretch(&line, "a solid line")?;
        match between {
            Some(_) => road.paint_solid(from, to, stretch_m),
            None => road.forbid_crossing(from, to, stretch_m),
        }
    }
    Ok(())
}

/// The numbers of the lanes of both directions, from right to left.
pub(super) fn lanes_from_right(road: &Road) -> Vec<usize> {
    let mut order: Vec<usize> = (0..road.lane_count()).collect();
    order.sort_by(|&a, &b| road.lane(a).centre_m(0.0).total_cmp(&road.lane(b).centre_m(0.0)));
    order
}

/// From `start` to `end`, either of which may be left open. `what` names it in an error.
pub(super) fn read_stretch(table: &Table<'_>, what: &str) -> Result<Interval, InputError> {
    let start_m = table.number("start", "m", PLACES_M)?.unwrap_or(-FAR_M);
    let end_m = table.number("end", "m", PLACES_M)?.unwrap_or(FAR_M);
    if end_m <= start_m {
        return Err(table.error(format!("{what} must `end` after its `start`")));
    }
    Ok(Interval::new(start_m, end_m))
}

fn read_lane_below(value: &Value, count: usize) -> Result<usize, InputError> {
    let lane = value.integer(i64::MIN..=i64::MAX)?;
    let last = count as i64 - 1;
    let nearest = lane.clamp(0, last);
    if lane != nearest {
        return Err(value.error(format!(
            "lane {lane} does not exist; did you mean {nearest}? \
             (lanes count from 0, the rightmost, to {last})"
        )));
    }
    Ok(lane as usize)
}

/// The number of a lane of either direction.
pub(super) fn read_any_lane(value: &Value, road: &Road) -> Result<usize, InputError> {
    read_lane_below(value, road.lane_count())
}

/// The number of a lane that runs the ego's way.
pub(super) fn read_own_lane(value: &Value, road: &Road) -> Result<usize, InputError> {
    let lane = read_any_lane(value, road)?;
    if road.is_oncoming(lane) {
        return Err(
            value.error(format!("lane {lane} is an oncoming lane, so no task can end in it"))
        );
    }
    Ok(lane)
}

/// A lane that something can start in at `s_m`.
pub(super) fn read_lane_at(value: &Value, road: &Road, s_m: f64) -> Result<usize, InputError> {
    let lane = read_any_lane(value, road)?;
    if !road.lane(lane).exists_at(s_m) {
        return Err(value.error(format!("lane {lane} does not exist at s = {s_m} m")));
    }
    Ok(lane)
}
