//! Following a polyline whose vertices have been fixed in the world.

use std::sync::Arc;

use lanebench_core::Pose;
use lanebench_core::geometry::wrap_angle;
use lanebench_core::storyboard::{Placement, Polyline, RoadMap, Timing};

use crate::traffic::CLOCK_ROUNDING_S;

#[derive(Clone, Copy, Debug)]
struct Corner {
    pose: Pose,
    has_heading: bool,
    /// The direction of the piece that starts here, or of the nearest one that has a length.
    course_rad: f64,
    time_s: f64,
    way_m: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Follower {
    corners: Arc<[Corner]>,
    is_timed: bool,
    /// The time or the way that it has got to.
    progress: f64,
    skipped_s: f64,
}

pub(super) struct PathPoint {
    pub pose: Pose,
    pub slip_rad: f64,
    /// `None` if the path has no times.
    pub speed_mps: Option<f64>,
}

impl Follower {
    pub fn new(
        polyline: &Polyline,
        map: &RoadMap,
        placement_of: impl Fn(usize) -> Placement,
        now_s: f64,
    ) -> Self {
        let origin_s = if polyline.timing == Timing::Action { now_s } else { 0.0 };
        let mut corners: Vec<Corner> = Vec::with_capacity(polyline.vertices.len());
        for vertex in &polyline.vertices {
            let pose = map.pose(vertex.position.resolve(map, &placement_of));
            let (mut course_rad, mut way_m) = (pose.heading_rad, 0.0);
            if let Some(&last) = corners.last() {
                let piece = pose.position - last.pose.position;
                (course_rad, way_m) = (last.course_rad, last.way_m + piece.length());
                if piece.length() > 1e-6 {
                    course_rad = piece.y_m.atan2(piece.x_m);
                    let starts = if last.way_m <= 1e-6 { 0 } else { corners.len() - 1 };
                    corners[starts..].iter_mut().for_each(|corner| corner.course_rad = course_rad);
                }
            }
            let (has_heading, time_s) = (vertex.has_heading, origin_s + vertex.time_s);
            corners.push(Corner { pose, has_heading, course_rad, time_s, way_m });
        }
        let (corners, progress) = (corners.into(), polyline.skipped_m);
        let mut follower = Self { corners, is_timed: false, progress, skipped_s: 0.0 };
        if polyline.timing != Timing::None {
            if polyline.timing == Timing::Action && polyline.skipped_m > 0.0 {
                let (from, to, share) = follower.piece();
                let time_s = from.time_s + (to.time_s - from.time_s) * share;
                follower.skipped_s = time_s - follower.corners[0].time_s;
            }
            follower.is_timed = true;
        }
        follower
    }

    fn mark(&self, corner: &Corner) -> f64 {
        if self.is_timed { corner.time_s } else { corner.way_m }
    }

    /// The ends of the piece that it is on, and its share of the way between them.
    fn piece(&self) -> (Corner, Corner, f64) {
        let inner = &self.corners[1..self.corners.len() - 1];
        let index = inner.partition_point(|corner| self.mark(corner) < self.progress);
        let (from, to) = (self.corners[index], self.corners[index + 1]);
        let span = (self.mark(&to) - self.mark(&from)).max(CLOCK_ROUNDING_S);
        (from, to, ((self.progress - self.mark(&from)) / span).clamp(0.0, 1.0))
    }

    pub fn has_ended(&self) -> bool {
        self.progress + CLOCK_ROUNDING_S >= self.mark(&self.corners[self.corners.len() - 1])
    }

    /// Goes on to a time, or by a way if the path has no times.
    pub fn advance(&mut self, time_s: f64, way_m: f64) -> PathPoint {
        self.progress = if self.is_timed { time_s + self.skipped_s } else { self.progress + way_m };
        let (from, to, share) = self.piece();
        let position = from.pose.position + (to.pose.position - from.pose.position) * share;
        let mut heading_rad = from.course_rad;
        if from.has_heading || to.has_heading {
            let at = |end: Corner| if end.has_heading { end.pose.heading_rad } else { heading_rad };
            heading_rad = at(from) + wrap_angle(at(to) - at(from)) * share;
        }
        let mut slip_rad = wrap_angle(from.course_rad - heading_rad);
        let waits = self.progress + CLOCK_ROUNDING_S < from.time_s;
        let mut speed_mps = self.is_timed.then(|| match waits {
            true => 0.0,
            false => (to.way_m - from.way_m) / (to.time_s - from.time_s).max(CLOCK_ROUNDING_S),
        });
        if self.is_timed && slip_rad.cos() < -0.5 {
            slip_rad = wrap_angle(slip_rad + std::f64::consts::PI);
            speed_mps = speed_mps.map(|forwards_mps| -forwards_mps);
        }
        PathPoint { pose: Pose { position, heading_rad }, slip_rad, speed_mps }
    }
}
