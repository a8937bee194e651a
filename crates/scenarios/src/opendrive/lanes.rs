//! A road's lane sections: edges, types, markings and speed limits.

use lanebench_core::storyboard::{MapLane, Section};
use lanebench_core::{Interval, Lane, Profile};

use super::chain::Span;
use super::{Cubic, Limit, SPACING_M};
use crate::input::xml::{Element, Fault};

const MAX_SECTIONS: usize = 2000;
const MAX_LANES_A_SIDE: usize = 20;
const MAX_RECORDS: usize = 100_000;
const MAX_OFFSET_M: f64 = 1000.0;
const DRIVING: [&str; 11] = [
    "driving",
    "entry",
    "exit",
    "onRamp",
    "offRamp",
    "connectingRamp",
    "slipLane",
    "mwyEntry",
    "mwyExit",
    "bidirectional",
    "HOV",
];
/// Neither to drive in nor off the road.
const PAVED: [&str; 9] =
    ["shoulder", "stop", "parking", "biking", "restricted", "roadWorks", "bus", "taxi", "shared"];

#[derive(Clone, Debug)]
pub struct LaneUse {
    pub is_driving: bool,
    pub limits: Vec<Limit>,
}

/// Each child of a name, with the stretch of the road's s that it covers. `key` gives its start,
/// counted from that of `within`.
fn records<'a>(
    parent: Element<'a>,
    (name, key): (&str, &str),
    within: Interval,
) -> Result<Vec<(Interval, Element<'a>)>, Fault> {
    let mut records: Vec<(Interval, Element)> = Vec::new();
    for record in parent.at_most(MAX_RECORDS, name)? {
        let start_m = (within.min + record.number_attribute(key)?).min(within.max);
        if let Some((last, _)) = records.last_mut() {
            if start_m < last.min {
                return Err(record.fault(format!("<{name}> is out of order of `{key}`")));
            }
            last.max = start_m;
        }
        records.push((Interval::new(start_m, within.max), record));
    }
    Ok(records)
}

/// Cubics that each hold from their start.
struct Spline(Vec<(f64, Cubic)>);

impl Spline {
    fn read(parent: Element, names: (&str, &str), within: Interval) -> Result<Self, Fault> {
        let piece = |(stretch, record): (Interval, _)| Ok((stretch.min, Cubic::read(record, "")?));
        records(parent, names, within)?.into_iter().map(piece).collect::<Result<_, _>>().map(Self)
    }

    fn at(&self, s_m: f64) -> f64 {
        let started = &self.0[..self.0.partition_point(|piece| piece.0 <= s_m)];
        started.last().map_or(0.0, |(start_m, cubic)| cubic.at(s_m - start_m))
    }
}

/// In the chain's order.
pub fn read_sections(road: Element, span: &Span) -> Result<Vec<(Section, Vec<LaneUse>)>, Fault> {
    let (lanes, whole) = (road.child("lanes")?, Interval::new(0.0, span.length_m));
    let keeps_right = match road.attribute("rule").unwrap_or("RHT") {
        "RHT" => true,
        "LHT" => false,
        other => return Err(road.fault(format!("<road> has the unknown rule `{other}`"))),
    };
    let offset = Spline::read(lanes, ("laneOffset", "s"), whole)?;
    lanes.at_most(MAX_SECTIONS, "laneSection").map(drop)?;
    let mut sections = Vec::new();
    for (mut stretch, section) in records(lanes, ("laneSection", "s"), whole)? {
        if stretch.max - stretch.min > 1e-6 {
            stretch.min = if sections.is_empty() { 0.0 } else { stretch.min };
            sections.push(Reader { span, stretch, keeps_right }.section(section, &offset)?);
        }
    }
    if sections.is_empty() {
        return Err(lanes.fault("<lanes> has no <laneSection> on the road"));
    }
    if span.sign < 0.0 {
        sections.reverse();
    }
    Ok(sections)
}

