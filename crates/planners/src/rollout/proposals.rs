//! Which policies are proposed, and in what order, so that the costly ones are cut short early.

use lanebench_core::FAR_M;

use super::context::RolloutContext;
use super::policy::{Arrival, Curve, LateralTarget, Policy, SpeedPolicy};
use super::search::{REPLAN_COST_S, Search};
use crate::prediction::{from_centre, lanes_in_reach};
use crate::shape::QUINTIC_PEAK;

/// How long a lane change takes: slowly, usually, briskly, and sharply.
const SLOW_S: f64 = 6.5;
const USUAL_S: f64 = 4.8;
const BRISK_S: f64 = 3.4;
const SHARP_S: f64 = 2.3;
/// A lane change may be put off by these times.
const WAITS_S: [f64; 3] = [1.0, 2.4, 4.2];
/// With a risk cost above this, swerves and hard braking are proposed too.
const RISK_S: f64 = 2.0;
/// A lane whose usual change comes within this of the best is worth a closer look.
const PROMISING_S: f64 = 1.0;
/// Pulling out from behind something begins at this speed.
const CREEP_MPS: f64 = 2.0;

impl<'a> Search<'a> {
    pub fn run(&mut self) {
        self.vary_speed(self.held);
        for lane in self.lanes() {
            self.propose_changes(lane);
        }
        if self.is_at_risk() {
            self.propose_swerves();
        }
        let lane = self.policy.curve.lane;
        for next in self.lanes().filter(|next| next.abs_diff(lane) == 1) {
            self.propose_later_changes(next);
        }
        self.propose_nudges();
        if !self.keeps_path(&self.policy) {
            self.vary_speed(self.policy);
        }
    }

    fn is_at_risk(&self) -> bool {
        self.outcome.risk_s > RISK_S
    }

    /// The speed policy to try first.
    fn usual_speed(&self) -> SpeedPolicy {
        if self.evaluator.context.prediction.goal.is_some() {
            SpeedPolicy::Arrive(Arrival::OnTime)
        } else {
            SpeedPolicy::Easy
        }
    }

    fn curve(&self, lane: usize, offset_m: f64, duration_s: f64) -> Curve {
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        Curve::new(
            (observation.road, observation.vehicle),
            (observation.ego.s_m, self.start),
            prediction.speed_mps,
            LateralTarget { lane, offset_m, duration_s },
        )
    }

