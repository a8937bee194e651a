//! A scenario as a CommonRoad 2020a file.

use lanebench_core::actor::{Motion, RecordedState};
use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Actor, ActorKind, Goal, Interval, Pose, Road, Scenario, Sensor, seed};

use super::lanelets::{Lanelets, trace};
use super::xml::Xml;
use crate::commonroad::shape::{hull, span};

const STEP_S: f64 = 0.1;
/// Road to spare behind and beyond everything that drives on it.
const SPARE_M: f64 = 50.0;
/// The map outlasts an ego that drives this much faster than it is asked to.
const SPARE_MPS: f64 = 10.0;

/// A scenario in CommonRoad's format.
#[derive(Debug)]
pub struct Exported {
    pub xml: String,
    /// What the scenario has and the file does not.
    pub left_out: Vec<&'static str>,
}

/// `tracks` holds each actor's states, with one at every multiple of 0.1 s while it is present.
pub fn export(scenario: &Scenario, tracks: &[Vec<RecordedState>]) -> Exported {
    let tracks: Vec<Vec<(f64, &RecordedState)>> =
        tracks.iter().map(|track| at_whole_steps(track)).collect();
    let stretch_m = stretch_m(scenario, &tracks);
    let lanelets = Lanelets::new(&scenario.road, stretch_m);
    let benchmark =
        format!("ZAM_Lanebench-1_{}_T-1", 1 + seed::derive(0, &scenario.id) % 1_000_000_000);
    let attributes = [
        ("commonRoadVersion", "2020a"),
        ("benchmarkID", &benchmark),
        // The schema demands a date; a fixed one keeps exports repeatable.
        ("date", "1970-01-01"),
        ("author", "lanebench"),
        ("affiliation", ""),
        ("source", &format!("lanebench scenario {}", scenario.id)),
        ("timeStepSize", &STEP_S.to_string()),
    ];
    // The schema wants every obstacle there from the start, and a moving one for a step at least.
    let fits = |track: &[(f64, &RecordedState)]| track.len() > 1 && track[0].0 == 0.0;
    let xml = Xml::document("commonRoad", &attributes, |xml| {
        write_header(xml);
        lanelets.write(xml);
        let actors = || (lanelets.next_free_id()..).zip(scenario.actors.iter().zip(&tracks));
        for (id, (actor, _)) in actors() {
            if let Motion::Fixed(pose) = actor.motion {
                xml.element_with("staticObstacle", &[("id", &id.to_string())], |xml| {
                    write_static(xml, actor, pose)
                });
            }
        }
        for (id, (actor, track)) in actors() {
            if !matches!(actor.motion, Motion::Fixed(_)) && fits(track) {
                xml.element_with("dynamicObstacle", &[("id", &id.to_string())], |xml| {
                    write_dynamic(xml, actor, track)
                });
            }
        }
        xml.element_with("planningProblem", &[("id", "1")], |xml| {
            write_problem(xml, scenario, &lanelets, stretch_m)
        });
    });
    let losses = [
        (
            scenario.road.friction != Road::DRY_FRICTION || !scenario.road.frictions.is_empty(),
            "the road's friction",
        ),
        (!scenario.lane_commands.is_empty(), "when lane changes are commanded"),
        (scenario.vehicle.is_some() || scenario.load_kg != 0.0, "the ego's vehicle and load"),
        (scenario.task.desired_speed_mps != scenario.ego.speed_mps, "the desired speed"),
        (scenario.sensor != Sensor::default(), "the sensors' limits and errors"),
        (
            scenario.actors.iter().any(|actor| actor.hidden_until.is_some()),
            "that some vehicles are hidden at first",
        ),
        (
            scenario.actors.iter().any(|actor| actor.outline.is_some()),
            "outlines other than rectangles",
        ),
        (!tracks.iter().all(|track| fits(track)), "vehicles that are absent at the start"),
    ];
    Exported { xml, left_out: losses.iter().filter(|loss| loss.0).map(|loss| loss.1).collect() }
}

/// With the number of each step.
fn at_whole_steps(track: &[RecordedState]) -> Vec<(f64, &RecordedState)> {
    let numbered = track.iter().map(|state| ((state.time_s / STEP_S).round(), state));
    numbered.filter(|(step, state)| (step * STEP_S - state.time_s).abs() < 1e-6).collect()
}

fn stretch_m(scenario: &Scenario, tracks: &[Vec<(f64, &RecordedState)>]) -> Interval {
    let Scenario { road, ego, task, .. } = scenario;
    let s_m = |pose: Pose| road.to_frame(pose.position).s_m;
    let reach_m = (ego.speed_mps.max(task.desired_speed_mps) + SPARE_MPS) * scenario.duration_s;
    let own_m = Interval::new(s_m(ego.pose), s_m(ego.pose) + reach_m);
    let ends = tracks.iter().flat_map(|track| track.first().into_iter().chain(track.last()));
    let used_m =
        span(ends.map(|(_, state)| s_m(state.pose))).map_or(own_m, |others| hull(own_m, others));
    Interval::new(used_m.min - SPARE_M, (used_m.max + SPARE_M).min(road.end_m))
}

