//! Whether an edge can be driven. The field is a snapshot, and a current always finds a way, so the
//! network alone would steer into a car alongside or in front of a fast one behind.

use lanebench_core::Observation;

use super::edge::Edge;
use crate::behaviour::ChangeParams;
use crate::behaviour::gap::{Caution, Gaps};
use crate::behaviour::speed::{CREEP_MPS, grip_mps2};
use crate::behaviour::traffic::{Neighbour, SIDE_MARGIN_M, Traffic};

pub(super) struct Veto<'a> {
    pub observation: &'a Observation<'a>,
    pub traffic: &'a Traffic,
    pub gap_params: &'a ChangeParams,
    pub max_lateral_accel_mps2: f64,
}

impl Veto<'_> {
    pub fn gaps(&self, caution: Caution) -> Gaps<'_> {
        let Self { observation, traffic, gap_params: params, .. } = *self;
        Gaps { observation, traffic, params, caution }
    }

    /// A vehicle in the edge's new lane that would be too close when the ego gets there.
    pub fn objector(&self, edge: &Edge, caution: Caution) -> Option<Neighbour> {
        let Observation { ego, vehicle, .. } = self.observation;
        let entry_m = edge.nears_lane_at_m(vehicle.width_m + 2.0 * SIDE_MARGIN_M) - ego.s_m;
        let entry_s = entry_m.max(0.0) / ego.speed_mps.max(0.5 * CREEP_MPS);
        self.gaps(caution).objector(edge.to_lane, entry_s).copied()
    }

    /// Whether the edge passes everything ahead that is not in its new lane, by `margin_m`.
    pub fn is_clear(&self, edge: &Edge, margin_m: f64) -> bool {
        let observation = self.observation;
        let speed_mps = observation.ego.speed_mps.max(CREEP_MPS);
        let path = |s_m| edge.d_m(observation.road, s_m);
        !self.traffic.ahead().any(|other| {
            !other.is_in(observation, edge.to_lane)
                && other.blocks(observation, &path, speed_mps, margin_m)
        })
    }

    /// The edge, cut as short as it must be to pass what is ahead, if the vehicle can drive that.
    pub fn fitted(&self, edge: Edge) -> Option<Edge> {
        const SHORTENING: f64 = 0.9;
        const SHORTEST_M: f64 = 5.0;
        // More than the speed control asks, so that it does not brake for what was accepted.
        const MARGIN_M: f64 = SIDE_MARGIN_M + 0.2;
        let limit_per_m = self.curvature_limit_per_m();
        let shorter = |edge: &Edge| {
            Some(Edge { length_m: SHORTENING * edge.length_m, ..*edge })
                .filter(|edge| edge.length_m > SHORTEST_M && edge.curvature_per_m() <= limit_per_m)
        };
        std::iter::successors(Some(edge), shorter).find(|edge| self.is_clear(edge, MARGIN_M))
    }

    /// The sharpest edge that the driver, the tyres and the steering allow.
    pub fn curvature_limit_per_m(&self) -> f64 {
        let Observation { ego, road, vehicle, .. } = self.observation;
        let speed_squared = ego.speed_mps.max(CREEP_MPS).powi(2);
        let grip_per_m = grip_mps2(self.observation) / speed_squared;
        let spare_per_m = 0.7 * grip_per_m - road.curvature_per_m(ego.s_m).abs();
        (spare_per_m.max(0.1 * grip_per_m))
            .min(self.max_lateral_accel_mps2 / speed_squared)
            .min(vehicle.max_steer_rad / vehicle.wheelbase_m())
    }

    /// Whether a begun edge's gap has closed while the old lane is still the better place to be.
    pub fn must_turn_back(&self, edge: &Edge) -> bool {
        let observation = self.observation;
        let can_stop_for = |leader: &Neighbour| {
            leader.braking_needed_mps2(observation.ego.speed_mps, 1.0)
                < 0.6 * grip_mps2(observation)
        };
        observation.ego.lane == edge.from_lane
            && self.objector(edge, Caution::Bare).is_some()
            && self.traffic.leader(observation, edge.from_lane).is_none_or(can_stop_for)
    }
}
