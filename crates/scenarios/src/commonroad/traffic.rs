//! Obstacles as actors that cover, at every step, what CommonRoad's tools say that they cover.

use std::collections::BTreeMap;

use lanebench_core::actor::{Motion, Occupancy, RecordedState, Trigger};
use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Actor, FAR_M, Footprint, Interval, Point, Pose, Road};

use super::file::{Body, Obstacle, Pivot, Position, Prediction, State};
use super::shape::{self, Shape};
use super::timeline::Timeline;

/// A stated speed that is further than this from what the positions show gives way to them.
const SPEED_TOLERANCE_MPS: f64 = 1.5;
/// Occupancies are repeated for each step that they last, which a small file could blow up.
const MAX_VERTICES: usize = 20_000_000;

/// An obstacle at one step, in the world frame.
struct Snapshot {
    shapes: Vec<Shape>,
    heading_rad: f64,
    speed_mps: Option<f64>,
}

/// The obstacles that are there during the episode.
pub fn actors(
    obstacles: &[Obstacle],
    road: &Road,
    timeline: &Timeline,
) -> Result<Vec<Actor>, String> {
    let vertices: usize = obstacles.iter().map(|obstacle| vertex_count(obstacle, timeline)).sum();
    if vertices > MAX_VERTICES {
        return Err(format!(
            "the obstacles' shapes have more than {MAX_VERTICES} points over all steps"
        ));
    }
    Ok(obstacles.iter().filter_map(|obstacle| actor(obstacle, road, timeline)).collect())
}

pub fn touches_at_start(actor: &Actor, ego: Footprint) -> bool {
    let pose = match &actor.motion {
        Motion::Fixed(pose) => *pose,
        Motion::Replayed(states) if states[0].time_s == 0.0 => states[0].pose,
        _ => return false,
    };
    let own = Footprint::new(pose, actor.length_m, actor.width_m);
    let local = Footprint {
        centre: own.to_body(ego.centre),
        forward: ego.forward.resolved(own.forward),
        ..ego
    };
    own.overlaps(&ego)
        && actor.outline.as_ref().is_none_or(|outline| outline.distance_m(&local) == 0.0)
}

fn vertex_count(obstacle: &Obstacle, timeline: &Timeline) -> usize {
    let count = |shapes: &[Shape]| shapes.iter().map(|shape| shape.vertices().len()).sum::<usize>();
    match &obstacle.prediction {
        Prediction::Static => 0,
        Prediction::Trajectory(states) => states.len() * count(&obstacle.body.shapes),
        Prediction::Occupancies(all) => all
            .iter()
            .map(|each| {
                timeline.within(each.first_step, each.last_step).count() * count(&each.shapes)
            })
            .sum(),
    }
}

fn actor(obstacle: &Obstacle, road: &Road, timeline: &Timeline) -> Option<Actor> {
    let (body, motion) = if let Prediction::Static = obstacle.prediction {
        let Snapshot { shapes, heading_rad, .. } = snapshot(obstacle, &obstacle.initial, || 0.0);
        // A polygon in world coordinates says nothing of its heading; the road's boxes it best.
        let has_heading = heading_rad != 0.0 || obstacle.body.hitch.is_some();
        let centre = shape::enclose(&shapes, 0.0).0.position;
        let (pose, body) = shape::body(
            &shapes,
            if has_heading { heading_rad } else { road_heading_rad(road, centre) },
        );
        (body, Motion::Fixed(pose))
    } else {
        let mut states = recording(snapshots(obstacle, road, timeline), timeline);
        let body = states.first()?.occupancy.clone()?;
        for state in &mut states {
            state.occupancy.take_if(|occupancy| *occupancy == body);
        }
        (body, Motion::Replayed(states))
    };
    let Occupancy { length_m, width_m, outline } = body;
    // Planners see boxes, and the box around a kerb would cover the road that it borders.
    let hidden_until = obstacle.is_road_boundary.then_some(Trigger::Time(FAR_M));
    Some(Actor {
        length_m,
        width_m,
        outline,
        hidden_until,
        ..Actor::new(&obstacle.id, obstacle.kind, motion)
    })
}

fn road_heading_rad(road: &Road, point: Point) -> f64 {
    road.to_world(road.to_frame(point).s_m, 0.0).heading_rad
}

fn centre(state: &State) -> Point {
    match &state.position {
        Position::Exact(point) => *point,
        Position::Within(shapes) => shape::enclose(shapes, 0.0).0.position,
    }
}

