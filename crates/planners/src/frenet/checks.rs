//! A whole trajectory: its shape in world terms, whether the vehicle can drive it, and what the
//! traffic makes it cost.

use lanebench_core::{greater, lesser};

use super::context::SamplingContext;
use super::motion::{Lateral, Longitudinal, Over, POINTS, STEP_S, Samples, TIMES_S};
use super::sampling::{cost_in_lane_s, saturated};
use crate::prediction::{PredictedVehicle, Waypoint, gap_penalty, positive};

/// Every trajectory that fails a check costs more than any that passes. Among those that fail, the
/// cost still says which is least bad.
pub(super) const FAILED_S: f64 = 1000.0;
/// The room kept to the road's edge.
const EDGE_MARGIN_M: f64 = 0.1;
/// A quintic asks for its fastest steering only at its very ends, which the tracker rounds off.
const STEERING_ALLOWANCE: f64 = 2.0;
/// Below this speed, rates say too little about the direction of travel.
const CRAWL_MPS: f64 = 0.5;
/// Vehicles behind are expected to have made way for the ego after this time: one that follows it
/// already, and one that it moves in front of.
const FOLLOWER_YIELDS_S: [f64; 2] = [1.2, 4.5];

/// The discount on a risk predicted for each point, as there is time to avoid a distant one.
const CERTAINTY: [f64; POINTS] = {
    let (mut weights, mut index) = ([0.0; POINTS], 0);
    while index < POINTS {
        weights[index] = 1.0 / (1.0 + TIMES_S[index] * TIMES_S[index] / 25.0);
        index += 1;
    }
    weights
};

/// A longitudinal and a lateral motion, put together.
pub(super) struct Candidate<'a> {
    longitudinal: &'a Longitudinal,
    lane: usize,
    /// From the reference line.
    lateral: Samples,
    slopes: [f64; POINTS],
    /// The minimum and maximum offset.
    sweep_m: (f64, f64),
}

impl<'a> Candidate<'a> {
    pub fn new(
        context: &SamplingContext,
        longitudinal: &'a Longitudinal,
        motion: &Lateral,
    ) -> Self {
        let lane = &context.observation.road.lanes[motion.lane];
        let mut lateral = motion.samples(&longitudinal.samples);
        if context.prediction.road_edges.is_steady() {
            let centre_m = lane.centre_m(0.0);
            lateral.value.iter_mut().for_each(|d_m| *d_m += centre_m);
        } else {
            let places = lateral.value.iter_mut().zip(&longitudinal.samples.value);
            places.for_each(|(d_m, s_m)| *d_m += lane.centre_m(*s_m));
        }
        let floor_mps = if motion.over == Over::Time { CRAWL_MPS } else { 1e-3 };
        let slopes = std::array::from_fn(|i| {
            lateral.rate[i] / greater(longitudinal.samples.rate[i], floor_mps)
        });
        let sweep_m = lateral.value.iter().fold((f64::MAX, f64::MIN), |(min_m, max_m), &d_m| {
            (lesser(min_m, d_m), greater(max_m, d_m))
        });
        Self { longitudinal, lane: motion.lane, lateral, slopes, sweep_m }
    }

    /// The path's curvature in the world, the speed along it, and the squared total acceleration.
    fn in_world(&self) -> [[f64; POINTS]; 3] {
        let (longitudinal, lateral) = (&self.longitudinal.samples, &self.lateral);
        let [mut curvatures, mut speeds, mut accels] = [[0.0; POINTS]; 3];
        for index in 0..POINTS {
            let (road_per_m, s_dot) =
                (self.longitudinal.curvatures_per_m[index], longitudinal.rate[index]);
            let stretch = 1.0 - road_per_m * lateral.value[index];
            let (forward_mps, left_mps) = (s_dot * stretch, lateral.rate[index]);
            let forward_mps2 =
                longitudinal.accel[index] * stretch - 2.0 * road_per_m * s_dot * left_mps;
            let left_mps2 = lateral.accel[index] + road_per_m * s_dot * forward_mps;
            let square =
                greater(forward_mps * forward_mps + left_mps * left_mps, CRAWL_MPS * CRAWL_MPS);
            speeds[index] = square.sqrt();
            curvatures[index] =
                (forward_mps * left_mps2 - left_mps * forward_mps2) / (square * speeds[index]);
            accels[index] = forward_mps2 * forward_mps2 + left_mps2 * left_mps2;
        }
        [curvatures, speeds, accels]
    }

