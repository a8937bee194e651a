//! How far a scenario lets a good driver get. It depends on the scenario and the vehicle alone.
//!
//! A point mass keeps a safe distance, the speed limit and a comfortable speed in bends. When it is
//! held up or has a target lane, it tries each lane change that there is room for, and the best
//! drive in each lane is kept. It brakes for a hazard while it changes lanes and guesses none, so
//! neither a daring swerve nor a lucky guess gets more progress than a sound drive.

use std::sync::OnceLock;

use lanebench_core::{GRAVITY_MPS2, Road, Scenario};

use crate::frame::stretch;
use crate::free_space::{Blocker, blocker};
use crate::traffic::{Body, Traffic};

const STEP_S: f64 = 0.5;
/// These three are held to half the grip.
const ACCEL_MPS2: f64 = 1.5;
const BRAKE_MPS2: f64 = 3.0;
const LATERAL_MPS2: f64 = 3.0;
const HEADWAY_S: f64 = 0.8;
const LANE_CHANGE_S: f64 = 3.0;
/// For this much of a lane change, it still follows what is ahead in the lane that it leaves.
const LEAVING_S: f64 = 2.0;
/// The room that a lane change needs ahead and behind, beside a time gap to the follower.
const MERGE_ROOM_M: f64 = 2.0;
const MERGE_GAP_S: f64 = 0.5;
/// The most braking that it asks of that follower.
const IMPOSED_MPS2: f64 = 2.0;
/// Of two drives in one lane, the better is further on after this long at its speed.
const MERIT_S: f64 = 2.0;
/// Once it has changed to a target lane, it leaves only when held below this share of the desired speed.
const HELD_UP_SHARE: f64 = 0.7;

/// The gap behind a standing obstacle that lets a vehicle steer round it without reversing.
pub(crate) fn pull_out_room_m(ego: &Body) -> f64 {
    2.5 * ego.footprint.half_length_m
}

/// Where the reference drive ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attainable {
    pub s_m: f64,
    /// Less than the horizon if it reached a goal's place or the end of the map.
    pub time_s: f64,
}

/// Remembers the reference drive for the episodes of one scenario in one vehicle.
#[derive(Debug, Default)]
pub struct ReferenceDrive(OnceLock<(f64, Attainable)>);

impl ReferenceDrive {
    #[inline]
    pub(crate) fn attainable(
        &self,
        scenario: &Scenario,
        start: Body,
        horizon_s: f64,
    ) -> Attainable {
        let drive = || attainable(scenario, start, horizon_s);
        let &(for_s, end) = self.0.get_or_init(|| (horizon_s, drive()));
        if for_s == horizon_s { end } else { drive() }
    }
}

#[derive(Clone, Copy, Debug)]
struct Drive {
    s_m: f64,
    speed_mps: f64,
    /// The lane that it last left, and when.
    left: Option<(usize, f64)>,
    /// What is ahead in its lane, and in the one that it is leaving.
    blockers: [Option<Blocker>; 2],
}

impl Drive {
    fn merit_m(&self) -> f64 {
        self.s_m + MERIT_S * self.speed_mps
    }
}

fn attainable<'a>(scenario: &'a Scenario, start: Body<'a>, horizon_s: f64) -> Attainable {
    let (finish_m, opens_s) = finish_line(scenario, &start);
    let mut search = Search::new(scenario, start);
    let (mut time_s, mut reached_m) = (0.0, start.s_m);
    while time_s < horizon_s && reached_m < finish_m {
        let (step_s, from_m) = (STEP_S.min(horizon_s - time_s), reached_m);
        reached_m = reached_m.max(search.step(time_s, step_s));
        time_s += step_s * ((finish_m - from_m) / (reached_m - from_m)).min(1.0);
    }
    if reached_m >= finish_m {
        time_s = time_s.max(opens_s).min(horizon_s);
    }
    Attainable { s_m: reached_m.min(finish_m).max(start.s_m), time_s }
}

/// The s of the nearest goal's place or of the map's end, and the time from which arriving counts.
pub(crate) fn finish_line(scenario: &Scenario, ego: &Body) -> (f64, f64) {
    let road = &scenario.road;
    let goals = scenario.task.goals.iter();
    let places = goals.filter_map(|goal| Some((goal.s_m?.min, goal.time_s.min)));
    places.fold((road.end_m - ego.half_span_s_m, 0.0), |a, b| if b.0 < a.0 { b } else { a })
}

struct Search<'a> {
    scenario: &'a Scenario,
    start: Body<'a>,
    traffic: Traffic<'a>,
    start_lane: usize,
    /// The best drive in each lane of either direction.
    drives: Vec<Option<Drive>>,
}

