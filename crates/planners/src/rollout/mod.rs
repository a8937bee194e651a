//! `rollout`: proposes lane and speed policies, simulates each among the predicted traffic, and
//! takes the cheapest. The idea is PDM-Closed's (Dauner et al. 2023), with lane changes added.

mod context;
mod cost;
mod ego;
mod evaluate;
mod grid;
mod interaction;
mod params;
mod policy;
mod proposals;
mod search;
mod simulate;
mod speed;

use lanebench_core::{Fallback, Observation, PlanError, Planner, PlannerDef, Trajectory};

use self::context::RolloutContext;
use self::ego::travel;
use self::evaluate::Outcome;
use self::grid::{POINTS, STEPS, TIMES_S};
use self::params::Settings;
use self::policy::{Curve, LateralTarget, Policy, SpeedPolicy};
use self::search::Search;
use crate::prediction::{Prediction, driven_path};

/// Other policies are looked for this often, and at once when the one being driven gets worse.
const SEARCH_EVERY_S: f64 = 0.29;
const WORSE_BY_S: f64 = 0.5;
/// Further than this from its path, the ego gets a new one from where it is.
const REPLAN_ERROR_M: f64 = 0.5;
/// The plan that is handed to the tracker is this long.
const PLAN_S: f64 = 3.8;

pub(crate) fn planner() -> PlannerDef {
    let summary =
        "Rolls lane and speed policies forward among predicted traffic, and takes the best";
    PlannerDef::new("rollout", summary, Settings::specs(), |params| {
        let settings = Settings::read(params);
        Rollout {
            settings,
            prediction: Prediction::new(TIMES_S, settings.bend_accel_mps2),
            last: None,
        }
    })
}

struct Rollout {
    settings: Settings,
    prediction: Prediction<POINTS>,
    last: Option<Decision>,
}

#[derive(Clone, Copy)]
struct Decision {
    time_s: f64,
    policy: Policy,
    accel_mps2: f64,
    /// The time of the last search, and the cost that it found.
    searched: (f64, f64),
}

impl Planner for Rollout {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.prediction.update(observation);
        let time_s = observation.time_s;
        let context = RolloutContext {
            observation,
            prediction: &self.prediction,
            settings: &self.settings,
            accel_mps2: self.last.map_or(observation.ego.accel_mps2, |last| last.accel_mps2),
            cycle_s: self.last.map_or(TIMES_S[1], |last| (time_s - last.time_s).max(1e-3)),
        };
        let mut search = Search::new(&context, self.held_policy(observation));
        let mut searched = self.last.map_or((f64::MIN, 0.0), |last| last.searched);
        if time_s >= searched.0 + SEARCH_EVERY_S
            || search.outcome.cost_s > searched.1 + WORSE_BY_S
            || search.outcome.touches
        {
            search.run();
            searched = (time_s, search.outcome.cost_s);
        }
        let (policy, outcome) = (search.policy, search.outcome);
        self.write(observation, &policy, &outcome, trajectory);
        self.last = Some(Decision { time_s, policy, accel_mps2: outcome.accels_mps2[0], searched });
        Ok(())
    }
}

impl Rollout {
    /// The last policy, brought up to date.
    fn held_policy(&self, observation: &Observation<'_>) -> Policy {
        let (road, ego) = (observation.road, &observation.ego);
        let speed_mps = self.prediction.speed_mps;
        let lay = |start, target| {
            Curve::new((road, observation.vehicle), (ego.s_m, start), speed_mps, target)
        };
        let Some(Decision { mut policy, .. }) = self.last else {
            let target = LateralTarget { lane: ego.lane, offset_m: 0.0, duration_s: 3.0 };
            return Policy {
                curve: lay(driven_path(observation), target),
                then: None,
                speed: SpeedPolicy::Easy,
            };
        };
        let Curve { lane, offset_m, end_m, .. } = policy.curve;
        if (policy.curve.d_m(road, ego.s_m) - ego.d_m).abs() > REPLAN_ERROR_M {
            let duration_s = ((end_m - ego.s_m) / speed_mps.max(1.0)).clamp(2.0, 6.0);
            policy.curve =
                lay(driven_path(observation), LateralTarget { lane, offset_m, duration_s });
        }
        if let Some((_, target)) =
            policy.then.take_if(|(at_s, _)| observation.time_s + 0.05 >= *at_s)
        {
            policy.curve = lay(policy.curve.at(road, ego.s_m), target);
        }
        if let SpeedPolicy::Hurry { until_s }
        | SpeedPolicy::Press { until_s }
        | SpeedPolicy::Hold { until_s, .. }
        | SpeedPolicy::Yield { until_s, .. } = policy.speed
            && observation.time_s >= until_s
        {
            policy.speed = SpeedPolicy::Easy;
        }
        policy
    }

    fn write(
        &self,
        observation: &Observation<'_>,
        policy: &Policy,
        outcome: &Outcome,
        trajectory: &mut Trajectory,
    ) {
        let (road, stretch) = (observation.road, self.prediction.stretch);
        let (mut curve, mut then) = (policy.curve, policy.then);
        let (mut s_m, mut speed_mps) = (observation.ego.s_m, self.prediction.speed_mps);
        trajectory.push(0.0, s_m, curve.d_m(road, s_m), speed_mps * stretch);
        for (step, accel_mps2) in STEPS.iter().zip(outcome.accels_mps2) {
            if step.start_s >= PLAN_S {
                break;
            }
            let middle_s = observation.time_s + step.start_s + 0.5 * step.duration_s;
            if let Some((_, target)) = then.take_if(|(at_s, _)| middle_s >= *at_s) {
                curve = Curve::new(
                    (road, observation.vehicle),
                    (s_m, curve.at(road, s_m)),
                    speed_mps,
                    target,
                );
            }
            let pieces = if step.duration_s > 0.22 { 2 } else { 1 };
            let piece_s = step.duration_s / f64::from(pieces);
            for piece in 1..=pieces {
                let (moved_m, next_mps) = travel(speed_mps, accel_mps2, piece_s);
                (s_m, speed_mps) = (s_m + moved_m, next_mps);
                let time_s = step.start_s + f64::from(piece) * piece_s;
                trajectory.push(time_s, s_m, curve.d_m(road, s_m), speed_mps * stretch);
            }
        }
        if outcome.touches {
            trajectory.mark(Fallback::Braking);
        }
    }
}
