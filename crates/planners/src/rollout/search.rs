//! Picks the cheapest policy, counting the cost of switching to it from the one being driven.

use lanebench_core::curve::Boundary;

use super::context::RolloutContext;
use super::evaluate::{Evaluator, Outcome};
use super::policy::{Curve, LateralTarget, Policy, SpeedPolicy};

/// A lane that loses this much less time than the ego's is worth waiting for.
const BETTER_LANE_S: f64 = 0.4;
/// A lane that loses this much time is one to leave again.
const BLOCKED_S: f64 = 3.0;
const STANDING_MPS: f64 = 0.7;
/// A vehicle this near to the ego's offset is straight ahead of it.
const IN_LINE_M: f64 = 1.0;
/// Any other curve must be better by this much, so that a manoeuvre is driven as it was planned.
pub(super) const REPLAN_COST_S: f64 = 0.04;

/// The cost of each second by which a change is put off, for each unit of impatience.
const POSTPONING_COST: f64 = 4.0;

/// The best policy so far.
pub(super) struct Search<'a> {
    pub evaluator: Evaluator<'a>,
    /// The path at the ego, from which every new curve starts.
    pub start: Boundary,
    pub held: Policy,
    pub policy: Policy,
    pub outcome: Outcome,
    /// Its cost with that of changing to it.
    to_beat_s: f64,
    may_meet_queue: bool,
}

impl<'a> Search<'a> {
    /// Starts from the policy being driven.
    pub fn new(context: &'a RolloutContext<'a>, held: Policy) -> Self {
        let mut evaluator = Evaluator::new(context);
        let outcome = evaluator.evaluate(&held, f64::INFINITY).unwrap_or(Outcome::HOPELESS);
        let start = held.curve.at(context.observation.road, context.observation.ego.s_m);
        let (to_beat_s, may_meet_queue) = (outcome.cost_s, may_meet_queue(context));
        Self { evaluator, start, held, policy: held, outcome, to_beat_s, may_meet_queue }
    }

    pub fn keeps_path(&self, policy: &Policy) -> bool {
        let (new, held) = (&policy.curve, &self.held.curve);
        (new.lane, new.offset_m, new.end_m, policy.then)
            == (held.lane, held.offset_m, held.end_m, self.held.then)
    }

    pub fn consider(
        &mut self,
        curve: Curve,
        then: Option<(f64, LateralTarget)>,
        speed: SpeedPolicy,
    ) {
        self.comes_within(0.0, Policy { curve, then, speed });
    }

    /// What it costs to give up the held policy for this one.
    fn change_cost_s(&self, policy: &Policy) -> f64 {
        let (held, RolloutContext { observation, prediction, settings, .. }) =
            (&self.held, self.evaluator.context);
        let is_known = |lane: usize| lane == held.curve.lane || lane == held.last_lane();
        let mut change_s = if policy.speed == held.speed { 0.0 } else { REPLAN_COST_S };
        if !(is_known(policy.curve.lane) && is_known(policy.last_lane())) {
            let lane = policy.curve.lane;
            let has_reason = is_known(lane)
                || lane == observation.ego.lane
                || self.is_better(lane, held.curve.lane);
            change_s +=
                settings.switch_cost_s + if has_reason { 0.0 } else { settings.needless_cost_s };
            if self.may_meet_queue && [lane, policy.last_lane()] != [observation.ego.lane; 2] {
                change_s += settings.queue_cost_s;
            }
        } else if !self.keeps_path(policy) {
            change_s += REPLAN_COST_S;
        }
        // Later costs are discounted, so without this term the ego would postpone moving off for ever.
        if let Some((proposed_s, _)) = policy.then {
            let planned_s = held.then.map_or(observation.time_s, |(planned_s, _)| planned_s);
            change_s += (proposed_s - planned_s).max(0.0) * POSTPONING_COST * prediction.impatience;
        }
        if let SpeedPolicy::Yield { until_s, .. } = policy.speed
            && prediction.speed_mps < STANDING_MPS
        {
            let planned_s = if let SpeedPolicy::Yield { until_s, .. } = held.speed {
                until_s
            } else {
                observation.time_s
            };
            change_s +=
                (until_s - planned_s).max(0.0) * POSTPONING_COST * prediction.impatience.max(1.0);
        }
        change_s
    }

    /// Takes `policy` if it is the best so far, and says whether it came within `slack_s` of that.
    pub fn comes_within(&mut self, slack_s: f64, policy: Policy) -> bool {
        let change_s = self.change_cost_s(&policy);
        if change_s >= self.to_beat_s {
            return false;
        }
        let Some(outcome) = self.evaluator.evaluate(&policy, self.to_beat_s + slack_s - change_s)
        else {
            return false;
        };
        if outcome.cost_s + change_s < self.to_beat_s {
            (self.policy, self.outcome, self.to_beat_s) =
                (policy, outcome, outcome.cost_s + change_s);
        }
        true
    }

    /// Whether the task, or the traffic ahead, speaks for `lane` against `other`.
    pub fn is_better(&self, lane: usize, other: usize) -> bool {
        let wanted = self.evaluator.context.observation.task.target_lane;
        wanted.is_some_and(|to| to.abs_diff(lane) < to.abs_diff(other))
            || self.loss_s(lane) + BETTER_LANE_S < self.loss_s(other)
    }

    pub fn is_blocked(&self, lane: usize) -> bool {
        self.loss_s(lane) > BLOCKED_S
    }

    fn loss_s(&self, lane: usize) -> f64 {
        let RolloutContext { observation, prediction, .. } = *self.evaluator.context;
        prediction.loss_ahead_s(observation.road.lanes.len(), lane, observation.ego.s_m)
    }
}

/// Whether the ego is coming up fast on a vehicle that still moves. Traffic is seldom that slow in
/// one lane alone, so it is safer to brake first and to pass once more of the road is in view.
fn may_meet_queue(
    RolloutContext { observation, prediction, settings, .. }: &RolloutContext,
) -> bool {
    let (ego, firm_mps2) = (&observation.ego, settings.queue_grip_share * prediction.grip_mps2);
    prediction.others.iter().any(|other| {
        let now = &other.states[0];
        let gap_m = now.s_m - ego.s_m - other.reach_s_m;
        let is_ahead = gap_m > 0.0 && (now.d_m - ego.d_m).abs() < IN_LINE_M;
        is_ahead
            && now.speed_mps > 0.0
            && prediction.speed_mps - now.speed_mps > (2.0 * firm_mps2 * gap_m).sqrt()
    })
}
