//! An observation as a table of numbers, laid out as `docs/gym.md` says. Users' trained policies
//! depend on every cell, so a change needs a new version of the environment.

use lanebench_core::{
    EgoState, Goal, Interval, Lane, Observation, OtherVehicle, Profile, greater, lesser,
};

use super::controls::full_steer_rad;

pub const COLUMNS: usize = 10;
/// No cell is further from zero.
pub const BOUND: f32 = 3.0;
/// The ego's, and those after the other vehicles'.
pub(super) const FIXED_ROWS: usize = 1 + LATER_ROWS;
const LATER_ROWS: usize = 11;

// What a cell of 1 stands for, inverted.
const ALONG: f64 = 1.0 / 100.0;
const ACROSS: f64 = 1.0 / 5.0;
const LENGTH: f64 = 1.0 / 10.0;
const SPEED: f64 = 1.0 / 20.0;
const LATERAL_SPEED: f64 = 1.0 / 2.0;
const ACCEL: f64 = 1.0 / 5.0;
const TIME: f64 = 1.0 / 20.0;
const CURVATURE: f64 = 50.0;

/// Where the road ahead is sampled.
const AHEAD_M: [f64; COLUMNS] = [0.0, 10.0, 20.0, 30.0, 45.0, 60.0, 80.0, 110.0, 150.0, 200.0];
/// A lane's end, leader or follower is this far away if it is further, or if there is none.
const FARTHEST_M: f64 = 200.0;
/// A body is in every lane that it reaches this far into.
const IN_LANE_M: f64 = 0.2;

type Row = [f32; COLUMNS];

/// Zeros follow the cells that are given.
#[inline(always)]
fn row<const COUNT: usize>(cells: [f64; COUNT]) -> Row {
    let mut row = [0.0; COLUMNS];
    for (cell, value) in row.iter_mut().zip(cells) {
        *cell = value as f32;
    }
    row
}

/// `in_force` says what the last actions still ask for.
pub(super) fn fill(seen: &Observation<'_>, in_force: [f64; 2], rows: &mut [Row]) {
    let (road, ego) = (seen.road, &seen.ego);
    let own = road.any_lane_at(ego.s_m, ego.d_m);
    let (vehicles, later) = rows.split_last_chunk_mut::<LATER_ROWS>().expect("it has these rows");
    let [motion, task, goal, left, middle, right, ahead @ ..] = later;

    vehicles[0] = ego_row(seen, road.lane(own));
    fill_others(seen, &mut vehicles[1..]);
    *motion = motion_row(seen, in_force);
    *task = task_row(seen);
    *goal = open_goal(seen).map_or(row([]), |goal| goal_row(seen, goal));
    (*left, *middle, *right) = (row([]), lane_row(seen, own, own), row([]));
    for lane in (0..road.lane_count()).filter(|&lane| road.are_side_by_side(own, lane, ego.s_m)) {
        let is_left = road.lane(lane).centre_m(ego.s_m) > road.lane(own).centre_m(ego.s_m);
        *(if is_left { &mut *left } else { &mut *right }) = lane_row(seen, own, lane);
    }
    *ahead = road_ahead(seen, road.lane(own));
    for cell in rows.as_flattened_mut() {
        *cell = cell.clamp(-BOUND, BOUND);
    }
}

/// How far a lane's centre is to the left of the ego, as a cell.
#[inline]
pub(super) fn lane_offset(seen: &Observation<'_>, lane: &Lane) -> f64 {
    (lane.centre_m(seen.ego.s_m) - seen.ego.d_m) * ACROSS
}

fn ego_row(seen: &Observation<'_>, lane: &Lane) -> Row {
    let Observation { ego, vehicle, .. } = seen;
    row([
        1.0,
        0.0,
        -lane_offset(seen, lane),
        ego.s_dot_mps * SPEED,
        ego.d_dot_mps * LATERAL_SPEED,
        ego.accel_mps2 * ACCEL,
        ego.relative_heading_rad,
        vehicle.length_m * LENGTH,
        vehicle.width_m * ACROSS,
    ])
}

/// The nearest along the road come first.
fn fill_others(seen: &Observation<'_>, rows: &mut [Row]) {
    let ego = &seen.ego;
    let (mut behind, mut ahead) =
        seen.others.split_at(seen.others.partition_point(|other| other.s_m < ego.s_m));
    for cells in rows {
        let behind_m = behind.last().map_or(f64::INFINITY, |other| ego.s_m - other.s_m);
        let is_ahead = ahead.first().is_some_and(|other| other.s_m - ego.s_m <= behind_m);
        let nearest = if is_ahead { ahead.split_off_first() } else { behind.split_off_last() };
        *cells = nearest.map_or(row([]), |other| {
            row([
                1.0,
                (other.s_m - ego.s_m) * ALONG,
                (other.d_m - ego.d_m) * ACROSS,
                (other.s_dot_mps - ego.s_dot_mps) * SPEED,
                (other.d_dot_mps - ego.d_dot_mps) * LATERAL_SPEED,
                other.accel_mps2 * ACCEL,
                other.relative_heading_rad,
                other.length_m * LENGTH,
                other.width_m * ACROSS,
                other.kind.is_vulnerable().into(),
            ])
        });
    }
}

