//! A planning problem's goal states as a task that planners can aim at.

use lanebench_core::geometry::{Outline, wrap_angle};
use lanebench_core::{Goal, Interval, Road, Task};

use super::file::{GoalState, Problem};
use super::polyline::Polyline;
use super::road::REACH_M;
use super::shape::{Shape, hull, span};
use super::timeline::Timeline;

const SAMPLES: u32 = 200;
/// Shapes this close together, and this alike in their other extent, are one place.
const JOINING_M: f64 = 1.0;
/// Below this, the starting speed is not taken as the desired speed.
const CRAWLING_MPS: f64 = 3.0;
const MAP_END_ROOM_M: f64 = 10.0;
const TOWN_SPEED_MPS: f64 = 50.0 / 3.6;

/// Where some of a goal's shapes lie in the road frame.
struct Place {
    s_m: Interval,
    d_m: Interval,
    area: Outline,
}

/// Alternatives that lie off the lanes, or across them, are left out.
pub fn build(problem: &Problem, road: &Road, timeline: &Timeline) -> Task {
    let mut task = Task::default();
    task.goals = problem.goals.iter().flat_map(|state| goals(state, road, timeline)).collect();
    let start = road.to_frame(problem.ego.pose.position);
    // Planners look at the first goal first, so the nearest lane's goes there.
    let aside_m = |goal: &Goal| {
        goal.d_m.map_or(0.0, |d_m| (start.d_m.clamp(d_m.min, d_m.max) - start.d_m).abs())
    };
    task.goals.sort_by(|a, b| aside_m(a).total_cmp(&aside_m(b)));
    task.target_lane = task.goals.first().and_then(|goal| target_lane(goal, road, start.d_m));
    task.desired_speed_mps =
        desired_speed_mps(problem.ego.speed_mps, road.end_m, task.goals.first());
    task
}

fn goals(state: &GoalState, road: &Road, timeline: &Timeline) -> Vec<Goal> {
    if state.last_step < *timeline.steps().start() {
        return Vec::new();
    }
    let mut anywhere = Goal::default();
    anywhere.time_s =
        Interval::new(timeline.time_s(state.first_step), timeline.time_s(state.last_step));
    anywhere.speed_mps = state.speed_mps;
    anywhere.heading_rad = state.heading_rad;
    if state.shapes.is_empty() {
        return vec![anywhere];
    }
    let runs_along_road = |place: &Place| {
        let road_rad = road.to_world(place.s_m.middle(), 0.0).heading_rad;
        state.heading_rad.is_none_or(|heading| {
            let askew_rad = wrap_angle(heading.middle() - road_rad).abs();
            askew_rad - 0.5 * (heading.max - heading.min) < std::f64::consts::FRAC_PI_4
        })
    };
    let places = joined(state.shapes.iter().filter_map(|shape| place(shape, road)));
    let at = |Place { s_m, d_m, area }| {
        let mut goal = anywhere.clone();
        (goal.s_m, goal.d_m, goal.area) = (Some(s_m), Some(d_m), Some(area));
        goal
    };
    places.into_iter().filter(runs_along_road).map(at).collect()
}

fn samples(range: Interval) -> impl Iterator<Item = f64> {
    let step = (range.max - range.min) / f64::from(SAMPLES);
    (0..SAMPLES).map(move |index| range.min + (f64::from(index) + 0.5) * step)
}

