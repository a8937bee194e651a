//! A scenario file, which gives a scenario for each choice of its parameters.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use lanebench_core::actor::Motion;
use lanebench_core::storyboard::{EntityState, Placement, Storyboard, Value};
use lanebench_core::{Actor, EgoStart, Pose, Scenario, Task};

use super::duration::{MAX_DURATION_S, duration_s};
use super::library::Library;
use super::node::{Node, Result};
use super::parameters::{Declared, Given, Scope, bare, comparable, declarations, declare};
use super::reader::Reader;
use super::{Assignments, minor_version};
use crate::input::xml::XmlFile;

const PARTS: [&str; 8] = [
    "FileHeader",
    "ParameterDeclarations",
    "VariableDeclarations",
    "MonitorDeclarations",
    "CatalogLocations",
    "RoadNetwork",
    "Entities",
    "Storyboard",
];
/// An ego with less road than this ahead of it has nothing to drive.
const LEAST_ROAD_M: f64 = 10.0;
const MOST_OFF_ROAD_M: f64 = 5.0;
/// An ego that starts slower than this is not meant to keep its speed.
const WALKING_MPS: f64 = 0.5;
const TOWN_SPEED_MPS: f64 = 50.0 / 3.6;
static NO_PARAMETERS: Scope = Scope { values: Vec::new(), parent: None, entry: None };

#[derive(Debug)]
pub struct Template {
    pub file: XmlFile,
    library: Library,
    wanted_ego: Option<String>,
    minor_version: u32,
}

pub struct Built {
    pub scenario: Scenario,
    /// They do not name the file.
    pub warnings: Vec<String>,
}

pub fn root_of(file: &XmlFile) -> Node<'_> {
    Node { element: file.root(), file: &file.path, scope: &NO_PARAMETERS }
}

impl Template {
    pub fn new(file: XmlFile, wanted_ego: Option<&str>) -> Result<Self> {
        let root = root_of(&file);
        let minor_version = minor_version(root)?;
        root.child("Storyboard")?;
        root.holding(&PARTS)?;
        let (library, wanted_ego) = (Library::default(), wanted_ego.map(str::to_owned));
        Ok(Self { file, library, wanted_ego, minor_version })
    }

    /// Changes with the text of any file that it has read.
    pub fn fingerprint(&self) -> u64 {
        let ego = self.wanted_ego.as_deref().unwrap_or_default();
        lanebench_core::seed::derive(self.file.fingerprint() ^ self.library.fingerprint(), ego)
    }

    /// A global parameter's declared type.
    pub fn parameter_type(&self, name: &str) -> Option<&str> {
        let is_it = |it: &Node| it.raw("name").is_ok_and(|known| bare(known) == name);
        declarations(root_of(&self.file)).find(is_it)?.raw("parameterType").ok()
    }

    fn declare<'a>(&'a self, assigned: &'a Assignments) -> Result<Declared<'a>> {
        let given = |name: &str| assigned.iter().rfind(|it| it.0 == name);
        declare(root_of(&self.file), |name| given(name).map(|it| Given::Text(&it.1)))
    }

    /// Whether these values meet the constraints.
    pub fn admits(&self, assigned: &Assignments) -> Result<bool> {
        Ok(self.declare(assigned)?.broken.is_none())
    }

    pub fn build(&self, id: &str, family: &str, assigned: &Assignments) -> Result<Built> {
        let Declared { scope, broken } = self.declare(assigned)?;
        broken.map_or(Ok(()), Err)?;
        let root = root_of(&self.file).within(&scope);
        let catalogues = self.library.catalogues(root)?;
        let networks = self.library.networks(root.child("RoadNetwork")?.child("LogicFile")?)?;
        let init = root.child("Storyboard")?.child("Init")?;
        for (network, is_swapped) in networks.iter().zip([false, true]) {
            let mut reader = Reader::new(network, &catalogues, &scope, self.minor_version);
            let board = reader.read(root, self.wanted_ego.as_deref())?;
            let ego = board.entities[reader.ego()].start;
            let ego = ego.ok_or_else(|| init.error("<Init> gives the ego no position"))?;
            let ahead_m =
                if ego.direction() > 0.0 { board.map.length_m - ego.s_m } else { ego.s_m };
            if ahead_m < LEAST_ROAD_M {
                continue;
            }
            if is_swapped {
                let cause =
                    "where the ego would face the road's end, traffic keeps to the other side";
                reader.warnings.push(cause.to_owned());
            }
            let mut built = stage((id, family), reader, board, ego).map_err(|it| init.error(it))?;
            for (name, value) in &scope.values {
                match comparable(value.clone()) {
                    Value::Number(number) => {
                        built.scenario.parameters.push(((*name).into(), number))
                    }
                    Value::Text(text) => built.scenario.labels.push(((*name).into(), text)),
                }
            }
            return Ok(built);
        }
        Err(init.error(format!("<Init> leaves the ego less than {LEAST_ROAD_M} m of road")))
    }
}

