//! An obstacle's own shape, and how it is placed at a state.
//!
//! commonroad-io 2026.1 added shapes and changed how polygons turn, but still writes "2020a".

use lanebench_core::{Point, Pose};

use super::values;
use super::xml::{Element, Fault};
use crate::commonroad::shape::{Shape, centroid};

/// The point about which an obstacle's shapes turn with its heading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pivot {
    /// Each shape's own, as commonroad-io did up to 2024.3.
    Centroid,
    /// The state's position, as it does from 2026.1.
    Origin,
}

impl Pivot {
    /// That of the commonroad-io that seems to have written a file. From 2026.1 it gives every
    /// obstacle's rectangle an `originXShift`, and it has always dated what it writes.
    pub fn of_polygons(root: Element) -> Self {
        let bodies = root.children().filter_map(|obstacle| obstacle.find("shape"));
        let parts: Vec<Element> = bodies.flat_map(Element::children).collect();
        let year = root.attribute("date").ok().and_then(|date| date.get(..4)?.parse::<u32>().ok());
        let may_be_new = year.is_some_and(|year| year >= 2026)
            && parts.iter().all(|part| part.name() != "rectangle");
        if may_be_new || parts.into_iter().any(has_origin) { Self::Origin } else { Self::Centroid }
    }
}

pub struct Body {
    /// About the state's position, at a heading of zero.
    pub shapes: Vec<Shape>,
    pub pivot: Pivot,
    /// If the last shape is a trailer, the point about which it swings.
    pub hitch: Option<Point>,
}

impl Body {
    /// Reads a `<shape>`.
    pub fn read(element: Element, polygons: Pivot) -> Result<Self, Fault> {
        let Some(part) = element.children().find(|&part| has_origin(part)) else {
            let shapes = values::some_shapes(element)?;
            let pivot =
                if let [Shape::Polygon(_)] = shapes[..] { polygons } else { Pivot::Centroid };
            return Ok(Self { shapes, pivot, hitch: None });
        };
        if element.children().count() > 1 {
            return Err(element.fault(format!(
                "a <{}> with an origin must be alone in its <shape>",
                part.name()
            )));
        }
        let (shapes, hitch) = match part.name() {
            "truckShape" => (vec![shifted(part.child("truckDims")?, part)?], None),
            "semiTrailerTruckShape" => semi_trailer(part)?,
            _ => (vec![shifted(part, part)?], None),
        };
        Ok(Self { shapes, pivot: Pivot::Origin, hitch })
    }

    /// Its shapes in the world. `hitch_rad` is a trailer's heading less its truck's.
    pub fn placed(&self, at: Pose, hitch_rad: f64) -> Vec<Shape> {
        let mut shapes = self.shapes.clone();
        if let (Some(hitch), Some(trailer)) = (self.hitch, shapes.last_mut()) {
            *trailer = trailer.placed(Pose { heading_rad: hitch_rad, ..Pose::default() }, hitch);
        }
        let place = |shape: &Shape| match self.pivot {
            Pivot::Centroid => shape.placed(at, shape.centre()),
            Pivot::Origin => shape.placed(at, Point::default()),
        };
        shapes.iter().map(place).collect()
    }

    /// How far apart the two pivots put it at this heading, if it is a polygon.
    pub fn pivot_difference_m(&self, heading_rad: f64) -> f64 {
        let [Shape::Polygon(vertices)] = &self.shapes[..] else { return 0.0 };
        2.0 * centroid(vertices).length() * (0.5 * heading_rad).sin().abs()
    }
}

fn has_origin(part: Element) -> bool {
    matches!(part.name(), "truckShape" | "semiTrailerTruckShape")
        || (part.name() == "rectangle" && part.find("originXShift").is_some())
}

fn rectangle(size: Element, centre: Point) -> Result<Shape, Fault> {
    Ok(Shape::Rectangle {
        pose: Pose { position: centre, heading_rad: 0.0 },
        length_m: size.child("length")?.positive_number()?,
        width_m: size.child("width")?.positive_number()?,
    })
}

/// A rectangle whose origin lies `originXShift` ahead of its centre.
fn shifted(size: Element, origin: Element) -> Result<Shape, Fault> {
    let centre = size.optional("center", values::point)?.unwrap_or_default();
    if centre != Point::default()
        || size.optional("orientation", Element::number)?.unwrap_or(0.0) != 0.0
    {
        return Err(size.fault("<originXShift> cannot go with a <center> or an <orientation>"));
    }
    rectangle(size, Point::new(-origin.child("originXShift")?.number()?, 0.0))
}

/// The truck, the trailer in line with it, and the hitch.
fn semi_trailer(element: Element) -> Result<(Vec<Shape>, Option<Point>), Fault> {
    let (truck, trailer) = (element.child("truckShape")?, element.child("trailerDims")?);
    let dimensions = truck.child("truckDims")?;
    let number = |parent: Element, name| parent.child(name)?.number();
    let rear_m = -number(truck, "originXShift")? - 0.5 * number(dimensions, "length")?;
    let hitch_m = rear_m
        + number(dimensions, "distFromRearToRearAxle")?
        + number(dimensions, "distFromRearAxleToHitch")?;
    let centre_m =
        hitch_m + number(trailer, "distFromFrontToHitch")? - 0.5 * number(trailer, "length")?;
    let shapes = vec![shifted(dimensions, truck)?, rectangle(trailer, Point::new(centre_m, 0.0))?];
    Ok((shapes, Some(Point::new(hitch_m, 0.0))))
}
