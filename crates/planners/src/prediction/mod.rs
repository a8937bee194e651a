//! The prediction that `frenet` and `rollout` share: where the other vehicles will be, where the
//! road's edges are, and the time that each lane loses beyond the horizon.
//!
//! Speeds are rates of s throughout, so that they compare across the lanes of a bend.

mod frame;
mod goal;
mod penalty;
mod road_edges;
#[cfg(test)]
mod tests;
mod tracks;
mod vehicle;

use lanebench_core::{GRAVITY_MPS2, Observation, greater, lesser};

pub(crate) use self::frame::{centre_line, driven_path, from_centre, lanes_in_reach};
use self::goal::GoalProgress;
pub(crate) use self::goal::{GoalRegion, Waypoint};
pub(crate) use self::penalty::{gap_penalty, positive};
pub(crate) use self::road_edges::RoadEdges;
use self::tracks::Tracks;
pub(crate) use self::vehicle::{PredictedState, PredictedVehicle};
use crate::behaviour::SpeedParams;
use crate::behaviour::speed::SpeedControl;

/// Lost distance is turned into lost time at no less than this speed.
const SLOWEST_PACE_MPS: f64 = 3.0;
/// How long a lane is judged for beyond the horizon.
const BEYOND_S: f64 = 8.0;
/// The rate at which speed is expected to be regained beyond the horizon.
const REGAIN_MPS2: f64 = 1.2;
/// The share of a lane's loss that is discounted because a neighbouring lane is better.
const ESCAPE_SHARE: f64 = 0.35;

/// A stopped vehicle is likely to stay, so its lane loses up to this share of the free distance more.
const STANDING_SHARE: f64 = 0.4;
/// Waiting nearer than this to what stands leaves little room to get round it, and costs up to
/// `CRAMPED_S`.
const RUN_UP_M: f64 = 18.0;
const CRAMPED_S: f64 = 2.0;
/// Nearer than this there may be no way round at all, which costs up to `TRAPPED_S`.
const TURNING_ROOM_M: f64 = 6.0;
const TRAPPED_S: f64 = 20.0;
/// Waiting there costs this for each unit of impatience.
const STALLED_S: f64 = 9.0;
/// Each second of standing makes progress worth this share more, up to `MAX_IMPATIENCE`.
const IMPATIENCE_PER_S: f64 = 0.6;
const MAX_IMPATIENCE: f64 = 1.5;

/// The weight on distance from the target lane is `MAX_URGENCY` until the ego first gets there, and
/// 1 while it is there. After it leaves, the weight grows back by `URGENCY_PER_S`.
const MAX_URGENCY: f64 = 2.5;
const URGENCY_PER_S: f64 = 0.15;

/// The prediction at `N` times from the present on. Updating it reuses its memory.
pub(crate) struct Prediction<const N: usize> {
    pub times_s: [f64; N],
    /// Road users, obstacles and the ends of lanes.
    pub others: Vec<PredictedVehicle<N>>,
    pub road_edges: RoadEdges,
    pub goal: Option<GoalRegion>,
    /// The speed for an empty road, given the task, the limit and the bends ahead.
    pub free_mps: f64,
    /// The time that a metre takes at that speed.
    pub pace_s_per_m: f64,
    /// The acceleration that the tyres can give in any direction.
    pub grip_mps2: f64,
    /// The metres that the ego drives for each metre of s.
    pub stretch: f64,
    /// The ego's present speed.
    pub speed_mps: f64,
    /// It grows from zero while the ego stands, and fades as it drives.
    pub impatience: f64,
    s_m: f64,
    goal_progress: GoalProgress,
    time_s: f64,
    urgency: f64,
    tracks: Tracks,
    cruise: SpeedControl,
}

impl<const N: usize> Prediction<N> {
    pub fn new(times_s: [f64; N], bend_accel_mps2: f64) -> Self {
        Self {
            times_s,
            others: Vec::new(),
            road_edges: RoadEdges::default(),
            free_mps: 0.0,
            pace_s_per_m: 0.0,
            grip_mps2: 0.0,
            stretch: 1.0,
            speed_mps: 0.0,
            goal: None,
            s_m: 0.0,
            goal_progress: GoalProgress::default(),
            time_s: 0.0,
            impatience: 0.0,
            urgency: MAX_URGENCY,
            tracks: Tracks::default(),
            cruise: SpeedControl::new(SpeedParams { bend_accel_mps2, ..SpeedParams::default() }),
        }
    }

