//! Chains of straight segments, measured along their length.

use lanebench_core::Point;

/// Points closer than this are one point, repeated.
const REPEATED_M: f64 = 1e-6;

/// Collected from at least one point.
pub struct Polyline {
    points: Vec<Point>,
    distances_m: Vec<f64>,
}

/// Where a polyline crosses a line.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub offset_m: f64,
    /// How far along the polyline it lies.
    pub along_m: f64,
    /// The cosine of the angle between the polyline and the direction that the line is normal to.
    pub alignment: f64,
}

impl FromIterator<Point> for Polyline {
    fn from_iter<Points: IntoIterator<Item = Point>>(points: Points) -> Self {
        let mut points: Vec<Point> = points.into_iter().collect();
        points.dedup_by(|next, kept| (*next - *kept).length() < REPEATED_M);
        let mut distances_m = vec![0.0];
        for (index, pair) in points.windows(2).enumerate() {
            distances_m.push(distances_m[index] + (pair[1] - pair[0]).length());
        }
        Self { points, distances_m }
    }
}

impl Polyline {
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn length_m(&self) -> f64 {
        self.distances_m[self.distances_m.len() - 1]
    }

    pub fn first(&self) -> Point {
        self.points[0]
    }

    pub fn last(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    fn segment_at(&self, along_m: f64) -> usize {
        self.distances_m.partition_point(|&distance_m| distance_m <= along_m).saturating_sub(1)
    }

    /// Held to its ends.
    pub fn at(&self, along_m: f64) -> Point {
        let index = self.segment_at(along_m);
        let [from, to, ..] = self.points[index..] else { return self.last() };
        let into_m = (along_m - self.distances_m[index]).max(0.0);
        from + (to - from) * (into_m / (to - from).length())
    }

    /// The direction of the chord from 2 m behind to 2 m ahead, which evens out survey noise.
    pub fn heading_rad(&self, along_m: f64) -> f64 {
        let chord = self.at(along_m + 2.0) - self.at(along_m - 2.0);
        chord.y_m.atan2(chord.x_m)
    }

    /// How far along it the place nearest to `point` lies, and how far that is from `point`.
    pub fn nearest(&self, point: Point) -> (f64, f64) {
        let mut nearest = (0.0, (point - self.first()).length());
        for (pair, start_m) in self.points.windows(2).zip(&self.distances_m) {
            let chord = pair[1] - pair[0];
            let share = ((point - pair[0]).dot(chord) / chord.dot(chord)).clamp(0.0, 1.0);
            let distance_m = (point - pair[0] - chord * share).length();
            if distance_m < nearest.1 {
                nearest = (start_m + share * chord.length(), distance_m);
            }
        }
        nearest
    }

    /// Its nearest crossing, within `reach_m`, of the line through `origin` normal to `forward`.
    pub fn crossing(&self, origin: Point, forward: Point, reach_m: f64) -> Option<Crossing> {
        let mut nearest: Option<Crossing> = None;
        let mut index = 0;
        while let [from, to, ..] = self.points[index..] {
            let (from, to) = ((from - origin).resolved(forward), (to - origin).resolved(forward));
            if (from.x_m <= 0.0) != (to.x_m <= 0.0) {
                let chord = to - from;
                let offset_m = from.y_m - chord.y_m * from.x_m / chord.x_m;
                if offset_m.abs() < nearest.map_or(reach_m, |best| best.offset_m.abs()) {
                    let alignment = chord.x_m / chord.length();
                    let along_m = self.distances_m[index] - from.x_m / alignment;
                    nearest = Some(Crossing { offset_m, along_m, alignment });
                }
            }
            // No crossing can come sooner along the polyline than the line is away.
            let clear_m = to.x_m.abs().max(to.y_m.abs() - reach_m) - REPEATED_M;
            index = self.segment_at(self.distances_m[index + 1] + clear_m).max(index + 1);
        }
        nearest
    }
}
