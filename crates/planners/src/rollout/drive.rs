//! One rollout: a policy driven forward among the forecasts, within the tyres' limits, and costed.

use lanebench_core::curve::Boundary;
use lanebench_core::{Lane, Observation, greater, lesser};

use super::encounter::{Ego, Encounter, Stakes};
use super::grid::{HORIZON_S, MOMENTS, STEPS, Step, moment_at};
use super::params::Settings;
use super::policy::{Curve, Pace, Policy};
use super::ride::Ride;
use super::speed::SpeedLaw;
use crate::outlook::{Outlook, positive};

/// Something is in the way if the path passes nearer than this.
const IN_THE_WAY_M: f64 = 0.3;
/// The room kept to the road's edge.
const VERGE_M: f64 = 0.15;
/// The cost of each metre over the road's edge, for each second.
const OVERHANG_WEIGHT: f64 = 150.0;
/// The time that a lane change may spend across the line at no cost.
const CROSSING_S: f64 = 2.2;
/// All that the rollouts of one cycle share.
pub(super) struct Scene<'a> {
    pub observation: &'a Observation<'a>,
    pub outlook: &'a Outlook<MOMENTS>,
    pub settings: &'a Settings,
    /// What the last plan asked for.
    pub accel_mps2: f64,
    /// The time since that plan.
    pub cycle_s: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub cost_s: f64,
    /// The part of the cost that comes from nearness to others, and from missing a goal.
    pub trouble_s: f64,
    /// Whether it ends in contact.
    pub touches: bool,
    /// For each step.
    pub accels_mps2: [f64; MOMENTS - 1],
}

impl Outcome {
    /// Stands in for a rollout whose cost is not a number.
    pub const HOPELESS: Self = Self {
        cost_s: f64::MAX,
        trouble_s: f64::MAX,
        touches: true,
        accels_mps2: [-5.0; MOMENTS - 1],
    };
}

/// Drives policies one after another, in the same memory.
pub(super) struct Driver<'a> {
    pub scene: &'a Scene<'a>,
    encounters: Vec<Encounter<'a>>,
}

