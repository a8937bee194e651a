//! What `frenet` and `rollout` know in one cycle: the road ahead, the predicted traffic, the lanes'
//! worth and the task. Numbers are in single precision, and s counts from the ego's centre.

mod forecast;
mod goal;
mod grid;
mod lanes;
mod lines;
mod road_ahead;

use lanebench_core::{Observation, Params, VehicleParams};

pub(crate) use self::forecast::{Forecast, Moment, Role};
use self::goal::GoalProgress;
pub(crate) use self::goal::{GoalRegion, Range};
pub(crate) use self::grid::{MAX_POINTS, PLANNING_STEPS, Step, steps};
pub(crate) use self::lanes::{FOLLOWING_S, IN_THE_WAY_M, JUDGED_S};
use self::lanes::{Flow, LaneView, Lanes};
pub(crate) use self::lines::Line;
pub(crate) use self::road_ahead::{Cornering, RoadAhead, SPEED_LAG_S, Station};
use crate::behaviour::traffic::lane_ends;
use crate::cost::Weights;
use crate::prediction::{Prediction, PredictionParams, Track};
use crate::vector::Level;

/// Lost distance is turned into lost time at no less than this speed.
const SLOWEST_PACE_MPS: f32 = 3.0;
const MAX_IMPATIENCE: f32 = 2.0;
/// The ego is in the task's lane when it is this near to its centre.
pub(crate) const IN_LANE_M: f32 = 0.6;

/// The ego's dimensions and limits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Body {
    pub half_length_m: f32,
    pub half_width_m: f32,
    /// The curvature at full lock, and how fast the steering can change it.
    pub lock_per_m: f32,
    pub steering_per_m_s: f32,
    pub max_brake_mps2: f32,
    pub max_accel_mps2: f32,
    pub power_w_per_kg: f32,
    /// The body points along its path this far behind its centre, less `slip_s2_per_m` · speed².
    pub rear_axle_m: f32,
    pub slip_s2_per_m: f32,
}

impl Body {
    fn of(vehicle: &VehicleParams) -> Self {
        let wheelbase_m = vehicle.wheelbase_m();
        let rear_load_kg = vehicle.mass_kg * vehicle.front_axle_m / wheelbase_m;
        Self {
            half_length_m: (0.5 * vehicle.length_m) as f32,
            half_width_m: (0.5 * vehicle.width_m) as f32,
            lock_per_m: (vehicle.max_steer_rad.min(1.0).tan() / wheelbase_m) as f32,
            steering_per_m_s: (vehicle.max_steer_rate_radps / wheelbase_m) as f32,
            max_brake_mps2: vehicle.max_brake_mps2 as f32,
            max_accel_mps2: vehicle.max_accel_mps2 as f32,
            power_w_per_kg: (vehicle.max_power_w / vehicle.mass_kg) as f32,
            rear_axle_m: vehicle.rear_axle_m as f32,
            slip_s2_per_m: (rear_load_kg / vehicle.rear_stiffness_n_per_rad) as f32,
        }
    }

    /// The angle between the path and the body, for each 1/m of curvature.
    pub fn lever_m(&self, speed_mps: f32) -> f32 {
        (self.rear_axle_m - self.slip_s2_per_m * speed_mps * speed_mps).max(0.0)
    }
}

/// The ego's history with the task's lane.
#[derive(Clone, Copy, Debug)]
struct Errand {
    lane: usize,
    began_there: bool,
    away_s: f32,
}

/// Updating it reuses its memory.
pub(crate) struct Outlook {
    pub level: Level,
    pub steps: &'static [Step],
    pub weights: Weights,
    pub body: Body,
    pub road: RoadAhead,
    pub lanes: Lanes,
    pub goal: Option<GoalRegion>,
    /// The centre of the task's lane, and the weight on being away from it, from 0 to 1.
    pub task: Option<(f32, f32)>,
    pub speed_mps: f32,
    pub desired_mps: f32,
    /// The speed for an empty road, here.
    pub free_mps: f32,
    /// The highest that it gets within the horizon, and what it is at the horizon.
    pub fastest_mps: f32,
    pub last_free_mps: f32,
    pub grip_mps2: f32,
    /// The time that a metre of progress is worth.
    pub pace_s_per_m: f32,
    /// It grows from zero while the ego stands, and fades as it drives.
    pub impatience: f32,
    prediction: Prediction,
    /// In order along the road, and then the ends of lanes. Those beyond `count` are spare.
    forecasts: Vec<Forecast>,
    count: usize,
    lane_ends: Option<Vec<(usize, f64)>>,
    goal_progress: GoalProgress,
    time_s: f64,
    errand: Option<Errand>,
}