/// By step.
fn snapshots(obstacle: &Obstacle, road: &Road, timeline: &Timeline) -> BTreeMap<u32, Snapshot> {
    let mut states = vec![&obstacle.initial];
    if let Prediction::Trajectory(later) = &obstacle.prediction {
        states.extend(later);
    }

    let mut snapshots = BTreeMap::new();
    let mut last_heading_rad = road_heading_rad(road, centre(&obstacle.initial));
    for (index, state) in states.iter().enumerate() {
        let course_rad = || {
            let (before, after) =
                (states[index.saturating_sub(1)], states.get(index + 1).unwrap_or(state));
            let moved = centre(after) - centre(before);
            if moved.length() > 0.01 { moved.y_m.atan2(moved.x_m) } else { last_heading_rad }
        };
        let seen = snapshot(obstacle, state, course_rad);
        last_heading_rad = seen.heading_rad;
        if timeline.steps().contains(&state.step) {
            snapshots.insert(state.step, seen);
        }
    }
    if let Prediction::Occupancies(all) = &obstacle.prediction {
        for occupied in all {
            let steps = timeline.within(occupied.first_step, occupied.last_step);
            for step in steps.filter(|&step| step > obstacle.initial.step) {
                let empty =
                    Snapshot { shapes: Vec::new(), heading_rad: last_heading_rad, speed_mps: None };
                snapshots.entry(step).or_insert(empty).shapes.extend_from_slice(&occupied.shapes);
            }
        }
    }
    snapshots
}

fn snapshot(obstacle: &Obstacle, state: &State, course_rad: impl FnOnce() -> f64) -> Snapshot {
    let heading_rad = state.heading_rad.map_or_else(course_rad, Interval::middle);
    let swing_rad = state.heading_rad.map_or(0.0, |range| 0.5 * (range.max - range.min));
    let shapes = match state.position {
        Position::Exact(position) if swing_rad == 0.0 => {
            obstacle.body.placed(Pose { position, heading_rad }, state.hitch_rad)
        }
        Position::Exact(position) => {
            vec![swept(
                &obstacle.body,
                state,
                (Pose { position, heading_rad }, 0.0, 0.0),
                swing_rad,
            )]
        }
        Position::Within(ref region) => {
            vec![swept(&obstacle.body, state, shape::enclose(region, heading_rad), swing_rad)]
        }
    };
    Snapshot { shapes, heading_rad, speed_mps: state.speed_mps }
}

/// The rectangle that holds a body whose position is anywhere in a rectangular region, and which is
/// turned by up to `swing_rad` either way.
fn swept(body: &Body, state: &State, region: (Pose, f64, f64), swing_rad: f64) -> Shape {
    let (own, length_m, width_m) =
        shape::enclose(&body.placed(Pose::default(), state.hitch_rad), 0.0);
    // A centre that is off the pivot moves along an arc.
    let arm = if body.pivot == Pivot::Origin { own.position } else { Point::default() };
    let play_m = 2.0 * arm.length() * swing_rad.min(2.0);
    let extent_m = |along_m: f64, across_m: f64| {
        let (sin, cos) = swing_rad.min(across_m.atan2(along_m)).sin_cos();
        along_m * cos + across_m * sin
    };
    let (mut pose, region_length_m, region_width_m) = region;
    pose.position = pose.position + arm.rotated(Point::unit(pose.heading_rad));
    Shape::Rectangle {
        pose,
        length_m: region_length_m + extent_m(length_m, width_m) + play_m,
        width_m: region_width_m + extent_m(width_m, length_m) + play_m,
    }
}

/// States whose headings never jump by a full turn, and whose speeds agree with their positions.
fn recording(snapshots: BTreeMap<u32, Snapshot>, timeline: &Timeline) -> Vec<RecordedState> {
    let stated_speeds_mps: Vec<_> = snapshots.values().map(|seen| seen.speed_mps).collect();
    let mut states: Vec<RecordedState> = Vec::with_capacity(snapshots.len());
    for (step, seen) in snapshots {
        let (mut pose, body) = shape::body(&seen.shapes, seen.heading_rad);
        let last_rad = states.last().map_or(0.0, |last| last.pose.heading_rad);
        pose.heading_rad = last_rad + wrap_angle(pose.heading_rad - last_rad);
        states.push(RecordedState {
            time_s: timeline.time_s(step),
            pose,
            speed_mps: 0.0,
            occupancy: Some(body),
        });
    }
    for (index, stated_mps) in stated_speeds_mps.into_iter().enumerate() {
        let shown_mps = shown_speed_mps(&states, index);
        let agrees = |stated_mps: &f64| {
            shown_mps.is_none_or(|shown| (shown - stated_mps).abs() <= SPEED_TOLERANCE_MPS)
        };
        states[index].speed_mps = stated_mps.filter(agrees).or(shown_mps).unwrap_or(0.0);
    }
    states
}

/// The median over the steps around a state, which one jump or stall does not upset.
fn shown_speed_mps(states: &[RecordedState], index: usize) -> Option<f64> {
    const STEPS_EACH_WAY: usize = 3;
    let forward = Point::unit(states[index].pose.heading_rad);
    let around =
        &states[index.saturating_sub(STEPS_EACH_WAY)..states.len().min(index + STEPS_EACH_WAY + 1)];
    let speed_mps = |pair: &[RecordedState]| {
        (pair[1].pose.position - pair[0].pose.position).dot(forward)
            / (pair[1].time_s - pair[0].time_s)
    };
    let mut speeds_mps: Vec<f64> = around.windows(2).map(speed_mps).collect();
    speeds_mps.sort_by(f64::total_cmp);
    speeds_mps.get(speeds_mps.len() / 2).copied()
}
