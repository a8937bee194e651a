//! Which policies are proposed, and in what order, so that the costly ones are cut short early.

use lanebench_core::curve::Boundary;

use super::drive::{Driver, Outcome, Scene};
use super::policy::{Aim, Curve, Pace, Policy};
use crate::outlook::{from_centre, lanes_in_reach};
use crate::shape::QUINTIC_PEAK;

/// Lane changes take these times, unless there is danger.
const EASY_CHANGES_S: [f64; 3] = [6.5, 4.8, 3.5];
/// A lane change may be put off by these times.
const WAITS_S: [f64; 3] = [1.0, 2.4, 4.2];
/// Above this cost the plan is in trouble, and swerves and hard braking are proposed too.
const TROUBLE_S: f64 = 4.0;
/// Any other curve must be better by this much, so that a manoeuvre is driven as it was planned.
const RELAY_COST_S: f64 = 0.04;

/// The best policy so far.
pub(super) struct Search<'a> {
    driver: Driver<'a>,
    /// The path at the ego, from which every new curve starts.
    start: Boundary,
    held: Policy,
    pub policy: Policy,
    pub outcome: Outcome,
    /// Its cost with that of changing to it.
    to_beat_s: f64,
}

impl<'a> Search<'a> {
    /// Starts from the policy being driven.
    pub fn new(scene: &'a Scene<'a>, held: Policy) -> Self {
        let mut driver = Driver::new(scene);
        let outcome = driver.drive(&held, f64::INFINITY).unwrap_or(Outcome::HOPELESS);
        let start = held.curve.at(scene.observation.road, scene.observation.ego.s_m);
        Self { driver, start, held, policy: held, outcome, to_beat_s: outcome.cost_s }
    }

    pub fn run(&mut self) {
        self.vary_pace(self.held);
        self.propose_changes();
        self.propose_later_changes();
        if self.is_in_trouble() {
            self.propose_swerves();
        }
        self.propose_nudges();
        if self.policy.curve.end_m != self.held.curve.end_m || self.policy.then != self.held.then {
            self.vary_pace(self.policy);
        }
    }

    fn is_in_trouble(&self) -> bool {
        self.outcome.cost_s > TROUBLE_S
    }

    fn consider(&mut self, policy: Policy) {
        let (held, switch_s) = (&self.held, self.driver.scene.settings.switch_cost_s);
        let mut change_s = if policy.pace == held.pace { 0.0 } else { RELAY_COST_S };
        if policy.curve.lane != held.curve.lane && policy.curve.lane != held.last_lane() {
            change_s += switch_s;
        } else if policy.last_lane() != held.last_lane() {
            change_s += if held.then.is_some() { RELAY_COST_S } else { switch_s };
        } else if policy.curve.end_m != held.curve.end_m || policy.then != held.then {
            change_s += RELAY_COST_S;
        }
        if change_s >= self.to_beat_s {
            return;
        }
        if let Some(outcome) = self.driver.drive(&policy, self.to_beat_s - change_s) {
            (self.policy, self.outcome, self.to_beat_s) =
                (policy, outcome, outcome.cost_s + change_s);
        }
    }

    fn curve(&self, lane: usize, offset_m: f64, duration_s: f64) -> Curve {
        let Scene { observation, outlook, .. } = *self.driver.scene;
        Curve::new(
            (observation.road, observation.vehicle),
            (observation.ego.s_m, self.start),
            outlook.speed_mps,
            Aim { lane, offset_m, duration_s },
        )
    }