struct Reader<'a> {
    span: &'a Span,
    /// In the road's own s.
    stretch: Interval,
    keeps_right: bool,
}

impl Reader<'_> {
    fn section(&self, section: Element, offset: &Spline) -> Result<(Section, Vec<LaneUse>), Fault> {
        if section.attribute("singleSide").ok() == Some("true") {
            return Err(section.fault("<laneSection> with `singleSide` is not supported"));
        }
        let Interval { min: start_m, max: end_m } =
            self.span.stretch(self.stretch.min, self.stretch.max);
        let pieces = ((end_m - start_m) / SPACING_M).ceil();
        let spacing_m = (end_m - start_m) / pieces;
        let own_s_m = |index: usize| {
            let s_m = self.span.own_s_m(start_m + index as f64 * spacing_m);
            s_m.min(self.stretch.max - 1e-9).max(self.stretch.min)
        };
        let profile = |own_t_m: &[f64]| {
            let offsets_m: Vec<f64> = own_t_m.iter().map(|t_m| self.span.sign * t_m).collect();
            match offsets_m.iter().all(|t_m| (t_m - offsets_m[0]).abs() < 1e-6) {
                true => Profile::Constant(offsets_m[0]),
                false => Profile::Sampled { start_m, spacing_m, offsets_m },
            }
        };
        let centre = section.find("center").and_then(|centre| centre.find("lane"));
        let centre_solids = centre.map(|lane| self.solids(lane)).transpose()?.unwrap_or_default();

        let mut lanes = Vec::new();
        for (name, side) in [("left", 1), ("right", -1)] {
            let mut t_m: Vec<f64> = (0..=pieces as usize).map(|i| offset.at(own_s_m(i))).collect();
            // The centre's lines are listed from left to right, and others from inside to outside.
            let mut inner_solid = centre_solids[usize::from(side < 0)].clone();
            for (id, lane) in side_lanes(section, name, side)? {
                if let (None, Some(border)) = (lane.find("width"), lane.find("border")) {
                    return Err(border.fault("<border> is not supported; give the lane a <width>"));
                }
                lane.child("width")?;
                let width = Spline::read(lane, ("width", "sOffset"), self.stretch)?;
                let inner = profile(&t_m);
                for (index, t_m) in t_m.iter_mut().enumerate() {
                    *t_m += f64::from(side) * width.at(own_s_m(index)).max(0.0);
                }
                if t_m.iter().any(|t_m| t_m.abs() > MAX_OFFSET_M) {
                    let cause = format!("<lane> lies over {MAX_OFFSET_M} m from its road's line");
                    return Err(lane.fault(cause));
                }
                let [outer_solid, next_solid] = self.solids(lane)?;
                let mut edges = [(inner, inner_solid), (profile(&t_m), outer_solid)];
                if f64::from(side) * self.span.sign < 0.0 {
                    edges.reverse();
                }
                let [(right, solid_right), (left, solid_left)] = edges;
                let mut strip = Lane::between(right, left);
                (strip.solid_right, strip.solid_left) = (solid_right, solid_left);
                lanes.push(self.lane(lane, id, strip)?);
                inner_solid = next_solid;
            }
        }
        if lanes.is_empty() {
            return Err(section.fault("<laneSection> has no lanes"));
        }
        lanes.sort_by_key(|(lane, _)| lane.id * self.span.sign as i32);
        let (lanes, uses) = lanes.into_iter().unzip();
        Ok((Section { start_m, sign: self.span.sign, lanes }, uses))
    }

    fn lane(&self, lane: Element, id: i32, strip: Lane) -> Result<(MapLane, LaneUse), Fault> {
        let kind = lane.attribute("type")?;
        let is_driving = DRIVING.contains(&kind);
        let is_reversed = lane.attribute("direction").ok() == Some("reversed");
        let runs_forward = ((id < 0) == self.keeps_right) ^ is_reversed ^ (self.span.sign < 0.0);
        let is_paved = is_driving || PAVED.contains(&kind);
        let limit = |(at, speed): (Interval, Element)| {
            Ok((self.span.stretch(at.min, at.max), limit_mps(speed)?))
        };
        let limits = records(lane, ("speed", "sOffset"), self.stretch)?.into_iter().map(limit);
        Ok((
            MapLane { id, strip, runs_forward, is_paved, previous: None, next: None },
            LaneUse { is_driving, limits: limits.collect::<Result<_, Fault>>()? },
        ))
    }

    /// Where a lane's marking is solid as seen from its first side, and from its second.
    fn solids(&self, lane: Element) -> Result<[Vec<Interval>; 2], Fault> {
        let mut solids = [Vec::new(), Vec::new()];
        for (at, mark) in records(lane, ("roadMark", "sOffset"), self.stretch)? {
            let kind = mark.attribute("type").unwrap_or("none");
            let lines = [kind.split(' ').next(), kind.split(' ').next_back()];
            for (line, solid) in lines.into_iter().zip(&mut solids) {
                if matches!(line, Some("solid" | "curb")) && at.max > at.min {
                    solid.push(self.span.stretch(at.min, at.max));
                }
            }
        }
        Ok(solids)
    }
}

