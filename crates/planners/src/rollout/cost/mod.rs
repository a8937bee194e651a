//! The cost of a rollout, in seconds of lost progress. Nothing here moves a vehicle.

mod comfort;
mod peak;
mod traffic;

use lanebench_core::{greater, lesser};

use self::comfort::ComfortCost;
pub(super) use self::traffic::TrafficCost;
use super::context::RolloutContext;
use super::ego::Ego;
use super::grid::{HORIZON_S, Step};
use super::policy::{Curve, Policy};
use crate::prediction::{Waypoint, positive};

/// The room kept to the road's edge.
const EDGE_MARGIN_M: f64 = 0.15;
/// The cost of each metre over the road's edge, for each second.
const OVERHANG_WEIGHT: f64 = 150.0;
/// The time that a lane change may spend across the line at no cost.
const CROSSING_S: f64 = 2.2;

/// The running cost of one rollout.
pub(super) struct Cost<'a> {
    context: &'a RolloutContext<'a>,
    pub total_s: f64,
    /// The part that comes from other road users, and from missing a goal.
    pub risk_s: f64,
    comfort: ComfortCost,
    lane_width_m: f64,
    free_straddle_s: f64,
    /// The ego at the last step, and its nearest approach to the goal so far.
    waypoint: Waypoint,
    goal_miss: f64,
}

impl<'a> Cost<'a> {
    #[inline]
    pub fn new(context: &'a RolloutContext<'a>, policy: &Policy, ego: &Ego) -> Self {
        let (observation, curve) = (context.observation, &policy.curve);
        let changes =
            curve.lane != observation.ego.lane || ego.s_m < curve.end_m && curve.offset_m == 0.0;
        Self {
            context,
            total_s: 0.0,
            risk_s: 0.0,
            comfort: ComfortCost::default(),
            lane_width_m: observation.road.lanes[curve.lane].width_m(ego.s_m),
            free_straddle_s: CROSSING_S * (f64::from(changes) + f64::from(policy.then.is_some())),
            waypoint: ego.waypoint(0.0),
            goal_miss: f64::INFINITY,
        }
    }

    /// Adds the ego's own motion through `step`: comfort, progress, place on the road, the goal.
    #[inline]
    pub fn add_motion(&mut self, step: &Step, curve: &Curve, before: &Ego, ego: &Ego) {
        self.total_s += self.comfort.step_s(self.context, step, before, ego)
            + self.place_cost_s(step, curve, ego) * step.duration_s;
        if let Some(goal) = &self.context.prediction.goal {
            let to = ego.waypoint(step.start_s + step.duration_s);
            self.goal_miss = lesser(self.goal_miss, goal.miss(&self.waypoint, &to));
            self.waypoint = to;
        }
    }

    /// Adds the time across a lane line, beyond what the policy's lane changes take.
    #[inline]
    pub fn add_straddling(&mut self, step: &Step, lane_offset_m: f64) {
        let room_m = 0.5 * (self.lane_width_m - self.context.observation.vehicle.width_m);
        let off_centre_m = lane_offset_m.abs();
        if off_centre_m > room_m && (off_centre_m - self.lane_width_m).abs() > room_m {
            self.free_straddle_s -= step.duration_s;
            let excess_s = lesser(positive(-self.free_straddle_s), step.duration_s);
            self.total_s += self.context.settings.straddle_weight * excess_s;
        }
    }

    #[inline]
    pub fn add_risk(&mut self, cost_s: f64) {
        self.total_s += cost_s;
        self.risk_s += cost_s;
    }

    /// A rollout that ends in contact is charged for the steps that it skips, or it would look cheap.
    pub fn end_in_contact(&mut self) {
        self.total_s += 5.0 * HORIZON_S + self.context.settings.goal_cost_s;
    }

    /// Adds the terminal cost: time lost beyond the horizon, the target lane, and a missed goal.
    #[inline]
    pub fn end_at_horizon(&mut self, ego: &Ego) {
        let RolloutContext { observation, prediction, settings, .. } = *self.context;
        let road = observation.road;
        let lane = road.lane_at(ego.s_m, ego.path.value);
        self.total_s += settings.beyond_weight
            * prediction.loss_beyond_s(road.lanes.len(), lane, ego.s_m, ego.speed_mps)
            + settings.task_cost_s
                * prediction.lanes_off_task(observation, ego.s_m, ego.path.value);
        if let Some(goal) = &prediction.goal {
            self.add_risk(settings.goal_cost_s * goal.failure(self.goal_miss, &self.waypoint));
        }
    }

    /// The cost of each second at the ego's place and speed.
    #[inline]
    fn place_cost_s(&self, step: &Step, curve: &Curve, ego: &Ego) -> f64 {
        let RolloutContext { observation, prediction, settings, .. } = *self.context;
        let half_width_m = 0.5 * observation.vehicle.width_m
            + ego.half_length_m * ego.path.first.abs()
            + EDGE_MARGIN_M;
        let overhang_m = prediction.road_edges.overhang_m(
            observation.road,
            curve.lane,
            ego.s_m,
            ego.path.value,
            half_width_m,
        );
        let excess_mps = ego.speed_mps - prediction.free_mps;
        greater(-excess_mps, 1.5 * excess_mps) * prediction.pace_s_per_m
            + OVERHANG_WEIGHT
                * overhang_m
                * lesser(overhang_m / EDGE_MARGIN_M, 4.0)
                * step.certainty
            + settings.centring_weight * curve.offset_m.abs()
            + settings.task_weight * prediction.lanes_off_task(observation, ego.s_m, ego.path.value)
    }
}
