//! CommonRoad scenarios in (formats 2018b and 2020a), and scenarios and solutions out.

mod file;
mod polyline;
mod recorded;
mod road;
mod shape;
mod task;
mod timeline;
mod traffic;
mod write;

use std::path::Path;

use lanebench_core::{CommonRoadOrigin, Footprint, Scenario, VehicleParams, vehicle_presets};

use crate::input::{self, InputError};
use file::{Fault, File, Obstacle, Problem};
pub(crate) use recorded::read_traffic;
use road::{Carriageway, Network};
use timeline::Timeline;
pub use write::{Exported, export, solution};

/// The family of every scenario that is read from CommonRoad.
pub const FAMILY: &str = "commonroad";

const JUNCTION_TURN: &str = "the route turns at a junction, and lanebench has no junction turns";
/// The top speed of CommonRoad's vehicle 2.
const TOP_SPEED_MPS: f64 = 50.8;
/// How far a planner may look beyond the furthest place that the ego can reach.
const LOOKAHEAD_M: f64 = 300.0;

/// What a file holds.
#[derive(Debug)]
pub struct Loaded<Item = Scenario> {
    /// One for each planning problem that can be driven; at least one.
    pub scenarios: Vec<Item>,
    /// What was left out or changed. They do not name the file.
    pub warnings: Vec<String>,
}

/// Reads a scenario file. The error's cause is the reason why it cannot be driven.
pub fn read(path: &Path) -> Result<Loaded, InputError> {
    read_with(path, |scenario| scenario)
}

/// As [`read`]. Each scenario has its own copy of the traffic, so `keep` takes it before the next
/// is made.
pub fn read_with<Item>(
    path: &Path,
    keep: impl FnMut(Scenario) -> Item,
) -> Result<Loaded<Item>, InputError> {
    let bytes = input::read_bytes(path)?;
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pb")) {
        return Err(InputError::new(path, None, file::PROTOBUF));
    }
    let id = path.file_stem().unwrap_or_default().to_string_lossy();
    let file = File::parse(&bytes);
    drop(bytes);
    file.and_then(|file| load(&id, file, keep)).map_err(|fault| fault.in_file(path))
}

fn load<Item>(
    id: &str,
    file: File,
    mut keep: impl FnMut(Scenario) -> Item,
) -> Result<Loaded<Item>, Fault> {
    let network = Network::new(&file.lanelets);
    let mut warnings: Vec<_> =
        file.ignored.iter().map(|kind| format!("{kind} are ignored")).collect();
    warnings.extend(file.obstacles.iter().flat_map(Obstacle::warnings));
    let (mut scenarios, mut first_reason) = (Vec::new(), None);
    for (index, problem) in file.problems.iter().enumerate() {
        let id = if index == 0 { id.to_owned() } else { format!("{id}-problem-{}", problem.id) };
        match scenario(&id, &file, &network, problem, &mut warnings) {
            Ok(scenario) => scenarios.push(keep(scenario)),
            Err(reason) => {
                warnings.push(format!("planning problem {} is skipped: {reason}", problem.id));
                first_reason.get_or_insert(reason);
            }
        }
    }
    if scenarios.is_empty() {
        return Err(first_reason.unwrap_or_else(|| "it has no planning problem".into()).into());
    }
    Ok(Loaded { scenarios, warnings })
}

fn scenario(
    id: &str,
    file: &File,
    network: &Network,
    problem: &Problem,
    warnings: &mut Vec<String>,
) -> Result<Scenario, String> {
    let mut ego = problem.ego;
    // Recordings of a vehicle at rest jitter around zero.
    if ego.speed_mps < -0.1 {
        return Err("the ego starts in reverse, as in parking, which lanebench lacks".into());
    }
    ego.speed_mps = ego.speed_mps.max(0.0);
    let timeline = Timeline::of(problem, file, warnings)?;
    let duration_s = timeline.duration_s();
    let goal: Vec<_> = problem.goals.iter().flat_map(|goal| goal.shapes.clone()).collect();
    let ahead_m = TOP_SPEED_MPS.max(ego.speed_mps) * duration_s + LOOKAHEAD_M;
    let Carriageway { road, ends_at_turn } = road::build(network, ego.pose, &goal, ahead_m)?;

    let task = task::build(problem, &road, &timeline);
    let lost_goal = task.goals.is_empty() && !problem.goals.is_empty();
    let drives_into_turn = task.target_lane.is_none()
        && road.end_m < ego.speed_mps.max(task.desired_speed_mps) * duration_s;
    if ends_at_turn && (lost_goal || drives_into_turn) {
        return Err(JUNCTION_TURN.into());
    }
    if lost_goal {
        return Err("the goal is not along the lanes of the ego's carriageway; \
            lanebench has no parking, reversing or junction turns"
            .into());
    }

    let vehicle = vehicle_2();
    let footprint = Footprint::new(ego.pose, vehicle.length_m, vehicle.width_m);
    let mut actors = traffic::actors(&file.obstacles, &road, &timeline)?;
    for actor in actors.extract_if(.., |actor| traffic::touches_at_start(actor, footprint)) {
        warnings.push(format!("obstacle {} is dropped, as the ego starts on top of it", actor.id));
    }
    let origin = CommonRoadOrigin {
        benchmark_id: file.benchmark_id.clone(),
        format_version: file.format_version.clone(),
        problem_id: problem.id.clone(),
        step_s: file.step_s,
        first_step: problem.first_step,
    };
    Ok(Scenario {
        task,
        actors,
        vehicle: Some(vehicle),
        commonroad: Some(origin),
        ..Scenario::new(id, FAMILY, duration_s, road, ego)
    })
}

fn vehicle_2() -> VehicleParams {
    let preset = vehicle_presets().iter().find(|(name, ..)| *name == "commonroad-2");
    preset.expect("commonroad-2 is built in").2
}
