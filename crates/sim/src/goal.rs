//! Whether the ego has done its task.

use std::f64::consts::TAU;

use lanebench_core::{EgoState, Goal, Interval, Point};

use crate::traffic::CLOCK_ROUNDING_S;
use crate::world::World;

/// A goal that is met at the start must not end the episode before anything was driven.
const SHORTEST_EPISODE_S: f64 = 1.0;

/// The ego has settled in a lane when it has been wholly inside for this long, and its lateral
/// speed would keep it inside for `STAYS_S` more.
const SETTLED_S: f64 = 0.5;
const STAYS_S: f64 = 1.0;
/// A vehicle that fills its lane is inside it with its centre this near the middle.
const MIN_PLAY_M: f64 = 0.2;
/// Driving on is part of every task: it is missed by ending this far behind at an obstacle.
const STUCK_LIMIT_S: f64 = 6.0;
/// A task that is missed by a hair is this complete.
const NEARLY: f64 = 0.99;

#[derive(Clone, Debug)]
pub(crate) struct GoalWatch {
    /// The target lane in force, and how far the ego had to move when it was commanded.
    target: Option<(usize, f64)>,
    /// When the ego was last not wholly inside that lane.
    last_outside_s: Option<f64>,
    previous: (f64, EgoState),
    /// Goals are judged at multiples of this: a recording's own step, or else the tracker's.
    check_step_s: f64,
    checks_done: u32,
    reached: bool,
    arrived: bool,
}

impl GoalWatch {
    pub fn new(world: &World) -> Self {
        let check_step_s =
            world.scenario.commonroad.as_ref().map_or(world.step_s, |file| file.step_s);
        let previous = (0.0, world.ego);
        let mut watch = Self {
            target: None,
            last_outside_s: None,
            previous,
            check_step_s,
            checks_done: 0,
            reached: false,
            arrived: false,
        };
        watch.update(world);
        watch
    }

    #[inline]
    pub fn update(&mut self, world: &World) {
        let goals = &world.scenario.task.goals;
        if let Some(lane) = world.scenario.target_lane_at(world.time_s) {
            let to_go_m = to_go_m(world, lane, 0.0);
            if self.target.is_none_or(|(commanded, _)| commanded != lane) {
                self.target = Some((lane, to_go_m));
            }
            if to_go_m > 0.0 {
                self.last_outside_s = Some(world.time_s);
            }
        }
        if goals.is_empty() {
            return;
        }
        let (from_s, from) = self.previous;
        loop {
            let time_s = f64::from(self.checks_done) * self.check_step_s;
            if time_s > world.time_s + CLOCK_ROUNDING_S {
                break;
            }
            self.checks_done += 1;
            let share = (time_s - from_s) / (world.time_s - from_s).max(CLOCK_ROUNDING_S);
            let ego = between(&from, &world.ego, share.min(1.0));
            for goal in goals.iter().filter(|goal| is_met(goal, time_s, &ego)) {
                self.reached = true;
                self.arrived |= goal.s_m.is_some() && time_s >= SHORTEST_EPISODE_S;
            }
        }
        self.previous = (world.time_s, world.ego);
    }

    /// Whether the ego is at a goal's place, which ends the episode.
    #[inline]
    pub fn has_arrived(&self) -> bool {
        self.arrived
    }

    /// Whether the task is done, and how nearly from 0 to 1, for an episode that ends now.
    pub fn result(&self, world: &World, completed: bool, stuck_s: f64) -> (bool, f64) {
        let lane_nearness = self.target.map_or(1.0, |(lane, first_to_go_m)| {
            let is_settled = to_go_m(world, lane, STAYS_S) <= 0.0
                && self.last_outside_s.is_none_or(|at_s| world.time_s - at_s >= SETTLED_S);
            let nearness = 1.0 - to_go_m(world, lane, 0.0) / first_to_go_m.max(2.0);
            if is_settled { 1.0 } else { nearness.clamp(0.0, NEARLY) }
        });
        match self.with_goals(world, completed, lane_nearness) {
            (_, completion) if stuck_s > STUCK_LIMIT_S && !self.reached => {
                (false, completion * NEARLY * STUCK_LIMIT_S / stuck_s)
            }
            result => result,
        }
    }

    /// The same in score version 1, where a lane is reached when it holds the ego's centre.
    pub fn result_in_version_1(&self, world: &World, completed: bool) -> (bool, f64) {
        let ego = &world.ego;
        let lane = world
            .scenario
            .target_lane_at(world.time_s)
            .map(|lane| &world.scenario.road.lanes[lane]);
        let lane_nearness = lane.map_or(1.0, |lane| {
            (1.0 - lane.outside_by_m(ego.s_m, ego.d_m) / lane.width_m(ego.s_m).max(1.0)).max(0.0)
        });
        self.with_goals(world, completed, lane_nearness)
    }

    fn with_goals(&self, world: &World, completed: bool, lane_nearness: f64) -> (bool, f64) {
        let task = &world.scenario.task;
        match (task.goals.is_empty(), self.reached) {
            // CommonRoad counts a problem without goals as never solved.
            (true, _) if world.scenario.commonroad.is_some() => (false, 1.0),
            (true, _) => (completed && lane_nearness >= 1.0, lane_nearness),
            (false, true) => (true, 1.0),
            (false, false) => (false, 0.5 * lane_nearness),
        }
    }
}

/// How far sideways the ego is from being wholly inside a lane, `ahead_s` from now.
#[inline]
fn to_go_m(world: &World, lane: usize, ahead_s: f64) -> f64 {
    let (lane, ego) = (&world.scenario.road.lanes[lane], world.traffic.ego());
    let s_m = ego.s_m + ego.s_dot_mps * ahead_s;
    let play_m = (0.5 * lane.width_m(ego.s_m) - ego.half_span_d_m).max(MIN_PLAY_M);
    ((ego.d_m + ego.d_dot_mps * ahead_s - lane.centre_m(s_m)).abs() - play_m).max(0.0)
}

fn between(from: &EgoState, to: &EgoState, share: f64) -> EgoState {
    let mix = |from: f64, to: f64| from + (to - from) * share;
    let mut ego = *to;
    ego.pose.position = from.pose.position + (to.pose.position - from.pose.position) * share;
    ego.pose.heading_rad = mix(from.pose.heading_rad, to.pose.heading_rad);
    ego.speed_mps = mix(from.speed_mps, to.speed_mps);
    ego.lateral_speed_mps = mix(from.lateral_speed_mps, to.lateral_speed_mps);
    ego.s_m = mix(from.s_m, to.s_m);
    ego.d_m = mix(from.d_m, to.d_m);
    ego
}

fn is_met(goal: &Goal, time_s: f64, ego: &EgoState) -> bool {
    let allows = |range: Option<Interval>, value: f64| range.is_none_or(|r| r.contains(value));
    let faces = |range: Interval| {
        (ego.pose.heading_rad - range.min).rem_euclid(TAU) <= range.max - range.min
    };
    goal.time_s.min - CLOCK_ROUNDING_S <= time_s
        && time_s <= goal.time_s.max + CLOCK_ROUNDING_S
        && allows(goal.speed_mps, Point::new(ego.speed_mps, ego.lateral_speed_mps).length())
        && goal.heading_rad.is_none_or(faces)
        && match &goal.area {
            Some(area) => area.contains(ego.pose.position),
            None => allows(goal.s_m, ego.s_m) && allows(goal.d_m, ego.d_m),
        }
}