/// The shape's lateral extent at its middle, and its longitudinal extent through that extent's centre.
fn place(shape: &Shape, road: &Road) -> Option<Place> {
    let vertices = shape.vertices();
    let rim: Polyline = vertices.iter().chain(vertices.first()).copied().collect();
    let rim_points = samples(Interval::new(0.0, rim.length_m())).map(|along_m| rim.at(along_m));
    let near: Vec<_> =
        rim_points.map(|point| road.to_frame(point)).filter(|at| at.d_m.abs() < REACH_M).collect();
    let around_s_m =
        span(near.iter().map(|at| at.s_m.clamp(road.line.start_m().min(road.end_m), road.end_m)))?;
    let around_d_m = span(near.iter().map(|at| at.d_m))?;

    let area = Outline(vec![shape.part()]);
    let is_inside = |s_m: f64, d_m: f64| {
        road.lanes.iter().any(|lane| lane.outside_by_m(s_m, d_m) == 0.0)
            && area.contains(road.to_world(s_m, d_m).position)
    };
    let across = |s_m: f64| span(samples(around_d_m).filter(|&d_m| is_inside(s_m, d_m)));
    let d_m =
        across(around_s_m.middle()).or_else(|| samples(around_s_m).step_by(10).find_map(across))?;
    let s_m = span(samples(around_s_m).filter(|&s_m| is_inside(s_m, d_m.middle())))?;
    Some(Place { s_m, d_m, area })
}

/// Joins places that follow each other in a lane, or lie abreast.
fn joined(places: impl Iterator<Item = Place>) -> Vec<Place> {
    let touch = |a: Interval, b: Interval| {
        a.min.max(b.min) - a.max.min(b.max) < JOINING_M + 0.01 * (a.max - a.min + b.max - b.min)
    };
    let alike =
        |a: Interval, b: Interval| (a.min - b.min).abs().max((a.max - b.max).abs()) < JOINING_M;
    let fit = |a: &Place, b: &Place| {
        (touch(a.s_m, b.s_m) && alike(a.d_m, b.d_m)) || (touch(a.d_m, b.d_m) && alike(a.s_m, b.s_m))
    };
    let mut joined: Vec<Place> = Vec::new();
    for mut place in places {
        while let Some(index) = joined.iter().position(|other| fit(other, &place)) {
            let other = joined.remove(index);
            (place.s_m, place.d_m) = (hull(place.s_m, other.s_m), hull(place.d_m, other.d_m));
            place.area.0.extend(other.area.0);
        }
        joined.push(place);
    }
    joined
}

/// Of the lanes whose centre the goal covers, the nearest to the ego; or else the one it lies in.
fn target_lane(goal: &Goal, road: &Road, ego_d_m: f64) -> Option<usize> {
    let (s_m, d_m) = (goal.s_m?.middle(), goal.d_m?);
    let centres_m =
        road.lanes.iter().filter(|lane| lane.exists_at(s_m)).map(|lane| lane.centre_m(s_m));
    let nearest_m = centres_m
        .filter(|&centre_m| d_m.contains(centre_m))
        .min_by(|a, b| (a - ego_d_m).abs().total_cmp(&(b - ego_d_m).abs()));
    Some(road.lane_at(s_m, nearest_m.unwrap_or(d_m.middle())))
}

/// The starting speed, changed as little as it takes to be well inside the goal in time.
fn desired_speed_mps(start_mps: f64, end_m: f64, goal: Option<&Goal>) -> f64 {
    let mut speed_mps = if start_mps < CRAWLING_MPS { TOWN_SPEED_MPS } else { start_mps };
    let Some(goal) = goal else { return speed_mps };
    let inner = |range: Interval, most: f64| {
        let margin = (0.25 * (range.max - range.min)).min(most);
        Interval::new(range.min + margin, range.max - margin)
    };
    if let Some(goal_mps) = goal.speed_mps.map(|range| inner(range, 1.5)) {
        // A goal that asks for a stop must not make the desired speed zero.
        let most_mps = if goal.s_m.is_some() { speed_mps } else { goal_mps.max };
        speed_mps = speed_mps.min(most_mps).max(goal_mps.min);
    }
    // The ego must not reach the map's end before the goal opens.
    speed_mps = speed_mps.min((end_m - MAP_END_ROOM_M) / goal.time_s.min.max(0.1));
    if let Some(s_m) = goal.s_m.map(|range| inner(range, 10.0)) {
        let time_s = inner(goal.time_s, 1.0);
        let (least_mps, most_mps) = (s_m.min / time_s.max.max(0.1), s_m.max / time_s.min.max(0.1));
        speed_mps = speed_mps.min(most_mps).max(least_mps);
    }
    speed_mps.clamp(1.0, super::TOP_SPEED_MPS.max(start_mps))
}
