//! The speed that the road itself allows: its limits, its bends and its grip.

use lanebench_core::{GRAVITY_MPS2, Observation, greater, lesser};

use super::params::SpeedParams;
use crate::outlook::{Cornering, RoadAhead, SPEED_LAG_S};

/// The share of the grip that a bend is planned to take, and the most that it may.
const BEND_GRIP_SHARE: f64 = 0.6;
const MOST_GRIP_SHARE: f64 = 0.7;
/// The share of the grip with which a stop is planned.
pub(super) const GENTLE_GRIP_SHARE: f64 = 0.4;
/// Where the grip changes, the ego stays able to stop within this, a little less than sensors reach.
const SIGHT_M: f64 = 180.0;
/// The time that the brakes take to bite.
const BRAKE_LAG_S: f64 = 0.3;

#[derive(Debug)]
pub(super) struct RoadSpeed {
    cornering: Cornering,
    table: RoadAhead,
    /// The road is straight, with one grip and one limit, so there is no table.
    is_plain: bool,
}

impl RoadSpeed {
    pub fn new(params: &SpeedParams) -> Self {
        let cornering = Cornering {
            accel_mps2: params.bend_accel_mps2,
            grip_share: BEND_GRIP_SHARE,
            brake_mps2: 0.6 * params.comfortable_brake_mps2,
            sight_m: SIGHT_M,
        };
        Self { cornering, table: RoadAhead::default(), is_plain: true }
    }

    #[inline]
    pub fn update(&mut self, observation: &Observation<'_>) {
        let road = observation.road;
        self.is_plain =
            road.line.is_straight() && road.speed_limits.is_empty() && road.frictions.is_empty();
        if !self.is_plain {
            self.table.update(observation, self.cornering);
        }
    }

    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// The speed from which gentle braking meets every bend and limit of a lane.
    #[inline]
    pub fn top_mps(&self, lane: usize) -> f64 {
        if self.is_plain { f64::MAX } else { f64::from(self.table.at(lane, 0.0).top_mps) }
    }

    /// The braking that a lane's bends need, if it is too late for gentle braking. Up to
    /// `firm_mps2` is spent on taking a bend as planned, and any amount on staying on the road.
    pub fn late_braking_mps2(
        &self,
        observation: &Observation<'_>,
        lane: usize,
        firm_mps2: f64,
    ) -> f64 {
        const STEP_M: f64 = 2.0;
        const STEPS: usize = 500;
        let (speed_mps, here_mps2) =
            (observation.ego.speed_mps, observation.road.friction * GRAVITY_MPS2);
        let planned_mps2 = lesser(self.cornering.brake_mps2, 0.5 * BEND_GRIP_SHARE * here_mps2);
        if speed_mps - self.top_mps(lane) < 1.2 * SPEED_LAG_S * planned_mps2 {
            return 0.0;
        }
        // `work` is half the square of the speed that all the grip takes off before a station.
        let (square, mut work) = (speed_mps * speed_mps, 0.0);
        let (mut planned_share, mut least_share) = (0.0, 0.0);
        for ahead_m in (0..STEPS).map(|step| step as f64 * STEP_M) {
            let station = self.table.at(lane, ahead_m as f32);
            let [curvature_per_m, centre_m, grip_mps2] =
                [station.curvature_per_m, station.centre_m, station.grip_mps2].map(f64::from);
            let radius_m = greater(1.0 - curvature_per_m * centre_m, 0.1)
                / greater(curvature_per_m.abs(), 1e-9);
            // Speed that is too high already is lost over `soonest_s`.
            let share = |lateral_mps2: f64, soonest_s: f64| {
                let work = greater(work, here_mps2 * speed_mps * soonest_s);
                0.5 * (square - lateral_mps2 * radius_m) / work
            };
            let lateral_mps2 = lesser(self.cornering.accel_mps2, BEND_GRIP_SHARE * grip_mps2);
            planned_share = greater(planned_share, share(lateral_mps2, SPEED_LAG_S));
            least_share = greater(least_share, share(MOST_GRIP_SHARE * grip_mps2, BRAKE_LAG_S));
            if ahead_m > BRAKE_LAG_S * speed_mps {
                work += grip_mps2 * STEP_M;
            }
            if 0.5 * square < greater(planned_share, 0.1) * work {
                break;
            }
        }
        greater(lesser(planned_share * here_mps2, firm_mps2), 1.1 * least_share * here_mps2)
    }
}

/// The braking that is needed here, so that the ego loses as much speed as steady braking at
/// `needed_mps2` would by `end_mps`, though it can brake only gently on ice further on.
#[inline]
pub(super) fn before_ice_mps2(
    observation: &Observation<'_>,
    needed_mps2: f64,
    end_mps: f64,
) -> f64 {
    let Observation { road, ego, .. } = *observation;
    if road.frictions.is_empty() || needed_mps2 <= 0.0 {
        return needed_mps2;
    }
    let end_m = ego.s_m + (ego.speed_mps.powi(2) - end_mps.powi(2)) / (2.0 * needed_mps2);
    let ends_m = road.frictions.iter().skip(1).map(|next| next.start_m).chain([end_m]);
    let (mut firm_until_m, mut missing) = (end_m, 0.0);
    for (zone, until_m) in road.frictions.iter().zip(ends_m) {
        let short_mps2 = needed_mps2 - GENTLE_GRIP_SHARE * GRAVITY_MPS2 * zone.value;
        let is_on_the_way = (ego.s_m..end_m).contains(&zone.start_m);
        if is_on_the_way && zone.value < road.friction && short_mps2 > 0.0 {
            firm_until_m = lesser(firm_until_m, zone.start_m);
            missing += short_mps2 * (lesser(until_m, end_m) - zone.start_m);
        }
    }
    needed_mps2 + missing / greater(firm_until_m - ego.s_m, 1.0 + ego.speed_mps)
}