    pub fn update(&mut self, observation: &Observation<'_>) {
        let (road, ego) = (observation.road, &observation.ego);
        self.s_m = ego.s_m;
        self.stretch = (1.0 - road.curvature_per_m(ego.s_m) * ego.d_m).max(0.25);
        self.speed_mps = ego.speed_mps.max(0.0) / self.stretch;
        self.free_mps = self.cruise.free_speed_mps(observation) / self.stretch;
        let step_s = observation.time_s - std::mem::replace(&mut self.time_s, observation.time_s);
        let growth = IMPATIENCE_PER_S * (1.0 - 0.5 * self.speed_mps).max(-1.0) * step_s;
        self.impatience = (self.impatience + growth).clamp(0.0, MAX_IMPATIENCE);
        self.pace_s_per_m = (1.0 + self.impatience) / self.free_mps.max(SLOWEST_PACE_MPS);
        self.urgency = if self.lanes_off_task(observation, ego.s_m, ego.d_m) < 0.1 {
            1.0
        } else {
            (self.urgency + URGENCY_PER_S * step_s).min(MAX_URGENCY)
        };
        self.goal = self.goal_progress.open_goal(observation);
        self.grip_mps2 = road.friction * GRAVITY_MPS2;
        self.road_edges.read(observation);
        self.tracks.update(observation);

        self.others.clear();
        // From the front backwards, so that each can be expected to brake for those ahead of it.
        for track in self.tracks.all().iter().rev() {
            if track.may_meet(observation, self.free_mps, self.times_s[N - 1]) {
                let predicted =
                    PredictedVehicle::of_track(observation, track, &self.times_s, &self.others);
                self.others.push(predicted);
            }
        }
        let ends = self.road_edges.lane_ends().iter().filter(|(_, end_m)| *end_m > ego.s_m);
        self.others
            .extend(ends.map(|&(lane, end_m)| PredictedVehicle::of_end(observation, lane, end_m)));
    }

    /// The factor on the time-to-collision cost. It falls with impatience, for stopped vehicles only.
    #[inline]
    pub fn ttc_factor(&self, other_speed_mps: f64) -> f64 {
        if other_speed_mps == 0.0 { 1.0 - 0.5 * self.impatience } else { 1.0 }
    }

    /// How many lanes' widths the place lies from the task's lane, weighted by the task's urgency.
    #[inline]
    pub fn lanes_off_task(&self, observation: &Observation<'_>, s_m: f64, d_m: f64) -> f64 {
        const PER_LANE_M: f64 = 1.0 / 3.5;
        let lane = observation.task.target_lane.and_then(|lane| observation.road.lanes.get(lane));
        lane.map_or(0.0, |lane| (d_m - lane.centre_m(s_m)).abs() * PER_LANE_M * self.urgency)
    }

    /// The time that those ahead of `s_m` in `lane` cost, up to the horizon and beyond.
    pub fn loss_ahead_s(&self, lane_count: usize, lane: usize, s_m: f64) -> f64 {
        let blocks = |other: &&PredictedVehicle<N>| {
            other.states[0].s_m > s_m && other.last_lanes >> lane.min(63) & 1 == 1
        };
        let free_end_m = s_m + self.free_mps * self.times_s[N - 1];
        let rears_m = self
            .others
            .iter()
            .filter(blocks)
            .map(|other| other.states[N - 1].s_m - other.reach_s_m);
        let end_m = rears_m.fold(free_end_m, lesser);
        (free_end_m - end_m) * self.pace_s_per_m
            + self.loss_beyond_s(lane_count, lane, end_m, self.free_mps)
    }

    /// The time lost beyond the horizon by reaching it at `s_m` and `speed_mps` in `lane`.
    pub fn loss_beyond_s(&self, lane_count: usize, lane: usize, s_m: f64, speed_mps: f64) -> f64 {
        let deficit_mps = (self.free_mps - speed_mps).max(0.0);
        let free_m = self.free_mps * BEYOND_S;
        let regain_s = lesser(deficit_mps * (1.0 / REGAIN_MPS2), BEYOND_S);
        let regain_m = regain_s * (deficit_mps - 0.5 * REGAIN_MPS2 * regain_s);
        // To the right, in the lane, and to the left.
        let mut lost_m = [regain_m; 3];
        let mut run_up_m = RUN_UP_M;
        let free_end_m = self.s_m + self.free_mps * self.times_s[N - 1] + free_m;
        for other in &self.others {
            let last = &other.states[N - 1];
            let lanes = (u128::from(other.last_lanes) << 1 >> lane.min(64)) as u8;
            if last.s_m > s_m && lanes & 0b111 != 0 {
                let gap_m = last.s_m - other.reach_s_m - s_m;
                let mut held_m = free_m - gap_m - positive(last.speed_mps) * (BEYOND_S - 1.2);
                if last.speed_mps == 0.0 {
                    // Measured from the present, so that hanging back gains nothing.
                    held_m += STANDING_SHARE * lesser(positive(free_end_m - last.s_m), free_m);
                    let stop_m = last.s_m - other.reach_s_m;
                    let must_pass = self.goal.is_none_or(|goal| goal.s_m.min > stop_m);
                    if lanes & 0b010 != 0 && must_pass && stop_m - self.s_m < RUN_UP_M {
                        run_up_m = lesser(run_up_m, gap_m);
                    }
                }
                for (side, lost_m) in lost_m.iter_mut().enumerate() {
                    if lanes >> side & 1 == 1 {
                        *lost_m = greater(*lost_m, held_m);
                    }
                }
            }
        }
        let [right_m, own_m, left_m] = lost_m;
        let right_m = if lane > 0 { right_m } else { own_m };
        let left_m = if lane + 1 < lane_count { left_m } else { own_m };
        let escape_m = positive(own_m - lesser(right_m, left_m));
        let cramped_s = CRAMPED_S * (1.0 - run_up_m / RUN_UP_M)
            + TRAPPED_S * positive(1.0 - run_up_m / TURNING_ROOM_M)
            + if run_up_m < RUN_UP_M { STALLED_S * self.impatience } else { 0.0 };
        (own_m - ESCAPE_SHARE * escape_m) * self.pace_s_per_m
            + if escape_m > 0.25 * free_m { cramped_s } else { 0.0 }
    }
}
