//! A road's reference line: lines, arcs, spirals and cubics.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Point, Pose, ReferenceLine};

use super::{Cubic, MAX_LENGTH_M};
use crate::input::xml::{Element, Fault};

const MAX_CURVATURE_PER_M: f64 = 0.5;
/// Pieces of a line, and roads of a chain, must meet within these.
const MAX_GAP_M: f64 = 0.25;
const MAX_KINK_RAD: f64 = 0.05;
/// A cubic's length is tabulated at steps of about this.
const TABLE_STEP_M: f64 = 0.25;
const SHAPES: [&str; 5] = ["line", "arc", "spiral", "paramPoly3", "poly3"];

pub struct PlanView {
    pub length_m: f64,
    pieces: Vec<Piece>,
}

struct Piece {
    start_m: f64,
    length_m: f64,
    curve: Curve,
}

enum Curve {
    Clothoid(ReferenceLine),
    /// `lengths_m` are those at multiples of `step` of the parameter.
    Cubic {
        origin: Pose,
        u: Cubic,
        v: Cubic,
        step: f64,
        lengths_m: Vec<f64>,
    },
}

impl PlanView {
    pub fn read(road: Element, room_m: f64) -> Result<Self, Fault> {
        let (mut pieces, mut length_m) = (Vec::<Piece>::new(), 0.0);
        let view = road.child("planView")?;
        for geometry in view.all("geometry") {
            let piece_m = geometry.number_attribute("length")?;
            if !(0.0..=room_m - length_m).contains(&piece_m) {
                let most_km = MAX_LENGTH_M / 1000.0;
                let cause = format!("<geometry> lengths must be positive and within {most_km} km");
                return Err(geometry.fault(cause));
            }
            if piece_m < 1e-6 {
                continue;
            }
            let start_m = geometry.number_attribute("s")?;
            if (start_m - length_m).abs() > MAX_GAP_M {
                let cause = format!("<geometry> starts at s = {start_m}, not at {length_m:.3}");
                return Err(geometry.fault(cause));
            }
            let piece = Piece { start_m, length_m: piece_m, curve: curve(geometry, piece_m)? };
            if let Some(last) = pieces.last() {
                check_joint(last.at(last.length_m).0, piece.at(0.0).0)
                    .map_err(|cause| geometry.fault(format!("<geometry> {cause}")))?;
            }
            length_m = (start_m + piece_m).max(length_m + 0.5 * piece_m);
            pieces.push(piece);
        }
        if length_m < 0.01 {
            return Err(view.fault("<planView> has no <geometry> with a length"));
        }
        Ok(Self { length_m, pieces })
    }

    /// The pose and the curvature.
    pub fn at(&self, s_m: f64) -> (Pose, f64) {
        let piece = &self.pieces[self.pieces[1..].partition_point(|piece| piece.start_m <= s_m)];
        piece.at(s_m - piece.start_m)
    }
}

pub fn check_joint(end: Pose, start: Pose) -> Result<(), String> {
    let gap_m = (start.position - end.position).length();
    let kink_rad = wrap_angle(start.heading_rad - end.heading_rad).abs();
    if gap_m <= MAX_GAP_M && kink_rad <= MAX_KINK_RAD {
        return Ok(());
    }
    Err(format!("does not go on from the one before: it is {gap_m:.2} m and {kink_rad:.2} rad off"))
}

fn curve(geometry: Element, length_m: f64) -> Result<Curve, Fault> {
    let number = |name| geometry.number_attribute(name);
    let origin = Pose::new(number("x")?, number("y")?, number("hdg")?);
    let shape = geometry.children().find(|child| SHAPES.contains(&child.name()));
    let shape = shape.ok_or_else(|| {
        geometry.fault(format!("<geometry> holds none of <{}>", SHAPES.join(">, <")))
    })?;
    let (from, to) = match shape.name() {
        "line" => (0.0, 0.0),
        "arc" => (shape.number_attribute("curvature")?, shape.number_attribute("curvature")?),
        "spiral" => (shape.number_attribute("curvStart")?, shape.number_attribute("curvEnd")?),
        _ => return cubic(shape, origin, length_m),
    };
    let sharpest = from.abs().max(to.abs());
    if sharpest > MAX_CURVATURE_PER_M {
        return Err(too_sharp(shape));
    }
    let steps = (length_m * (sharpest / 0.02).max(0.1)).ceil();
    let curvatures: Vec<f64> =
        (0..=steps as usize).map(|step| from + (to - from) * step as f64 / steps).collect();
    Ok(Curve::Clothoid(ReferenceLine::from_curvatures(origin, 0.0, length_m / steps, &curvatures)))
}