impl<'a> Driver<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        Self { scene, encounters: Vec::with_capacity(scene.outlook.others.len()) }
    }

    /// The outcome of `policy`, unless its cost reaches `bound_s`.
    pub fn drive(&mut self, policy: &Policy, bound_s: f64) -> Option<Outcome> {
        let Scene { observation, outlook, settings, .. } = *self.scene;
        let (road, now_s) = (observation.road, observation.time_s);
        let limit_mps = road.speed_limit_mps.map_or(f64::MAX, |limit_mps| limit_mps + 1.0);
        let law_of = |pace| SpeedLaw::of(pace, settings, outlook.free_mps, limit_mps);
        let (mut law, mut law_until_s) = law_of(policy.pace);
        let (mut curve, mut then) = (policy.curve, policy.then);
        let mut ego = Ego {
            s_m: observation.ego.s_m,
            speed_mps: outlook.speed_mps,
            path: curve.at(road, observation.ego.s_m),
            half_length_m: 0.5 * observation.vehicle.length_m,
        };
        // The ego is not quite on its path, and takes a while to get back.
        let mut astray_m = observation.ego.d_m - ego.path.value;
        ego.path.value += astray_m;
        self.gather(policy, &ego);
        let mut ride = Ride::new(self.scene.accel_mps2, &ego);
        let mut outcome = Outcome {
            cost_s: 0.0,
            trouble_s: 0.0,
            touches: false,
            accels_mps2: [0.0; MOMENTS - 1],
        };
        let stakes = Stakes { settings, outlook };

        let width_m = road.lanes[curve.lane].width_m(ego.s_m);
        let room_m = 0.5 * (width_m - observation.vehicle.width_m);
        let changes = policy.curve.lane != observation.ego.lane
            || ego.s_m < curve.end_m && curve.offset_m == 0.0;
        let mut free_straddle_s = CROSSING_S * (f64::from(changes) + f64::from(then.is_some()));
        let (mut passage, mut miss) = (ego.passage(0.0), f64::INFINITY);

        for step in &STEPS {
            let time_s = now_s + step.start_s;
            if time_s >= law_until_s {
                (law, law_until_s) = law_of(Pace::Easy);
            }
            if let Some((_, aim)) =
                then.take_if(|(at_s, _)| time_s + 0.5 * step.duration_s >= *at_s)
            {
                let start = (ego.s_m, curve.at(road, ego.s_m));
                curve = Curve::new((road, observation.vehicle), start, ego.speed_mps, aim);
            }
            let wanted_mps2 = self.wanted_mps2(step, &law, &curve, &ego);
            let accel_mps2 = self.feasible_mps2(step, wanted_mps2, &ego, &ride);
            outcome.accels_mps2[step.end - 1] = accel_mps2;

            // Through the first step the actuators still give what they gave before.
            let given_mps2 = if step.end == 1 { observation.ego.accel_mps2 } else { accel_mps2 };
            let (moved_m, speed_mps) = travel(ego.speed_mps, given_mps2, step.duration_s);
            (ego.s_m, ego.speed_mps) = (ego.s_m + moved_m, speed_mps);
            astray_m *= 1.0 - step.duration_s;
            let in_lane = curve.in_lane(ego.s_m);
            let centre_m = road.lanes[curve.lane].centre_m(ego.s_m);
            ego.path = Boundary { value: centre_m + in_lane.value + astray_m, ..in_lane };

            outcome.cost_s += ride.advance(self.scene, step, accel_mps2, &ego)
                + self.place_cost_s(step, &curve, &ego) * step.duration_s;
            let off_centre_m = in_lane.value.abs();
            if off_centre_m > room_m && (off_centre_m - width_m).abs() > room_m {
                free_straddle_s -= step.duration_s;
                outcome.cost_s +=
                    settings.straddle_weight * lesser(positive(-free_straddle_s), step.duration_s);
            }
            let mut traffic_s = 0.0;
            for encounter in &mut self.encounters {
                let cost_s = encounter.advance(step, &ego, stakes);
                outcome.touches |= cost_s.is_err();
                traffic_s += cost_s.unwrap_or_else(|cost_s| cost_s);
            }
            outcome.cost_s += traffic_s;
            outcome.trouble_s += traffic_s;
            if let Some(goal) = &outlook.destination {
                let from =
                    std::mem::replace(&mut passage, ego.passage(step.start_s + step.duration_s));
                miss = lesser(miss, goal.miss(&from, &passage));
            }
            if outcome.cost_s >= bound_s {
                return None;
            }
            if outcome.touches {
                outcome.accels_mps2[step.end..].fill(-outlook.grip_mps2);
                // What it did not live to lose must not make it look cheap.
                outcome.cost_s += 5.0 * HORIZON_S + settings.goal_cost_s;
                return (outcome.cost_s < bound_s).then_some(outcome);
            }
        }
        outcome.cost_s += settings.beyond_weight
            * outlook.loss_beyond_s(
                road.lanes.len(),
                road.lane_at(ego.s_m, ego.path.value),
                ego.s_m,
                ego.speed_mps,
            )
            + settings.task_cost_s * outlook.lanes_off_task(observation, ego.s_m, ego.path.value);
        if let Some(goal) = &outlook.destination {
            let missed_s = settings.goal_cost_s * goal.failure(miss, &passage);
            outcome.cost_s += missed_s;
            outcome.trouble_s += missed_s;
        }
        (outcome.cost_s < bound_s).then_some(outcome)
    }

    /// Picks the others that come near the strip of road that `policy` drives in.
    fn gather(&mut self, policy: &Policy, ego: &Ego) {
        let Scene { observation, outlook, settings, .. } = *self.scene;
        let lanes = &observation.road.lanes;
        let far_m = ego.s_m + ego.speed_mps * HORIZON_S;
        let (mut right_m, mut left_m) = (ego.path.value, ego.path.value);
        let mut widen = |lane: &Lane, offset_m: f64| {
            for d_m in [ego.s_m, far_m].map(|s_m| lane.centre_m(s_m) + offset_m) {
                (right_m, left_m) = (lesser(right_m, d_m), greater(left_m, d_m));
            }
        };
        widen(&lanes[policy.curve.lane], policy.curve.offset_m);
        if let Some((_, aim)) = policy.then {
            widen(&lanes[aim.lane], aim.offset_m);
        }
        let overshoot_m = (ego.path.first * ego.speed_mps).abs();
        let margin_m =
            settings.safe_gap_m + overshoot_m + if outlook.verges.is_steady() { 0.0 } else { 1.0 };
        self.encounters.clear();
        for other in &outlook.others {
            let reach_m = other.reach_d_m + margin_m;
            if other.sweep_m.0 - reach_m < left_m && other.sweep_m.1 + reach_m > right_m {
                self.encounters.push(Encounter::new(other, ego, Stakes { settings, outlook }));
            }
        }
    }

    /// What the pace asks for, given all that is in the way of the curve.
    #[inline]
    fn wanted_mps2(&self, step: &Step, law: &SpeedLaw, curve: &Curve, ego: &Ego) -> f64 {
        let road = self.scene.observation.road;
        let top_speed_mps = if ego.s_m < curve.end_m { curve.top_speed_mps } else { f64::MAX };
        let goal = self.scene.outlook.destination.as_ref().filter(|_| law.arrival.is_some());
        let arriving =
            goal.and_then(|goal| law.arriving_mps2(goal, step.start_s, ego.s_m, ego.speed_mps));
        let mut wanted_mps2 =
            arriving.unwrap_or_else(|| law.free_mps2(ego.speed_mps, top_speed_mps));
        for encounter in self.encounters.iter().filter(|_| law.brakes_for_leaders) {
            let other = encounter.other;
            let gap_m = encounter.along_m - other.reach_s_m;
            if gap_m <= 0.0 {
                continue;
            }
            let moment = &other.moments[step.end - 1];
            let closing_mps = ego.speed_mps - moment.speed_mps;
            let on_meeting_mps =
                (closing_mps.powi(2) + 2.0 * positive(-moment.accel_mps2) * gap_m).sqrt();
            let meets_in_s =
                lesser(2.0 * gap_m / greater(closing_mps + on_meeting_mps, 1.0), HORIZON_S);
            let met = &other.moments[moment_at(step.start_s + meets_in_s)];
            // Where the ego's front bumper would be across the road by then.
            let front_m = ego.s_m + greater(ego.speed_mps * meets_in_s, gap_m) + ego.half_length_m;
            let mut across_m = met.d_m - curve.d_m(road, front_m);
            if !self.scene.outlook.verges.is_steady() && met.speed_mps > 0.0 {
                let lane = &road.lanes[curve.lane];
                across_m += lane.centre_m(front_m) - lane.centre_m(met.s_m);
            }
            if across_m.abs() < other.reach_d_m + IN_THE_WAY_M {
                wanted_mps2 = lesser(wanted_mps2, law.following_mps2(ego.speed_mps, gap_m, moment));
            }
        }
        wanted_mps2
    }

    /// Eases into the wanted acceleration, and holds it to what the tyres and the drive can give.
    #[inline]
    fn feasible_mps2(&self, step: &Step, wanted_mps2: f64, ego: &Ego, ride: &Ride) -> f64 {
        let Scene { observation, outlook, settings, cycle_s, .. } = *self.scene;
        let grip_mps2 = outlook.grip_mps2;
        let bend_mps2 = ego.speed_mps.powi(2) * observation.road.curvature_per_m(ego.s_m);
        let spare = grip_mps2.powi(2) - (ride.lateral_mps2 + bend_mps2).powi(2);
        let spare_mps2 = 0.95 * greater(spare, 0.05 * grip_mps2.powi(2)).sqrt();
        let hardest_mps2 = lesser(spare_mps2, observation.vehicle.max_brake_mps2);
        let mut wanted_mps2 = greater(wanted_mps2, -hardest_mps2);
        if wanted_mps2 > 0.0 {
            let drive_mps2 = observation.vehicle.accel_limit_mps2(ego.speed_mps);
            wanted_mps2 = lesser(wanted_mps2, lesser(drive_mps2, 0.6 * spare_mps2));
        }
        // The more of the grip that braking needs, the sooner it comes, and the sooner it comes off.
        let urgency = positive(greater(-wanted_mps2, -0.7 * ride.accel_mps2)) / grip_mps2;
        let lag_s = settings.smoothing_s * positive(1.0 - 1.4 * urgency).powi(2);
        let elapsed_s = if step.end == 1 { cycle_s } else { step.duration_s };
        let accel_mps2 =
            ride.accel_mps2 + (wanted_mps2 - ride.accel_mps2) * elapsed_s / (elapsed_s + lag_s);
        if ego.speed_mps > 0.0 { accel_mps2 } else { positive(accel_mps2) }
    }

    /// The cost of each second at the ego's place and speed.
    #[inline]
    fn place_cost_s(&self, step: &Step, curve: &Curve, ego: &Ego) -> f64 {
        let Scene { observation, outlook, settings, .. } = *self.scene;
        let half_width_m =
            0.5 * observation.vehicle.width_m + ego.half_length_m * ego.path.first.abs() + VERGE_M;
        let overhang_m = outlook.verges.overhang_m(
            observation.road,
            curve.lane,
            ego.s_m,
            ego.path.value,
            half_width_m,
        );
        let excess_mps = ego.speed_mps - outlook.free_mps;
        greater(-excess_mps, 1.5 * excess_mps) * outlook.pace_s_per_m
            + OVERHANG_WEIGHT * overhang_m * lesser(overhang_m / VERGE_M, 4.0) * step.certainty
            + settings.centring_weight * curve.offset_m.abs()
            + settings.task_weight * outlook.lanes_off_task(observation, ego.s_m, ego.path.value)
    }
}

/// The distance covered and the speed reached under a steady acceleration, with no reversing.
#[inline]
pub(super) fn travel(speed_mps: f64, accel_mps2: f64, duration_s: f64) -> (f64, f64) {
    let next_mps = speed_mps + accel_mps2 * duration_s;
    if next_mps < 0.0 {
        return (-0.5 * speed_mps * speed_mps / accel_mps2, 0.0);
    }
    (0.5 * (speed_mps + next_mps) * duration_s, next_mps)
}
