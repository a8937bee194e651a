//! Speed along a given path: cruising, bends, following, stopping and emergency braking.

use lanebench_core::{Fallback, Observation, Trajectory, lesser};

use super::goal::GoalSpeed;
use super::limits::{CREEP_MPS, SIDE_MARGIN_M, STOPPED_MPS, braking_limit_mps2, grip_mps2};
use super::neighbour::Neighbour;
use super::params::SpeedParams;
use super::road_speed::{GENTLE_GRIP_SHARE, RoadSpeed, before_ice_mps2};
use super::traffic::Traffic;
use crate::outlook::SPEED_LAG_S;

const POINT_COUNT: usize = 16;
const POINT_SPACING_S: f64 = 0.15;
/// A leader slower than twice this may be about to stop.
const CRAWL_MPS: f64 = 1.0;
/// From this far behind something that stands, the ego can still steer round it.
const PULL_OUT_ROOM_M: f64 = 6.0;

/// The minimum gap that braking aims to keep; it covers the brakes' lag.
pub(super) fn spare_gap_m(speed_mps: f64) -> f64 {
    1.0 + 0.2 * speed_mps
}

/// What the road and the traffic ask of the speed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Demand {
    pub accel_mps2: f64,
    /// The speed at which to stop accelerating or slowing, traffic aside.
    pub target_mps: f64,
    /// The steady braking that avoids everything on the path.
    pub braking_needed_mps2: f64,
    /// That is more than ordinary braking gives.
    pub emergency: bool,
    /// The braking for a bend or a goal that is too near to be approached gently.
    late_mps2: f64,
    /// The traffic or a bend needs emergency braking.
    brakes_hard: bool,
    /// Something that stands on the path is what holds the ego back.
    pub obstructed: bool,
    /// The path's offset, if that is known to be the same all along.
    pub(super) level_m: Option<f64>,
}

/// Call [`Self::demand`] and then [`Self::drive`] each cycle. A path is d as a function of s.
#[derive(Debug)]
pub(crate) struct SpeedControl {
    pub params: SpeedParams,
    road: RoadSpeed,
    goal: GoalSpeed,
    /// The time and the acceleration of the last plan.
    last: Option<(f64, f64)>,
}

impl SpeedControl {
    pub fn new(params: SpeedParams) -> Self {
        Self { params, road: RoadSpeed::new(&params), goal: GoalSpeed::default(), last: None }
    }

    /// The speed for an empty road, given the task, and the limits and bends ahead.
    #[inline]
    pub fn free_speed_mps(&mut self, observation: &Observation<'_>) -> f64 {
        self.road.update(observation);
        self.goal.speed_mps(observation).min(self.road.top_mps(observation.ego.lane))
    }

    /// The top speed of the lanes that `path` takes, and the braking that their bends need.
    #[inline]
    fn road_demand(
        &self,
        observation: &Observation<'_>,
        path: &impl Fn(f64) -> f64,
        firm_mps2: f64,
    ) -> (f64, f64) {
        const BOUND_FOR_S: f64 = 2.3;
        if self.road.is_plain() {
            return (f64::MAX, 0.0);
        }
        let Observation { road, ego, .. } = *observation;
        let s_m = ego.s_m + BOUND_FOR_S * ego.speed_mps.max(CREEP_MPS);
        let next = road.lane_at(s_m, path(s_m));
        let is_slower = self.road.top_mps(next) < self.road.top_mps(ego.lane);
        let lane = if is_slower { next } else { ego.lane };
        (self.road.top_mps(lane), self.road.late_braking_mps2(observation, lane, firm_mps2))
    }

