//! The life of a lane change: begun, reshaped, finished, given up, or forced by an emergency.

mod escape;

use lanebench_core::curve::Boundary;
use lanebench_core::{Observation, Point};

use super::Method;
use super::choice::Motive;
use super::gap::Caution;
use super::path::{Path, course_m, ego_offset};
use super::scene::Scene;
use super::speed::{CREEP_MPS, Demand, grip_mps2};
use super::traffic::STOPPED_MPS;
use crate::situation::Progress;

/// How long a method that has refused is left alone, outside an emergency.
const RETRY_S: f64 = 0.35;
/// The time over which a driver who must change lanes comes to accept the smallest gaps.
const PATIENCE_S: f64 = 5.0;
/// When a change is taken to enter its lane, before a method has shaped it.
const USUAL_ENTRY_S: f64 = 1.6;
/// The time in which the ego returns to its lane's centre.
const SETTLING_S: f64 = 3.0;
/// Further than this from its path, the ego is given a new one.
const ASTRAY_M: f64 = 1.2;
/// Under a method with no bound of its own, the ego gains speed until the path asks for this much.
const USUAL_LATERAL_MPS2: f64 = 2.0;
/// A path may pass its method's bound by this factor, as the two are sampled at other points.
const BOUND_SLACK: f64 = 1.05;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Keeping,
    Changing { from: usize, began: Point, origin: Origin },
    Aborting,
}

/// Whose path a change follows.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    Method,
    /// The method's shape, but forced on a change under way, or blended beyond the method's bound.
    Overridden,
    StandIn,
}

pub(super) struct Manoeuvre {
    pub path: Path,
    stage: Stage,
    /// The speed beyond which the path would be too sharp.
    path_speed_mps: f64,
    /// The speed that brings the ego beside a gap in the wanted lane.
    yielding_mps: Option<f64>,
    bound_to_target: bool,
    /// When the ego last had no need to change lanes.
    content_at_s: f64,
    refused_at_s: f64,
    stuck_at_s: f64,
    paused_until_s: f64,
}

impl Manoeuvre {
    pub fn new(observation: &Observation<'_>) -> Self {
        let (lane, task) = (observation.ego.lane, observation.task);
        Self {
            path: Path::settling(observation, lane, ego_offset(observation, lane), SETTLING_S),
            stage: Stage::Keeping,
            path_speed_mps: f64::MAX,
            yielding_mps: None,
            bound_to_target: !task.goals.is_empty() || task.target_lane.is_some_and(|t| t != lane),
            content_at_s: 0.0,
            refused_at_s: f64::MIN,
            stuck_at_s: f64::MIN,
            paused_until_s: 0.0,
        }
    }

    /// Settles this cycle's path, and returns what it asks of the speed.
    pub fn advance<M: Method>(&mut self, scene: &Scene<'_>, method: &mut M) -> Demand {
        self.finish_or_recover(scene);
        self.yielding_mps = None;
        match self.stage {
            Stage::Keeping if M::CHANGES_LANES => self.pursue_wishes(scene, method),
            Stage::Changing { from, began, origin } => {
                if self.must_abort(scene, from) {
                    self.abort(scene, from);
                } else if origin != Origin::StandIn && method.reshapes() {
                    self.reshape(scene, method, from, began);
                }
            }
            Stage::Keeping | Stage::Aborting => {}
        }
        let demand = self.demand(scene);
        let escaped = M::CHANGES_LANES && self.escape(scene, method, &demand);
        if escaped { self.demand(scene) } else { demand }
    }

    pub fn is_on_fallback(&self) -> bool {
        !matches!(self.stage, Stage::Keeping | Stage::Changing { origin: Origin::Method, .. })
    }

    fn demand(&self, scene: &Scene<'_>) -> Demand {
        let path = |s_m| self.path.d_m(scene.observation.road, s_m);
        let target_mps = self.yielding_mps.unwrap_or(self.path_speed_mps).min(scene.free_mps);
        scene.speed.demand(scene.observation, scene.traffic, &path, target_mps)
    }

    fn finish_or_recover(&mut self, scene: &Scene<'_>) {
        let observation = scene.observation;
        let ego = &observation.ego;
        if self.stage != Stage::Keeping && ego.s_m >= self.path.end_m() {
            self.stage = Stage::Keeping;
            self.path_speed_mps = f64::MAX;
            self.paused_until_s = observation.time_s + scene.params.pause_s;
            self.content_at_s = observation.time_s;
        }
        let astray = (ego.d_m - self.path.d_m(observation.road, ego.s_m)).abs() > ASTRAY_M;
        let lane_gone = ego.s_m > observation.road.lanes[self.path.lane].end_m;
        if self.stage == Stage::Keeping && (astray || lane_gone && ego.lane != self.path.lane) {
            let start = ego_offset(observation, ego.lane);
            self.path = Path::settling(observation, ego.lane, start, SETTLING_S);
        }
    }

    /// Where a new path to `lane` starts: on the present one, so that the plan has no step.
    fn start(&self, observation: &Observation<'_>, lane: usize) -> Boundary {
        let (s_m, road) = (observation.ego.s_m, observation.road);
        let planned_m = self.path.d_m(road, s_m);
        if (planned_m - observation.ego.d_m).abs() > 0.3 {
            return ego_offset(observation, lane);
        }
        Boundary { value: planned_m - course_m(&road.lanes[lane], s_m), ..self.path.offset(s_m) }
    }

