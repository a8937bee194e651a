//! The ego's motion under one policy, step by step, within the limits of tyres and drive.

use lanebench_core::curve::Boundary;
use lanebench_core::{greater, lesser};

use super::context::RolloutContext;
use super::ego::{Ego, travel};
use super::grid::{HORIZON_S, Step, index_at};
use super::interaction::Interaction;
use super::policy::{Curve, LateralTarget, Policy, SpeedPolicy};
use super::speed::SpeedLaw;
use crate::prediction::positive;

/// Something is in the way if the path passes nearer than this.
const IN_THE_WAY_M: f64 = 0.3;

pub(super) struct EgoSimulation<'a> {
    context: &'a RolloutContext<'a>,
    pub ego: Ego,
    /// The curve being followed.
    pub curve: Curve,
    /// The offset of that curve from its lane's centre, at the ego.
    pub lane_offset_m: f64,
    then: Option<(f64, LateralTarget)>,
    law: SpeedLaw,
    law_until_s: f64,
    /// The ego's distance from its path, which decays as the tracker brings it back.
    tracking_error_m: f64,
}

impl<'a> EgoSimulation<'a> {
    #[inline]
    pub fn new(context: &'a RolloutContext<'a>, policy: &Policy) -> Self {
        let RolloutContext { observation, prediction, accel_mps2, .. } = *context;
        let Policy { curve, then, speed } = *policy;
        let (law, law_until_s) = speed_law(context, speed);
        let s_m = observation.ego.s_m;
        let mut path = curve.at(observation.road, s_m);
        let tracking_error_m = observation.ego.d_m - path.value;
        path.value += tracking_error_m;
        let half_length_m = 0.5 * observation.vehicle.length_m;
        let ego = Ego { s_m, speed_mps: prediction.speed_mps, accel_mps2, path, half_length_m };
        Self { context, ego, curve, lane_offset_m: 0.0, then, law, law_until_s, tracking_error_m }
    }

    /// Moves the ego to the end of `step`, braking for the vehicles on its path.
    #[inline]
    pub fn advance(&mut self, step: &Step, interactions: &[Interaction]) {
        let observation = self.context.observation;
        let (road, time_s) = (observation.road, observation.time_s + step.start_s);
        if time_s >= self.law_until_s {
            (self.law, self.law_until_s) = speed_law(self.context, SpeedPolicy::Easy);
        }
        let middle_s = time_s + 0.5 * step.duration_s;
        if let Some((_, target)) = self.then.take_if(|(at_s, _)| middle_s >= *at_s) {
            let start = (self.ego.s_m, self.curve.at(road, self.ego.s_m));
            self.curve = Curve::new((road, observation.vehicle), start, self.ego.speed_mps, target);
        }
        let accel_mps2 = self.feasible_mps2(step, self.wanted_mps2(step, interactions));

        // Through the first step the actuators still give what they gave before.
        let given_mps2 = if step.end == 1 { observation.ego.accel_mps2 } else { accel_mps2 };
        let (moved_m, speed_mps) = travel(self.ego.speed_mps, given_mps2, step.duration_s);
        let s_m = self.ego.s_m + moved_m;
        self.tracking_error_m *= 1.0 - step.duration_s;
        let in_lane = self.curve.in_lane(s_m);
        let centre_m = road.lanes[self.curve.lane].centre_m(s_m);
        let path = Boundary { value: centre_m + in_lane.value + self.tracking_error_m, ..in_lane };
        self.ego = Ego { s_m, speed_mps, accel_mps2, path, ..self.ego };
        self.lane_offset_m = in_lane.value;
    }