    /// The acceleration towards `target_mps` that everything on `path` allows. A path that is known
    /// to keep to a lane's centre from here on costs less.
    pub fn demand(
        &self,
        observation: &Observation<'_>,
        traffic: &Traffic,
        path: &impl Fn(f64) -> f64,
        is_on_centre: bool,
        target_mps: f64,
    ) -> Demand {
        let speed_mps = observation.ego.speed_mps.max(0.0);
        let grip_mps2 = grip_mps2(observation);
        let gentle_mps2 = self.params.comfortable_brake_mps2.min(GENTLE_GRIP_SHARE * grip_mps2);
        let max_mps2 = self.params.accel_mps2.min(0.4 * grip_mps2);
        let hardest_mps2 = self.params.emergency_brake_mps2.min(0.7 * grip_mps2);
        let (top_mps, for_bend_mps2) = self.road_demand(observation, path, 0.8 * hardest_mps2);
        let target_mps = target_mps.min(top_mps);
        let free_mps2 = ((target_mps - speed_mps) / SPEED_LAG_S).clamp(-gentle_mps2, max_mps2);
        let level_m = (is_on_centre && !traffic.lanes_vary()).then(|| path(observation.ego.s_m));
        let mut demand = Demand { accel_mps2: free_mps2, target_mps, level_m, ..Demand::default() };
        let blocks = |other: &Neighbour| match level_m {
            Some(d_m) => other.covers(observation, d_m, SIDE_MARGIN_M),
            None => other.blocks(observation, path, speed_mps.max(CREEP_MPS), SIDE_MARGIN_M),
        };

        let mut for_room_mps2: f64 = 0.0;
        for other in traffic.ahead() {
            let slipping_past = other.ahead_m < 0.0 && speed_mps > other.speed_mps + 2.0;
            if slipping_past {
                continue;
            }
            if other.ahead_m < 0.0 && other.is_crowding(observation) {
                // Dropping behind it takes more than merely not closing in.
                demand.accel_mps2 = demand.accel_mps2.min(-2.0 * gentle_mps2);
                demand.braking_needed_mps2 = demand.braking_needed_mps2.max(1.5 * gentle_mps2);
            } else if blocks(other) {
                let needed_mps2 = other.braking_needed_mps2(speed_mps, spare_gap_m(speed_mps));
                let needed_mps2 = before_ice_mps2(observation, needed_mps2, other.slowest_mps());
                let accel_mps2 = self.follow_mps2(other, speed_mps, gentle_mps2, needed_mps2);
                demand.braking_needed_mps2 = demand.braking_needed_mps2.max(needed_mps2);
                if other.is_stopped() && speed_mps > CREEP_MPS {
                    let roomy_mps2 = other.braking_needed_mps2(speed_mps, PULL_OUT_ROOM_M);
                    for_room_mps2 = for_room_mps2.max(roomy_mps2);
                }
                if accel_mps2 < demand.accel_mps2 {
                    demand.accel_mps2 = accel_mps2;
                    demand.obstructed = other.is_stopped();
                }
            } else if speed_mps > CREEP_MPS && other.covers(observation, observation.ego.d_m, 0.0) {
                // The path clears it at the present speed, but might not at a higher one.
                let accel_mps2 = self.follow_mps2(other, speed_mps, gentle_mps2, 0.0);
                demand.accel_mps2 = demand.accel_mps2.min(accel_mps2.max(0.0));
            }
        }

        // Stopping too near would strand the ego, as it cannot reverse.
        let urgent_mps2 = demand.braking_needed_mps2.max(for_room_mps2);
        demand.emergency = urgent_mps2 > hardest_mps2 && speed_mps > STOPPED_MPS;
        demand.accel_mps2 = if demand.emergency {
            -(1.2 * urgent_mps2).min(braking_limit_mps2(observation))
        } else {
            demand.accel_mps2.max(-hardest_mps2)
        };
        let for_goal_mps2 = self.goal.late_braking_mps2(observation, gentle_mps2, hardest_mps2);
        demand.late_mps2 = for_bend_mps2.max(for_goal_mps2);
        if demand.late_mps2 > 0.0 {
            let brake_mps2 = demand.late_mps2.min(braking_limit_mps2(observation));
            demand.accel_mps2 = demand.accel_mps2.min(-brake_mps2);
        }
        demand.brakes_hard = demand.emergency || demand.late_mps2 > hardest_mps2;
        demand
    }

