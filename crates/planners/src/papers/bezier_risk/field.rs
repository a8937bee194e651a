//! The road, obstacle and attractive fields (eqs. 10 to 17) over the two lanes of a change.

use std::f64::consts::PI;

use lanebench_core::Point;

use super::params::BezierRisk;
use crate::situation::Situation;

/// The road field's widths are in metres of the paper's lanes, and are scaled to others.
const PAPER_LANE_M: f64 = 4.0;

/// The road field's two terms at one y.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ridges {
    edges: f64,
    lane_line: f64,
}

/// Places are measured from the ego. The car ahead is taken where it will be when the ego is there.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    method: BezierRisk,
    situation: Situation,
    safe_distance_m: f64,
    /// -ln(Ut).
    depth: f64,
}

impl Field {
    pub fn new(method: &BezierRisk, situation: &Situation) -> Self {
        let speed_mps = situation.speed_mps;
        let its_speed_mps = situation.leader.map_or(speed_mps, |leader| leader.speed_mps.max(0.0));
        let braking_m = 0.5 * situation.ego_mass_kg * (speed_mps.powi(2) - its_speed_mps.powi(2))
            / (4.0 * method.wheel_brake_force_n);
        let reacting_m = method.reaction_time_s * (speed_mps - its_speed_mps);
        let safe_distance_m = (braking_m + reacting_m).max(method.least_safe_distance_m);
        let depth = -method.field_cutoff.ln();
        Self { method: *method, situation: *situation, safe_distance_m, depth }
    }

    /// d_ac (eq. 14).
    pub fn safe_distance_m(&self) -> f64 {
        self.safe_distance_m
    }

    /// Eqs. 12 and 13.
    pub fn road(&self, place: Point) -> f64 {
        self.road_with(self.ridges(place.y_m), place)
    }

    /// Eqs. 15 to 17.
    pub fn obstacle(&self, place: Point) -> f64 {
        let apart_m = self.apart_m(place);
        let Some(leader) = self.situation.leader.filter(|_| apart_m <= self.safe_distance_m) else {
            return 0.0;
        };
        let along = self.depth * (apart_m / (self.safe_distance_m + 0.5 * leader.length_m)).powi(2);
        let width_m = self.method.obstacle_width_lanes * self.situation.lane_width_m;
        let half_width_m = 0.5 * width_m * ((PI * apart_m / self.safe_distance_m).cos() + 2.0);
        let across = (self.depth - along) * (self.in_old_lane_m(place.y_m) / half_width_m).powi(2);
        let cutoff = self.method.field_cutoff;
        ((-along - across).exp() - cutoff).max(0.0) / (1.0 - cutoff)
    }

    /// Eq. 11: a valley along the lane's centre that falls to the middle of the search distance.
    pub fn attraction(&self, place: Point) -> f64 {
        let search_m = self.method.longest_s * self.situation.speed_mps;
        self.method.attraction_across_per_m * self.in_old_lane_m(place.y_m).abs()
            + self.method.attraction_along_per_m * (place.x_m - 0.5 * search_m).abs()
    }

    /// What paths are judged by: the road and the obstacle.
    pub fn risk(&self, place: Point) -> f64 {
        self.risk_with(self.ridges(place.y_m), place)
    }

    /// Eq. 10.
    pub fn total(&self, place: Point) -> f64 {
        let near = self.apart_m(place) <= self.safe_distance_m;
        if near { self.risk(place) } else { self.attraction(place) }
    }

    pub(super) fn ridges(&self, y_m: f64) -> Ridges {
        let from_line_m =
            (self.in_old_lane_m(y_m) / self.situation.lane_width_m - 0.5) * PAPER_LANE_M;
        Ridges {
            edges: self.method.road_edge_height
                * (-(from_line_m.abs() - PAPER_LANE_M).powi(2)).exp(),
            lane_line: self.method.lane_line_height * (-from_line_m * from_line_m).exp(),
        }
    }

    pub(super) fn risk_with(&self, ridges: Ridges, place: Point) -> f64 {
        self.road_with(ridges, place) + self.obstacle(place)
    }

    fn road_with(&self, ridges: Ridges, place: Point) -> f64 {
        let beyond = self.apart_m(place) / self.safe_distance_m - 1.0;
        ridges.edges
            + ridges.lane_line * (beyond / (self.method.fade_distances - 1.0)).clamp(0.0, 1.0)
    }

    /// The distance along the road to the car ahead.
    fn apart_m(&self, place: Point) -> f64 {
        self.situation.leader.map_or(f64::INFINITY, |leader| {
            let moved_m = leader.travel_m(place.x_m / self.situation.speed_mps);
            (leader.offset_m + moved_m - place.x_m).abs()
        })
    }

    /// From the centre of the lane being left.
    fn in_old_lane_m(&self, y_m: f64) -> f64 {
        y_m + self.situation.lane_width_m - self.situation.shift_m
    }
}