fn is_across(at: Placement) -> bool {
    at.heading_rad.cos().abs() < FRAC_1_SQRT_2
}

/// Puts the planner's ego and road around a storyboard.
fn stage(
    (id, family): (&str, &str),
    reader: Reader,
    board: Storyboard,
    ego_at: Placement,
) -> std::result::Result<Built, String> {
    let Reader { network, mut entities, mut warnings, passed_over, .. } = reader;
    let declared = entities.pop().ok_or("there is no ego")?;
    let state = EntityState::new(&board.map, &declared.entity, ego_at);
    let pose = Pose { position: state.footprint.centre, ..state.pose };
    if state.speed_mps < 0.0 || is_across(ego_at) {
        return Err("<Init> starts the ego in reverse or across the road, as in parking".into());
    }
    let (length_m, width_m) = (declared.entity.length_m, declared.entity.width_m);
    if !((1.0..=30.0).contains(&length_m) && (0.3..=4.0).contains(&width_m)) {
        return Err(format!("an ego of {length_m} by {width_m} m is no vehicle to drive"));
    }
    let mut road = network.road_for(board.map.locate(pose, Some(ego_at.s_m)))?;
    let start = road.line.project_near(pose.position, 0.0).0;
    if road.off_road_by_m(start.s_m, start.d_m) > MOST_OFF_ROAD_M {
        return Err(format!("<Init> starts the ego over {MOST_OFF_ROAD_M} m off the road"));
    }
    road.scale_friction(reader.friction_scale);
    let desired_mps = (Some(state.speed_mps).filter(|speed_mps| *speed_mps >= WALKING_MPS))
        .or(reader.egos_first_target_mps)
        .or(road.speed_limit_mps)
        .unwrap_or(TOWN_SPEED_MPS);

    let duration_s = duration_s(&board, desired_mps, road.end_m);
    if duration_s > MAX_DURATION_S {
        warnings.push(format!("an episode ends after {MAX_DURATION_S} s at the latest"));
    }
    if !passed_over.is_empty() {
        warnings.push(format!("passed over: {}", Vec::from_iter(passed_over).join(", ")));
    }
    let mut actors = Vec::new();
    for other in entities {
        if other.entity.start.is_none() {
            warnings.push(format!("`{}` is absent until an action places it", other.name));
        }
        if other.is_moved && !other.has_path && other.entity.start.is_some_and(is_across) {
            let name = &other.name;
            warnings.push(format!(
                "`{name}` faces across the road, but with no trajectory it moves along it"
            ));
        }
        // A trace keeps this name for the ego.
        let id = if other.name == "ego" { "ego (entity)".to_owned() } else { other.name };
        let (length_m, width_m) = (other.entity.length_m, other.entity.width_m);
        actors.push(Actor { length_m, width_m, ..Actor::new(id, other.kind, Motion::Directed) });
    }
    let ego = EgoStart { pose, speed_mps: state.speed_mps, ..EgoStart::default() };
    let scenario = Scenario {
        task: Task::cruise(desired_mps),
        actors,
        vehicle: Some(declared.vehicle()),
        storyboard: Some(Arc::new(board)),
        ..Scenario::new(id, family, duration_s.min(MAX_DURATION_S), road, ego)
    };
    Ok(Built { scenario, warnings })
}