/// From the centre outwards.
fn side_lanes<'a>(
    section: Element<'a>,
    name: &str,
    side: i32,
) -> Result<Vec<(i32, Element<'a>)>, Fault> {
    let Some(group) = section.find(name) else { return Ok(Vec::new()) };
    let numbered = |lane: Element<'a>| Ok((lane.number_attribute("id")? as i32, lane));
    let lanes = group.at_most(MAX_LANES_A_SIDE, "lane")?.map(numbered);
    let mut lanes: Vec<_> = lanes.collect::<Result<_, Fault>>()?;
    lanes.sort_by_key(|(id, _)| id.unsigned_abs());
    match (1..).zip(&lanes).find(|(place, (id, _))| *id != side * place) {
        Some((place, (id, lane))) => {
            Err(lane.fault(format!("<lane> has the id {id}, where {} is due", side * place)))
        }
        None => Ok(lanes),
    }
}

pub fn road_limits(road: Element, span: &Span) -> Result<Vec<Limit>, Fault> {
    let limit = |(at, kind): (Interval, Element)| {
        Ok((span.stretch(at.min, at.max), kind.optional("speed", limit_mps)?.flatten()))
    };
    records(road, ("type", "s"), Interval::new(0.0, span.length_m))?
        .into_iter()
        .map(limit)
        .collect()
}

fn limit_mps(speed: Element) -> Result<Option<f64>, Fault> {
    if matches!(speed.attribute("max")?, "no limit" | "undefined") {
        return Ok(None);
    }
    let unit_mps = match speed.attribute("unit").unwrap_or("m/s") {
        "m/s" => 1.0,
        "km/h" => 1.0 / 3.6,
        "mph" => 0.44704,
        other => return Err(speed.fault(format!("<speed> has the unknown unit `{other}`"))),
    };
    Ok(Some(speed.number_attribute("max")? * unit_mps).filter(|limit_mps| *limit_mps > 0.0))
}

/// Joins the lanes that meet from one section to the next. Their places are more reliable than
/// their links, which files often leave out.
pub fn join(sections: &mut [Section]) {
    for index in 1..sections.len() {
        let [before, after] = &mut sections[index - 1..=index] else { continue };
        let s_m = after.start_m;
        for (from, lane) in before.lanes.iter_mut().enumerate() {
            let meets = |next: &MapLane| {
                let apart_m = (next.strip.centre_m(s_m) - lane.strip.centre_m(s_m)).abs();
                apart_m < 0.45 * next.strip.width_m(s_m).min(lane.strip.width_m(s_m))
            };
            lane.next = after.lanes.iter().position(meets);
            if let Some(next) = lane.next {
                after.lanes[next].previous = Some(from);
            }
        }
    }
}