impl Outlook {
    pub fn new(steps: &'static [Step], params: &Params) -> Self {
        Self {
            level: Level::new(),
            steps,
            weights: Weights::read(params),
            body: Body::default(),
            road: RoadAhead::default(),
            lanes: Lanes::default(),
            goal: None,
            task: None,
            speed_mps: 0.0,
            desired_mps: 0.0,
            free_mps: 0.0,
            fastest_mps: 0.0,
            last_free_mps: 0.0,
            grip_mps2: 0.0,
            pace_s_per_m: 0.0,
            impatience: 0.0,
            prediction: Prediction::with(PredictionParams::read(params)),
            forecasts: Vec::new(),
            count: 0,
            lane_ends: None,
            goal_progress: GoalProgress::default(),
            time_s: 0.0,
            errand: None,
        }
    }

    /// The road users, obstacles and ends of lanes that matter within the horizon or soon after.
    #[inline]
    pub fn others(&self) -> &[Forecast] {
        &self.forecasts[..self.count]
    }

    #[inline]
    pub fn horizon_s(&self) -> f32 {
        self.steps[self.steps.len() - 1].end_s
    }

    pub fn update(&mut self, observation: &Observation<'_>) {
        let ego = &observation.ego;
        let step_s =
            (observation.time_s - std::mem::replace(&mut self.time_s, observation.time_s)) as f32;
        if self.lane_ends.is_none() {
            (self.body, self.lane_ends) =
                (Body::of(observation.vehicle), Some(lane_ends(observation)));
        }
        self.road.update(observation, self.weights.cornering());
        let here = self.road.at(ego.lane, 0.0);
        self.speed_mps = ego.speed_mps.max(0.0) as f32;
        self.desired_mps = observation.task.desired_speed_mps as f32;
        (self.free_mps, self.grip_mps2) = (self.desired_mps.min(here.top_mps), here.grip_mps2);
        self.look_along(ego.lane);
        // Waiting in a queue is no reason for impatience, but holding back on an open road is.
        let flow = self.lanes.all.get(self.lanes.own).map_or(Flow::Free, |lane| lane.flow);
        let slow_mps =
            if flow == Flow::Free { 0.5 * self.free_mps } else { (0.5 * self.free_mps).min(2.0) };
        let slowness = (1.0 - self.speed_mps / slow_mps.max(0.01)).max(-1.0);
        let slowness = if flow == Flow::Unsettled { slowness.min(0.0) } else { slowness };
        let growth = self.weights.impatience_per_s as f32 * slowness * step_s;
        self.impatience = (self.impatience + growth).clamp(0.0, MAX_IMPATIENCE);
        self.pace_s_per_m = (1.0 + self.impatience) / self.free_mps.max(SLOWEST_PACE_MPS);
        self.goal = self.goal_progress.open_goal(observation);
        self.forecast(observation);
        let mut lanes = std::mem::take(&mut self.lanes);
        lanes.update(observation, self);
        self.lanes = lanes;
        self.task =
            observation.task.target_lane.map(|lane| self.task_in(lane, ego.d_m as f32, step_s));
    }

    /// Every candidate's progress is measured against these same speeds. Against those of the place
    /// that it has reached, staying in a slow stretch would lose nothing.
    fn look_along(&mut self, lane: usize) {
        (self.fastest_mps, self.last_free_mps) = (self.free_mps, self.free_mps);
        let mut s_m = 0.0;
        for _ in 0..if self.road.is_uniform() { 0 } else { self.horizon_s() as u32 } {
            s_m += self.last_free_mps;
            self.last_free_mps = self.desired_mps.min(self.road.at(lane, s_m).top_mps);
            self.fastest_mps = self.fastest_mps.max(self.last_free_mps);
        }
    }

