//! The life of a lane change: begun, reshaped, finished, given up, or forced by an emergency.

use lanebench_core::curve::Boundary;
use lanebench_core::{Observation, Point};

use super::Method;
use super::choice::{Choice, Motive};
use super::gap::{Caution, Gaps};
use super::params::ChangeParams;
use super::path::{Path, ego_offset};
use super::speed::{CREEP_MPS, Demand, SpeedControl, braking_limit_mps2, grip_mps2};
use super::traffic::{Neighbour, STOPPED_MPS, Traffic};
use crate::shape::{QUINTIC_PEAK, Shape};
use crate::situation::{Progress, Situation};

/// How long a method that has refused is left alone, outside an emergency.
const RETRY_S: f64 = 0.35;
/// When a change is taken to enter its lane, before a method has shaped it.
const USUAL_ENTRY_S: f64 = 1.6;
/// The time in which the ego returns to its lane's centre.
const SETTLING_S: f64 = 3.0;
/// Further than this from its path, the ego is given a new one.
const ASTRAY_M: f64 = 1.2;

/// One cycle's view of the world.
pub(super) struct Scene<'a> {
    pub observation: &'a Observation<'a>,
    pub traffic: &'a Traffic,
    pub params: &'a ChangeParams,
    pub speed: &'a SpeedControl,
    pub free_mps: f64,
}

