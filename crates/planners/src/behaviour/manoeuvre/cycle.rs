//! One planning cycle of a lane change: begun, reshaped, finished or given up.

use lanebench_core::{Fallback, Observation, Point, Thinking, Trajectory};

use super::state::{Manoeuvre, Origin, RETRY_S, SETTLING_S, Stage, USUAL_ENTRY_S};
use crate::behaviour::assists::Assists;
use crate::behaviour::choice::Reason;
use crate::behaviour::context::DrivingContext;
use crate::behaviour::gap::Caution;
use crate::behaviour::limits::{CREEP_MPS, STOPPED_MPS, grip_mps2};
use crate::behaviour::method::{Method, is_forced};
use crate::behaviour::path::{Path, ego_offset};
use crate::behaviour::speed::Demand;
use crate::situation::Progress;
use crate::thinking::Workings;

/// The time over which a driver who must change lanes comes to accept the smallest gaps.
const PATIENCE_S: f64 = 5.0;
/// Further than this from its path, the ego is given a new one.
const REPLAN_ERROR_M: f64 = 1.2;

impl Manoeuvre {
    /// Settles this cycle's path, and returns what it asks of the speed.
    pub fn advance<M: Method>(&mut self, context: &DrivingContext<'_>, method: &mut M) -> Demand {
        let is_assisted = context.assists == Assists::Full;
        self.finish_or_recover(context);
        self.yielding_mps = None;
        match self.stage {
            Stage::Keeping if M::CHANGES_LANES => self.pursue_requests(context, method),
            Stage::Changing { from, began, origin } => {
                if is_assisted && self.must_abort(context, from) {
                    self.abort(context, from);
                } else if origin != Origin::StandIn && method.reshapes() {
                    self.reshape(context, method, from, began);
                }
            }
            Stage::Keeping | Stage::Aborting => {}
        }
        let demand = self.demand(context);
        let escaped = M::CHANGES_LANES && is_assisted && self.escape(context, method, &demand);
        if escaped { self.demand(context) } else { demand }
    }

    pub fn is_on_fallback(&self) -> bool {
        !matches!(
            self.stage,
            Stage::Keeping | Stage::Changing { origin: Origin::Method | Origin::Altered, .. }
        )
    }

    /// Marks the plan with the help that the method has had.
    pub fn report(&self, trajectory: &mut Trajectory) {
        if self.is_on_fallback() {
            trajectory.mark(Fallback::Path);
        }
        let altered = matches!(self.stage, Stage::Changing { origin: Origin::Altered, .. });
        trajectory.report_help(self.overrides.count(), altered);
    }

    /// The method's workings stay on the road through a change, and for a moment after a refusal.
    pub fn show(
        &self,
        observation: &Observation<'_>,
        method: &impl Method,
        thinking: &mut Thinking,
    ) {
        let is_changing = matches!(self.stage, Stage::Changing { .. });
        if let Some(question) = &self.question
            && (is_changing || observation.time_s < question.time_s + 2.0 * RETRY_S)
        {
            method.show(
                &question.situation,
                &mut Workings::new(thinking, question, observation.road),
            );
        }
        thinking.value("wanted_lane", self.path.lane as f64);
    }

    pub(super) fn demand(&self, context: &DrivingContext<'_>) -> Demand {
        let path = |s_m| self.path.d_m(context.observation.road, s_m);
        let is_changing = matches!(self.stage, Stage::Changing { .. });
        let remaining_m =
            if is_changing { self.path.end_m() - context.observation.ego.s_m } else { 0.0 };
        let pace_mps = context.pace_mps(self.path.lane, remaining_m);
        let target_mps = self.yielding_mps.unwrap_or(self.path_speed_mps).min(pace_mps);
        let is_on_centre = context.observation.ego.s_m >= self.path.end_m();
        context.speed.demand(context.observation, context.traffic, &path, is_on_centre, target_mps)
    }

    fn finish_or_recover(&mut self, context: &DrivingContext<'_>) {
        let observation = context.observation;
        let ego = &observation.ego;
        if self.stage != Stage::Keeping && ego.s_m >= self.path.end_m() {
            self.stage = Stage::Keeping;
            self.path_speed_mps = f64::MAX;
            self.paused_until_s = observation.time_s + context.params.pause_s;
            self.settled_at_s = observation.time_s;
        }
        let off_path = (ego.d_m - self.path.d_m(observation.road, ego.s_m)).abs() > REPLAN_ERROR_M;
        let lane_gone = ego.s_m > observation.road.lanes[self.path.lane].end_m;
        if self.stage == Stage::Keeping && (off_path || lane_gone && ego.lane != self.path.lane) {
            let start = ego_offset(observation, ego.lane);
            self.path = Path::settling(observation, ego.lane, start, SETTLING_S);
        }
    }

