//! Which policies are proposed. Each round builds on the best of those before it.

use lanebench_core::Observation;

use super::policy::{Hold, Manner, NEVER_S, Policy, Steering};
use super::search::Search;
use crate::outlook::Line;

/// A change of line may be put off by these times.
const WAITS_S: [f32; 4] = [1.0, 2.0, 3.2, 4.6];
/// A share of the present speed may be held for a time.
const HOLDS: [(f32, f32); 4] = [(1.0, 3.0), (0.5, 2.0), (0.9, 4.0), (0.75, 3.0)];
/// Swerves use these shares of the grip that steering may.
const SWERVES: [f32; 3] = [0.4, 0.7, 1.0];
/// Tight turns are driven at this speed.
const CREEP_MPS: f32 = 1.2;
const NUDGE_M: f32 = 0.25;
/// This far from its centre, the ego is no longer within a lane.
const ASTRIDE_M: f32 = 0.9;
/// With a cost below this, there is too little to gain by waiting for a gap.
const CONTENT_S: f32 = 1.0;

impl Search<'_> {
    pub fn is_at_risk(&self) -> bool {
        self.cost().risk_s > self.outlook.weights.risk_s as f32
    }

    /// The best policy so far, and those that differ from it a little.
    pub fn propose_variations(&mut self) {
        let (best, outlook) = (self.best(), self.outlook);
        let Policy { first, second, hold, .. } = best;
        if self.memory.contest.best.is_none() {
            self.propose(best);
        }
        for manner in self.manners() {
            let policy = best.in_manner(manner).holding(Hold::NONE);
            if policy != best {
                self.propose(policy);
            }
        }
        let speed_mps = outlook.speed_mps;
        // A hold and a second line have variations of their own, and all should fit one batch.
        let room = if hold != Hold::NONE && best.has_second() { 2 } else { HOLDS.len() };
        for &(share, for_s) in &HOLDS[..room] {
            self.propose(
                best.holding(self.hold((share * speed_mps).max(share * CREEP_MPS), for_s)),
            );
        }
        let step_mps = 0.3 + 0.03 * speed_mps;
        if hold == Hold::NONE {
            self.propose(best.holding(self.hold(speed_mps + 3.0 * step_mps, 2.0)));
        } else {
            self.propose(best.holding(Hold { speed_mps: hold.speed_mps + step_mps, ..hold }));
            self.propose(
                best.holding(Hold { speed_mps: (hold.speed_mps - step_mps).max(0.0), ..hold }),
            );
            self.propose(best.holding(Hold { for_s: hold.for_s + 0.7, ..hold }));
            let softer = Hold { rate_mps2: 0.65 * hold.rate_mps2, for_s: hold.for_s + 0.4, ..hold };
            self.propose(best.holding(softer));
        }
        let steered = |first: Steering| Policy {
            first,
            second: if best.has_second() { second } else { first },
            ..best
        };
        for step_m in [NUDGE_M, -NUDGE_M] {
            let offset_m = first.line.offset_m + step_m;
            let offset_m = if offset_m.abs() < 0.6 * NUDGE_M { 0.0 } else { offset_m };
            if offset_m.abs() < outlook.lanes.all[first.line.lane].half_width_m + NUDGE_M {
                self.propose(steered(Steering { line: Line { offset_m, ..first.line }, ..first }));
            }
        }
        for factor in [0.6, 1.5] {
            let accel_mps2 =
                (factor * first.accel_mps2).clamp(0.4 * self.usual_mps2(), self.sharpest_mps2());
            self.propose(steered(Steering { accel_mps2, ..first }));
        }
        if best.has_second() {
            for step_s in [-0.5, 0.5] {
                self.propose(best.then((best.switch_s + step_s).clamp(0.0, 6.0), second));
            }
        } else if first.line.lane == outlook.lanes.own {
            // A search would try this too, and on a calm road it would have a batch to itself.
            let line = Line::centre(outlook.lanes.own);
            let usual = Steering { line, accel_mps2: self.usual_mps2() };
            let plain = Policy::new(usual, self.usual_manner());
            self.propose(plain);
            self.plain = Some(plain);
        }
        self.settle();
    }

    /// Other lines: now, after making a gap, and in an emergency; then what to do after them.
    pub fn propose_paths(&mut self) {
        let mut lines = std::mem::take(&mut self.memory.lines);
        self.outlook.find_lines(self.observation, false, &mut lines);
        for &line in &lines {
            self.propose_change(line);
        }
        self.settle();
        let stay = Steering { line: self.staying_line(), accel_mps2: self.usual_mps2() };
        for &line in &lines {
            if self.cost().total_s > CONTENT_S && line.offset_m == 0.0 && self.is_wanted(line.lane)
            {
                self.propose_waits(stay, line);
            }
        }
        self.settle();
        if self.is_at_risk() {
            self.outlook.find_lines(self.observation, true, &mut lines);
            self.propose_stops();
            for &line in &lines {
                self.propose_swerves(line);
            }
            self.settle();
        }
        if self.is_at_risk() || self.best().first.line.offset_m != 0.0 {
            self.propose_sequels(&lines);
            self.settle();
        }
        if self.best() != self.held && (self.best().first != self.held.first || self.is_at_risk()) {
            self.propose_variations();
        }
        self.memory.lines = lines;
    }

    fn manners(&self) -> impl Iterator<Item = Manner> + use<> {
        let goal = self.outlook.goal;
        let early = goal.filter(|goal| goal.has_place()).map(|_| Manner::Early);
        [Manner::Easy, Manner::Smooth, Manner::Brisk]
            .into_iter()
            .chain(goal.map(|_| Manner::OnTime))
            .chain(early)
    }

    /// The manner to try a new path in: one that meets the goal is kept.
    fn usual_manner(&self) -> Manner {
        match self.best().manner {
            Manner::OnTime | Manner::Early => self.best().manner,
            _ => Manner::Easy,
        }
    }

    fn usual_mps2(&self) -> f32 {
        (self.settings.change_accel_mps2 as f32).min(0.4 * self.outlook.grip_mps2)
    }

    fn sharpest_mps2(&self) -> f32 {
        self.outlook.weights.grip_share as f32 * self.outlook.grip_mps2
    }

    /// Getting to `speed_mps` in about a second and a half, if the grip allows that with ease.
    fn hold(&self, speed_mps: f32, for_s: f32) -> Hold {
        let rate_mps2 = ((speed_mps - self.outlook.speed_mps).abs() / 1.5).max(1.0);
        Hold { speed_mps, rate_mps2: rate_mps2.min(0.5 * self.outlook.grip_mps2), for_s }
    }

    fn braking(&self, grip_share: f32, for_s: f32) -> Hold {
        Hold { speed_mps: 0.0, rate_mps2: grip_share * self.outlook.grip_mps2, for_s }
    }

    fn staying_line(&self) -> Line {
        let line = self.held.first.line;
        if line.lane == self.outlook.lanes.own {
            line
        } else {
            Line::centre(self.outlook.lanes.own)
        }
    }

    /// Whether there is a reason to go to `lane`, and the best policy does not go straight there.
    fn is_wanted(&self, lane: usize) -> bool {
        let is_begun =
            self.best().first.line.lane != self.outlook.lanes.own && self.cost().risk_s < CONTENT_S;
        !is_begun && self.outlook.is_worth_waiting_for(lane)
    }

    /// The line to come back to, if `line` is only a way round something.
    fn way_back(&self, line: Line) -> Option<Line> {
        let Observation { task, road, ego, .. } = self.observation;
        let home = task.target_lane.unwrap_or(ego.lane);
        let must_return = task.target_lane.is_some() || road.is_oncoming(line.lane);
        let is_away = line.offset_m.abs() > ASTRIDE_M || must_return && line.lane != home;
        (is_away && line.lane.abs_diff(self.outlook.lanes.own) <= 1).then(|| Line::centre(home))
    }

    /// Going to `line` now: keeping a lane, changing it, edging past, or giving a change up.
    fn propose_change(&mut self, line: Line) {
        let (outlook, manner) = (self.outlook, self.usual_manner());
        let policy = |factor: f32| {
            Policy::new(Steering { line, accel_mps2: factor * self.usual_mps2() }, manner)
        };
        let (gentle, usual, brisk) = (policy(0.55), policy(1.0), policy(2.0));
        if self.plain != Some(usual) {
            self.propose(usual);
        }
        let is_there = (outlook.d_m(line) - self.start.point.d_m).abs() < NUDGE_M;
        if is_there || !(outlook.has_reason_for(line) || self.is_at_risk()) {
            return;
        }
        self.propose(gentle);
        self.propose(usual.in_manner(Manner::Smooth));
        self.propose(usual.in_manner(Manner::Committed));
        self.propose(brisk);
        self.propose(brisk.in_manner(Manner::Committed));
        self.propose(usual.holding(self.hold((0.8 * outlook.speed_mps).max(CREEP_MPS), 3.0)));
        if outlook.speed_mps < 4.0 * CREEP_MPS {
            for (speed_mps, for_s) in
                [(0.5 * CREEP_MPS, 3.0), (CREEP_MPS, 4.0), (2.0 * CREEP_MPS, 3.0)]
            {
                self.propose(
                    brisk.in_manner(Manner::Committed).holding(self.hold(speed_mps, for_s)),
                );
            }
        }
        if line.offset_m.abs() > ASTRIDE_M {
            let slow = self.hold(0.6 * outlook.free_mps, outlook.horizon_s());
            self.propose(usual.in_manner(Manner::Committed).holding(slow));
        }
        // Round something and back again.
        if let Some(home) = self.way_back(line) {
            let back = Steering { line: home, ..usual.first };
            for switch_s in [3.0, 4.2, 5.5] {
                self.propose(usual.in_manner(Manner::Committed).then(switch_s, back));
            }
        }
    }

    /// Dropping back or drawing ahead, and then changing to `line`.
    fn propose_waits(&mut self, stay: Steering, line: Line) {
        let (speed_mps, policy) = (self.outlook.speed_mps, Policy::new(stay, self.usual_manner()));
        let hurried_mps = speed_mps.max(self.outlook.free_mps) + self.settings.hurry_mps as f32;
        let step_mps = 1.5 + 0.06 * speed_mps;
        for wait_s in WAITS_S {
            let waiting = policy.then(wait_s, Steering { line, accel_mps2: 1.4 * stay.accel_mps2 });
            self.propose(waiting);
            self.propose(waiting.in_manner(Manner::Smooth));
            if speed_mps > CREEP_MPS {
                self.propose(
                    waiting.holding(self.hold((speed_mps - step_mps).max(0.0), wait_s + 0.5)),
                );
                self.propose(
                    waiting.holding(self.hold((speed_mps - 2.4 * step_mps).max(0.0), wait_s)),
                );
                self.propose(
                    waiting.in_manner(Manner::Brisk).holding(self.hold(hurried_mps, wait_s + 2.0)),
                );
            }
        }
    }

    fn propose_stops(&mut self) {
        for (grip_share, for_s) in [
            (0.3, 2.0),
            (0.5, 1.5),
            (0.5, 8.0),
            (0.75, 1.0),
            (0.75, 8.0),
            (1.0, 0.7),
            (1.0, 1.5),
            (1.0, 8.0),
        ] {
            self.propose(self.best().holding(self.braking(grip_share, for_s)));
        }
        let hurried_mps = self.outlook.speed_mps + self.settings.hurry_mps as f32;
        self.propose(self.best().in_manner(Manner::Brisk).holding(self.hold(hurried_mps, 4.0)));
        self.propose(self.best().in_manner(Manner::Committed).holding(Hold::NONE));
    }

    /// Quick moves to `line`, with and without braking.
    fn propose_swerves(&mut self, line: Line) {
        let shift_m = (self.outlook.d_m(line) - self.start.point.d_m).abs();
        if shift_m > 4.5 * self.outlook.lanes.all[self.outlook.lanes.own].half_width_m {
            return;
        }
        for share in SWERVES {
            let policy = Policy::new(
                Steering { line, accel_mps2: share * self.sharpest_mps2() },
                Manner::Committed,
            );
            self.propose(policy);
            self.propose(policy.holding(self.braking(0.5, 1.5)));
            self.propose(policy.holding(self.braking(1.0, 1.2)));
            self.propose(policy.holding(self.braking(1.0, 8.0)));
        }
        if let Some(home) = self.way_back(line) {
            let out = Steering { line, accel_mps2: SWERVES[1] * self.sharpest_mps2() };
            for switch_s in [1.0, 1.6, 2.2] {
                let back = Steering { line: home, ..out };
                let policy = Policy::new(out, Manner::Committed).then(switch_s, back);
                self.propose(policy);
                self.propose(policy.holding(self.braking(0.5, 1.0)));
            }
        }
    }

    /// The way back from a detour, the second half of a weave, or a swerve after braking.
    fn propose_sequels(&mut self, lines: &[Line]) {
        let best = Policy { switch_s: NEVER_S, ..self.best() };
        let is_at_risk = self.is_at_risk();
        let accel_mps2 = if is_at_risk { 0.7 * self.sharpest_mps2() } else { self.usual_mps2() };
        let from_m = self.outlook.d_m(best.first.line);
        for &line in lines.iter().filter(|line| line.offset_m == 0.0 && **line != best.first.line) {
            let half_width_m = self.outlook.lanes.all[line.lane].half_width_m;
            if (self.outlook.d_m(line) - from_m).abs()
                < half_width_m * if is_at_risk { 3.0 } else { 1.8 }
            {
                for switch_s in [0.6, 1.2, 2.0, 3.0, 4.2, 5.5] {
                    self.propose(best.then(switch_s, Steering { line, accel_mps2 }));
                }
            }
        }
    }
}
