//! A chain of OpenDRIVE roads as one: s runs along the whole chain, and t to its left.
//!
//! The planner's [`crate::Road`] is made from it, and runs the ego's way along the ego's lane.

use serde::{Deserialize, Serialize};

use crate::geometry::wrap_angle;
use crate::{Lane, Pose, ReferenceLine};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoadMap {
    pub line: ReferenceLine,
    pub length_m: f64,
    /// In order of s. The first and the last go on beyond the map's ends.
    pub sections: Vec<Section>,
}

/// A stretch in which no lane begins or ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Section {
    pub start_m: f64,
    /// 1 if its road's own s and t run as the chain's do, and -1 if against them.
    pub sign: f64,
    /// From right to left; at least one.
    pub lanes: Vec<MapLane>,
}

/// A lane of any type, be it a border or a pavement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MapLane {
    pub id: i32,
    pub strip: Lane,
    /// Whether its traffic runs towards growing s.
    pub runs_forward: bool,
    /// Whether a vehicle in it is on the road.
    pub is_paved: bool,
    /// What it is joined to in the sections before and after.
    pub previous: Option<usize>,
    pub next: Option<usize>,
}

/// A reference point on the map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub s_m: f64,
    pub t_m: f64,
    /// From the direction of growing s.
    pub heading_rad: f64,
    /// The lane of its section that it keeps to, at whatever offset.
    pub lane: usize,
}

impl Placement {
    /// 1 if it faces more towards growing s than away, and else -1.
    #[inline]
    pub fn direction(&self) -> f64 {
        if wrap_angle(self.heading_rad).abs() <= std::f64::consts::FRAC_PI_2 { 1.0 } else { -1.0 }
    }
}

impl RoadMap {
    #[inline]
    pub fn section_index(&self, s_m: f64) -> usize {
        self.sections[1..].partition_point(|section| section.start_m <= s_m)
    }

    #[inline]
    pub fn section(&self, s_m: f64) -> &Section {
        &self.sections[self.section_index(s_m)]
    }

    /// The lane that holds a place, or else the nearest one.
    pub fn lane_at(&self, s_m: f64, t_m: f64) -> usize {
        let lanes = &self.section(s_m).lanes;
        lanes[..lanes.len() - 1].partition_point(|lane| lane.strip.left.at(s_m) < t_m)
    }

    /// The lane so many to the left of another, or else the outermost.
    pub fn lane_beside(&self, s_m: f64, lane: usize, lanes: i32) -> usize {
        lane.saturating_add_signed(lanes as isize).min(self.section(s_m).lanes.len() - 1)
    }

    #[inline]
    pub fn centre_m(&self, s_m: f64, lane: usize) -> f64 {
        self.section(s_m).lanes[lane].strip.centre_m(s_m)
    }

    /// From the centre of the lane that it keeps to.
    #[inline]
    pub fn offset_m(&self, at: Placement) -> f64 {
        at.t_m - self.centre_m(at.s_m, at.lane)
    }

    /// `at`, moved along s with its offset in its lane. If the lane ends, it carries straight on.
    #[inline]
    pub fn along_lane(&self, at: Placement, ds_m: f64) -> Placement {
        let s_m = at.s_m + ds_m;
        let (from, to) = (self.section_index(at.s_m), self.section_index(s_m));
        let lane = if from <= to {
            (from..to).try_fold(at.lane, |lane, index| self.sections[index].lanes[lane].next)
        } else {
            let mut passed = (to + 1..=from).rev();
            passed.try_fold(at.lane, |lane, index| self.sections[index].lanes[lane].previous)
        };
        match lane {
            Some(lane) => {
                Placement { s_m, t_m: self.centre_m(s_m, lane) + self.offset_m(at), lane, ..at }
            }
            None => Placement { s_m, lane: self.lane_at(s_m, at.t_m), ..at },
        }
    }

    /// The length of the way between two values of s at a steady t; negative if s falls.
    pub fn way_m(&self, from_m: f64, to_m: f64, t_m: f64) -> f64 {
        to_m - from_m - t_m * (self.line.at(to_m).heading_rad - self.line.at(from_m).heading_rad)
    }

    /// The change in s that makes a way of this length.
    #[inline]
    pub fn ds_for_way_m(&self, from_m: f64, way_m: f64, t_m: f64) -> f64 {
        let stretch = |s_m: f64| (1.0 - self.line.curvature_per_m(s_m) * t_m).max(0.1);
        let pieces = (way_m.abs() / 5.0).ceil().clamp(1.0, 1000.0);
        let piece_m = way_m / pieces;
        (0..pieces as usize)
            .fold(0.0, |ds_m, _| ds_m + piece_m / stretch(from_m + ds_m + 0.5 * piece_m))
    }

    #[inline]
    pub fn pose(&self, at: Placement) -> Pose {
        let station = self.line.at(at.s_m);
        let position = station.position + station.tangent.left() * at.t_m;
        Pose { position, heading_rad: station.heading_rad + at.heading_rad }
    }

    /// A pose of the world on the map. With no hint of its s, the whole line is searched.
    #[inline]
    pub fn locate(&self, pose: Pose, hint_s_m: Option<f64>) -> Placement {
        let hint_s_m = hint_s_m.unwrap_or_else(|| self.line.project(pose.position).s_m);
        let (place, station) = self.line.project_near(pose.position, hint_s_m);
        Placement {
            s_m: place.s_m,
            t_m: place.d_m,
            heading_rad: wrap_angle(pose.heading_rad - station.heading_rad),
            lane: self.lane_at(place.s_m, place.d_m),
        }
    }

    pub fn is_paved(&self, at: Placement) -> bool {
        let lane = &self.section(at.s_m).lanes[self.lane_at(at.s_m, at.t_m)];
        lane.is_paved && lane.strip.outside_by_m(at.s_m, at.t_m) == 0.0
    }
}
