//! From a scenario file to a scenario.

use std::f64::consts::TAU;
use std::path::Path;

use lanebench_core::{EgoStart, FAR_M, Goal, Interval, LaneCommand, Road, Scenario};

use super::lanes::{read_lane_at, read_own_lane};
use super::road::read_road;
use super::sensor::read_sensor;
use super::vehicles::read_vehicles;
use super::{OFFSETS_M, SPEEDS_MPS, TIMES_S, limited_list, read_interval};
use crate::input::{InputError, Table, Value, parse_toml, read_text, vehicle_from_value};

const MAX_GOALS: usize = 100;
const MAX_COMMANDS: usize = 100;

/// The scenario in a TOML file. Its id is the file's name without the extension.
pub fn read_scenario(path: impl AsRef<Path>) -> Result<Scenario, InputError> {
    parse_scenario(path.as_ref(), &read_text(&path)?)
}

/// As [`read_scenario`], for text that stands for the file `path`.
pub fn parse_scenario(path: &Path, text: &str) -> Result<Scenario, InputError> {
    let document = parse_toml(path, text)?;
    let root = document.table(&[
        "duration",
        "family",
        "road",
        "ego",
        "goals",
        "sensor",
        "vehicles",
        "parameters",
    ])?;
    let duration = root.require("duration")?;
    let duration_s = duration.number("s", 0.1..=*TIMES_S.end()).map_err(|error| {
        if duration.number("s", 0.1..=f64::MAX).is_ok() { error.over_limit() } else { error }
    })?;
    let road = read_road(root.require("road")?)?;
    let ego = root.require("ego")?.table(&[
        "lane",
        "offset",
        "heading",
        "speed",
        "desired_speed",
        "target_lane",
        "commands",
        "vehicle",
        "load",
    ])?;
    let start = read_start(&ego, &road)?;
    let id = path.file_stem().unwrap_or_default().to_string_lossy();
    let family = root.optional("family", Value::text)?.unwrap_or("file");
    let mut scenario = Scenario::new(&id, family, duration_s, road, start);
    scenario.vehicle = ego.optional("vehicle", vehicle_from_value)?;
    scenario.load_kg = ego.number("load", "kg", 0.0..=40_000.0)?.unwrap_or(0.0);
    read_task(&ego, limited_list(&root, "goals", MAX_GOALS)?, &mut scenario)?;
    read_commands(&ego, &mut scenario)?;
    // A renamed file gives the same result, so its name does not seed the noise.
    (scenario.sensor, scenario.noise_seed) =
        root.optional("sensor", read_sensor)?.unwrap_or_default();
    scenario.actors = read_vehicles(root.list("vehicles"), &scenario)?;
    scenario.parameters = root.optional("parameters", read_parameters)?.unwrap_or_default();
    Ok(scenario)
}

fn read_start(ego: &Table<'_>, road: &Road) -> Result<EgoStart, InputError> {
    let lane = read_lane_at(ego.require("lane")?, road, 0.0)?;
    let half_width_m = 0.5 * road.lane(lane).width_m(0.0);
    let offset_m = ego.number("offset", "m", -half_width_m..=half_width_m)?.unwrap_or(0.0);
    let speed_mps = ego.require("speed")?.number("m/s", SPEEDS_MPS)?;
    let mut start = EgoStart::in_lane(road, lane, offset_m, speed_mps);
    start.pose.heading_rad += ego.number("heading", "rad", -0.8..=0.8)?.unwrap_or(0.0);
    Ok(start)
}

fn read_task(ego: &Table<'_>, goals: &[Value], scenario: &mut Scenario) -> Result<(), InputError> {
    let Scenario { task, road, duration_s, .. } = scenario;
    if let Some(speed_mps) = ego.number("desired_speed", "m/s", SPEEDS_MPS)? {
        task.desired_speed_mps = speed_mps;
    }
    for goal in goals {
        task.goals.push(read_goal(goal, road, *duration_s)?);
    }
    let goal_lane = task.goals.first().and_then(|goal| {
        Some(road.lane_at(goal.s_m.map_or(0.0, |s_m| s_m.min), goal.d_m?.middle()))
    });
    task.target_lane = ego.optional("target_lane", |lane| read_own_lane(lane, road))?.or(goal_lane);
    Ok(())
}

fn read_commands(ego: &Table<'_>, scenario: &mut Scenario) -> Result<(), InputError> {
    for value in limited_list(ego, "commands", MAX_COMMANDS)? {
        let table = value.table(&["time", "target_lane"])?;
        let time_s = table.require("time")?.number("s", 0.0..=scenario.duration_s)?;
        let lane = read_own_lane(table.require("target_lane")?, &scenario.road)?;
        if scenario.lane_commands.iter().any(|command| command.time_s == time_s) {
            return Err(table.error(format!("there is already a command at {time_s} s")));
        }
        if !scenario.task.goals.is_empty() {
            return Err(table.error("give `commands` or `goals`, not both"));
        }
        scenario.lane_commands.push(LaneCommand { time_s, lane });
    }
    scenario.lane_commands.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    Ok(())
}

fn read_goal(value: &Value, road: &Road, duration_s: f64) -> Result<Goal, InputError> {
    let table = value.table(&["time", "s", "lane", "d", "speed", "heading"])?;
    let interval = |key, unit, range: std::ops::RangeInclusive<f64>| {
        table.optional(key, |value| {
            let interval = read_interval(value, |end| end.number(unit, range.clone()))?;
            if interval.min == interval.max {
                return Err(value.error(format!("`{key}` must be a span, [least, greatest]")));
            }
            Ok(interval)
        })
    };
    let mut goal = Goal::default();
    goal.time_s = interval("time", "s", TIMES_S)?.unwrap_or(Interval::new(0.0, duration_s));
    if goal.time_s.min > duration_s {
        return Err(table.error(format!("the goal opens after the `duration` of {duration_s} s")));
    }
    goal.s_m = interval("s", "m", -FAR_M..=FAR_M)?;
    goal.d_m = interval("d", "m", *OFFSETS_M.start()..=100.0)?;
    goal.speed_mps = interval("speed", "m/s", SPEEDS_MPS)?;
    goal.heading_rad = interval("heading", "rad", -TAU..=TAU)?;
    if let Some(lane) = table.get("lane") {
        let at_m = goal.s_m.map_or(0.0, |s_m| s_m.min);
        let (right_m, left_m) = road.lanes[read_own_lane(lane, road)?].edges_m(at_m);
        if goal.d_m.replace(Interval::new(right_m, left_m)).is_some() {
            return Err(lane.error("give `lane` or `d`, not both"));
        }
    }
    Ok(goal)
}

fn read_parameters(value: &Value) -> Result<Vec<(String, f64)>, InputError> {
    let named =
        |entry: &Value| Ok((entry.key().to_owned(), entry.number("", f64::MIN..=f64::MAX)?));
    value.entries()?.iter().map(named).collect()
}
