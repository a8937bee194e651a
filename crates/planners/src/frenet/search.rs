//! Finds a cheap pair of motions without joining every pair: each half is varied in turn against the
//! best of the other, and both together where a gap has to be made or a crash avoided.

use lanebench_core::{Observation, Trajectory};

use super::motion::{Candidate, Lateral, Longitudinal, join};
use super::params::Settings;
use super::sampling::{self, CREEP_MPS, WAITS_S};
use crate::cost::{Contest, Style, Waypoint};
use crate::outlook::{Line, Outlook};

/// A lane change can be put off only while the ego moves sideways more slowly than this.
const SETTLED_MPS: f32 = 0.15;
/// With a cost below this, there is too little to gain by waiting for a gap.
const CONTENT_S: f32 = 1.0;
/// A change that has been put off lasts this long.
const LATER_CHANGE_S: f32 = 3.6;
const LANE_PLAY_M: f32 = 0.7;

/// What is reused from cycle to cycle.
#[derive(Default)]
pub(super) struct Memory {
    pub contest: Contest<Candidate>,
    lines: Vec<Line>,
    longitudinal: Vec<Longitudinal>,
}

pub(super) struct Search<'a> {
    pub observation: &'a Observation<'a>,
    pub outlook: &'a Outlook,
    pub settings: &'a Settings,
    /// With the body's heading.
    pub start: (Waypoint, f32),
    pub memory: &'a mut Memory,
    pub trajectory: &'a mut Trajectory,
    /// What is left of the last plan.
    pub held: Candidate,
}