    /// Checks the steering's lock and rate and the tyres' grip, and costs the lateral acceleration.
    pub fn kinematic_cost_s(&self, context: &SamplingContext) -> f64 {
        let (vehicle, grip_mps2) = (context.observation.vehicle, context.prediction.grip_mps2);
        let [curvatures, speeds, accels] = self.in_world();
        let (mut sharpest, mut quickest, mut lateral_mps2, mut hardest) = (0.0, 0.0, 0.0, 0.0);
        for index in 1..POINTS {
            sharpest = greater(sharpest, curvatures[index].abs());
            let moves = lesser(speeds[index], speeds[index - 1]) > 2.0 * CRAWL_MPS;
            let change =
                if moves { (curvatures[index] - curvatures[index - 1]).abs() } else { 0.0 };
            quickest = greater(quickest, change);
            lateral_mps2 = greater(lateral_mps2, curvatures[index].abs() * speeds[index].powi(2));
            hardest = greater(hardest, accels[index]);
        }
        let shares = [
            sharpest * context.tightest_turn_m,
            quickest * vehicle.wheelbase_m()
                / (STEP_S * STEERING_ALLOWANCE * vehicle.max_steer_rate_radps),
            lateral_mps2 / (context.settings.grip_share * grip_mps2),
            hardest / (grip_mps2 * grip_mps2),
        ];
        let excess = shares.into_iter().fold(0.0, greater) - 1.0;
        let failure_s = if excess > 0.0 { FAILED_S * (1.0 + 10.0 * excess) } else { 0.0 };
        failure_s + context.settings.lateral_accel_weight * saturated(lateral_mps2 * lateral_mps2)
    }

    /// Checks that the ego stays on the road, or comes back to it.
    pub fn road_edge_cost_s(&self, context: &SamplingContext) -> f64 {
        let (road, vehicle) = (context.observation.road, context.observation.vehicle);
        let overhang_m = |index: usize| {
            let turned_m = 0.5 * vehicle.length_m * self.slopes[index].abs();
            let (s_m, d_m) = (self.longitudinal.samples.value[index], self.lateral.value[index]);
            let half_width_m = 0.5 * vehicle.width_m + turned_m + EDGE_MARGIN_M;
            context.prediction.road_edges.overhang_m(road, self.lane, s_m, d_m, half_width_m)
        };
        let worst_m = (1..POINTS).map(overhang_m).fold(0.0, greater);
        let excess_m = worst_m - greater(overhang_m(0), EDGE_MARGIN_M) - 0.05;
        10.0 * worst_m + if excess_m > 0.0 { FAILED_S * (1.0 + 3.0 * excess_m) } else { 0.0 }
    }

    /// The extra cost beyond the horizon when it stops part-way, and so ends in another lane than
    /// the one that it heads for.
    pub fn shortfall_cost_s(&self, context: &SamplingContext) -> f64 {
        let (s_m, d_m) =
            (self.longitudinal.samples.value[POINTS - 1], self.lateral.value[POINTS - 1]);
        let reached = context.observation.road.lane_at(s_m, d_m);
        if reached == self.lane {
            return 0.0;
        }
        positive(
            cost_in_lane_s(context, self.longitudinal, reached)
                - cost_in_lane_s(context, self.longitudinal, self.lane),
        )
    }

    /// The cost of missing the goal, if there is one.
    pub fn goal_cost_s(&self, context: &SamplingContext) -> f64 {
        let Some(goal) = &context.prediction.goal else { return 0.0 };
        let longitudinal = &self.longitudinal.samples;
        let waypoint = |index: usize| Waypoint {
            time_s: TIMES_S[index],
            s_m: longitudinal.value[index],
            d_m: self.lateral.value[index],
            speed_mps: longitudinal.rate[index],
            slope: self.slopes[index],
        };
        let misses = (1..POINTS).map(|index| goal.miss(&waypoint(index - 1), &waypoint(index)));
        context.settings.goal_cost_s
            * goal.failure(misses.fold(f64::INFINITY, lesser), &waypoint(POINTS - 1))
    }