    /// IDM's interaction term, kept near the braking that is really needed: alone, it panics at a
    /// harmless cut-in and answers a braking leader late.
    fn follow_mps2(
        &self,
        leader: &Neighbour,
        speed_mps: f64,
        gentle_mps2: f64,
        needed_mps2: f64,
    ) -> f64 {
        let SpeedParams { headway_s, standstill_gap_m, steering_room_m, accel_mps2, .. } =
            self.params;
        let stopping = if leader.brake_mps2() > 1.0 { 1.0 } else { 0.0 };
        let stillness = (2.0 - leader.speed_mps / CRAWL_MPS).clamp(stopping, 1.0);
        let rest_gap_m =
            standstill_gap_m + stillness * (steering_room_m - standstill_gap_m).max(0.0);
        let closing_mps = speed_mps - leader.speed_mps;
        let closing_m = speed_mps * closing_mps / (2.0 * (accel_mps2 * gentle_mps2).sqrt());
        let wanted_m = rest_gap_m + (speed_mps * headway_s + closing_m).max(0.0);
        let crowding = wanted_m / leader.ahead_m.max(0.1);
        let idm_mps2 = accel_mps2 * (1.0 - crowding * crowding);
        // A short gap is opened gently, as a follower may be close too; a very short one, firmly.
        let nearness = 1.2 - 2.0 * leader.ahead_m.max(0.0) / (speed_mps + 2.0);
        let extra_mps2 = gentle_mps2 * nearness.max(0.35 + 0.25 * stillness);
        let bounded_mps2 = idm_mps2.max(-needed_mps2 - extra_mps2);
        // Half the steering room is worth braking harder for, as a tight turn can do with that.
        let needed_mps2 = if stillness > 0.5 && needed_mps2 > 0.5 * gentle_mps2 {
            let mut nearer = *leader;
            nearer.ahead_m = (leader.ahead_m - 0.55 * rest_gap_m).max(0.3 * leader.ahead_m);
            needed_mps2.max(nearer.braking_needed_mps2(speed_mps, 0.0))
        } else {
            needed_mps2
        };
        if needed_mps2 > 0.5 * gentle_mps2 { bounded_mps2.min(-needed_mps2) } else { bounded_mps2 }
    }

    /// Writes the plan that meets `demand` along `path`, and marks emergency braking.
    pub fn drive(
        &mut self,
        observation: &Observation<'_>,
        demand: &Demand,
        path: &impl Fn(f64) -> f64,
        trajectory: &mut Trajectory,
    ) {
        if demand.brakes_hard {
            trajectory.mark(Fallback::Braking);
        }
        let accel_mps2 = self.smoothed_mps2(observation, demand);
        let ego = &observation.ego;
        let mut speed_mps = ego.speed_mps.max(0.0);
        let top_mps = demand.target_mps.max(speed_mps);
        let road_scale = (1.0 - observation.road.curvature_per_m(ego.s_m) * ego.d_m).max(0.1);
        let s_per_m = 1.0 / (road_scale * road_scale + ego.path_slope * ego.path_slope).sqrt();
        let mut s_m = ego.s_m;
        for index in 0..POINT_COUNT {
            trajectory.push(index as f64 * POINT_SPACING_S, s_m, path(s_m), speed_mps);
            let next_mps = lesser((speed_mps + accel_mps2 * POINT_SPACING_S).max(0.0), top_mps);
            s_m += 0.5 * (speed_mps + next_mps) * POINT_SPACING_S * s_per_m;
            speed_mps = next_mps;
        }
    }

    /// The demand within the jerk limit, which gives way as braking becomes urgent.
    fn smoothed_mps2(&mut self, observation: &Observation<'_>, demand: &Demand) -> f64 {
        let (last_s, last_mps2) = self.last.unwrap_or((observation.time_s - 0.1, 0.0));
        let step_mps2 = self.params.jerk_mps3 * (observation.time_s - last_s).max(0.0);
        let urgency = 1.0 + 0.25 * demand.braking_needed_mps2.max(demand.late_mps2).powi(2);
        let release = 1.0 + (-last_mps2 - self.params.comfortable_brake_mps2).max(0.0);
        let accel_mps2 = if demand.brakes_hard {
            demand.accel_mps2
        } else {
            demand
                .accel_mps2
                .min(last_mps2 + step_mps2 * release)
                .max(last_mps2 - step_mps2 * urgency)
        };
        self.last = Some((observation.time_s, accel_mps2));
        accel_mps2
    }
}