impl<'a> Search<'a> {
    fn new(scenario: &'a Scenario, start: Body<'a>) -> Self {
        let mut drives = vec![None; scenario.road.lane_count()];
        let start_lane = scenario.road.any_lane_at(start.s_m, start.d_m);
        drives[start_lane] = Some(Drive {
            s_m: start.s_m,
            speed_mps: start.speed_mps,
            left: None,
            blockers: [None; 2],
        });
        Self { scenario, start, traffic: Traffic::new(scenario, start, STEP_S), start_lane, drives }
    }

    /// Returns how far the best drive that does the task has got.
    fn step(&mut self, time_s: f64, step_s: f64) -> f64 {
        let road = &self.scenario.road;
        let target = self.scenario.target_lane_at(time_s);
        for lane in 0..self.drives.len() {
            self.drives[lane] = self.drives[lane].map(|drive| self.look_ahead(drive, lane, time_s));
        }
        self.change_lanes(time_s, target);
        self.traffic.advance(time_s, step_s);
        for lane in 0..self.drives.len() {
            self.drives[lane] =
                self.drives[lane].and_then(|drive| self.follow(drive, lane, step_s));
        }

        let own_way = self.drives[..road.lanes.len()].iter().enumerate();
        let own_way = own_way.filter_map(|(lane, drive)| Some((lane, (*drive)?)));
        let best = own_way.max_by(|a, b| {
            let is_target = |lane: usize| Some(lane) == target;
            is_target(a.0).cmp(&is_target(b.0)).then(a.1.s_m.total_cmp(&b.1.s_m))
        });
        // The traffic needs an ego, as its triggers depend on one.
        let mut ego = *self.traffic.ego();
        if let Some((lane, drive)) = best {
            ego.s_m = drive.s_m;
            let pose = road.to_world(drive.s_m, road.lanes[lane].centre_m(drive.s_m));
            ego.place(road, pose, drive.speed_mps);
        }
        self.traffic.update_ego(ego, time_s + step_s, step_s);
        ego.s_m
    }

    fn look_ahead(&self, drive: Drive, lane: usize, time_s: f64) -> Drive {
        let ego = Body { s_m: drive.s_m, speed_mps: drive.speed_mps, ..self.start };
        let ahead_in = |lane| blocker(self.scenario, &self.traffic, lane, &ego);
        let leaving = drive.left.filter(|(_, at_s)| time_s < at_s + LEAVING_S);
        Drive { blockers: [ahead_in(lane), leaving.and_then(|(lane, _)| ahead_in(lane))], ..drive }
    }

    fn change_lanes(&mut self, time_s: f64, target: Option<usize>) {
        let road = &self.scenario.road;
        // Putting a commanded change off must not pay, so it is made at once and kept.
        if let Some(target) = target.filter(|&target| target != self.start_lane)
            && let Some(Some(drive)) = self.drives.get(target).copied()
            && drive.speed_mps >= HELD_UP_SHARE * self.cruise_mps(drive.s_m)
        {
            self.drives.fill(None);
            self.drives[target] = Some(drive);
            return;
        }
        for from in 0..self.drives.len() {
            let is_ready =
                |drive: &Drive| drive.left.is_none_or(|left| time_s >= left.1 + LANE_CHANGE_S);
            let Some(drive) = self.drives[from].filter(is_ready) else { continue };
            // A recording shows an empty road beyond the stretch that was filmed, so no queue is passed.
            let is_held_up = self.scenario.recorded.is_none()
                && drive.blockers[0].is_some_and(|blocker| {
                    blocker.rear_m_and_speed_mps(&self.traffic).1 < self.cruise_mps(drive.s_m) - 0.5
                });
            if !(is_held_up || target.is_some() || road.is_oncoming(from)) {
                continue;
            }
            for to in 0..self.drives.len() {
                let to_beat_m = self.drives[to].map_or(f64::MIN, |there| there.merit_m() + 1.0);
                let is_on_route =
                    target.is_some_and(|lane| lane.abs_diff(to) < lane.abs_diff(from));
                if (is_held_up || is_on_route || road.is_oncoming(from))
                    && drive.merit_m() > to_beat_m
                    && road.may_cross(from, to, drive.s_m)
                    && let Some(merged) = self.merge(road, drive, to)
                    && merged.merit_m() > to_beat_m
                {
                    let merged = Drive { left: Some((from, time_s)), ..merged };
                    self.drives[to] = Some(self.look_ahead(merged, to, time_s));
                }
            }
        }
    }

