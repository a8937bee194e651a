//! Picks the cheapest policy, counting the cost of switching to it from the one being driven.

use lanebench_core::{Observation, Trajectory};

use super::params::Settings;
use super::policy::Policy;
use super::simulate::{Start, simulate};
use crate::cost::{Contest, Cost, Style};
use crate::outlook::{Line, Outlook};

/// A vehicle this near to the ego's offset is straight ahead of it.
const IN_LINE_M: f32 = 1.0;

/// A task is worth braking this hard for, and at twice this it counts for nothing.
const FIRM_MPS2: f32 = 3.2;

/// What is reused from cycle to cycle.
#[derive(Default)]
pub(super) struct Memory {
    pub lines: Vec<Line>,
    pub contest: Contest<Policy>,
    leaders: Vec<usize>,
}

pub(super) struct Search<'a> {
    pub observation: &'a Observation<'a>,
    pub outlook: &'a Outlook,
    pub settings: &'a Settings,
    pub start: Start,
    pub memory: &'a mut Memory,
    /// For showing the candidates.
    pub trajectory: &'a mut Trajectory,
    pub held: Policy,
    /// Keeping to the middle of the lane, once that has been proposed.
    pub plain: Option<Policy>,
}

impl Search<'_> {
    pub fn best(&self) -> Policy {
        self.memory.contest.best.unwrap_or(self.held)
    }

    /// The cost of the best, with that of changing to it.
    pub fn cost(&self) -> Cost {
        self.memory.contest.cost
    }

    pub fn propose(&mut self, policy: Policy) {
        let first_s = policy.switch_s.min(self.outlook.horizon_s());
        let off_centre_m_s = policy.first.line.offset_m.abs() * first_s
            + policy.second.line.offset_m.abs() * (self.outlook.horizon_s() - first_s);
        let mut extra_s =
            self.change_cost_s(&policy) + self.settings.centring_weight as f32 * off_centre_m_s;
        let excess = (policy.hold.rate_mps2 - FIRM_MPS2) / FIRM_MPS2;
        if policy.has_second() && excess > 0.0 {
            extra_s += excess.min(1.0) * self.outlook.task_gain_s(policy.second.line.lane);
        }
        if self.memory.contest.enter(policy, extra_s) {
            self.settle();
        }
    }

    /// Simulates what has been proposed, and keeps the best.
    pub fn settle(&mut self) {
        let (Memory { contest, leaders, .. }, outlook) = (&mut *self.memory, self.outlook);
        let style =
            Style { speed_weight: 1.0, lateral_jerk_weight: outlook.weights.jerk_weight as f32 };
        contest.judge((self.observation, outlook, style), self.trajectory, |policies, motions| {
            simulate((outlook, self.settings, &self.start), policies, leaders, motions);
        });
    }

    /// What it costs to give up the held policy for this one.
    fn change_cost_s(&self, policy: &Policy) -> f32 {
        let (held, outlook, settings) = (&self.held, self.outlook, self.settings);
        if policy == held {
            return 0.0;
        }
        let planned = [held.first.line.lane, held.second.line.lane];
        let lanes = [policy.first.line.lane, policy.second.line.lane];
        let switching_s = lanes.map(|lane| outlook.switching_cost_s(lane, planned));
        let mut change_s = settings.replan_cost_s as f32 + switching_s[0].max(switching_s[1]);
        if switching_s != [0.0; 2] && lanes != [outlook.lanes.own; 2] && self.may_meet_queue() {
            change_s += settings.queue_cost_s as f32;
        }
        if policy.has_second() && held.has_second() && lanes == planned {
            change_s += self.outlook.weights.postponing_weight as f32
                * (1.0 + outlook.impatience)
                * (policy.switch_s - held.switch_s).max(0.0);
        }
        change_s
    }

    /// Whether the ego is coming up fast on a vehicle that still moves. Traffic is seldom that slow in
    /// one lane alone, so it is safer to brake first and to pass once more of the road is in view.
    fn may_meet_queue(&self) -> bool {
        let outlook = self.outlook;
        let firm_mps2 = self.settings.queue_grip_share as f32 * outlook.grip_mps2;
        outlook.others().iter().any(|other| {
            let now = &other.moments[0];
            let gap_m = now.s_m - other.half_length_m - outlook.body.half_length_m;
            let closing_mps = outlook.speed_mps - now.speed_mps;
            gap_m > 0.0
                && (now.d_m - self.start.point.d_m).abs() < IN_LINE_M
                && now.speed_mps > 0.0
                && closing_mps * closing_mps.abs() > 2.0 * firm_mps2 * gap_m
        })
    }
}