    fn forecast(&mut self, observation: &Observation<'_>) {
        self.prediction.update(observation);
        let ends = self.lane_ends.as_deref().unwrap_or_default();
        let most = self.prediction.tracks().len() + ends.len();
        if self.forecasts.len() < most {
            self.forecasts.resize(most, Forecast::default());
        }
        let mut count = 0;
        for track in self.prediction.tracks() {
            if self.may_meet(observation, track) {
                self.forecasts[count].follow(observation, &self.road, track, self.steps);
                count += 1;
            }
        }
        for &(lane, end_m) in ends.iter().filter(|(_, end_m)| *end_m > observation.ego.s_m) {
            self.forecasts[count].close(observation, &self.road, lane, end_m);
            count += 1;
        }
        self.count = count;
    }

    /// Whether it could come near the ego, or hold it up.
    fn may_meet(&self, observation: &Observation<'_>, track: &Track) -> bool {
        let (other, motion) = (&track.vehicle, track.motion());
        let ahead_m = (other.s_m - observation.ego.s_m) as f32;
        let gap_m = ahead_m.abs() - other.half_span_s_m as f32 - self.body.half_length_m;
        let speeds_mps = (motion.speed_mps as f32, motion.end_speed_mps as f32);
        let reach_m = if ahead_m < 0.0 {
            let its_mps = speeds_mps.0.max(speeds_mps.1);
            let closing_mps = (its_mps - 0.7 * self.speed_mps).max(0.0);
            (2.0 + its_mps + closing_mps * 0.6 * self.horizon_s()).max(1.0)
        } else {
            let fastest_mps = self.free_mps.max(self.speed_mps);
            let closing_mps = (fastest_mps - speeds_mps.0.min(speeds_mps.1)).max(0.0);
            15.0 + 2.0 * fastest_mps + closing_mps * JUDGED_S
        };
        gap_m < reach_m
    }

    /// The weight is full, unless the lane is blocked, or the ego began in it and meets steadily
    /// slower traffic. Then it may leave to pass, and the weight grows back while it is away.
    fn task_in(&mut self, lane: usize, d_m: f32, step_s: f32) -> (f32, f32) {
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
        (view.centre_m, if may_leave { growing.min(1.0) } else { 1.0 })
    }

    /// Whether `lane` loses much time, and one beside it far less.
    fn is_worth_passing(&self, lane: usize) -> bool {
        let (lanes, own) = (&self.lanes.all, self.lanes.all[lane]);
        let is_beside =
            |other: &&LaneView| (other.centre_m - own.centre_m).abs() < 3.0 * own.half_width_m;
        lanes.iter().filter(is_beside).any(|other| {
            other.loss_s < (0.4 * own.loss_s).min(own.loss_s - self.weights.worth_passing_s as f32)
        }) || self.lanes.oncoming.is_some()
    }

    /// Whether the task, or the traffic ahead, speaks for leaving `from` towards `to`.
    pub fn is_better(&self, to: usize, from: usize) -> bool {
        let (lanes, margin_s) = (&self.lanes.all, self.weights.better_lane_s as f32);
        let (to, from) = (lanes[to], lanes[from]);
        let leads_to = |d_m: f32| (d_m - to.centre_m).abs() < (d_m - from.centre_m).abs();
        let best = lanes[self.lanes.best];
        let is_oncoming =
            |d_m: f32| self.lanes.oncoming.is_some_and(|it| it.side * (d_m - it.divider_m) > 0.0);
        self.task.is_some_and(|(centre_m, _)| leads_to(centre_m))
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

    /// The gap to leave to something that stands. A longer vehicle needs more to steer round it.
    pub fn stand_off_m(&self) -> f32 {
        const CAR_M: f32 = 4.7;
        self.weights.stand_off_m as f32 * (2.0 * self.body.half_length_m / CAR_M).max(1.0)
    }

    /// What it costs to head for `lane` rather than for those that the last plan did.
    pub fn switching_cost_s(&self, lane: usize, planned: [usize; 2]) -> f32 {
        if planned.contains(&lane) {
            return 0.0;
        }
        let has_reason = lane == self.lanes.own || self.is_better(lane, planned[0]);
        let needless_s = if has_reason { 0.0 } else { self.weights.needless_cost_s };
        // The task may be judged at any moment, so leaving its lane costs even if the way back is planned.
        let leaves = |(centre_m, _): &(f32, f32)| {
            lane != self.lanes.own && *centre_m == self.lanes.all[self.lanes.own].centre_m
        };
        let leaving_s = self
            .task
            .filter(leaves)
            .map_or(0.0, |(_, urgency)| urgency * self.weights.task_cost_s as f32);
        (self.weights.switch_cost_s + needless_s) as f32 + leaving_s
    }
}
