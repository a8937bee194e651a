//! Reasons to be in one lane rather than another: the task, and the traffic ahead.

use super::Outlook;
use super::lanes::{Flow, LaneView};
use crate::vector::*;

/// The ego counts as in the task's lane while its body is this far inside.
const INSIDE_M: f32 = 0.4;
/// The share of the cost of being a lane away that is due as soon as it is not.
pub(crate) const OUTSIDE_SHARE: f32 = 0.4;
const PER_LANE_M: f32 = 1.0 / 3.0;
const FLOWING_MPS: f32 = 20.0;
const KEPT_OUT_S: f32 = 4.0;
const LONGEST_WAIT_S: f32 = 20.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TaskLane {
    pub centre_m: f32,
    /// The weight on being away from it; 1 is the usual.
    pub urgency: f32,
    /// Where there is room at the horizon, if a column has long kept the ego out and will not pass it.
    pub room_m: Option<f32>,
    /// How far from its centre the ego may be at no cost.
    play_m: f32,
}

impl TaskLane {
    /// About how many lanes away a place is.
    #[inline(always)]
    pub fn lanes_off<S: Simd>(&self, d_m: Vector<S>) -> Vector<S> {
        let out_m = ((d_m - self.centre_m).abs() - self.play_m).positive();
        (out_m * (1.0 / INSIDE_M)).min(1.0) * OUTSIDE_SHARE
            + out_m * ((1.0 - OUTSIDE_SHARE) * PER_LANE_M)
    }
}

/// The ego's history with the task's lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Errand {
    lane: usize,
    began_there: bool,
    away_s: f32,
}

impl Outlook {
    /// The weight grows while the ego is away, and as a goal nears. It starts low if the lane is
    /// blocked, or the ego began in it and meets steadily slower traffic, so that it may leave to pass.
    pub(super) fn task_in(&mut self, lane: usize, d_m: f32, step_s: f32) -> TaskLane {
        let view = self.lanes.all[lane.min(self.lanes.all.len() - 1)];
        let begun = Errand {
            lane,
            began_there: self.errand.is_none() && lane == self.lanes.own,
            away_s: 0.0,
        };
        let mut errand = self.errand.filter(|errand| errand.lane == lane).unwrap_or(begun);
        errand.away_s = if (d_m - view.centre_m).abs() < view.half_width_m {
            0.0
        } else {
            errand.away_s + step_s
        };
        self.errand = Some(errand);
        let may_leave = view.flow == Flow::Blocked
            || errand.began_there && view.flow == Flow::Slow && self.is_worth_passing(lane);
        let growing =
            self.weights.detour_share as f32 + errand.away_s / self.weights.return_s as f32;
        let pressing =
            1.0 + self.weights.insistence_per_s as f32 * errand.away_s.min(LONGEST_WAIT_S);
        let urgency = match self.goal.filter(|goal| goal.has_place()) {
            _ if may_leave => growing.min(1.0),
            Some(goal) => {
                let left_s = (goal.s_m.min / self.speed_mps.max(self.free_mps).max(1.0))
                    .min(goal.time_s.max);
                let lanes_off = (d_m - view.centre_m).abs() * PER_LANE_M;
                let needed_s = self.weights.goal_lead_s as f32 * (1.0 + lanes_off);
                (needed_s / left_s.max(0.1)).powi(2).min(pressing)
            }
            None => pressing,
        };
        let offset_m = self.goal_offset_m(lane).unwrap_or(0.0);
        let spare_m = view.half_width_m - self.body.half_width_m - INSIDE_M;
        let play_m = if offset_m == 0.0 { spare_m } else { 0.0 };
        TaskLane {
            centre_m: view.centre_m + offset_m,
            urgency,
            room_m: (errand.away_s > KEPT_OUT_S && urgency >= 1.0)
                .then(|| self.room_behind_column_m(view.centre_m))
                .flatten(),
            play_m: play_m.max(0.1),
        }
    }

    /// The first place behind those who run level with the ego in the next lane towards `d_m`.
    fn room_behind_column_m(&self, d_m: f32) -> Option<f32> {
        const LEVEL_MPS: f32 = 2.0;
        /// A long column is no reason to drive slower than this share of its speed.
        const SLOWEST_SHARE: f32 = 0.7;
        let own = self.lanes.all[self.lanes.own];
        let next_m = own.centre_m + (2.0 * own.half_width_m).copysign(d_m - own.centre_m);
        let (mut place_m, mut room_m) = (0.0, None);
        for other in self.others().iter().rev() {
            let (now, last) = (&other.moments[0], &other.moments[self.steps.len()]);
            let reach_m = other.half_length_m + self.body.half_length_m + 2.0 + 0.6 * now.speed_mps;
            if last.is_in_line(next_m, self.body.half_width_m)
                && (now.s_m - place_m).abs() < reach_m
            {
                if other.is_unsettled || (other.lasting_mps - self.free_mps).abs() > LEVEL_MPS {
                    return None;
                }
                (place_m, room_m) = (now.s_m - reach_m, Some(last.s_m - reach_m));
            }
        }
        room_m.map(|room_m| room_m.max(SLOWEST_SHARE * self.free_mps * self.horizon_s()))
    }

