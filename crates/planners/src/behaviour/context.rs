//! One cycle's view of the world, and what a method is told of it.

use lanebench_core::Observation;

use super::assists::Assists;
use super::choice::LaneChoice;
use super::crossing::crossing_speed_mps;
use super::gap::{Caution, Gaps};
use super::limits::{CREEP_MPS, USUAL_SHIFT_M, turning_grip_mps2};
use super::neighbour::Neighbour;
use super::params::ChangeParams;
use super::speed::{SpeedControl, spare_gap_m};
use super::traffic::Traffic;
use crate::outlook::shortest_change_m;
use crate::shape::{QUINTIC_PEAK, QUINTIC_TURN};
use crate::situation::Situation;

#[derive(Clone, Copy)]
pub(crate) struct DrivingContext<'a> {
    pub observation: &'a Observation<'a>,
    pub traffic: &'a Traffic,
    pub params: &'a ChangeParams,
    pub speed: &'a SpeedControl,
    pub free_mps: f64,
    pub assists: Assists,
}

impl DrivingContext<'_> {
    pub fn gaps(&self, caution: Caution) -> Gaps<'_> {
        Gaps { observation: self.observation, traffic: self.traffic, params: self.params, caution }
    }

    pub(super) fn choice(&self, bound_to_target: bool) -> LaneChoice<'_> {
        let Self { observation, traffic, params, free_mps, .. } = *self;
        LaneChoice {
            observation,
            traffic,
            params,
            speed: &self.speed.params,
            free_mps,
            bound_to_target,
            dodges: self.assists == Assists::Full,
        }
    }

    /// A change from `offset_m` left of `lane`'s centre, out of lane `from`.
    pub fn situation(&self, from: usize, lane: usize, offset_m: f64) -> Situation {
        let Observation { ego, road, vehicle, .. } = self.observation;
        let speed_mps = ego.speed_mps.max(CREEP_MPS);
        let leader = self.traffic.leader(self.observation, from).filter(|_| from != lane);
        let corner = leader.and_then(|leader| {
            let start_m = road.lanes[lane].centre_m(ego.s_m + leader.offset_m) + offset_m;
            let edge_m = leader.edge_beyond_m(start_m, -offset_m.signum());
            leader.nearby().corner(speed_mps, vehicle.length_m, vehicle.width_m, edge_m)
        });
        Situation {
            speed_mps,
            shift_m: offset_m.abs().max(0.01),
            lane_width_m: road.lanes[lane].width_m(ego.s_m).max(vehicle.width_m),
            ego_length_m: vehicle.length_m,
            ego_width_m: vehicle.width_m,
            ego_mass_kg: vehicle.mass_kg,
            grip_mps2: (self.assists == Assists::Full)
                .then(|| self.spare_grip_mps2(speed_mps).min(self.steering_limit_mps2(speed_mps))),
            leader: leader.map(Neighbour::nearby),
            corner,
            follower: self.traffic.follower(self.observation, lane).map(Neighbour::nearby),
        }
    }

    /// The lateral acceleration that the road's own bend leaves to a lane change.
    fn spare_grip_mps2(&self, speed_mps: f64) -> f64 {
        let Observation { ego, road, .. } = self.observation;
        let bend_mps2 = speed_mps * speed_mps * road.curvature_per_m(ego.s_m).abs();
        let grip_mps2 = turning_grip_mps2(self.observation);
        (0.8 * grip_mps2 - bend_mps2).max(0.1 * grip_mps2)
    }

    /// The peak lateral acceleration of the shortest quintic change that the steering keeps up
    /// with, and that the body fits.
    fn steering_limit_mps2(&self, speed_mps: f64) -> f64 {
        let vehicle = self.observation.vehicle;
        let cube = QUINTIC_TURN * USUAL_SHIFT_M * vehicle.wheelbase_m() * speed_mps
            / vehicle.max_steer_rate_radps;
        QUINTIC_PEAK
            * USUAL_SHIFT_M
            * (speed_mps / cube.cbrt().max(shortest_change_m(vehicle))).powi(2)
    }

    /// The free speed, lowered under full assists to leave room for the changes that must follow a
    /// path which reaches `lane` after `remaining_m`.
    #[inline]
    pub fn pace_mps(&self, lane: usize, remaining_m: f64) -> f64 {
        if self.assists != Assists::Full {
            return self.free_mps;
        }
        crossing_speed_mps(self.observation, self.traffic, lane, remaining_m).min(self.free_mps)
    }

    /// The steady braking that the traffic in a lane would ask of the ego.
    pub fn braking_needed_mps2(&self, lane: usize) -> f64 {
        let leader = self.traffic.leader(self.observation, lane);
        let speed_mps = self.observation.ego.speed_mps;
        leader.map_or(0.0, |leader| leader.braking_needed_mps2(speed_mps, spare_gap_m(speed_mps)))
    }
}
