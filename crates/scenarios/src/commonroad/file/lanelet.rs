//! Lanelets, with their speed limits and line markings.

use std::collections::{HashMap, HashSet};

use lanebench_core::Point;

use super::values;
use super::xml::{Element, Fault};
use crate::commonroad::polyline::Polyline;

const MAX_LANELETS: usize = 10_000;
const MAX_BOUND_POINTS: usize = 20_000;
/// The maximum-speed signs of the countries that CommonRoad knows.
const SPEED_SIGNS: [&str; 11] =
    ["274", "274.1", "3.24", "57", "B14", "B31", "C43", "R15", "R2-1", "r301", "Ρ-32"];
/// The signs that end a speed limit.
const END_SIGNS: [&str; 3] = ["274.2", "278", "282"];
const NOT_FOR_DRIVING: [&str; 8] = [
    "sidewalk",
    "crosswalk",
    "bicycleLane",
    "shoulder",
    "border",
    "parking",
    "restricted",
    "restricted_area",
];

/// What a lanelet says about speed, from the strictest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Limit {
    Of(f64),
    Lifted,
    Unstated,
}

impl Limit {
    pub fn mps(self) -> Option<f64> {
        if let Self::Of(mps) = self { Some(mps) } else { None }
    }

    fn stricter(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

/// The line on one bound, as it is seen from inside the lanelet.
#[derive(Clone, Copy)]
pub enum Marking {
    Unstated,
    Line { is_solid_inside: bool, is_solid_beyond: bool },
}

impl Marking {
    /// A pair of lines is named from left to right, as the lanelet runs.
    fn read(bound: Element) -> Self {
        let (left, right) = match bound.find("lineMarking").map_or("unknown", Element::text) {
            "unknown" => return Self::Unstated,
            "solid" | "broad_solid" | "solid_solid" | "curb" => (true, true),
            "solid_dashed" => (true, false),
            "dashed_solid" => (false, true),
            _ => (false, false),
        };
        let marking = Self::Line { is_solid_inside: left, is_solid_beyond: right };
        if bound.name() == "leftBound" { marking.seen_from_beyond() } else { marking }
    }

    pub fn seen_from_beyond(self) -> Self {
        match self {
            Self::Unstated => self,
            Self::Line { is_solid_inside, is_solid_beyond } => {
                Self::Line { is_solid_inside: is_solid_beyond, is_solid_beyond: is_solid_inside }
            }
        }
    }

    pub fn forbids_leaving(self) -> bool {
        matches!(self, Self::Line { is_solid_inside: true, .. })
    }
}

pub struct Lanelet {
    pub id: String,
    pub left: Polyline,
    pub right: Polyline,
    pub centre: Polyline,
    pub successors: Vec<String>,
    pub predecessors: Vec<String>,
    /// Those beside it that run the same way.
    pub neighbours: Vec<String>,
    pub limit: Limit,
    /// On its right and its left bound.
    pub markings: [Marking; 2],
    pub for_driving: bool,
}

impl Lanelet {
    pub fn polygon(&self) -> Vec<Point> {
        self.right.points().iter().chain(self.left.points().iter().rev()).copied().collect()
    }
}

pub fn read_all(root: Element) -> Result<Vec<Lanelet>, Fault> {
    let limits = speed_signs(root)?;
    let mut ids = HashSet::new();
    let read_one = |element: Element| {
        let lanelet = read(element, &limits)?;
        if !ids.insert(lanelet.id.clone()) {
            return Err(element.fault(format!("a second lanelet with the id {}", lanelet.id)));
        }
        Ok(lanelet)
    };
    root.at_most(MAX_LANELETS, "lanelet")?.map(read_one).collect()
}

fn speed_signs(root: Element<'_>) -> Result<HashMap<&str, Limit>, Fault> {
    let mut limits = HashMap::new();
    for sign in root.all("trafficSign") {
        for part in sign.all("trafficSignElement") {
            let kind = part.child("trafficSignID")?.text();
            if END_SIGNS.contains(&kind) {
                limits.entry(sign.attribute("id")?).or_insert(Limit::Lifted);
            } else if SPEED_SIGNS.contains(&kind)
                && let Some(limit) = part.optional("additionalValue", speed_limit)?
            {
                limits.insert(sign.attribute("id")?, limit);
            }
        }
    }
    Ok(limits)
}

/// Converters write "no limit" as infinity or zero.
fn speed_limit(element: Element) -> Result<Limit, Fault> {
    if element.text().parse() == Ok(f64::INFINITY) {
        return Ok(Limit::Lifted);
    }
    Ok(Some(element.number()?).filter(|&mps| mps > 0.0).map_or(Limit::Lifted, Limit::Of))
}

fn read(element: Element, limits: &HashMap<&str, Limit>) -> Result<Lanelet, Fault> {
    let (left, right) = (bound(element.child("leftBound")?)?, bound(element.child("rightBound")?)?);
    if left.len() != right.len() {
        let (left, right) = (left.len(), right.len());
        return Err(element.fault(format!("the left bound has {left} points, the right {right}")));
    }
    let references = |name| -> Result<Vec<String>, Fault> {
        let same_way = |link: &Element| link.0.attribute("drivingDir") != Some("opposite");
        element
            .all(name)
            .filter(same_way)
            .map(|link| Ok(link.attribute("ref")?.to_owned()))
            .collect()
    };
    let signs = references("trafficSignRef")?;
    let signed = signs.iter().filter_map(|id| limits.get(id.as_str()).copied());
    let tagged = element.optional("speedLimit", speed_limit)?.unwrap_or(Limit::Unstated);
    Ok(Lanelet {
        id: element.attribute("id")?.to_owned(),
        centre: left.iter().zip(&right).map(|(&left, &right)| (left + right) * 0.5).collect(),
        left: left.into_iter().collect(),
        right: right.into_iter().collect(),
        successors: references("successor")?,
        predecessors: references("predecessor")?,
        neighbours: [references("adjacentLeft")?, references("adjacentRight")?].concat(),
        limit: signed.fold(tagged, Limit::stricter),
        markings: [element.child("rightBound")?, element.child("leftBound")?].map(Marking::read),
        for_driving: !element.all("laneletType").any(|kind| NOT_FOR_DRIVING.contains(&kind.text())),
    })
}

fn bound(element: Element) -> Result<Vec<Point>, Fault> {
    let points = element.at_most(MAX_BOUND_POINTS, "point")?;
    let points = points.map(values::point).collect::<Result<Vec<_>, _>>()?;
    if points.len() < 2 {
        return Err(element.fault(format!("<{}> needs at least 2 points", element.name())));
    }
    Ok(points)
}
