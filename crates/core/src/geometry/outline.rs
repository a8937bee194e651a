//! Shapes that are not rectangles: unions of circles and simple polygons.

use serde::{Deserialize, Serialize};

use super::{Footprint, Point};

/// One piece of an [`Outline`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    Circle {
        centre: Point,
        radius_m: f64,
    },
    /// The vertices of a simple polygon, convex or not, in either order.
    Polygon(Vec<Point>),
}

/// The union of its parts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline(pub Vec<Part>);

impl Outline {
    pub fn contains(&self, point: Point) -> bool {
        self.0.iter().any(|part| match part {
            Part::Circle { centre, radius_m } => (point - *centre).length() <= *radius_m,
            Part::Polygon(vertices) => polygon_contains(vertices, point),
        })
    }

    /// The distance to a footprint given in the same frame; zero when they overlap.
    pub fn distance_m(&self, footprint: &Footprint) -> f64 {
        let to_part = |part: &Part| match part {
            Part::Circle { centre, radius_m } => {
                (footprint.distance_to_point_m(*centre) - radius_m).max(0.0)
            }
            Part::Polygon(vertices) if polygon_contains(vertices, footprint.centre) => 0.0,
            Part::Polygon(vertices) => edges(vertices)
                .map(|(from, to)| footprint.distance_m(&edge_as_footprint(from, to)))
                .fold(f64::MAX, f64::min),
        };
        self.0.iter().map(to_part).fold(f64::MAX, f64::min)
    }
}

fn edges(vertices: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    vertices.iter().copied().zip(vertices.iter().copied().cycle().skip(1))
}

fn edge_as_footprint(from: Point, to: Point) -> Footprint {
    let length_m = (to - from).length();
    let forward =
        if length_m > 1e-12 { (to - from) * (1.0 / length_m) } else { Point::new(1.0, 0.0) };
    Footprint {
        centre: (from + to) * 0.5,
        forward,
        half_length_m: 0.5 * length_m,
        half_width_m: 0.0,
    }
}

fn polygon_contains(vertices: &[Point], point: Point) -> bool {
    let crosses_ray = |&(from, to): &(Point, Point)| {
        (from.y_m > point.y_m) != (to.y_m > point.y_m)
            && ((to - from).cross(point - from) > 0.0) == (to.y_m > from.y_m)
    };
    edges(vertices).filter(crosses_ray).count() % 2 == 1
}
