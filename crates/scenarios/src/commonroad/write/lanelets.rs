//! A stretch of road as lanelets: cut across wherever a lane, a speed limit or a solid line starts
//! or ends, so that lanelets side by side are equally long, as CommonRoad demands.

use lanebench_core::{Interval, Point, Profile, Road};

use super::xml::Xml;

const FIRST_SIGN_ID: usize = 2;
const FIRST_LANELET_ID: usize = 100;
/// Cuts closer together than this are one cut.
const SHORTEST_SECTION_M: f64 = 0.5;
const POINT_SPACING_M: f64 = 2.0;
/// Points nearly in a row make slivers, on which the official boundary check crashes. So a
/// straight has no points but its ends, and each cut is bowed by `BOW_M` in the middle of the road.
const STRAIGHT_RAD: f64 = 1e-5;
const BOW_M: f64 = 0.05;

pub struct Lanelets<'a> {
    road: &'a Road,
    sections_m: Vec<Interval>,
    /// Each limit once; `None` stands for the end of a limit.
    signs_mps: Vec<Option<f64>>,
}

impl<'a> Lanelets<'a> {
    pub fn new(road: &'a Road, stretch_m: Interval) -> Self {
        let lines =
            road.all_lanes().flat_map(|lane| lane.solid_right.iter().chain(&lane.solid_left));
        let mut cuts_m: Vec<f64> = (road.all_lanes().flat_map(|lane| [lane.start_m, lane.end_m]))
            .chain(lines.flat_map(|line| [line.min, line.max]))
            .chain(road.speed_limits.iter().map(|change| change.start_m))
            .filter(|&s_m| stretch_m.contains(s_m))
            .chain([stretch_m.min, stretch_m.max])
            .collect();
        cuts_m.sort_by(f64::total_cmp);
        cuts_m.dedup_by(|next, kept| *next - *kept < SHORTEST_SECTION_M);
        let sections_m = cuts_m.windows(2).map(|pair| Interval::new(pair[0], pair[1])).collect();
        let mut lanelets = Self { road, sections_m, signs_mps: Vec::new() };
        for section in 0..lanelets.sections_m.len() {
            let sign_mps =
                lanelets.sign_mps(section).filter(|mps| !lanelets.signs_mps.contains(mps));
            lanelets.signs_mps.extend(sign_mps);
        }
        lanelets
    }

    /// The ids of one lane's lanelets.
    pub fn of_lane(&self, lane: usize) -> impl Iterator<Item = String> {
        (0..self.sections_m.len()).filter_map(move |section| self.id(section, lane))
    }

    /// An id above every lanelet's.
    pub fn next_free_id(&self) -> usize {
        (self.first_id() + self.sections_m.len() * self.road.lane_count()).next_multiple_of(1000)
    }

    fn first_id(&self) -> usize {
        FIRST_LANELET_ID.max(FIRST_SIGN_ID + self.signs_mps.len())
    }

    fn id(&self, section: usize, lane: usize) -> Option<String> {
        let exists = self.road.lane(lane).exists_at(self.sections_m.get(section)?.middle());
        exists.then(|| (self.first_id() + section * self.road.lane_count() + lane).to_string())
    }

    /// A road that has no limit anywhere needs no sign.
    fn sign_mps(&self, section: usize) -> Option<Option<f64>> {
        let limit_mps = self.road.speed_limit_at_mps(self.sections_m[section].middle());
        (limit_mps.is_some() || !self.road.speed_limits.is_empty()).then_some(limit_mps)
    }

    pub fn write(&self, xml: &mut Xml) {
        for section in 0..self.sections_m.len() {
            for lane in 0..self.road.lane_count() {
                if let Some(id) = self.id(section, lane) {
                    xml.element_with("lanelet", &[("id", &id)], |xml| {
                        self.write_one(xml, section, lane)
                    });
                }
            }
        }
        for (id, limit_mps) in (FIRST_SIGN_ID..).zip(&self.signs_mps) {
            xml.element_with("trafficSign", &[("id", &id.to_string())], |xml| {
                xml.element("trafficSignElement", |xml| {
                    xml.text("trafficSignID", if limit_mps.is_some() { 274 } else { 282 });
                    limit_mps.iter().for_each(|&mps| xml.number("additionalValue", mps));
                });
                xml.text("virtual", true);
            });
        }
    }

