//! Positions, which may depend on where an entity is when they are used.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::{Placement, RoadMap};
use crate::geometry::wrap_angle;
use crate::{Point, Pose};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Position {
    Fixed(Placement),
    Relative { entity: usize, offset: Offset, orientation: Orientation },
}

/// From an entity's reference point. s, t and lanes run as on the entity's OpenDRIVE road.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Offset {
    /// Along the world's axes.
    World(Point),
    /// Ahead of the entity and to its left.
    Object(Point),
    Road {
        ds_m: f64,
        dt_m: f64,
    },
    /// With `along_lane`, `ds_m` is measured along the entity's lane, the way that it faces.
    Lane {
        lanes: i32,
        ds_m: f64,
        along_lane: bool,
        offset_m: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Orientation {
    /// In the world frame.
    Absolute(f64),
    /// From the traffic's direction for a place on a road, and else from the entity's heading.
    Relative(f64),
}

impl Orientation {
    /// `at`, turned this way on its road.
    pub fn on_road(self, map: &RoadMap, at: Placement) -> Placement {
        let heading_rad = match self {
            Self::Absolute(heading_rad) => heading_rad - map.line.at(at.s_m).heading_rad,
            Self::Relative(turn_rad) if map.section(at.s_m).lanes[at.lane].runs_forward => turn_rad,
            Self::Relative(turn_rad) => turn_rad + PI,
        };
        Placement { heading_rad: wrap_angle(heading_rad), ..at }
    }
}

impl Position {
    /// The entity that it depends on.
    pub fn entity(&self) -> Option<usize> {
        match *self {
            Self::Fixed(_) => None,
            Self::Relative { entity, .. } => Some(entity),
        }
    }

    /// Where it is now, given where each entity is.
    pub fn resolve(&self, map: &RoadMap, placement_of: impl Fn(usize) -> Placement) -> Placement {
        let (from, offset, orientation) = match *self {
            Self::Fixed(at) => return at,
            Self::Relative { entity, offset, orientation } => {
                (placement_of(entity), offset, orientation)
            }
        };
        let (pose, sign) = (map.pose(from), map.section(from.s_m).sign);
        let in_world = |shift: Point| {
            let heading_rad = match orientation {
                Orientation::Absolute(heading_rad) => heading_rad,
                Orientation::Relative(turn_rad) => pose.heading_rad + turn_rad,
            };
            let hint_s_m = (shift.length() < 50.0).then_some(from.s_m);
            map.locate(Pose { position: pose.position + shift, heading_rad }, hint_s_m)
        };
        match offset {
            Offset::World(shift) => in_world(shift),
            Offset::Object(shift) => in_world(shift.rotated(Point::unit(pose.heading_rad))),
            Offset::Road { ds_m, dt_m } => {
                let (s_m, t_m) = (from.s_m + sign * ds_m, from.t_m + sign * dt_m);
                let lane = map.lane_at(s_m, t_m);
                orientation.on_road(map, Placement { s_m, t_m, lane, ..from })
            }
            Offset::Lane { lanes, ds_m, along_lane, offset_m } => {
                let lane = map.lane_at(from.s_m, from.t_m);
                let from = Placement { lane, t_m: map.centre_m(from.s_m, lane), ..from };
                let ds_m = match along_lane {
                    true => map.ds_for_way_m(from.s_m, ds_m * from.direction(), from.t_m),
                    false => sign * ds_m,
                };
                let at = map.along_lane(from, ds_m);
                let lane = map.lane_beside(at.s_m, at.lane, lanes * sign as i32);
                let t_m = map.centre_m(at.s_m, lane) + sign * offset_m;
                orientation.on_road(map, Placement { lane, t_m, ..at })
            }
        }
    }
}
