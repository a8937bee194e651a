//! Whether an edge can be driven. The field is a snapshot, and a current always finds a way, so the
//! network alone would steer into a car alongside or in front of a fast one behind.

use lanebench_core::Observation;

use super::edge::Edge;
use crate::behaviour::gap::{Caution, Gaps};
use crate::behaviour::limits::{
    CREEP_MPS, SIDE_MARGIN_M, STOPPED_MPS, grip_mps2, sharpest_change_per_m, turning_grip_mps2,
};
use crate::behaviour::neighbour::Neighbour;
use crate::behaviour::traffic::Traffic;
use crate::behaviour::{Assists, ChangeParams, DrivingContext};

#[derive(Clone, Copy)]
pub(super) struct Veto<'a> {
    pub observation: &'a Observation<'a>,
    pub traffic: &'a Traffic,
    pub gap_params: ChangeParams,
    pub max_lateral_accel_mps2: f64,
    pub caution: Caution,
    pub assists: Assists,
}

impl<'a> Veto<'a> {
    pub fn new(context: &DrivingContext<'a>, max_lateral_accel_mps2: f64) -> Self {
        let DrivingContext { observation, traffic, params, assists, .. } = *context;
        let (gap_params, caution) = (*params, Caution::Normal);
        Self { observation, traffic, gap_params, max_lateral_accel_mps2, caution, assists }
    }

    /// Whether the network gets more help than the test of a gap.
    pub fn is_full(&self) -> bool {
        self.assists == Assists::Full
    }

    /// The veto for an ego that cannot stop: minimal gaps, and all that the tyres give.
    pub fn in_emergency(self) -> Self {
        Self { caution: Caution::Minimal, max_lateral_accel_mps2: f64::MAX, ..self }
    }

    pub fn gaps(&self) -> Gaps<'_> {
        let Self { observation, traffic, caution, .. } = *self;
        Gaps { observation, traffic, params: &self.gap_params, caution }
    }

    /// Whether there will be room in the edge's new lane when the ego gets there.
    pub fn has_gap(&self, edge: &Edge) -> bool {
        const PULLING_AWAY_MPS2: f64 = 1.5;
        if self.assists == Assists::None {
            return true;
        }
        let Observation { ego, vehicle, .. } = self.observation;
        let entry_m = edge.nears_lane_at_m(vehicle.width_m + 2.0 * SIDE_MARGIN_M) - ego.s_m;
        let (entry_m, speed_mps) = (entry_m.max(0.0), ego.speed_mps.max(0.0));
        let is_open = |entry_s| self.gaps().conflict(edge.to_lane, entry_s).is_none();
        let latest_s = entry_m / speed_mps.max(0.5 * CREEP_MPS);
        // A slow ego gains speed on the way, and must not count on a car having gone by.
        let entry_mps = (speed_mps * speed_mps + 2.0 * PULLING_AWAY_MPS2 * entry_m).sqrt();
        let soonest_s = (entry_mps - speed_mps) / PULLING_AWAY_MPS2;
        let is_safe = || is_open(0.7 * soonest_s) && !self.gaps().is_contested(edge.to_lane);
        is_open(latest_s) && (self.caution == Caution::Minimal || is_safe())
    }

    /// Whether the edge passes everything ahead that is not in its new lane, by `margin_m`.
    pub fn is_clear(&self, edge: &Edge, margin_m: f64) -> bool {
        let observation = self.observation;
        let speed_mps = observation.ego.speed_mps.max(CREEP_MPS);
        let path = |s_m| edge.d_m(observation.road, s_m);
        !self.traffic.ahead().any(|other| {
            !other.is_in(observation, edge.to_lane)
                && !other.is_crowding(observation)
                && other.blocks(observation, &path, speed_mps, margin_m)
        })
    }

    /// The edge, cut as short as it must be to pass what is ahead, if the vehicle can drive that.
    /// An edge that is cut begins at once.
    pub fn fitted(&self, edge: Edge) -> Option<Edge> {
        const SHORTENING: f64 = 0.92;
        const SHORTEST_M: f64 = 5.0;
        const AMPLE_MARGIN_M: f64 = 0.8;
        if !self.is_full() {
            return Some(edge);
        }
        let Observation { ego, vehicle, .. } = self.observation;
        let limit_per_m = self.curvature_limit_per_m();
        let is_drivable = |edge: &Edge| {
            edge.length_m > SHORTEST_M
                && edge.curvature_per_m() <= limit_per_m
                && self.steerable_speed_mps(edge) >= ego.speed_mps
        };
        let shorter = |edge: &Edge| {
            Some(Edge { start_m: ego.s_m, length_m: SHORTENING * edge.length_m, ..*edge })
                .filter(is_drivable)
        };
        let edges = std::iter::successors(Some(edge), shorter);
        // It is a near miss unless the ego's middle, too, is aside when its nose gets there.
        let later = |edge: &Edge| Edge { start_m: edge.start_m + 0.5 * vehicle.length_m, ..*edge };
        let ample = edges.clone().find(|edge| self.is_clear(&later(edge), AMPLE_MARGIN_M));
        ample.or_else(|| {
            edges.last().filter(|edge| self.is_clear(edge, self.caution.side_margin_m()))
        })
    }

    /// The sharpest edge that the driver, the tyres and the steering allow.
    pub fn curvature_limit_per_m(&self) -> f64 {
        let Observation { ego, road, vehicle, .. } = self.observation;
        let speed_squared = ego.speed_mps.max(CREEP_MPS).powi(2);
        let grip_per_m = turning_grip_mps2(self.observation) / speed_squared;
        let spare_per_m = 0.7 * grip_per_m - road.curvature_per_m(ego.s_m).abs();
        (spare_per_m.max(0.1 * grip_per_m))
            .min(self.max_lateral_accel_mps2 / speed_squared)
            .min(sharpest_change_per_m(vehicle))
    }

    /// An edge starts at its sharpest, and the steering must get there within a tenth of its length.
    pub fn steerable_speed_mps(&self, edge: &Edge) -> f64 {
        let vehicle = self.observation.vehicle;
        let turning_s =
            edge.curvature_per_m() * vehicle.wheelbase_m() / vehicle.max_steer_rate_radps;
        (0.1 * edge.length_m / turning_s).max(STOPPED_MPS)
    }

    /// Whether something stands in the lane, or it ends, within the time that a gap takes to find.
    pub fn is_blocked(&self, lane: usize) -> bool {
        const SEARCH_S: f64 = 12.0;
        let near_m = SEARCH_S * self.observation.ego.speed_mps.max(CREEP_MPS);
        let mut standing = self.traffic.ahead().filter(|other| other.is_stopped());
        standing.any(|other| other.ahead_m < near_m && other.is_in(self.observation, lane))
    }

    /// Whether a begun edge's gap has closed while the old lane is still the better place to be.
    pub fn must_turn_back(&self, edge: &Edge) -> bool {
        let observation = self.observation;
        let can_stop_for = |leader: &Neighbour| {
            leader.braking_needed_mps2(observation.ego.speed_mps, 1.0)
                < 0.6 * grip_mps2(observation)
        };
        observation.ego.lane == edge.from_lane
            && (!self.in_emergency().has_gap(edge) || self.gaps().is_contested(edge.to_lane))
            && self.traffic.leader(observation, edge.from_lane).is_none_or(can_stop_for)
    }
}