    /// The acceleration that the speed policy asks for, given the vehicles on the path.
    #[inline]
    fn wanted_mps2(&self, step: &Step, interactions: &[Interaction]) -> f64 {
        let Self { law, curve, ego, .. } = self;
        let road = self.context.observation.road;
        let top_speed_mps = if ego.s_m < curve.end_m { curve.top_speed_mps } else { f64::MAX };
        let goal = self.context.prediction.goal.as_ref().filter(|_| law.arrival.is_some());
        let arriving =
            goal.and_then(|goal| law.arriving_mps2(goal, step.start_s, ego.s_m, ego.speed_mps));
        let mut wanted_mps2 =
            arriving.unwrap_or_else(|| law.free_mps2(ego.speed_mps, top_speed_mps));
        for interaction in interactions.iter().filter(|_| law.brakes_for_leaders) {
            let other = interaction.other;
            let gap_m = interaction.longitudinal_m - other.reach_s_m;
            if gap_m <= 0.0 {
                continue;
            }
            let state = &other.states[step.end - 1];
            let closing_mps = ego.speed_mps - state.speed_mps;
            let on_meeting_mps =
                (closing_mps.powi(2) + 2.0 * positive(-state.accel_mps2) * gap_m).sqrt();
            let meets_in_s =
                lesser(2.0 * gap_m / greater(closing_mps + on_meeting_mps, 1.0), HORIZON_S);
            let met = &other.states[index_at(step.start_s + meets_in_s)];
            // Where the ego's front bumper would be across the road by then.
            let front_m = ego.s_m + greater(ego.speed_mps * meets_in_s, gap_m) + ego.half_length_m;
            let mut lateral_m = met.d_m - curve.d_m(road, front_m);
            if !self.context.prediction.road_edges.is_steady() && met.speed_mps > 0.0 {
                let lane = &road.lanes[curve.lane];
                lateral_m += lane.centre_m(front_m) - lane.centre_m(met.s_m);
            }
            if lateral_m.abs() < other.reach_d_m + IN_THE_WAY_M {
                wanted_mps2 = lesser(wanted_mps2, law.following_mps2(ego.speed_mps, gap_m, state));
            }
        }
        wanted_mps2
    }

    /// Eases into the wanted acceleration, and holds it to what the tyres and the drive can give.
    #[inline]
    fn feasible_mps2(&self, step: &Step, wanted_mps2: f64) -> f64 {
        let ego = &self.ego;
        let RolloutContext { observation, prediction, settings, cycle_s, .. } = *self.context;
        let grip_mps2 = prediction.grip_mps2;
        let bend_mps2 = ego.speed_mps.powi(2) * observation.road.curvature_per_m(ego.s_m);
        let spare = grip_mps2.powi(2) - (ego.lateral_accel_mps2() + bend_mps2).powi(2);
        let spare_mps2 = 0.95 * greater(spare, 0.05 * grip_mps2.powi(2)).sqrt();
        let hardest_mps2 = lesser(spare_mps2, observation.vehicle.max_brake_mps2);
        let mut wanted_mps2 = greater(wanted_mps2, -hardest_mps2);
        if wanted_mps2 > 0.0 {
            let drive_mps2 = observation.vehicle.accel_limit_mps2(ego.speed_mps);
            wanted_mps2 = lesser(wanted_mps2, lesser(drive_mps2, 0.6 * spare_mps2));
        }
        // Harder braking is smoothed less, both as it builds and as it is released.
        let urgency = positive(greater(-wanted_mps2, -0.7 * ego.accel_mps2)) / grip_mps2;
        let lag_s = settings.smoothing_s * positive(1.0 - 1.4 * urgency).powi(2);
        let elapsed_s = if step.end == 1 { cycle_s } else { step.duration_s };
        let accel_mps2 =
            ego.accel_mps2 + (wanted_mps2 - ego.accel_mps2) * elapsed_s / (elapsed_s + lag_s);
        if ego.speed_mps > 0.0 { accel_mps2 } else { positive(accel_mps2) }
    }
}

#[inline]
fn speed_law(context: &RolloutContext, speed: SpeedPolicy) -> (SpeedLaw, f64) {
    let limit_mps = context.observation.road.speed_limit_mps.map_or(f64::MAX, |limit| limit + 1.0);
    SpeedLaw::of(speed, context.settings, context.prediction.free_mps, limit_mps)
}