fn write_header(xml: &mut Xml) {
    // These values are CommonRoad's way to say "nowhere on Earth".
    xml.element("location", |xml| {
        xml.text("geoNameId", -999);
        xml.text("gpsLatitude", 999);
        xml.text("gpsLongitude", 999);
    });
    xml.element("scenarioTags", |xml| {
        xml.empty("highway", &[]);
        xml.empty("simulated", &[]);
    });
}

fn write_body(xml: &mut Xml, kind: &str, actor: &Actor) {
    xml.text("type", kind);
    xml.element("shape", |xml| {
        xml.element("rectangle", |xml| {
            xml.number("length", actor.length_m);
            xml.number("width", actor.width_m);
        });
    });
}

fn write_motion(xml: &mut Xml, step: f64, pose: Pose, speed_mps: f64) {
    xml.element("position", |xml| xml.point(pose.position));
    xml.exact("orientation", wrap_angle(pose.heading_rad));
    xml.exact("time", step);
    xml.exact("velocity", speed_mps);
}

fn write_static(xml: &mut Xml, actor: &Actor, pose: Pose) {
    let is_vehicle = !(actor.kind == ActorKind::Obstacle || actor.kind.is_vulnerable());
    write_body(xml, if is_vehicle { "parkedVehicle" } else { "unknown" }, actor);
    xml.element("initialState", |xml| write_motion(xml, 0.0, pose, 0.0));
}

fn write_dynamic(xml: &mut Xml, actor: &Actor, track: &[(f64, &RecordedState)]) {
    let kind = match actor.kind {
        ActorKind::Obstacle => "unknown",
        ActorKind::Cyclist => "bicycle",
        kind => kind.name(),
    };
    write_body(xml, kind, actor);
    let write_state = |xml: &mut Xml, name, &(step, state): &(f64, &RecordedState)| {
        xml.element(name, |xml| write_motion(xml, step, state.pose, state.speed_mps));
    };
    write_state(xml, "initialState", &track[0]);
    xml.element("trajectory", |xml| {
        track[1..].iter().for_each(|state| write_state(xml, "state", state))
    });
}

fn write_problem(xml: &mut Xml, scenario: &Scenario, lanelets: &Lanelets, stretch_m: Interval) {
    let Scenario { road, ego, task, .. } = scenario;
    let bend_per_m = road.curvature_per_m(road.to_frame(ego.pose.position).s_m);
    xml.element("initialState", |xml| {
        write_motion(xml, 0.0, ego.pose, ego.speed_mps);
        xml.exact("yawRate", ego.yaw_rate_radps.unwrap_or(bend_per_m * ego.speed_mps));
        xml.exact("slipAngle", ego.slip_angle_rad);
    });
    for goal in &task.goals {
        xml.element("goalState", |xml| write_goal(xml, goal, scenario, stretch_m));
    }
    if task.goals.is_empty() {
        xml.element("goalState", |xml| {
            write_steps(xml, Interval::new(scenario.duration_s, scenario.duration_s), scenario);
            let lane = scenario.target_lane_at(scenario.duration_s);
            let ids: Vec<String> = lane.iter().flat_map(|&lane| lanelets.of_lane(lane)).collect();
            if !ids.is_empty() {
                xml.element("position", |xml| {
                    ids.iter().for_each(|id| xml.empty("lanelet", &[("ref", id)]))
                });
            }
        });
    }
}

/// The whole steps within a time window, or else the last one before it.
fn write_steps(xml: &mut Xml, time_s: Interval, scenario: &Scenario) {
    let last = (time_s.max.min(scenario.duration_s) / STEP_S + 1e-6).floor().max(1.0);
    let first = (time_s.min / STEP_S - 1e-6).ceil().clamp(0.0, last);
    xml.interval("time", Interval::new(first, last));
}

fn write_goal(xml: &mut Xml, goal: &Goal, scenario: &Scenario, stretch_m: Interval) {
    let road = &scenario.road;
    write_steps(xml, goal.time_s, scenario);
    if goal.s_m.is_some() || goal.d_m.is_some() {
        let on_map = |s_m: f64| s_m.min(stretch_m.max).max(stretch_m.min);
        let along_m =
            goal.s_m.map_or(stretch_m, |s_m| Interval::new(on_map(s_m.min), on_map(s_m.max)));
        let right_m = |s_m| goal.d_m.map_or(road.lanes[0].right.at(s_m), |d_m| d_m.min);
        let left_m =
            |s_m| goal.d_m.map_or(road.lanes[road.lanes.len() - 1].left.at(s_m), |d_m| d_m.max);
        let left: Vec<_> = trace(road, along_m, left_m).collect();
        let rim = trace(road, along_m, right_m).chain(left.into_iter().rev());
        xml.element("position", |xml| {
            xml.element("polygon", |xml| rim.for_each(|point| xml.point(point)))
        });
    }
    if let Some(heading_rad) = goal.heading_rad {
        xml.interval("orientation", heading_rad);
    }
    if let Some(speed_mps) = goal.speed_mps {
        xml.interval("velocity", speed_mps);
    }
}
