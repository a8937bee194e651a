//! A stretch of road as lanelets: cut across wherever a lane starts or ends, so that lanelets
//! side by side are equally long, as CommonRoad demands.

use lanebench_core::{Interval, Point, Profile, Road};

use super::xml::Xml;

const SPEED_SIGN_ID: &str = "2";
const FIRST_LANELET_ID: usize = 100;
/// Cuts closer together than this are one cut.
const SHORTEST_SECTION_M: f64 = 0.5;
const POINT_SPACING_M: f64 = 2.0;
/// Points in a row on a straight make slivers, on which the official boundary check crashes.
const STRAIGHT_RAD: f64 = 1e-5;

pub struct Lanelets<'a> {
    road: &'a Road,
    sections_m: Vec<Interval>,
}

impl<'a> Lanelets<'a> {
    pub fn new(road: &'a Road, stretch_m: Interval) -> Self {
        let ends_m = road.lanes.iter().flat_map(|lane| [lane.start_m, lane.end_m]);
        let mut cuts_m: Vec<f64> = ends_m.filter(|&s_m| stretch_m.contains(s_m)).collect();
        cuts_m.extend([stretch_m.min, stretch_m.max]);
        cuts_m.sort_by(f64::total_cmp);
        cuts_m.dedup_by(|next, kept| *next - *kept < SHORTEST_SECTION_M);
        let sections_m = cuts_m.windows(2).map(|pair| Interval::new(pair[0], pair[1])).collect();
        Self { road, sections_m }
    }

    /// The ids of one lane's lanelets.
    pub fn of_lane(&self, lane: usize) -> impl Iterator<Item = String> {
        (0..self.sections_m.len()).filter_map(move |section| self.id(section, lane))
    }

    /// An id above every lanelet's.
    pub fn next_free_id(&self) -> usize {
        (FIRST_LANELET_ID + self.sections_m.len() * self.road.lanes.len()).next_multiple_of(1000)
    }

    fn id(&self, section: usize, lane: usize) -> Option<String> {
        let exists = self.road.lanes.get(lane)?.exists_at(self.sections_m.get(section)?.middle());
        exists.then(|| (FIRST_LANELET_ID + section * self.road.lanes.len() + lane).to_string())
    }

    pub fn write(&self, xml: &mut Xml) {
        for section in 0..self.sections_m.len() {
            for lane in 0..self.road.lanes.len() {
                if let Some(id) = self.id(section, lane) {
                    xml.element_with("lanelet", &[("id", &id)], |xml| {
                        self.write_one(xml, section, lane)
                    });
                }
            }
        }
        if let Some(limit_mps) = self.road.speed_limit_mps {
            xml.element_with("trafficSign", &[("id", SPEED_SIGN_ID)], |xml| {
                xml.element("trafficSignElement", |xml| {
                    xml.text("trafficSignID", 274);
                    xml.number("additionalValue", limit_mps);
                });
                xml.text("virtual", true);
            });
        }
    }

    fn write_one(&self, xml: &mut Xml, section: usize, lane: usize) {
        let (road, section_m) = (self.road, self.sections_m[section]);
        let beside = |other: usize| {
            self.id(section, other).filter(|_| road.can_cross(lane, other, section_m.middle()))
        };
        let (left, right) = (beside(lane + 1), lane.checked_sub(1).and_then(beside));
        let own = &road.lanes[lane];
        for (name, edge, neighbour) in
            [("leftBound", &own.left, &left), ("rightBound", &own.right, &right)]
        {
            xml.element(name, |xml| {
                trace(road, section_m, |s_m| edge.at(s_m)).for_each(|point| xml.point(point));
                xml.text("lineMarking", if neighbour.is_some() { "dashed" } else { "solid" });
            });
        }
        let before = section.checked_sub(1).and_then(|before| self.id(before, lane));
        for (name, id) in [("predecessor", before), ("successor", self.id(section + 1, lane))] {
            if let Some(id) = id {
                xml.empty(name, &[("ref", &id)]);
            }
        }
        for (name, id) in [("adjacentLeft", left), ("adjacentRight", right)] {
            if let Some(id) = id {
                xml.empty(name, &[("ref", &id), ("drivingDir", "same")]);
            }
        }
        xml.text("laneletType", "highway");
        if road.speed_limit_mps.is_some() {
            xml.empty("trafficSignRef", &[("ref", SPEED_SIGN_ID)]);
        }
    }
}

/// Points along a line of the road frame, close enough together to follow its bends.
pub fn trace(
    road: &Road,
    stretch_m: Interval,
    offset_m: impl Fn(f64) -> f64,
) -> impl Iterator<Item = Point> {
    let mut edges = road.lanes.iter().flat_map(|lane| [&lane.right, &lane.left]);
    let is_parallel = edges.all(|edge| matches!(edge, Profile::Constant(_)));
    let length_m = stretch_m.max - stretch_m.min;
    let pieces = (length_m / POINT_SPACING_M).ceil().max(1.0) as u32;
    let s_m = move |index: u32| stretch_m.min + length_m * f64::from(index) / f64::from(pieces);
    let is_needed = move |&index: &u32| {
        let heading_rad = |index| road.line.at(s_m(index)).heading_rad;
        let turns = || (heading_rad(index + 1) - heading_rad(index - 1)).abs() > STRAIGHT_RAD;
        index == 0 || index == pieces || !is_parallel || turns()
    };
    let point = move |index| road.to_world(s_m(index), offset_m(s_m(index))).position;
    (0..=pieces).filter(is_needed).map(point)
}
