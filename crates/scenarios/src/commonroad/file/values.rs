//! The values that CommonRoad's elements are made of: points, shapes, intervals and states.

use lanebench_core::{Interval, Point, Pose};

use super::xml::{Element, Fault};
use crate::commonroad::shape::Shape;

const MAX_POLYGON_POINTS: usize = 10_000;
const MAX_SHAPES: usize = 1_000;

pub enum Position {
    Exact(Point),
    /// Somewhere in these shapes.
    Within(Vec<Shape>),
}

pub struct State {
    pub step: u32,
    pub position: Position,
    pub heading_rad: Option<Interval>,
    pub speed_mps: Option<f64>,
    /// A trailer's heading less its truck's.
    pub hitch_rad: f64,
}

pub fn state(element: Element) -> Result<State, Fault> {
    let position = element.child("position")?;
    let mut heading_rad = element.optional("orientation", interval)?;
    let mut speed_mps = element.optional("velocity", middle)?;
    let sideways_mps = element.optional("velocityY", middle)?;
    // A point mass has no orientation, and gives its velocity along the world's axes.
    if let (None, Some(x_mps), Some(y_mps)) = (heading_rad, speed_mps, sideways_mps) {
        let course_rad = y_mps.atan2(x_mps);
        heading_rad = Some(Interval::new(course_rad, course_rad));
        speed_mps = Some(x_mps.hypot(y_mps));
    }
    Ok(State {
        step: steps(element.child("time")?)?.0,
        position: match position.find("point") {
            Some(exact) => Position::Exact(point(exact)?),
            None => Position::Within(some_shapes(position)?),
        },
        heading_rad,
        speed_mps,
        hitch_rad: element.optional("hitchAngle", middle)?.unwrap_or(0.0),
    })
}

pub fn point(element: Element) -> Result<Point, Fault> {
    Ok(Point::new(element.child("x")?.number()?, element.child("y")?.number()?))
}

/// An exact value is an interval without width.
pub fn interval(element: Element) -> Result<Interval, Fault> {
    if let Some(value) = element.optional("exact", Element::number)? {
        return Ok(Interval::new(value, value));
    }
    let min = element.child("intervalStart")?.number()?;
    let max = element.child("intervalEnd")?.number()?;
    if min > max {
        return Err(element.fault(format!("<{}> starts at {min}, after {max}", element.name())));
    }
    Ok(Interval::new(min, max))
}

pub fn middle(element: Element) -> Result<f64, Fault> {
    interval(element).map(Interval::middle)
}

/// The first and the last step of a `<time>`.
pub fn steps(element: Element) -> Result<(u32, u32), Fault> {
    let Interval { min, max } = interval(element)?;
    if min < 0.0 || min.fract() != 0.0 || max.fract() != 0.0 {
        return Err(element.fault("<time> must count whole steps from 0"));
    }
    Ok((min as u32, max as u32))
}

/// The shapes among an element's children.
pub fn shapes(element: Element) -> Result<Vec<Shape>, Fault> {
    let mut shapes = Vec::new();
    for child in element.children() {
        let centre = child.optional("center", point)?.unwrap_or_default();
        let size = |name| child.child(name)?.positive_number();
        match child.name() {
            "rectangle" => {
                if child.optional("originXShift", Element::number)?.is_some_and(|m| m != 0.0) {
                    return Err(
                        child.fault("only an obstacle's one shape can have an <originXShift>")
                    );
                }
                let heading_rad = child.optional("orientation", Element::number)?.unwrap_or(0.0);
                let pose = Pose { position: centre, heading_rad };
                let (length_m, width_m) = (size("length")?, size("width")?);
                shapes.push(Shape::Rectangle { pose, length_m, width_m });
            }
            "circle" => shapes.push(Shape::Circle { centre, radius_m: size("radius")? }),
            "polygon" => shapes.push(polygon(child)?),
            "shapeGroup" | "absoluteShapeGroup" | "shape" => shapes.extend(self::shapes(child)?),
            "lanelet" => {}
            other => return Err(child.fault(format!("<{other}> is not a shape"))),
        }
        if shapes.len() > MAX_SHAPES {
            return Err(child.fault(format!("more than {MAX_SHAPES} shapes in one place")));
        }
    }
    Ok(shapes)
}

/// As [`shapes`], but at least one.
pub fn some_shapes(element: Element) -> Result<Vec<Shape>, Fault> {
    let found = shapes(element)?;
    if found.is_empty() {
        let name = element.name();
        return Err(element.fault(format!("<{name}> has no rectangle, circle or polygon")));
    }
    Ok(found)
}

fn polygon(element: Element) -> Result<Shape, Fault> {
    let points = element.at_most(MAX_POLYGON_POINTS, "point")?;
    let vertices = points.map(point).collect::<Result<Vec<_>, _>>()?;
    if vertices.len() < 3 {
        return Err(element.fault("<polygon> needs at least 3 points"));
    }
    Ok(Shape::Polygon(vertices))
}