fn motion_row(seen: &Observation<'_>, in_force: [f64; 2]) -> Row {
    let ego = &seen.ego;
    row([
        seen.time_s * TIME,
        ego.steer_rad / full_steer_rad(seen),
        ego.yaw_rate_radps,
        ego.lateral_accel_mps2 * ACCEL,
        ego.lateral_speed_mps * LATERAL_SPEED,
        in_force[0],
        in_force[1],
    ])
}

fn task_row(seen: &Observation<'_>) -> Row {
    let (task, cruise_mps) = (seen.task, seen.cruise_speed_mps());
    let target = task.target_lane.map(|lane| &seen.road.lanes[lane]);
    row([
        cruise_mps * SPEED,
        (cruise_mps - seen.ego.speed_mps) * SPEED,
        target.is_some().into(),
        target.map_or(0.0, |lane| lane_offset(seen, lane)),
        target.map_or(0.0, |_| (seen.time_s - task.commanded_at_s) * TIME),
    ])
}

/// The first whose time and place have not passed.
fn open_goal<'a>(seen: &Observation<'a>) -> Option<&'a Goal> {
    seen.task.goals.iter().find(|goal| {
        seen.time_s <= goal.time_s.max && goal.s_m.is_none_or(|place| seen.ego.s_m <= place.max)
    })
}

fn goal_row(seen: &Observation<'_>, goal: &Goal) -> Row {
    let from = |range: Option<Interval>, now: f64, scale: f64| {
        range.map_or([f64::MIN, f64::MAX], |it| [it.min, it.max].map(|end| (end - now) * scale))
    };
    let [near, far] = from(goal.s_m, seen.ego.s_m, ALONG);
    let [right, left] = from(goal.d_m, seen.ego.d_m, ACROSS);
    let [opens, closes] = from(Some(goal.time_s), seen.time_s, TIME);
    let [slowest, fastest] = from(goal.speed_mps, seen.ego.speed_mps, SPEED);
    row([1.0, near, far, right, left, opens, closes, slowest, fastest])
}

fn lane_row(seen: &Observation<'_>, own: usize, number: usize) -> Row {
    let (road, ego, lane) = (seen.road, &seen.ego, seen.road.lane(number));
    let is_in_lane = |other: &&OtherVehicle| {
        let ((right_m, left_m), reach_m) = (lane.edges_m(other.s_m), other.half_span_d_m);
        lesser(other.d_m - right_m, left_m - other.d_m) + reach_m > IN_LANE_M
    };
    // Each is a gap between bumpers, and a speed less the ego's.
    let (mut leader, mut follower) = ((FARTHEST_M, 0.0), (FARTHEST_M, 0.0));
    for other in seen.others.iter().filter(is_in_lane) {
        let gap_m = (other.s_m - ego.s_m).abs() - other.half_span_s_m - 0.5 * seen.vehicle.length_m;
        let nearest = if other.s_m >= ego.s_m { &mut leader } else { &mut follower };
        if gap_m < nearest.0 {
            *nearest = (gap_m, other.s_dot_mps - ego.s_dot_mps);
        }
    }
    let braking_mps2 = lesser(leader.1, 0.0).powi(2) / (2.0 * greater(leader.0, 0.1));
    row([
        if road.is_oncoming(number) { -1.0 } else { 1.0 },
        lesser(lane.end_m - ego.s_m, FARTHEST_M) * ALONG,
        lane_offset(seen, lane),
        lane.width_m(ego.s_m) * ACROSS,
        (number == own || road.may_cross(own, number, ego.s_m)).into(),
        leader.0 * ALONG,
        leader.1 * SPEED,
        braking_mps2 * ACCEL,
        follower.0 * ALONG,
        follower.1 * SPEED,
    ])
}

fn road_ahead(seen: &Observation<'_>, lane: &Lane) -> [Row; 5] {
    let (road, &EgoState { s_m, d_m, .. }) = (seen.road, &seen.ego);
    let is_even = matches!((&lane.right, &lane.left), (Profile::Constant(_), Profile::Constant(_)));
    let goes_on = lane.exists_at(s_m) && lane.exists_at(s_m + AHEAD_M[COLUMNS - 1]);
    let width_m = |s_m| if lane.exists_at(s_m) { lane.width_m(s_m) } else { 0.0 };
    let cruise_mps =
        |s_m| lesser(seen.task.desired_speed_mps, road.speed_limit_at_mps(s_m).unwrap_or(f64::MAX));
    [
        sampled(s_m, road.line.is_straight(), |s_m| road.curvature_per_m(s_m) * CURVATURE),
        sampled(s_m, is_even, |s_m| (lane.centre_m(s_m) - d_m) * ACROSS),
        sampled(s_m, is_even && goes_on, |s_m| width_m(s_m) * ACROSS),
        sampled(s_m, road.frictions.is_empty(), |s_m| road.friction_at(s_m)),
        sampled(s_m, road.speed_limits.is_empty(), |s_m| cruise_mps(s_m) * SPEED),
    ]
}

#[inline(always)]
fn sampled(s_m: f64, is_constant: bool, cell_at: impl Fn(f64) -> f64) -> Row {
    let mut row = [cell_at(s_m) as f32; COLUMNS];
    if !is_constant {
        for (cell, ahead_m) in row.iter_mut().zip(AHEAD_M).skip(1) {
            *cell = cell_at(s_m + ahead_m) as f32;
        }
    }
    row
}