    /// Whether `lane` loses much time, one beside it far less, and the ego is not one of a column.
    fn is_worth_passing(&self, lane: usize) -> bool {
        let (lanes, own) = (&self.lanes.all, self.lanes.all[lane]);
        let is_beside =
            |other: &&LaneView| (other.centre_m - own.centre_m).abs() < 3.0 * own.half_width_m;
        // In slow traffic a lane's pace soon changes, and the same time is little distance.
        let worth_s = self.weights.worth_passing_s as f32 * (FLOWING_MPS / self.free_mps).max(1.0);
        let most_s = (0.4 * own.loss_s).min(own.loss_s - worth_s);
        let is_followed = self.others().iter().any(|other| {
            let now = &other.moments[0];
            let near_m = 6.0 * self.body.half_length_m + 2.0 * now.speed_mps;
            (-near_m..0.0).contains(&now.s_m)
                && now.is_in_line(own.centre_m, self.body.half_width_m)
        });
        let is_in_column = is_followed && self.lanes.own == lane;
        self.lanes.oncoming.is_some()
            || !is_in_column && lanes.iter().filter(is_beside).any(|other| other.loss_s < most_s)
    }

    /// Whether the task, or the traffic ahead, speaks for leaving `from` towards `to`.
    pub fn is_better(&self, to: usize, from: usize) -> bool {
        let (lanes, margin_s) = (&self.lanes.all, self.weights.better_lane_s as f32);
        let (to, from) = (lanes[to], lanes[from]);
        let leads_to = |d_m: f32| (d_m - to.centre_m).abs() < (d_m - from.centre_m).abs();
        let best = lanes[self.lanes.best];
        let is_oncoming =
            |d_m: f32| self.lanes.oncoming.is_some_and(|it| it.side * (d_m - it.divider_m) > 0.0);
        self.task.is_some_and(|task| leads_to(task.centre_m))
            || to.loss_s + margin_s < from.loss_s
            || best.loss_s + margin_s < from.loss_s && leads_to(best.centre_m)
            || is_oncoming(from.centre_m) && !is_oncoming(to.centre_m)
    }

    /// Whether `lane` is a better one that is next to the ego's, or the best of all.
    pub fn is_worth_waiting_for(&self, lane: usize) -> bool {
        let (own, other) = (self.lanes.all[self.lanes.own], self.lanes.all[lane]);
        let is_next = (other.centre_m - own.centre_m).abs() < 3.0 * own.half_width_m;
        lane != self.lanes.own
            && (is_next || lane == self.lanes.best)
            && self.is_better(lane, self.lanes.own)
    }

    /// Whether a lane on the way to `lane` would do as well.
    fn is_too_far(&self, lane: usize) -> bool {
        let lanes = &self.lanes.all;
        let (own_m, far_m) = (lanes[self.lanes.own].centre_m, lanes[lane].centre_m);
        let is_between =
            |other: usize| (lanes[other].centre_m - own_m) * (far_m - lanes[other].centre_m) > 0.0;
        (0..lanes.len()).any(|other| is_between(other) && !self.is_better(lane, other))
    }

    /// What a change to `lane` can gain for the task. It is taken back from a candidate that brakes
    /// hard to get there, as only danger is a reason for that.
    pub fn task_gain_s(&self, lane: usize) -> f32 {
        let (all, weights) = (&self.lanes.all, &self.weights);
        let off_m = |task: &TaskLane, lane: usize| (task.centre_m - all[lane].centre_m).abs();
        let task = self.task.filter(|task| off_m(task, lane) < off_m(task, self.lanes.own));
        let whole_s = weights.task_cost_s as f32 + weights.task_weight as f32 * self.horizon_s();
        task.map_or(0.0, |task| task.urgency * whole_s)
    }

    /// What it costs to head for `lane` rather than for those that the last plan did.
    pub fn switching_cost_s(&self, lane: usize, planned: [usize; 2]) -> f32 {
        if planned.contains(&lane) {
            return 0.0;
        }
        let has_reason = lane == self.lanes.own || self.is_better(lane, planned[0]);
        let needless = f64::from(!has_reason) + 2.0 * f64::from(self.is_too_far(lane));
        let needless_s = needless * self.weights.needless_cost_s;
        // The task may be judged at any moment, so leaving its lane costs even if the way back is planned.
        let leaves = |task: &TaskLane| {
            lane != self.lanes.own && task.centre_m == self.lanes.all[self.lanes.own].centre_m
        };
        let leaving_s = self
            .task
            .filter(leaves)
            .map_or(0.0, |task| task.urgency * self.weights.task_cost_s as f32);
        // Where lanes take turns at being faster, each change makes the next less worth trying.
        let is_optional = lane != self.lanes.own
            && self.task.is_none()
            && self.lanes.oncoming.is_none()
            && self.lanes.all[self.lanes.own].flow != Flow::Blocked;
        let weaving_s = if is_optional {
            self.weights.weaving_cost_s as f32 * self.lanes.changes_at(self.time_s).powi(2)
        } else {
            0.0
        };
        (self.weights.switch_cost_s + needless_s) as f32 + leaving_s + weaving_s
    }
}