    fn pursue_requests(&mut self, context: &DrivingContext<'_>, method: &mut impl Method) {
        let now_s = context.observation.time_s;
        let requests = context.choice(self.bound_to_target).requests(self.path.lane);
        if requests.iter().flatten().all(|request| request.reason == Reason::Speed) {
            self.settled_at_s = now_s;
        }
        let may_ask = now_s >= self.refused_at_s + RETRY_S;
        for request in requests.into_iter().flatten() {
            let impatience = match request.reason {
                Reason::Speed if now_s < self.paused_until_s => continue,
                Reason::Speed => 0.0,
                Reason::Task => (now_s - self.settled_at_s) / PATIENCE_S,
                Reason::Threat => 1.0,
                Reason::Blocked => 0.5 + (now_s - self.settled_at_s) / PATIENCE_S,
            };
            let params = context.params.impatient(impatience.min(1.0));
            let context = &DrivingContext { params: &params, ..*context };
            let gaps = context.gaps(Caution::Normal);
            if context.assists != Assists::None
                && gaps.conflict(request.lane, USUAL_ENTRY_S).is_some()
            {
                self.overrides.add_refusal(now_s);
            } else if may_ask {
                if self.try_method(context, method, request.lane, Caution::Normal) {
                    return;
                }
                self.refused_at_s = now_s;
            }
            if context.assists == Assists::Full
                && matches!(request.reason, Reason::Task | Reason::Blocked)
                && self.yielding_mps.is_none()
            {
                self.yielding_mps =
                    gaps.merging_speed_mps(self.path.lane, request.lane, context.free_mps);
            }
        }
    }

    fn reshape(
        &mut self,
        context: &DrivingContext<'_>,
        method: &mut impl Method,
        from: usize,
        began: Point,
    ) {
        let (observation, lane) = (context.observation, self.path.lane);
        let offset = self.path.offset(observation.ego.s_m);
        let side = -offset.value.signum();
        let situation = context.situation(from, lane, offset.value);
        let progress = Progress {
            covered_m: observation.ego.s_m - began.x_m,
            remaining_m: self.path.end_m() - observation.ego.s_m,
            shifted_m: side * (offset.value - began.y_m),
            slope: side * offset.first,
        };
        let shape = method.reshape(&situation, progress);
        let mut refused = is_forced(shape.as_ref(), &situation, |it| method.reshape(it, progress));
        if let Some(shape) = shape {
            let path = Path::unblended(observation, lane, side, shape);
            let margin_m = Caution::Normal.side_margin_m();
            let accepted = context.assists != Assists::Full
                || path.is_drivable(situation.curvature_limit_per_m())
                    && !path.may_overrun_edge(observation)
                    && context.gaps(Caution::Minimal).is_clear(&path, margin_m);
            if accepted {
                self.path = path;
            }
            refused |= !accepted;
        }
        if refused {
            self.overrides.add_refusal(observation.time_s);
        }
    }

    /// Whether the gap has closed while the old lane is still the better place to be.
    fn must_abort(&self, context: &DrivingContext<'_>, from: usize) -> bool {
        let Observation { ego, road, .. } = context.observation;
        let gaps = context.gaps(Caution::Minimal);
        let contested = gaps.is_contested(self.path.lane);
        let threatened = if ego.lane == from {
            contested || !gaps.is_open(&self.path) || self.is_stalled(context, from)
        } else {
            contested && gaps.conflict(from, USUAL_ENTRY_S).is_none()
        };
        threatened
            && road.can_cross(from, self.path.lane, ego.s_m)
            && context.braking_needed_mps2(from) < 0.6 * grip_mps2(context.observation)
    }

    /// Whether the ego stands behind a queue in the new lane, with the old one open ahead.
    fn is_stalled(&self, context: &DrivingContext<'_>, from: usize) -> bool {
        const OPEN_M: f64 = 20.0;
        let leader = |lane| context.traffic.leader(context.observation, lane);
        context.observation.ego.speed_mps < 0.5 * STOPPED_MPS
            && leader(self.path.lane)
                .is_some_and(|leader| leader.speed_mps < CREEP_MPS && leader.ahead_m < OPEN_M)
            && leader(from).is_none_or(|leader| leader.ahead_m > OPEN_M)
    }

    pub(super) fn abort(&mut self, context: &DrivingContext<'_>, lane: usize) {
        let start = self.start(context.observation, lane);
        self.path = Path::settling(context.observation, lane, start, SETTLING_S);
        self.stage = Stage::Aborting;
        self.overrides.add();
        // The steering could not keep up with so short a path at a higher speed.
        self.path_speed_mps = context.observation.ego.speed_mps.max(0.5 * CREEP_MPS);
    }
}