    /// An oncoming lanelet runs backwards, so its left is the road's right.
    fn write_one(&self, xml: &mut Xml, section: usize, lane: usize) {
        let (road, is_oncoming) = (self.road, self.road.is_oncoming(lane));
        let (left, right) = (!is_oncoming, is_oncoming);
        for (name, on_left) in [("leftBound", left), ("rightBound", right)] {
            let edge = if on_left { &road.lane(lane).left } else { &road.lane(lane).right };
            let mut points = self.bound(section, edge);
            if is_oncoming {
                points.reverse();
            }
            xml.element(name, |xml| {
                points.into_iter().for_each(|point| xml.point(point));
                xml.text("lineMarking", self.marking(section, lane, on_left));
            });
        }
        let mut links = [section.checked_sub(1), Some(section + 1)];
        if is_oncoming {
            links.reverse();
        }
        for (name, other) in ["predecessor", "successor"].into_iter().zip(links) {
            if let Some(id) = other.and_then(|other| self.id(other, lane)) {
                xml.empty(name, &[("ref", &id)]);
            }
        }
        for (name, on_left) in [("adjacentLeft", left), ("adjacentRight", right)] {
            if let Some((other, id)) = self.neighbour(section, lane, on_left) {
                let way = if road.is_oncoming(other) == is_oncoming { "same" } else { "opposite" };
                xml.empty(name, &[("ref", &id), ("drivingDir", way)]);
            }
        }
        xml.text("laneletType", if road.oncoming_lanes.is_empty() { "highway" } else { "country" });
        let sign = self.signs_mps.iter().position(|&mps| Some(mps) == self.sign_mps(section));
        if let Some(index) = sign {
            xml.empty("trafficSignRef", &[("ref", &(FIRST_SIGN_ID + index).to_string())]);
        }
    }

    /// The lane beside one, on the road's left or right, and its lanelet's id.
    fn neighbour(&self, section: usize, lane: usize, on_left: bool) -> Option<(usize, String)> {
        let (road, s_m) = (self.road, self.sections_m[section].middle());
        let is_beside = |&other: &usize| {
            road.are_side_by_side(lane, other, s_m)
                && (road.lane(other).centre_m(s_m) > road.lane(lane).centre_m(s_m)) == on_left
        };
        let other = (0..road.lane_count()).find(is_beside)?;
        Some((other, self.id(section, other)?))
    }

    /// A pair of lines is named from left to right, as the lanelet runs.
    fn marking(&self, section: usize, lane: usize, on_left: bool) -> &'static str {
        let Some((other, _)) = self.neighbour(section, lane, on_left) else { return "solid" };
        let (road, s_m) = (self.road, self.sections_m[section].middle());
        let (out, back) = (road.may_cross(lane, other, s_m), road.may_cross(other, lane, s_m));
        match if on_left != road.is_oncoming(lane) { (back, out) } else { (out, back) } {
            (true, true) => "dashed",
            (false, false) => "solid",
            (false, true) => "solid_dashed",
            (true, false) => "dashed_solid",
        }
    }

    fn bound(&self, section: usize, edge: &Profile) -> Vec<Point> {
        let (road, section_m) = (self.road, self.sections_m[section]);
        let point = |s_m: f64| {
            let is_cut = s_m == section_m.min || s_m == section_m.max;
            let outwards = if s_m == self.sections_m[0].min { -1.0 } else { 1.0 };
            let bow_m = if is_cut { outwards * self.bow_m(s_m, edge.at(s_m)) } else { 0.0 };
            road.to_world(s_m + bow_m, edge.at(s_m)).position
        };
        places_m(road, section_m).map(point).collect()
    }

    /// A parabola across the road, which is zero at its edges.
    fn bow_m(&self, s_m: f64, d_m: f64) -> f64 {
        let edges_m = self.road.all_lanes().map(|lane| lane.edges_m(s_m));
        let (right_m, left_m) = edges_m.fold((d_m, d_m), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        4.0 * BOW_M * (d_m - right_m) * (left_m - d_m) / (left_m - right_m).max(1.0).powi(2)
    }
}

/// Points along a line of the road frame, close enough together to follow its bends.
pub fn trace(
    road: &Road,
    stretch_m: Interval,
    offset_m: impl Fn(f64) -> f64,
) -> impl Iterator<Item = Point> {
    places_m(road, stretch_m).map(move |s_m| road.to_world(s_m, offset_m(s_m)).position)
}

/// A stretch's ends, and evenly spaced places wherever the road or an edge of a lane bends.
fn places_m(road: &Road, stretch_m: Interval) -> impl Iterator<Item = f64> {
    let length_m = stretch_m.max - stretch_m.min;
    let pieces = (length_m / POINT_SPACING_M).ceil().max(1.0) as u32;
    let step_m = length_m / f64::from(pieces);
    let bends = move |&s_m: &f64| {
        let turn_rad =
            road.line.at(s_m + step_m).heading_rad - road.line.at(s_m - step_m).heading_rad;
        let kink_rad = |edge: &Profile| {
            (edge.at(s_m + step_m) - 2.0 * edge.at(s_m) + edge.at(s_m - step_m)) / step_m
        };
        let kinks_rad = road.all_lanes().flat_map(|lane| [&lane.right, &lane.left]).map(kink_rad);
        [turn_rad].into_iter().chain(kinks_rad).any(|rad| rad.abs() > STRAIGHT_RAD)
    };
    let inner_m = (1..pieces).map(move |index| stretch_m.min + step_m * f64::from(index));
    [stretch_m.min].into_iter().chain(inner_m.filter(bends)).chain([stretch_m.max])
}
