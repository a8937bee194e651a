//! Lines of sight: which bodies show past the others, seen from the ego's centre.
//!
//! One sweep round the eye stops at each body's two outermost corners. Between two stops the
//! nearest body stays the same, so one ray decides the slice. That is exact, in n log n time.

use lanebench_core::{ActorKind, Footprint, Point, greater, lesser};

/// A body is seen when this much of it shows across the line of sight, or half of a narrow one.
const LEAST_SHOWING_M: f64 = 0.3;
/// An obstacle no longer and no wider than this is a cone or debris, which the sensors see over.
const LOW_OBSTACLE_M: f64 = 1.0;
const SWEEP_START: Point = Point::new(1.0, 0.0);

/// A body hides only those that are no taller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Height {
    Tall,
    Ordinary,
    /// It hides nothing.
    Low,
}

impl Height {
    pub fn of(kind: ActorKind, footprint: &Footprint) -> Self {
        let size_m = 2.0 * greater(footprint.half_length_m, footprint.half_width_m);
        match kind {
            ActorKind::Truck => Self::Tall,
            ActorKind::Obstacle if size_m <= LOW_OBSTACLE_M => Self::Low,
            _ => Self::Ordinary,
        }
    }
}

struct Target {
    index: usize,
    footprint: Footprint,
    height: Height,
    /// The eye, in the footprint's frame.
    eye: Point,
    nearest_m: f64,
    /// How much more of it must show.
    lacking_m: f64,
}

impl Target {
    /// How far along a unit ray it begins, given that the ray meets it.
    #[inline]
    fn distance_along_m(&self, ray: Point) -> f64 {
        let ray = ray.resolved(self.footprint.forward);
        let entry_m = |eye_m: f64, half_m: f64, rate: f64| {
            let outside_m = eye_m.abs() - half_m;
            if outside_m > 0.0 { outside_m / greater(rate.abs(), 1e-12) } else { 0.0 }
        };
        greater(
            entry_m(self.eye.x_m, self.footprint.half_length_m, ray.x_m),
            entry_m(self.eye.y_m, self.footprint.half_width_m, ray.y_m),
        )
    }
}

/// Where a target begins or ends, going anticlockwise.
struct Stop {
    bearing: f64,
    direction: Point,
    target: usize,
    begins: bool,
}

/// Keeps its buffers from one look to the next.
#[derive(Default)]
pub(super) struct Sight {
    targets: Vec<Target>,
    stops: Vec<Stop>,
    /// For each height, the targets in the present slice, nearest first.
    in_slice: [Vec<(f64, usize)>; 3],
}

impl Sight {
    /// Takes each body with an index of the caller's.
    pub fn look(&mut self, eye: Point, bodies: impl Iterator<Item = (usize, Footprint, Height)>) {
        self.targets.clear();
        self.stops.clear();
        self.in_slice.iter_mut().for_each(Vec::clear);
        bodies.for_each(|(index, footprint, height)| self.add(eye, index, footprint, height));
        self.stops.sort_unstable_by(|a, b| a.bearing.total_cmp(&b.bearing));
        let mut from = SWEEP_START;
        for place in 0..self.stops.len() {
            let Stop { direction, target, begins, .. } = self.stops[place];
            self.look_between(from, direction);
            self.pass(target, begins);
            from = direction;
        }
        self.look_between(from, SWEEP_START);
    }

    /// The indices of the bodies that others hid in the last look.
    pub fn hidden(&self) -> impl Iterator<Item = usize> {
        self.targets.iter().filter(|target| target.lacking_m > 0.0).map(|target| target.index)
    }

    fn add(&mut self, eye: Point, index: usize, footprint: Footprint, height: Height) {
        let (nearest_m, eye) = (footprint.distance_to_point_m(eye), footprint.to_body(eye));
        if nearest_m == 0.0 {
            return;
        }
        let (right, left) = outermost_corners(&footprint, eye);
        let (target, first, last) = (self.targets.len(), bearing(right), bearing(left));
        if first == last {
            return;
        }
        let (right, left) = (right * (1.0 / right.length()), left * (1.0 / left.length()));
        let half_m = lesser(footprint.half_length_m, footprint.half_width_m);
        let lacking_m = lesser(LEAST_SHOWING_M, half_m);
        self.targets.push(Target { index, footprint, height, eye, nearest_m, lacking_m });
        self.stops.push(Stop { bearing: first, direction: right, target, begins: true });
        self.stops.push(Stop { bearing: last, direction: left, target, begins: false });
        if last < first {
            self.pass(target, true);
        }
    }

    fn pass(&mut self, target: usize, begins: bool) {
        let Target { height, nearest_m, .. } = self.targets[target];
        let (list, entry) = (&mut self.in_slice[height as usize], (nearest_m, target));
        let place = list.partition_point(|other| *other < entry);
        if begins {
            list.insert(place, entry);
        } else {
            list.remove(place);
        }
    }

    /// Credits the slice between two unit directions to the targets that show in it.
    #[inline]
    fn look_between(&mut self, right: Point, left: Point) {
        let is_seen = |&(_, place): &(f64, usize)| self.targets[place].lacking_m <= 0.0;
        if self.in_slice.iter().all(|list| list.iter().all(is_seen)) {
            return;
        }
        let (middle, chord) = (right + left, (left - right).length());
        let ray = middle * (1.0 / middle.length());
        let mut clear_m = f64::MAX;
        for list in &self.in_slice {
            let mut first = None;
            for &(nearest_m, place) in list {
                if nearest_m >= clear_m {
                    break;
                }
                let target = &mut self.targets[place];
                let distance_m = target.distance_along_m(ray);
                if distance_m < clear_m && target.height == Height::Low {
                    target.lacking_m -= chord * distance_m;
                } else if distance_m < clear_m {
                    (clear_m, first) = (distance_m, Some(place));
                }
            }
            if let Some(place) = first {
                self.targets[place].lacking_m -= chord * clear_m;
            }
        }
    }
}

/// From an eye outside a footprint, given in its frame, to its rightmost and leftmost corners.
#[inline]
fn outermost_corners(footprint: &Footprint, eye: Point) -> (Point, Point) {
    let Footprint { half_length_m, half_width_m, forward, .. } = *footprint;
    let nearest = Point::new(half_length_m.copysign(eye.x_m), half_width_m.copysign(eye.y_m));
    // Each face that the eye sees leads from the nearest corner to an outermost one.
    let along_side_m = if eye.y_m.abs() > half_width_m { -nearest.x_m } else { nearest.x_m };
    let along_end_m = if eye.x_m.abs() > half_length_m { -nearest.y_m } else { nearest.y_m };
    let one = (Point::new(along_side_m, nearest.y_m) - eye).rotated(forward);
    let other = (Point::new(nearest.x_m, along_end_m) - eye).rotated(forward);
    if one.cross(other) > 0.0 { (one, other) } else { (other, one) }
}

/// Rises from 0 to 4 with the angle from [`SWEEP_START`], at less cost than the angle.
#[inline]
fn bearing(direction: Point) -> f64 {
    let rise = direction.y_m / (direction.x_m.abs() + direction.y_m.abs());
    if direction.x_m < 0.0 {
        2.0 - rise
    } else if rise < 0.0 {
        4.0 + rise
    } else {
        rise.abs()
    }
}
