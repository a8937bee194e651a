//! CommonRoad's shapes, and how they become outlines.

use lanebench_core::actor::Occupancy;
use lanebench_core::geometry::{Outline, Part};
use lanebench_core::{Footprint, Interval, Point, Pose};

#[derive(Clone)]
pub enum Shape {
    Rectangle { pose: Pose, length_m: f64, width_m: f64 },
    Circle { centre: Point, radius_m: f64 },
    Polygon(Vec<Point>),
}

impl Shape {
    /// The centre of its area.
    pub fn centre(&self) -> Point {
        match self {
            Self::Rectangle { pose, .. } => pose.position,
            Self::Circle { centre, .. } => *centre,
            Self::Polygon(vertices) => centroid(vertices),
        }
    }

    /// Turned about `pivot` by the pose's heading, and then moved by its position.
    pub fn placed(&self, at: Pose, pivot: Point) -> Self {
        let turn = Point::unit(at.heading_rad);
        let place = |point: &Point| (*point - pivot).rotated(turn) + pivot + at.position;
        match *self {
            Self::Rectangle { pose, length_m, width_m } => {
                let heading_rad = pose.heading_rad + at.heading_rad;
                Self::Rectangle {
                    pose: Pose { position: place(&pose.position), heading_rad },
                    length_m,
                    width_m,
                }
            }
            Self::Circle { centre, radius_m } => Self::Circle { centre: place(&centre), radius_m },
            Self::Polygon(ref vertices) => Self::Polygon(vertices.iter().map(place).collect()),
        }
    }

    pub fn part(&self) -> Part {
        self.part_seen_from(Pose::default())
    }

    fn part_seen_from(&self, origin: Pose) -> Part {
        let forward = Point::unit(origin.heading_rad);
        let local = |point: &Point| (*point - origin.position).resolved(forward);
        match *self {
            Self::Rectangle { pose, length_m, width_m } => Part::Polygon(
                Footprint::new(pose, length_m, width_m).corners().iter().map(local).collect(),
            ),
            Self::Circle { centre, radius_m } => Part::Circle { centre: local(&centre), radius_m },
            Self::Polygon(ref vertices) => Part::Polygon(vertices.iter().map(local).collect()),
        }
    }

    /// The points that define it; a circle gives its four compass points.
    pub fn vertices(&self) -> Vec<Point> {
        vertices(self.part())
    }
}

fn vertices(part: Part) -> Vec<Point> {
    match part {
        Part::Polygon(vertices) => vertices,
        Part::Circle { centre, radius_m } => [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)]
            .map(|(x, y)| centre + Point::new(x, y) * radius_m)
            .to_vec(),
    }
}

/// The centre of a polygon's area.
pub fn centroid(vertices: &[Point]) -> Point {
    let first = vertices[0];
    let (mut moment, mut area) = (Point::default(), 0.0);
    for pair in vertices.windows(2) {
        let (from, to) = (pair[0] - first, pair[1] - first);
        moment = moment + (from + to) * from.cross(to);
        area += from.cross(to);
    }
    if area.abs() < 1e-9 { first } else { first + moment * (1.0 / (3.0 * area)) }
}

/// The least interval that holds the values, if there are any.
pub fn span(values: impl IntoIterator<Item = f64>) -> Option<Interval> {
    values.into_iter().map(|value| Interval::new(value, value)).reduce(hull)
}

pub fn hull(first: Interval, second: Interval) -> Interval {
    Interval::new(first.min.min(second.min), first.max.max(second.max))
}

/// The least rectangle with a given heading around some shapes: its pose and its size.
pub fn enclose(shapes: &[Shape], heading_rad: f64) -> (Pose, f64, f64) {
    let turned = Pose::new(0.0, 0.0, heading_rad);
    let points: Vec<Point> =
        shapes.iter().flat_map(|s| vertices(s.part_seen_from(turned))).collect();
    let along = span(points.iter().map(|point| point.x_m)).unwrap_or_default();
    let across = span(points.iter().map(|point| point.y_m)).unwrap_or_default();
    let position = Point::new(along.middle(), across.middle()).rotated(Point::unit(heading_rad));
    (Pose { position, heading_rad }, along.max - along.min, across.max - across.min)
}

/// Shapes in the world as a pose and a body around it. A lone rectangle keeps its own heading.
pub fn body(shapes: &[Shape], heading_rad: f64) -> (Pose, Occupancy) {
    if let [Shape::Rectangle { pose, length_m, width_m }] = *shapes {
        return (pose, Occupancy { length_m, width_m, outline: None });
    }
    let (pose, length_m, width_m) = enclose(shapes, heading_rad);
    let outline = Outline(shapes.iter().map(|shape| shape.part_seen_from(pose)).collect());
    (pose, Occupancy { length_m, width_m, outline: Some(outline) })
}
