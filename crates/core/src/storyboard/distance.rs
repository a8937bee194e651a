//! The ways in which OpenSCENARIO measures from one entity to another.

use serde::{Deserialize, Serialize};

use super::{Entity, Placement, RoadMap};
use crate::{Footprint, Point, Pose};

/// Where an entity is and how it moves. A bare position is an entity of no size.
#[derive(Clone, Copy, Debug, Default)]
pub struct EntityState {
    pub at: Placement,
    /// Of the reference point, in the world frame.
    pub pose: Pose,
    pub footprint: Footprint,
    /// Along its course; negative in reverse.
    pub speed_mps: f64,
    /// From its heading to its course.
    pub slip_rad: f64,
    centre: Point,
}

impl EntityState {
    pub fn new(map: &RoadMap, entity: &Entity, at: Placement) -> Self {
        let footprint = Footprint::new(Pose::default(), entity.length_m, entity.width_m);
        let (centre, speed_mps) = (entity.centre, entity.speed_mps);
        let mut state = Self { footprint, centre, speed_mps, ..Self::default() };
        state.move_to(map, at);
        state
    }

    #[inline]
    pub fn move_to(&mut self, map: &RoadMap, at: Placement) {
        (self.at, self.pose) = (at, map.pose(at));
        self.footprint.forward = Point::unit(self.pose.heading_rad);
        self.footprint.centre = self.pose.position + self.centre.rotated(self.footprint.forward);
    }

    /// In the world frame.
    pub fn velocity(&self) -> Point {
        Point::unit(self.slip_rad).rotated(self.footprint.forward) * self.speed_mps
    }

    /// The middle of its footprint's s and t, and half of their ranges.
    fn extents(&self, map: &RoadMap) -> (Point, Point) {
        let (mut least, mut most) =
            (Point::new(f64::MAX, f64::MAX), Point::new(f64::MIN, f64::MIN));
        for corner in self.footprint.corners() {
            let place = map.line.project_near(corner, self.at.s_m).0;
            least = Point::new(least.x_m.min(place.s_m), least.y_m.min(place.d_m));
            most = Point::new(most.x_m.max(place.s_m), most.y_m.max(place.d_m));
        }
        ((most + least) * 0.5, (most - least) * 0.5)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Axis {
    Longitudinal,
    Lateral,
    /// Both together.
    Euclidean,
}

/// Whose axes a distance is measured along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Frame {
    Entity,
    Road,
    Lane,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Measure {
    pub axis: Axis,
    pub frame: Frame,
    /// Between footprints, and else between reference points.
    pub freespace: bool,
}

impl Measure {
    /// How far `to` is ahead of `from`, and to its left, by their reference points.
    pub fn displacement(self, map: &RoadMap, from: &EntityState, to: &EntityState) -> Point {
        let along_m = match self.frame {
            Frame::Entity => {
                return (to.pose.position - from.pose.position).resolved(from.footprint.forward);
            }
            Frame::Road => to.at.s_m - from.at.s_m,
            Frame::Lane => {
                map.way_m(from.at.s_m, to.at.s_m, map.centre_m(from.at.s_m, from.at.lane))
            }
        };
        Point::new(along_m, to.at.t_m - from.at.t_m) * from.at.direction()
    }

    /// The room between the two along each axis; negative where their footprints overlap.
    pub(super) fn clearance(self, map: &RoadMap, from: &EntityState, to: &EntityState) -> Point {
        let size = |point: Point| Point::new(point.x_m.abs(), point.y_m.abs());
        match (self.freespace, self.frame) {
            (false, _) => size(self.displacement(map, from, to)),
            (true, Frame::Entity) => from.footprint.clearance_along_axes(&to.footprint),
            (true, frame) => {
                let ((own, own_half), (other, other_half)) = (from.extents(map), to.extents(map));
                let mut room = size(other - own) - own_half - other_half;
                let apart_m = (to.at.s_m - from.at.s_m).abs();
                if frame == Frame::Lane && apart_m > 0.0 {
                    room.x_m *= self.displacement(map, from, to).x_m.abs() / apart_m;
                }
                room
            }
        }
    }

    /// Never negative.
    pub fn distance_m(self, map: &RoadMap, from: &EntityState, to: &EntityState) -> f64 {
        if (self.axis, self.frame, self.freespace) == (Axis::Euclidean, Frame::Entity, true) {
            return from.footprint.distance_m(&to.footprint);
        }
        let room = self.clearance(map, from, to);
        let room = Point::new(room.x_m.max(0.0), room.y_m.max(0.0));
        match self.axis {
            Axis::Longitudinal => room.x_m,
            Axis::Lateral => room.y_m,
            Axis::Euclidean => room.length(),
        }
    }

    /// How fast the distance shrinks.
    pub fn closing_mps(self, map: &RoadMap, from: &EntityState, to: &EntityState) -> f64 {
        let velocity = |of: &EntityState| match self.frame {
            Frame::Entity => of.velocity().resolved(from.footprint.forward),
            Frame::Road | Frame::Lane => {
                Point::unit(of.at.heading_rad + of.slip_rad) * (of.speed_mps * from.at.direction())
            }
        };
        let (closing, apart) = (velocity(from) - velocity(to), self.displacement(map, from, to));
        match self.axis {
            Axis::Longitudinal => closing.x_m * apart.x_m.signum(),
            Axis::Lateral => closing.y_m * apart.y_m.signum(),
            Axis::Euclidean => closing.dot(apart) / apart.length().max(1e-9),
        }
    }
}