    fn lanes(&self) -> impl Iterator<Item = usize> + use<'a> {
        let Scene { observation, outlook, .. } = *self.driver.scene;
        lanes_in_reach(observation, 10.0 + 4.0 * outlook.speed_mps)
    }

    /// Slowing at a share of the grip, or of a dry road's if that is less, for a while.
    fn yielding(&self, grip_share: f64, duration_s: f64) -> Pace {
        let Scene { observation, outlook, .. } = *self.driver.scene;
        let brake_mps2 = grip_share * outlook.grip_mps2;
        Pace::Yield { brake_mps2, until_s: observation.time_s + duration_s }
    }

    fn hurrying(&self, duration_s: f64) -> Pace {
        Pace::Hurry { until_s: self.driver.scene.observation.time_s + duration_s }
    }

    fn vary_pace(&mut self, policy: Policy) {
        let usual = [Pace::Easy, Pace::Brisk, self.yielding(0.1, 2.5), self.yielding(0.22, 2.5)];
        for pace in usual.into_iter().filter(|pace| *pace != policy.pace) {
            self.consider(Policy { pace, ..policy });
        }
        if self.is_in_trouble() {
            let urgent = [
                self.hurrying(4.0),
                self.yielding(0.4, 2.0),
                self.yielding(0.65, 1.5),
                self.yielding(1.0, 1.0),
                self.yielding(1.0, 8.0),
            ];
            for pace in urgent {
                self.consider(Policy { pace, ..policy });
            }
        }
    }

    /// Keeping the lane, changing it, and giving a change up.
    fn propose_changes(&mut self) {
        for lane in self.lanes() {
            let is_settled = lane == self.held.curve.lane
                && self.held.curve.offset_m == 0.0
                && self.driver.scene.observation.ego.s_m >= self.held.curve.end_m;
            if is_settled {
                if self.held.then.is_some() {
                    self.consider(Policy { then: None, pace: Pace::Easy, ..self.held });
                }
                continue;
            }
            let shift_m = from_centre(self.driver.scene.observation, lane, self.start).value.abs();
            let scale = (shift_m / 3.5).sqrt().clamp(0.5, 1.0);
            for (index, duration_s) in EASY_CHANGES_S.into_iter().enumerate() {
                let curve = self.curve(lane, 0.0, scale * duration_s);
                self.consider(Policy { curve, then: None, pace: Pace::Easy });
                if index > 0 {
                    self.consider(Policy { curve, then: None, pace: Pace::Brisk });
                }
                if index == 1 {
                    self.consider(Policy { curve, then: None, pace: self.yielding(0.15, 2.5) });
                }
            }
        }
    }

    /// Dropping back or drawing ahead to reach a gap, and the second half of a weave.
    fn propose_later_changes(&mut self) {
        let observation = self.driver.scene.observation;
        let curve = self.policy.curve;
        let wanted = observation.task.target_lane;
        for lane in self.lanes().filter(|lane| lane.abs_diff(curve.lane) == 1) {
            let is_wanted = wanted.is_some_and(|to| to.abs_diff(lane) < to.abs_diff(curve.lane));
            for wait_s in WAITS_S {
                let then = |duration_s| {
                    Some((observation.time_s + wait_s, Aim { lane, offset_m: 0.0, duration_s }))
                };
                self.consider(Policy { curve, then: then(4.8), pace: Pace::Easy });
                if is_wanted || self.is_in_trouble() {
                    for pace in [self.yielding(0.13, wait_s + 1.0), self.hurrying(wait_s + 2.0)] {
                        self.consider(Policy { curve, then: then(4.8), pace });
                    }
                }
                if self.is_in_trouble() {
                    self.consider(Policy { curve, then: then(3.2), pace: Pace::Easy });
                    self.consider(Policy { curve, then: then(3.2), pace: Pace::Brisk });
                }
            }
        }
    }

    /// Quick moves to the next lane, to the line or to the lane's edge, with and without braking.
    fn propose_swerves(&mut self) {
        let Scene { observation, outlook, settings, .. } = *self.driver.scene;
        let ego = &observation.ego;
        for lane in self.lanes() {
            let width_m = observation.road.lanes[lane].width_m(ego.s_m);
            let room_m = (0.5 * (width_m - observation.vehicle.width_m) - 0.15).max(0.0);
            let towards_ego = (ego.lane as f64 - lane as f64).signum();
            let last_m = if lane == ego.lane { -room_m } else { 0.4 * width_m * towards_ego };
            let first_m = if lane == ego.lane { room_m } else { -room_m * towards_ego };
            for offset_m in [0.0, first_m, last_m] {
                let shift_m = (from_centre(observation, lane, self.start).value - offset_m).abs();
                let usable_mps2 = settings.grip_share * outlook.grip_mps2;
                let quickest_s = (QUINTIC_PEAK * shift_m / usable_mps2).sqrt().max(1.1);
                for stretch in [1.7, 1.3, 1.02] {
                    let curve = self.curve(lane, offset_m, stretch * quickest_s);
                    for pace in [Pace::Easy, self.yielding(0.5, 1.5)] {
                        self.consider(Policy { curve, then: None, pace });
                    }
                }
            }
        }
    }

    /// Moving over within the lane, to give something beside it more room.
    fn propose_nudges(&mut self) {
        let Policy { curve, then, pace } = self.policy;
        let Scene { observation, outlook, .. } = *self.driver.scene;
        let remaining_s = (curve.end_m - observation.ego.s_m) / outlook.speed_mps.max(1.0);
        for step_m in [0.35, -0.35] {
            let offset_m = curve.offset_m + step_m;
            let curve = self.curve(curve.lane, offset_m, remaining_s.clamp(2.5, 6.5));
            self.consider(Policy { curve, then, pace });
        }
    }
}