    fn pursue_wishes(&mut self, scene: &Scene<'_>, method: &mut impl Method) {
        let now_s = scene.observation.time_s;
        let wishes = scene.choice(self.bound_to_target).wishes(self.path.lane);
        if wishes.iter().flatten().all(|wish| wish.motive == Motive::Speed) {
            self.content_at_s = now_s;
        }
        let may_ask = now_s >= self.refused_at_s + RETRY_S;
        for wish in wishes.into_iter().flatten() {
            let impatience = match wish.motive {
                Motive::Speed if now_s < self.paused_until_s => continue,
                Motive::Speed => 0.0,
                Motive::Task => (now_s - self.content_at_s) / PATIENCE_S,
                Motive::Threat => 1.0,
                Motive::Blocked => 0.5 + (now_s - self.content_at_s) / PATIENCE_S,
            };
            let params = scene.params.impatient(impatience.min(1.0));
            let scene = &Scene { params: &params, ..*scene };
            let gaps = scene.gaps(Caution::Usual);
            if may_ask && gaps.objector(wish.lane, USUAL_ENTRY_S).is_none() {
                if self.try_method(scene, method, wish.lane, Caution::Usual) {
                    return;
                }
                self.refused_at_s = now_s;
            }
            if matches!(wish.motive, Motive::Task | Motive::Blocked) && self.yielding_mps.is_none()
            {
                self.yielding_mps =
                    gaps.merging_speed_mps(self.path.lane, wish.lane, scene.free_mps);
            }
        }
    }

    fn try_method(
        &mut self,
        scene: &Scene<'_>,
        method: &mut impl Method,
        lane: usize,
        caution: Caution,
    ) -> bool {
        let observation = scene.observation;
        let start = self.start(observation, lane);
        let situation = scene.situation(observation.ego.lane, lane, start.value);
        let Some(shape) = method.shape(&situation) else { return false };
        let path = Path::new(observation, lane, start, shape);
        let gaps = scene.gaps(caution);
        let accepted = path.is_drivable(situation.curvature_limit_per_m())
            && gaps.is_clear(&path, caution.side_margin_m())
            && gaps.is_open(&path)
            && (caution == Caution::Bare || !gaps.is_contested(lane));
        if accepted {
            let bound_mps2 = method.lateral_bound_mps2();
            let keeps_bound = bound_mps2.is_none_or(|bound_mps2| {
                path.is_drivable(BOUND_SLACK * bound_mps2 / situation.speed_mps.powi(2))
            });
            let replaces = matches!(self.stage, Stage::Changing { .. });
            let origin = if keeps_bound && !replaces { Origin::Method } else { Origin::Overridden };
            let limit_mps2 = bound_mps2.unwrap_or(USUAL_LATERAL_MPS2).min(situation.grip_mps2);
            let speed_mps = (limit_mps2 / path.peak_curvature_per_m).sqrt();
            self.begin(scene, path, speed_mps.max(observation.ego.speed_mps), origin);
        }
        accepted
    }

    fn begin(&mut self, scene: &Scene<'_>, path: Path, speed_mps: f64, origin: Origin) {
        let from = scene.observation.ego.lane;
        let s_m = scene.observation.ego.s_m;
        self.stage =
            Stage::Changing { from, began: Point::new(s_m, path.offset(s_m).value), origin };
        (self.path, self.path_speed_mps, self.yielding_mps) = (path, speed_mps, None);
    }

    fn reshape(&mut self, scene: &Scene<'_>, method: &mut impl Method, from: usize, began: Point) {
        let (observation, lane) = (scene.observation, self.path.lane);
        let offset = self.path.offset(observation.ego.s_m);
        let side = -offset.value.signum();
        let situation = scene.situation(from, lane, offset.value);
        let progress = Progress {
            covered_m: observation.ego.s_m - began.x_m,
            remaining_m: self.path.end_m() - observation.ego.s_m,
            shifted_m: side * (offset.value - began.y_m),
            slope: side * offset.first,
        };
        if let Some(shape) = method.reshape(&situation, progress) {
            let path = Path::unblended(observation, lane, side, shape);
            if path.is_drivable(situation.curvature_limit_per_m())
                && scene.gaps(Caution::Bare).is_clear(&path, Caution::Usual.side_margin_m())
            {
                self.path = path;
            }
        }
    }

    /// Whether the gap has closed while the old lane is still the better place to be.
    fn must_abort(&self, scene: &Scene<'_>, from: usize) -> bool {
        let Observation { ego, road, .. } = scene.observation;
        let gaps = scene.gaps(Caution::Bare);
        let contested = gaps.is_contested(self.path.lane);
        let threatened = if ego.lane == from {
            contested || !gaps.is_open(&self.path) || self.is_stalled(scene, from)
        } else {
            contested && gaps.objector(from, USUAL_ENTRY_S).is_none()
        };
        threatened
            && road.can_cross(from, self.path.lane, ego.s_m)
            && scene.braking_needed_mps2(from) < 0.6 * grip_mps2(scene.observation)
    }

    /// Whether the ego stands behind a queue in the new lane, with the old one open ahead.
    fn is_stalled(&self, scene: &Scene<'_>, from: usize) -> bool {
        const OPEN_M: f64 = 20.0;
        let leader = |lane| scene.traffic.leader(scene.observation, lane);
        scene.observation.ego.speed_mps < 0.5 * STOPPED_MPS
            && leader(self.path.lane)
                .is_some_and(|leader| leader.speed_mps < CREEP_MPS && leader.ahead_m < OPEN_M)
            && leader(from).is_none_or(|leader| leader.ahead_m > OPEN_M)
    }

    fn abort(&mut self, scene: &Scene<'_>, lane: usize) {
        let start = self.start(scene.observation, lane);
        self.path = Path::settling(scene.observation, lane, start, SETTLING_S);
        self.stage = Stage::Aborting;
        // The steering could not keep up with so short a path at a higher speed.
        self.path_speed_mps = scene.observation.ego.speed_mps.max(0.5 * CREEP_MPS);
    }
}