impl Scene<'_> {
    fn gaps(&self, caution: Caution) -> Gaps<'_> {
        Gaps { observation: self.observation, traffic: self.traffic, params: self.params, caution }
    }

    fn choice(&self, bound_to_target: bool) -> Choice<'_> {
        let Self { observation, traffic, params, free_mps, .. } = *self;
        Choice {
            observation,
            traffic,
            params,
            speed: &self.speed.params,
            free_mps,
            bound_to_target,
        }
    }

    /// A change from `offset_m` left of `lane`'s centre, out of lane `from`.
    fn situation(&self, from: usize, lane: usize, offset_m: f64) -> Situation {
        let Observation { ego, road, vehicle, .. } = self.observation;
        let speed_mps = ego.speed_mps.max(CREEP_MPS);
        let leader = self.traffic.leader(self.observation, from).filter(|_| from != lane);
        let corner = leader.and_then(|leader| {
            let start_m = road.lanes[lane].centre_m(ego.s_m + leader.offset_m) + offset_m;
            let edge_m = leader.edge_beyond_m(start_m, -offset_m.signum());
            leader.nearby().corner(speed_mps, vehicle.length_m, vehicle.width_m, edge_m)
        });
        Situation {
            speed_mps,
            shift_m: offset_m.abs().max(0.01),
            lane_width_m: road.lanes[lane].width_m(ego.s_m).max(vehicle.width_m),
            ego_length_m: vehicle.length_m,
            ego_width_m: vehicle.width_m,
            ego_mass_kg: vehicle.mass_kg,
            grip_mps2: self.spare_grip_mps2(speed_mps).min(self.steering_limit_mps2(speed_mps)),
            leader: leader.map(Neighbour::nearby),
            corner,
            follower: self.traffic.follower(self.observation, lane).map(Neighbour::nearby),
        }
    }

    /// The lateral acceleration that the road's own bend leaves to a lane change.
    fn spare_grip_mps2(&self, speed_mps: f64) -> f64 {
        let Observation { ego, road, .. } = self.observation;
        let bend_mps2 = speed_mps * speed_mps * road.curvature_per_m(ego.s_m).abs();
        let grip_mps2 = grip_mps2(self.observation);
        (0.8 * grip_mps2 - bend_mps2).max(0.1 * grip_mps2)
    }

    /// The peak lateral acceleration of the shortest quintic change that the steering keeps up with.
    fn steering_limit_mps2(&self, speed_mps: f64) -> f64 {
        const SHIFT_M: f64 = 3.5;
        /// A quintic's third derivative at its middle, over a unit square.
        const TURN: f64 = 30.0;
        let vehicle = self.observation.vehicle;
        let cube =
            TURN * SHIFT_M * vehicle.wheelbase_m() * speed_mps / vehicle.max_steer_rate_radps;
        QUINTIC_PEAK * SHIFT_M * (speed_mps / cube.cbrt()).powi(2)
    }

    /// The steady braking that the traffic in a lane would ask of the ego.
    fn braking_needed_mps2(&self, lane: usize) -> f64 {
        let leader = self.traffic.leader(self.observation, lane);
        leader.map_or(0.0, |leader| leader.braking_needed_mps2(self.observation.ego.speed_mps, 1.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    Keeping,
    Changing { from: usize, began: Point, stand_in: bool },
    Aborting,
}

pub(super) struct Manoeuvre {
    pub path: Path,
    pub stage: Stage,
    /// The speed beyond which the path would be too sharp.
    path_speed_mps: f64,
    /// A lower speed that lets a neighbour in the wanted lane go by.
    yielding_mps: Option<f64>,
    bound_to_target: bool,
    retry_at_s: f64,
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
            retry_at_s: 0.0,
            paused_until_s: 0.0,
        }
    }

    /// Settles this cycle's path, and returns what it asks of the speed.
    pub fn advance<M: Method>(&mut self, scene: &Scene<'_>, method: &mut M) -> Demand {
        self.finish_or_recover(scene);
        self.yielding_mps = None;
        match self.stage {
            Stage::Keeping if M::CHANGES_LANES => self.pursue_wishes(scene, method),
            Stage::Changing { from, began, stand_in } => {
                if self.must_abort(scene, from) {
                    self.abort(scene, from);
                } else if !stand_in && method.reshapes() {
                    self.reshape(scene, method, from, began);
                }
            }
            Stage::Keeping | Stage::Aborting => {}
        }
        let demand = self.demand(scene);
        let escaped = M::CHANGES_LANES && self.escape(scene, method, &demand);
        if escaped { self.demand(scene) } else { demand }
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
        Boundary { value: planned_m - road.lanes[lane].centre_m(s_m), ..self.path.offset(s_m) }
    }

    fn pursue_wishes(&mut self, scene: &Scene<'_>, method: &mut impl Method) {
        let now_s = scene.observation.time_s;
        let gaps = scene.gaps(Caution::Usual);
        for wish in scene.choice(self.bound_to_target).wishes(self.path.lane).into_iter().flatten()
        {
            if wish.motive == Motive::Speed && now_s < self.paused_until_s {
                continue;
            }
            if let Some(objector) = gaps.objector(wish.lane, USUAL_ENTRY_S) {
                if wish.motive == Motive::Need && self.yielding_mps.is_none() {
                    self.yielding_mps = gaps.yielding_speed_mps(objector, scene.free_mps);
                }
            } else if now_s >= self.retry_at_s {
                if self.try_method(scene, method, wish.lane, Caution::Usual) {
                    return;
                }
                self.retry_at_s = now_s + RETRY_S;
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
        let accepted = path.peak_curvature_per_m <= situation.curvature_limit_per_m()
            && gaps.is_clear(&path)
            && gaps.is_open(&path);
        if accepted {
            let limit_mps2 = method.lateral_limit_mps2().min(situation.grip_mps2);
            let speed_mps = (limit_mps2 / path.peak_curvature_per_m).sqrt();
            self.begin(scene, path, speed_mps.max(observation.ego.speed_mps), false);
        }
        accepted
    }

    /// Begins the gentlest quintic that gets past what is ahead, if the vehicle can drive one.
    fn try_stand_in(&mut self, scene: &Scene<'_>, lane: usize, caution: Caution) -> bool {
        const SHORTENING: f64 = 0.92;
        const SHORTEST_M: f64 = 8.0;
        let observation = scene.observation;
        let start = self.start(observation, lane);
        let situation = scene.situation(observation.ego.lane, lane, start.value);
        // From standstill it is driven at a crawl, so that only the steering's lock limits it.
        let vehicle = observation.vehicle;
        let limit_per_m = if observation.ego.speed_mps < STOPPED_MPS {
            vehicle.max_steer_rad / vehicle.wheelbase_m()
        } else {
            situation.curvature_limit_per_m()
        };
        let lengths_m = std::iter::successors(Some(situation.timed_length_m(4.0)), |length_m| {
            Some(length_m * SHORTENING).filter(|length_m| *length_m > SHORTEST_M)
        });
        let path = lengths_m
            .map(|length_m| Shape::quintic(length_m, situation.shift_m))
            .map(|shape| Path::new(observation, lane, start, shape))
            .take_while(|path| path.peak_curvature_per_m <= limit_per_m)
            .find(|path| scene.gaps(Caution::Bare).is_clear(path));
        let Some(path) = path.filter(|path| scene.gaps(caution).is_open(path)) else {
            return false;
        };
        // The steering's rate, not the tyres, limits so short a path.
        let crawl_mps = (0.5 / path.peak_curvature_per_m.max(1e-6)).sqrt();
        self.begin(scene, path, crawl_mps.max(observation.ego.speed_mps), true);
        true
    }

    fn begin(&mut self, scene: &Scene<'_>, path: Path, speed_mps: f64, stand_in: bool) {
        let from = scene.observation.ego.lane;
        let s_m = scene.observation.ego.s_m;
        self.stage =
            Stage::Changing { from, began: Point::new(s_m, path.offset(s_m).value), stand_in };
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
            if path.peak_curvature_per_m <= situation.curvature_limit_per_m() {
                self.path = path;
            }
        }
    }

    /// Whether the gap has closed while the old lane is still the better place to be.
    fn must_abort(&self, scene: &Scene<'_>, from: usize) -> bool {
        let gaps = scene.gaps(Caution::Bare);
        scene.observation.ego.lane == from
            && from != self.path.lane
            && !gaps.is_open(&self.path)
            && scene.braking_needed_mps2(from) < 0.6 * grip_mps2(scene.observation)
    }

    fn abort(&mut self, scene: &Scene<'_>, lane: usize) {
        let start = self.start(scene.observation, lane);
        self.path = Path::settling(scene.observation, lane, start, SETTLING_S);
        self.stage = Stage::Aborting;
    }

    /// Looks for a way round what the ego can hardly stop for, or has stopped for.
    fn escape(&mut self, scene: &Scene<'_>, method: &mut impl Method, demand: &Demand) -> bool {
        let Observation { ego, time_s, .. } = *scene.observation;
        let stuck =
            demand.obstructed && ego.speed_mps < 0.5 * STOPPED_MPS && demand.accel_mps2 < 0.2;
        if stuck {
            return self.pull_out(scene, method, time_s);
        }
        if !demand.emergency {
            return false;
        }
        let cannot_stop = demand.braking_needed_mps2 > 0.9 * braking_limit_mps2(scene.observation);
        let choice = scene.choice(false);
        let lanes = [
            Some(self.path.lane),
            Some(ego.lane),
            choice.beside(ego.lane, 1),
            choice.beside(ego.lane, -1),
        ];
        let caution = if cannot_stop { Caution::Bare } else { Caution::Usual };
        let better =
            |lane: &usize| scene.braking_needed_mps2(*lane) < 0.5 * demand.braking_needed_mps2;
        let mut lanes = lanes.into_iter().flatten().filter(better);
        lanes.clone().any(|lane| self.try_method(scene, method, lane, caution))
            || cannot_stop && lanes.any(|lane| self.try_stand_in(scene, lane, caution))
    }

    /// From standstill, leaves by the method's path if there is room for it, or else by a stand-in.
    fn pull_out(&mut self, scene: &Scene<'_>, method: &mut impl Method, now_s: f64) -> bool {
        let lane = scene.observation.ego.lane;
        let wishes = scene.choice(self.bound_to_target).wishes(lane);
        let unfinished =
            Some(self.path.lane).filter(|_| !scene.gaps(Caution::Bare).is_clear(&self.path));
        let mut lanes =
            unfinished.into_iter().chain(wishes.into_iter().flatten().map(|wish| wish.lane));
        let gaps = scene.gaps(Caution::Usual);
        let is_due = now_s >= self.paused_until_s;
        is_due
            && lanes.any(|lane| {
                let on_its_way =
                    self.stage != Stage::Keeping && lane == self.path.lane && unfinished.is_none();
                !on_its_way
                    && gaps.objector(lane, USUAL_ENTRY_S).is_none()
                    && (self.try_method(scene, method, lane, Caution::Usual)
                        || self.try_stand_in(scene, lane, Caution::Usual))
            })
    }
}
