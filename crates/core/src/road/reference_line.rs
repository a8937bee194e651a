//! The reference line, which defines the road frame.

use serde::{Deserialize, Serialize};

use crate::geometry::{Point, Pose};

/// A place in the road frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FramePoint {
    /// Along the reference line.
    pub s_m: f64,
    /// To the left of the reference line.
    pub d_m: f64,
}

/// A stretch whose curvature changes evenly: a straight, an arc or a clothoid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    pub length_m: f64,
    pub start_curvature_per_m: f64,
    pub end_curvature_per_m: f64,
}

/// The line at one station.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Station {
    pub position: Point,
    pub tangent: Point,
    pub heading_rad: f64,
    pub curvature_per_m: f64,
}

impl Station {
    /// The station `step_m` further along a clothoid. The series is exact to a micrometre
    /// while the step turns by less than 0.1 rad.
    #[inline]
    fn advanced(&self, step_m: f64, curvature_rate: f64) -> Self {
        let arc = self.curvature_per_m * step_m;
        let spiral = curvature_rate * step_m * step_m;
        let along = 1.0 - arc * (arc * (1.0 / 6.0) + spiral * 0.125);
        let across = arc * (0.5 - arc * arc * (1.0 / 24.0)) + spiral * (1.0 / 6.0);
        let turn_rad = arc + 0.5 * spiral;
        Self {
            position: self.position + (Point::new(along, across) * step_m).rotated(self.tangent),
            tangent: Point::unit(turn_rad).rotated(self.tangent),
            heading_rad: self.heading_rad + turn_rad,
            curvature_per_m: self.curvature_per_m + curvature_rate * step_m,
        }
    }

    #[inline]
    fn extended(&self, step_m: f64) -> Self {
        Self { position: self.position + self.tangent * step_m, curvature_per_m: 0.0, ..*self }
    }
}

/// A chain of equally long clothoids. It runs on straight beyond both ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ReferenceLine {
    start_m: f64,
    spacing_m: f64,
    stations_per_m: f64,
    stations: Vec<Station>,
    segments: Vec<Segment>,
}

impl ReferenceLine {
    /// The world's x axis.
    pub fn straight() -> Self {
        Self::from_curvatures(Pose::default(), 0.0, 1.0, &[])
    }

    /// The line that is at `start` where s is `start_m`, and has these curvatures `spacing_m` apart.
    pub fn from_curvatures(start: Pose, start_m: f64, spacing_m: f64, curvatures: &[f64]) -> Self {
        let mut station = Station {
            position: start.position,
            tangent: Point::unit(start.heading_rad),
            heading_rad: start.heading_rad,
            curvature_per_m: curvatures.first().copied().unwrap_or(0.0),
        };
        let mut stations = Vec::with_capacity(curvatures.len().max(1));
        stations.push(station);
        for &next in curvatures.iter().skip(1) {
            station = station.advanced(spacing_m, (next - station.curvature_per_m) / spacing_m);
            stations.push(station);
        }
        Self { start_m, spacing_m, stations_per_m: 1.0 / spacing_m, stations, segments: Vec::new() }
    }

    /// The line through these poses, with these curvatures, `spacing_m` apart from s = `start_m`.
    /// There must be at least one, and their headings must not wrap.
    pub fn from_poses(
        start_m: f64,
        spacing_m: f64,
        poses: impl IntoIterator<Item = (Pose, f64)>,
    ) -> Self {
        let station = |(Pose { position, heading_rad }, curvature_per_m)| Station {
            position,
            tangent: Point::unit(heading_rad),
            heading_rad,
            curvature_per_m,
        };
        let stations = poses.into_iter().map(station).collect();
        Self { start_m, spacing_m, stations_per_m: 1.0 / spacing_m, stations, segments: Vec::new() }
    }

