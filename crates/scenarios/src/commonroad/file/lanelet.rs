//! Lanelets and their speed limits.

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

pub struct Lanelet {
    pub id: String,
    pub left: Polyline,
    pub right: Polyline,
    pub centre: Polyline,
    pub successors: Vec<String>,
    pub predecessors: Vec<String>,
    /// Those beside it that run the same way.
    pub neighbours: Vec<String>,
    pub speed_limit_mps: Option<f64>,
    pub for_driving: bool,
}

impl Lanelet {
    pub fn polygon(&self) -> Vec<Point> {
        self.right.points().iter().chain(self.left.points().iter().rev()).copied().collect()
    }
}

pub fn read_all(root: Element) -> Result<Vec<Lanelet>, Fault> {
    let limits_mps = speed_signs(root)?;
    let mut ids = HashSet::new();
    let read_one = |element: Element| {
        let lanelet = read(element, &limits_mps)?;
        if !ids.insert(lanelet.id.clone()) {
            return Err(element.fault(format!("a second lanelet with the id {}", lanelet.id)));
        }
        Ok(lanelet)
    };
    root.at_most(MAX_LANELETS, "lanelet")?.map(read_one).collect()
}

fn speed_signs(root: Element<'_>) -> Result<HashMap<&str, f64>, Fault> {
    let mut limits_mps = HashMap::new();
    for sign in root.all("trafficSign") {
        for part in sign.all("trafficSignElement") {
            if SPEED_SIGNS.contains(&part.child("trafficSignID")?.text())
                && let Some(limit_mps) = part.optional("additionalValue", speed_limit)?.flatten()
            {
                limits_mps.insert(sign.attribute("id")?, limit_mps);
            }
        }
    }
    Ok(limits_mps)
}

/// Converters write "no limit" as infinity or zero.
fn speed_limit(element: Element) -> Result<Option<f64>, Fault> {
    if element.text().parse() == Ok(f64::INFINITY) {
        return Ok(None);
    }
    Ok(Some(element.number()?).filter(|&limit_mps| limit_mps > 0.0))
}

fn read(element: Element, limits_mps: &HashMap<&str, f64>) -> Result<Lanelet, Fault> {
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
    let signed_mps = signs.iter().filter_map(|id| limits_mps.get(id.as_str()).copied());
    let tagged_mps = element.optional("speedLimit", speed_limit)?.flatten();
    Ok(Lanelet {
        id: element.attribute("id")?.to_owned(),
        centre: left.iter().zip(&right).map(|(&left, &right)| (left + right) * 0.5).collect(),
        left: left.into_iter().collect(),
        right: right.into_iter().collect(),
        successors: references("successor")?,
        predecessors: references("predecessor")?,
        neighbours: [references("adjacentLeft")?, references("adjacentRight")?].concat(),
        speed_limit_mps: signed_mps.chain(tagged_mps).reduce(f64::min),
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