    /// Whether `other` ever comes near the strip of road that this covers.
    #[inline]
    pub fn shares_road_with(
        &self,
        context: &SamplingContext,
        other: &PredictedVehicle<POINTS>,
    ) -> bool {
        let reach_m = other.reach_d_m + context.settings.safe_gap_m + 0.2;
        other.sweep_m.0 - reach_m < self.sweep_m.1 && other.sweep_m.1 + reach_m > self.sweep_m.0
    }

    /// Checks for a collision with `other`, and costs the gap, the time to collision and the headway.
    pub fn traffic_cost_s(
        &self,
        context: &SamplingContext,
        other: &PredictedVehicle<POINTS>,
    ) -> f64 {
        let (settings, longitudinal) = (context.settings, &self.longitudinal.samples);
        let offset_m = |index: usize| {
            let state = &other.states[index];
            (state.s_m - longitudinal.value[index], state.d_m - self.lateral.value[index])
        };
        let mut before = offset_m(0);
        let is_behind = before.0 < -other.reach_s_m;
        let follows = is_behind && before.1.abs() < 1.0;
        let yields_at_s =
            if is_behind { FOLLOWER_YIELDS_S[usize::from(!follows)] } else { f64::MAX };
        let safe_m = if other.is_lane_end { 0.3 } else { settings.safe_gap_m };
        let (mut nearest, mut soonest, mut crowding) = (0.0, 0.0, 0.0);
        for index in 1..POINTS {
            let now = offset_m(index);
            let from = std::mem::replace(&mut before, now);
            let speed_mps = other.states[index].speed_mps;
            let in_line = now.1.abs() < other.reach_d_m + if now.0 < 0.0 { 0.7 } else { 0.1 };
            if in_line && from.0 < -other.reach_s_m && TIMES_S[index] > yields_at_s {
                break;
            }
            if other.comes_level(from.0, now.0, safe_m) {
                let gap_m = other.min_gap_m(from, now, self.slopes[index]);
                if gap_m <= 0.0 {
                    let closing_mps = (speed_mps - longitudinal.rate[index]).abs();
                    let severity = (1.0 + 0.1 * closing_mps - 0.5 * gap_m) * CERTAINTY[index];
                    return FAILED_S * (1.0 + if follows { 0.2 } else { 1.0 } * severity);
                }
                if gap_m < safe_m {
                    nearest = greater(nearest, CERTAINTY[index] * gap_penalty(gap_m, safe_m));
                }
            }
            if in_line && !follows && !other.is_lane_end {
                let gap_m = positive(now.0.abs() - other.reach_s_m);
                let (rear_mps, front_mps, headway_s) = if now.0 > 0.0 {
                    (longitudinal.rate[index], speed_mps, 0.9 * settings.headway_s)
                } else {
                    (speed_mps, longitudinal.rate[index], 0.4)
                };
                let closed_m = (rear_mps - front_mps) * settings.safe_ttc_s;
                // One that the ego is steering away from will not be hit.
                let leaving = (now.1 + (now.1 - from.1) / STEP_S).abs() > other.reach_d_m + 0.1;
                if gap_m < closed_m && (now.0 < 0.0 || !leaving) {
                    soonest = greater(soonest, CERTAINTY[index] * (1.0 - gap_m / closed_m));
                }
                let floor_m = if now.0 > 0.0 && front_mps < 0.5 && !leaving {
                    settings.stand_off_m
                } else {
                    2.0
                };
                let wanted_m = greater(headway_s * rear_mps, floor_m);
                if gap_m < wanted_m {
                    crowding += 1.0 - gap_m / wanted_m;
                }
            }
        }
        settings.gap_weight * nearest
            + settings.ttc_weight
                * context.prediction.ttc_factor(other.states[0].speed_mps)
                * 0.5
                * soonest
                * (1.0 + soonest)
            + settings.headway_weight * crowding * STEP_S
    }
}