    fn lanes(&self) -> impl Iterator<Item = usize> + use<'a> {
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        lanes_in_reach(observation, 10.0 + 4.0 * prediction.speed_mps)
    }

    /// Slowing at a share of the grip for a while.
    fn yielding(&self, grip_share: f64, duration_s: f64) -> SpeedPolicy {
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        let brake_mps2 = grip_share * prediction.grip_mps2;
        SpeedPolicy::Yield { brake_mps2, until_s: observation.time_s + duration_s }
    }

    fn hurrying(&self, duration_s: f64) -> SpeedPolicy {
        SpeedPolicy::Hurry { until_s: self.evaluator.context.observation.time_s + duration_s }
    }

    fn holding(&self, duration_s: f64) -> SpeedPolicy {
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        SpeedPolicy::Hold {
            speed_mps: prediction.speed_mps.max(CREEP_MPS),
            until_s: observation.time_s + duration_s,
        }
    }

    fn vary_speed(&mut self, Policy { curve, then, speed: tried }: Policy) {
        let goal = self.evaluator.context.prediction.goal;
        let on_time = goal.map(|_| SpeedPolicy::Arrive(Arrival::OnTime));
        let early = goal
            .filter(|goal| goal.speed_mps.min <= 0.0 && goal.s_m.min > -FAR_M / 2.0)
            .map(|_| SpeedPolicy::Arrive(Arrival::Early));
        for speed in [Some(SpeedPolicy::Easy), Some(SpeedPolicy::Brisk), on_time, early]
            .into_iter()
            .flatten()
        {
            if speed != tried {
                self.consider(curve, then, speed);
            }
        }
        if self.outcome.cost_s > PROMISING_S {
            for speed in [self.holding(3.0), self.yielding(0.1, 2.5), self.yielding(0.22, 2.5)] {
                self.consider(curve, then, speed);
            }
        }
        if self.is_at_risk() {
            self.consider(curve, then, self.hurrying(4.0));
            for (grip_share, duration_s) in [(0.4, 2.0), (0.65, 1.5), (1.0, 1.0), (1.0, 8.0)] {
                self.consider(curve, then, self.yielding(grip_share, duration_s));
            }
        }
    }

    /// Going to the centre of `lane` now: keeping a lane, changing it, or giving a change up.
    fn propose_changes(&mut self, lane: usize) {
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        let (held, usual) = (self.held, self.usual_speed());
        if lane == held.curve.lane
            && held.curve.offset_m == 0.0
            && observation.ego.s_m >= held.curve.end_m
        {
            if held.then.is_some() {
                self.consider(held.curve, None, usual);
            }
            return;
        }
        let shift_m = from_centre(observation, lane, self.start).value.abs();
        let scale = (shift_m / 3.5).sqrt().clamp(0.5, 1.0);
        let curve = self.curve(lane, 0.0, scale * USUAL_S);
        let is_promising =
            self.comes_within(PROMISING_S, Policy { curve, then: None, speed: usual });
        if !(is_promising || self.is_at_risk() || self.is_better(lane, held.curve.lane)) {
            return;
        }
        let brisk = self.curve(lane, 0.0, scale * BRISK_S);
        self.consider(self.curve(lane, 0.0, scale * SLOW_S), None, usual);
        self.consider(curve, None, SpeedPolicy::Brisk);
        self.consider(curve, None, self.yielding(0.15, 2.5));
        self.consider(brisk, None, usual);
        self.consider(brisk, None, SpeedPolicy::Brisk);
        // Round something and back again.
        let own = observation.ego.lane;
        if lane != own && (observation.task.target_lane == Some(own) || self.is_blocked(lane)) {
            for (curve, duration_s) in [(curve, USUAL_S), (brisk, BRISK_S)] {
                for stay_s in [0.0, 1.5] {
                    let back = LateralTarget { lane: own, offset_m: 0.0, duration_s };
                    self.consider(
                        curve,
                        Some((observation.time_s + duration_s + stay_s, back)),
                        usual,
                    );
                }
            }
        }
        if prediction.speed_mps < 2.0 * CREEP_MPS {
            for curve in [brisk, self.curve(lane, 0.0, scale * SHARP_S)] {
                self.consider(curve, None, self.holding(3.0));
            }
        }
    }

    /// Dropping back or drawing ahead to reach a gap in `lane`, and the second half of a weave.
    fn propose_later_changes(&mut self, lane: usize) {
        let (curve, usual) = (self.policy.curve, self.usual_speed());
        let is_better = self.is_better(lane, curve.lane);
        if !(is_better || self.is_at_risk()) {
            return;
        }
        let now_s = self.evaluator.context.observation.time_s;
        for wait_s in WAITS_S {
            let then = |duration_s| {
                Some((now_s + wait_s, LateralTarget { lane, offset_m: 0.0, duration_s }))
            };
            self.consider(curve, then(USUAL_S), usual);
            if is_better {
                self.consider(curve, then(USUAL_S), self.yielding(0.13, wait_s + 1.0));
                self.consider(curve, then(USUAL_S), self.hurrying(wait_s + 2.0));
            }
            if self.is_at_risk() {
                self.consider(curve, then(BRISK_S), usual);
                self.consider(curve, then(BRISK_S), self.holding(wait_s + BRISK_S));
                self.consider(curve, then(SHARP_S), usual);
            }
        }
    }

    /// Quick moves to the next lane, to the line or to the lane's edge, with and without braking.
    fn propose_swerves(&mut self) {
        let RolloutContext { observation, prediction, settings, .. } = *self.evaluator.context;
        let ego = &observation.ego;
        for lane in self.lanes() {
            let width_m = observation.road.lanes[lane].width_m(ego.s_m);
            let room_m = (0.5 * (width_m - observation.vehicle.width_m) - 0.15).max(0.0);
            let towards_ego = (ego.lane as f64 - lane as f64).signum();
            let last_m = if lane == ego.lane { -room_m } else { 0.4 * width_m * towards_ego };
            let first_m = if lane == ego.lane { room_m } else { -room_m * towards_ego };
            for offset_m in [0.0, first_m, last_m] {
                let shift_m = (from_centre(observation, lane, self.start).value - offset_m).abs();
                let usable_mps2 = settings.grip_share * prediction.grip_mps2;
                let quickest_s = (QUINTIC_PEAK * shift_m / usable_mps2).sqrt().max(1.1);
                for stretch in [2.0, 1.6, 1.3, 1.02] {
                    let curve = self.curve(lane, offset_m, stretch * quickest_s);
                    self.consider(curve, None, self.usual_speed());
                    self.consider(
                        curve,
                        None,
                        SpeedPolicy::Press {
                            until_s: observation.time_s + 0.7 * stretch * quickest_s,
                        },
                    );
                    self.consider(curve, None, self.yielding(0.5, 1.5));
                    if lane != ego.lane && prediction.goal.is_some() {
                        let back =
                            LateralTarget { lane: ego.lane, offset_m: 0.0, duration_s: SHARP_S };
                        self.consider(
                            curve,
                            Some((observation.time_s + stretch * quickest_s, back)),
                            self.usual_speed(),
                        );
                    }
                }
            }
        }
    }

    /// Moving over within the lane, to give something beside it more room.
    fn propose_nudges(&mut self) {
        let Policy { curve, then, speed } = self.policy;
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        let width_m = observation.road.lanes[curve.lane].width_m(observation.ego.s_m);
        let remaining_s = (curve.end_m - observation.ego.s_m) / prediction.speed_mps.max(1.0);
        if self.outcome.risk_s < REPLAN_COST_S {
            return;
        }
        for step_m in [0.35, -0.35] {
            let offset_m = curve.offset_m + step_m;
            if offset_m.abs() > 0.5 * width_m {
                continue;
            }
            let curve = self.curve(curve.lane, offset_m, remaining_s.clamp(2.5, 6.5));
            self.consider(curve, then, speed);
        }
    }
}
