//! What `frenet` and `rollout` know in one cycle: the road ahead, the predicted traffic, the lanes'
//! worth and the task. Numbers are in single precision, and s counts from the ego's centre.

mod body;
mod choice;
mod forecast;
mod goal;
mod grid;
mod lanes;
mod lines;
mod road_ahead;
#[cfg(test)]
pub(crate) mod tests;

use lanebench_core::{Observation, Params};

pub(crate) use self::body::{Body, shortest_change_m};
use self::choice::Errand;
pub(crate) use self::choice::{OUTSIDE_SHARE, TaskLane};
pub(crate) use self::forecast::{Forecast, Moment, Role};
use self::goal::GoalProgress;
pub(crate) use self::goal::{GoalRegion, Range};
pub(crate) use self::grid::{MAX_POINTS, PLANNING_STEPS, Step, steps};
pub(crate) use self::lanes::{FOLLOWING_S, IN_THE_WAY_M, JUDGED_S};
use self::lanes::{Flow, Lanes};
pub(crate) use self::lines::Line;
pub(crate) use self::road_ahead::{Cornering, RoadAhead, SPEED_LAG_S, Station, sweep_m2};
use crate::behaviour::traffic::lane_ends;
use crate::cost::Weights;
use crate::prediction::{Prediction, PredictionParams, Track};
use crate::vector::Level;

/// Lost distance is turned into lost time at no less than this speed.
const SLOWEST_PACE_MPS: f32 = 3.0;
const MAX_IMPATIENCE: f32 = 2.0;

/// Updating it reuses its memory.
pub(crate) struct Outlook {
    pub level: Level,
    pub steps: &'static [Step],
    pub weights: Weights,
    pub body: Body,
    pub road: RoadAhead,
    pub lanes: Lanes,
    pub goal: Option<GoalRegion>,
    pub task: Option<TaskLane>,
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

    /// To be called every cycle.
    pub fn observe(&mut self, observation: &Observation<'_>) {
        self.prediction.update(observation);
    }

    /// The tracks that could come near the ego, or hold it up.
    pub fn tracks(&self, observation: &Observation<'_>) -> impl Iterator<Item = &Track> {
        self.prediction.tracks().iter().filter(|track| self.may_meet(observation, track))
    }

    /// To be called after [`Self::observe`], in each cycle that makes a new plan.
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

    /// Whether the ego has come into its lane so lately that those behind have yet to make room.
    pub fn has_just_merged(&self) -> bool {
        const MERGE_S: f64 = 3.0;
        self.lanes.entered_s.is_some_and(|entered_s| self.time_s - entered_s < MERGE_S)
    }

    /// The gap to leave to something that stands. A longer vehicle needs more to steer round it.
    pub fn stand_off_m(&self) -> f32 {
        const CAR_M: f32 = 4.7;
        self.weights.stand_off_m as f32 * (2.0 * self.body.half_length_m / CAR_M).max(1.0)
            + self.lanes.crossing_m
    }
}