impl Search<'_> {
    /// The last plan, and its lateral motion with the likeliest other speeds.
    pub fn resume(&mut self) {
        self.enter(self.held);
        self.vary_longitudinal(self.held.lateral, crate::vector::WIDTH - 1);
    }

    pub fn sample_all(&mut self) {
        let mut lines = std::mem::take(&mut self.memory.lines);
        let outlook = self.outlook;
        outlook.find_lines(self.observation, false, &mut lines);
        let free = sampling::to_speed(outlook, outlook.free_mps, 1.5);
        let kept = self.best().longitudinal;
        for &line in &lines {
            let has_reason = outlook.has_reason_for(line);
            for lateral in sampling::lateral(outlook, line, self.shift_m(line))
                .skip(if has_reason { 0 } else { 3 })
            {
                self.pair(kept, lateral);
                if has_reason && (kept.end_speed_mps() - outlook.free_mps).abs() > 0.2 {
                    self.pair(free, lateral);
                }
            }
            if has_reason && outlook.speed_mps < 4.0 * CREEP_MPS {
                for lateral in sampling::swerves(outlook, line, self.shift_m(line)) {
                    for speed_mps in [CREEP_MPS, 2.0 * CREEP_MPS] {
                        self.pair(sampling::to_speed(outlook, speed_mps, 1.5), lateral);
                    }
                }
            }
        }
        self.settle();
        for &line in lines.iter().filter(|line| line.offset_m == 0.0) {
            if self.may_wait_for(line.lane) {
                self.sample_waits(line);
            }
        }
        self.settle();
        if self.is_at_risk() {
            outlook.find_lines(self.observation, true, &mut lines);
            lines.iter().for_each(|line| self.sample_swerves(*line));
            self.settle();
        }
        self.vary_longitudinal(self.best().lateral, usize::MAX);
        self.memory.lines = lines;
    }

    fn best(&self) -> Candidate {
        self.memory.contest.best.unwrap_or(self.held)
    }

    fn is_at_risk(&self) -> bool {
        self.memory.contest.cost.risk_s > self.outlook.weights.risk_s as f32
    }

    fn shift_m(&self, line: Line) -> f32 {
        (self.outlook.d_m(line) - self.start.0.d_m).abs()
    }

    /// Roughly how far a slow quintic from a fast start swings past its line, and out of that lane.
    fn overshoot_m(&self, lateral: Lateral) -> f32 {
        let (outlook, start) = (self.outlook, self.start.0);
        let lateral_mps =
            (start.course - outlook.road.here(lateral.line.lane).slope) * outlook.speed_mps;
        let ahead_m = (outlook.d_m(lateral.line) - start.d_m) * lateral_mps.signum();
        let past_m = 0.2 * lateral_mps.abs() * lateral.duration_s - ahead_m.min(0.5 * ahead_m);
        // A line that lies well behind it is a way back, not a target that is overshot.
        if ahead_m < -2.0 * LANE_PLAY_M { 0.0 } else { (past_m - LANE_PLAY_M).max(0.0) }
    }

    /// Takes the last `most` of the samples, which are those that follow, stop and arrive.
    fn vary_longitudinal(&mut self, lateral: Lateral, most: usize) {
        let mut motions = std::mem::take(&mut self.memory.longitudinal);
        motions.clear();
        sampling::longitudinal(self.outlook, lateral.line, &mut motions);
        if self.memory.contest.best.is_some() && self.is_at_risk() {
            motions.extend(sampling::emergency_braking(self.outlook));
        }
        for &longitudinal in motions.iter().rev().take(most) {
            self.pair(longitudinal, lateral);
        }
        self.settle();
        self.memory.longitudinal = motions;
    }

    fn may_wait_for(&self, lane: usize) -> bool {
        let (outlook, cost) = (self.outlook, self.memory.contest.cost);
        let is_begun =
            self.best().lateral.line.lane != outlook.lanes.own && self.best().lateral.wait_s == 0.0;
        let course = self.start.0.course - outlook.road.at(outlook.lanes.own, 0.0).slope;
        cost.total_s > CONTENT_S
            && (!is_begun || cost.risk_s > CONTENT_S)
            && (course * outlook.speed_mps.max(3.0)).abs() < SETTLED_MPS
            && outlook.is_worth_waiting_for(lane)
    }

    /// Dropping back or drawing ahead, and then changing to `line`.
    fn sample_waits(&mut self, line: Line) {
        let (outlook, speed_mps) = (self.outlook, self.outlook.speed_mps);
        let step_mps = 1.2 + 0.05 * speed_mps;
        let duration_s = LATER_CHANGE_S * sampling::stretch(outlook, self.shift_m(line));
        for wait_s in WAITS_S {
            for end_mps in [speed_mps + step_mps, speed_mps - step_mps, speed_mps - 2.2 * step_mps]
            {
                self.pair(
                    sampling::to_speed(outlook, end_mps, 2.0),
                    Lateral { line, wait_s, duration_s },
                );
            }
            self.pair(self.best().longitudinal, Lateral { line, wait_s, duration_s });
        }
    }

    /// Quick moves to `line`, with and without braking.
    fn sample_swerves(&mut self, line: Line) {
        let (outlook, shift_m) = (self.outlook, self.shift_m(line));
        if shift_m > 4.5 * outlook.lanes.all[outlook.lanes.own].half_width_m {
            return;
        }
        for lateral in sampling::swerves(outlook, line, shift_m) {
            self.pair(sampling::to_speed(outlook, outlook.speed_mps, 1.0), lateral);
            self.pair(
                sampling::to_speed(outlook, 0.7 * outlook.speed_mps, 0.5 * outlook.grip_mps2),
                lateral,
            );
            sampling::emergency_braking(outlook).for_each(|braking| self.pair(braking, lateral));
        }
    }

    fn pair(&mut self, longitudinal: Longitudinal, lateral: Lateral) {
        let slowest_mps = self.outlook.speed_mps.min(longitudinal.end_speed_mps());
        self.enter(Candidate {
            longitudinal,
            lateral,
            is_over_distance: slowest_mps < self.settings.low_speed_mps as f32,
        });
    }

    fn enter(&mut self, candidate: Candidate) {
        let (Candidate { lateral, longitudinal, .. }, held) = (candidate, self.held.lateral);
        let mut extra_s = self.settings.time_weight as f32 * (lateral.wait_s + lateral.duration_s)
            + self.settings.offset_weight as f32 * lateral.line.offset_m.powi(2)
            + self.outlook.switching_cost_s(lateral.line.lane, [held.line.lane; 2]);
        extra_s += self.outlook.weights.needless_cost_s as f32 * self.overshoot_m(lateral);
        if let Longitudinal::Speed { in_s, .. } | Longitudinal::Place { in_s, .. } = longitudinal {
            extra_s += self.settings.time_weight as f32 * in_s.min(self.outlook.horizon_s());
        }
        if lateral.wait_s > 0.0 && matches!(longitudinal, Longitudinal::Braking { .. }) {
            extra_s += self.outlook.task_gain_s(lateral.line.lane);
        }
        if lateral.line == held.line {
            extra_s += self.outlook.weights.postponing_weight as f32
                * (1.0 + self.outlook.impatience)
                * (lateral.wait_s - held.wait_s).max(0.0);
        }
        if self.memory.contest.enter(candidate, extra_s) {
            self.settle();
        }
    }

    fn settle(&mut self) {
        let (outlook, start) = (self.outlook, self.start);
        let drive =
            |candidates: &[Candidate], motions: &mut _| join(outlook, start, candidates, motions);
        self.memory.contest.judge(
            (self.observation, outlook, self.settings.style()),
            self.trajectory,
            drive,
        );
    }
}

impl Settings {
    pub fn style(&self) -> Style {
        Style {
            speed_weight: self.speed_weight as f32,
            lateral_jerk_weight: self.lateral_jerk_weight as f32,
        }
    }
}