    /// The line that leaves the world's origin along the x axis at s = 0 and follows `segments`.
    /// A step in curvature between two segments is spread over a few metres.
    pub fn from_segments(segments: &[Segment]) -> Self {
        let sharpest = segments
            .iter()
            .map(|s| s.start_curvature_per_m.abs().max(s.end_curvature_per_m.abs()))
            .fold(0.0, f64::max);
        if sharpest == 0.0 {
            return Self::straight();
        }
        let spacing_m = if sharpest > 0.01 { 1.0 } else { 4.0 };
        let mut curvatures = Vec::new();
        let mut segment_start_m = 0.0;
        for segment in segments {
            let change = segment.end_curvature_per_m - segment.start_curvature_per_m;
            while curvatures.len() as f64 * spacing_m <= segment_start_m + segment.length_m {
                let into_m = curvatures.len() as f64 * spacing_m - segment_start_m;
                let share = into_m / segment.length_m.max(f64::MIN_POSITIVE);
                curvatures.push(segment.start_curvature_per_m + change * share);
            }
            segment_start_m += segment.length_m;
        }
        let line = Self::from_curvatures(Pose::default(), 0.0, spacing_m, &curvatures);
        Self { segments: segments.to_vec(), ..line }
    }

    /// What [`Self::from_segments`] made it of; none if it is straight or was made otherwise.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub fn start_m(&self) -> f64 {
        self.start_m
    }

    pub fn spacing_m(&self) -> f64 {
        self.spacing_m
    }

    /// The stations from `start_m`, `spacing_m` apart; a single one on a straight line.
    pub fn stations(&self) -> &[Station] {
        &self.stations
    }

    #[inline]
    pub fn is_straight(&self) -> bool {
        self.stations.len() == 1
    }

    #[inline(always)]
    pub fn at(&self, s_m: f64) -> Station {
        let along_m = s_m - self.start_m;
        if self.is_straight() || along_m < 0.0 {
            return self.stations[0].extended(along_m);
        }
        self.along_curve(along_m)
    }

    #[inline]
    fn along_curve(&self, along_m: f64) -> Station {
        // x86-64 converts to and from 32 bits in a fraction of the instructions that `usize` takes.
        let index = ((along_m * self.stations_per_m) as u32).min(self.stations.len() as u32 - 1);
        let (step_m, index) = (along_m - f64::from(index) * self.spacing_m, index as usize);
        let station = &self.stations[index];
        match self.stations.get(index + 1) {
            Some(next) => {
                let rate = (next.curvature_per_m - station.curvature_per_m) * self.stations_per_m;
                station.advanced(step_m, rate)
            }
            None => station.extended(step_m),
        }
    }

    #[inline]
    pub fn curvature_per_m(&self, s_m: f64) -> f64 {
        let place = (s_m - self.start_m) * self.stations_per_m;
        if self.is_straight() || place < 0.0 {
            return 0.0;
        }
        let index = place as u32;
        match self.stations.get(index as usize..) {
            Some([from, to, ..]) => {
                let change = to.curvature_per_m - from.curvature_per_m;
                from.curvature_per_m + change * (place - f64::from(index))
            }
            _ => 0.0,
        }
    }

    /// The foot of `point` on the stretch near `hint_s_m`, by Newton's method, and the line there.
    #[inline]
    pub fn project_near(&self, point: Point, hint_s_m: f64) -> (FramePoint, Station) {
        let mut s_m = hint_s_m;
        let mut remaining_steps = 24;
        loop {
            let station = self.at(s_m);
            let local = (point - station.position).resolved(station.tangent);
            // The floor keeps the step bounded near the centre of curvature.
            let step_m = local.x_m / (1.0 - station.curvature_per_m * local.y_m).max(0.25);
            s_m += step_m;
            remaining_steps -= 1;
            if step_m.abs() < 1e-3 || self.is_straight() || remaining_steps == 0 {
                return (FramePoint { s_m, d_m: local.y_m }, station);
            }
        }
    }

    /// The foot of `point` on the nearest stretch of the whole line.
    pub fn project(&self, point: Point) -> FramePoint {
        let distance = |index: usize| (self.stations[index].position - point).length();
        let nearest = (0..self.stations.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        self.project_near(point, self.start_m + nearest.unwrap_or(0) as f64 * self.spacing_m).0
    }
}