fn too_sharp(shape: Element) -> Fault {
    let radius_m = 1.0 / MAX_CURVATURE_PER_M;
    shape.fault(format!("<{}> bends with a radius below {radius_m} m", shape.name()))
}

fn cubic(shape: Element, origin: Pose, length_m: f64) -> Result<Curve, Fault> {
    let is_parametric = shape.name() == "paramPoly3";
    let (u, v) = match is_parametric {
        true => (Cubic::read(shape, "U")?, Cubic::read(shape, "V")?),
        false => (Cubic([0.0, 1.0, 0.0, 0.0]), Cubic::read(shape, "")?),
    };
    let range = match shape.attribute("pRange").unwrap_or("normalized") {
        _ if !is_parametric => length_m,
        "arcLength" => length_m,
        "normalized" => 1.0,
        other => return Err(shape.fault(format!("<paramPoly3> has the unknown pRange `{other}`"))),
    };
    let steps = (length_m / TABLE_STEP_M).ceil().max(8.0);
    let step = range / steps;
    let mut lengths_m = vec![0.0];
    for index in 0..steps as usize {
        let (tangent, curvature_per_m) = bend(u, v, (index as f64 + 0.5) * step);
        if !(0.0..=MAX_CURVATURE_PER_M).contains(&curvature_per_m.abs()) {
            return Err(too_sharp(shape));
        }
        lengths_m.push(lengths_m[index] + tangent.length() * step);
    }
    let true_m = lengths_m[steps as usize];
    if is_parametric {
        if (true_m - length_m).abs() > 0.02 * length_m + 0.01 {
            let cause = format!("<paramPoly3> is {true_m:.2} m long, not {length_m:.2}");
            return Err(shape.fault(cause + "; check its pRange"));
        }
        lengths_m.iter_mut().for_each(|so_far_m| *so_far_m *= length_m / true_m);
    }
    Ok(Curve::Cubic { origin, u, v, step, lengths_m })
}

/// The derivative and the curvature at a value of the parameter.
fn bend(u: Cubic, v: Cubic, parameter: f64) -> (Point, f64) {
    let (du, dv) = (u.derivative(), v.derivative());
    let first = Point::new(du.at(parameter), dv.at(parameter));
    let second = Point::new(du.derivative().at(parameter), dv.derivative().at(parameter));
    (first, first.cross(second) / first.length().max(1e-9).powi(3))
}

impl Piece {
    fn at(&self, into_m: f64) -> (Pose, f64) {
        let into_m = into_m.min(self.length_m - 1e-9).max(0.0);
        match &self.curve {
            Curve::Clothoid(line) => {
                let station = line.at(into_m);
                let pose = Pose { position: station.position, heading_rad: station.heading_rad };
                (pose, station.curvature_per_m)
            }
            Curve::Cubic { origin, u, v, step, lengths_m } => {
                let index = lengths_m[1..lengths_m.len() - 1].partition_point(|&it| it <= into_m);
                let span_m = (lengths_m[index + 1] - lengths_m[index]).max(1e-12);
                let parameter = (index as f64 + (into_m - lengths_m[index]) / span_m) * step;
                let (tangent, curvature_per_m) = bend(*u, *v, parameter);
                let local = Point::new(u.at(parameter), v.at(parameter));
                let position = origin.position + local.rotated(Point::unit(origin.heading_rad));
                let heading_rad = origin.heading_rad + tangent.y_m.atan2(tangent.x_m);
                (Pose { position, heading_rad }, curvature_per_m)
            }
        }
    }
}