    /// The drive in the next lane: where it is if there is room, or else behind who is there.
    fn merge(&self, road: &Road, drive: Drive, lane: usize) -> Option<Drive> {
        let in_lane = self.traffic.others().iter().filter(|other| {
            let (right_m, left_m) = road.lane(lane).edges_m(other.s_m);
            other.present && (right_m..left_m).contains(&other.d_m)
        });
        let in_the_way = |drive: Drive| {
            in_lane.clone().find(|other| {
                let reach_m = other.half_span_s_m + self.start.half_span_s_m + MERGE_ROOM_M;
                let closing_mps = (other.s_dot_mps - drive.speed_mps).max(0.0);
                let behind_m = reach_m
                    + MERGE_GAP_S * other.s_dot_mps.max(0.0)
                    + closing_mps.powi(2) / (2.0 * IMPOSED_MPS2);
                (-behind_m..reach_m).contains(&(other.s_m - drive.s_m))
            })
        };
        let Some(other) = in_the_way(drive) else { return Some(drive) };
        let gap_m = (MERGE_GAP_S * other.s_dot_mps).max(MERGE_ROOM_M + 0.1);
        let s_m = other.s_m - other.half_span_s_m - self.start.half_span_s_m - gap_m;
        let behind = Drive { s_m, speed_mps: drive.speed_mps.min(other.s_dot_mps), ..drive };
        // Only a vehicle of about its own speed is dropped behind; any other is waited for.
        let is_level =
            other.s_dot_mps > 1.0 && other.s_dot_mps < drive.speed_mps + IMPOSED_MPS2 * STEP_S;
        (is_level && in_the_way(behind).is_none()).then_some(behind)
    }

    /// One step on in its lane; `None` if something has driven into it from ahead.
    fn follow(&self, drive: Drive, lane: usize, step_s: f64) -> Option<Drive> {
        let road = &self.scenario.road;
        let grip_mps2 = road.friction_at(drive.s_m) * GRAVITY_MPS2;
        let [accel_mps2, brake_mps2, lateral_mps2] =
            [ACCEL_MPS2, BRAKE_MPS2, LATERAL_MPS2].map(|mps2| mps2.min(0.5 * grip_mps2));
        let curvature_per_m = road.curvature_per_m(drive.s_m);
        let stretch = stretch(curvature_per_m, road.lane(lane).centre_m(drive.s_m));
        let change_mps = accel_mps2 * step_s;
        let mut speed_mps = self
            .cruise_mps(drive.s_m)
            .clamp(drive.speed_mps - change_mps, drive.speed_mps + change_mps)
            .min((lateral_mps2 * stretch / curvature_per_m.abs()).sqrt())
            .min(self.goal_approach_mps(drive.s_m, brake_mps2));

        let mut furthest_m = f64::MAX;
        for blocker in drive.blockers.into_iter().flatten() {
            let (rear_m, leader_mps) = blocker.rear_m_and_speed_mps(&self.traffic);
            let contact_m = rear_m - self.start.half_span_s_m;
            furthest_m = furthest_m.min(contact_m);
            if leader_mps < -1.0 && contact_m < drive.s_m {
                return None;
            }
            // Gipps's safe speed: it can still stop behind a leader that brakes as hard.
            let leader_mps = leader_mps.max(0.0);
            let room_m = pull_out_room_m(&self.start).max(HEADWAY_S * leader_mps);
            let gap_m = contact_m - room_m - drive.s_m - 0.5 * drive.speed_mps * step_s;
            let half_step_mps = 0.5 * brake_mps2 * step_s;
            let squared = half_step_mps.powi(2) + leader_mps.powi(2) + 2.0 * brake_mps2 * gap_m;
            speed_mps = speed_mps.min(squared.max(0.0).sqrt() - half_step_mps);
        }
        let speed_mps = speed_mps.max(drive.speed_mps - grip_mps2 * step_s).max(0.0);
        let s_m = drive.s_m + 0.5 * (drive.speed_mps + speed_mps) * step_s / stretch;
        Some(Drive { s_m: s_m.min(furthest_m).max(drive.s_m), speed_mps, ..drive })
    }

    fn cruise_mps(&self, s_m: f64) -> f64 {
        let limit_mps = self.scenario.road.approach_speed_mps(s_m, ACCEL_MPS2);
        self.scenario.task.desired_speed_mps.min(limit_mps.unwrap_or(f64::MAX))
    }

    /// The highest speed from which some goal's speed can be met at its place.
    fn goal_approach_mps(&self, s_m: f64, brake_mps2: f64) -> f64 {
        let goals = self.scenario.task.goals.iter();
        let approaches = goals.map(|goal| match (goal.s_m, goal.speed_mps) {
            (Some(place), Some(speed)) => {
                (speed.max.powi(2) + 2.0 * brake_mps2 * (place.middle() - s_m).max(0.0)).sqrt()
            }
            _ => f64::MAX,
        });
        approaches.reduce(f64::max).unwrap_or(f64::MAX)
    }
}
