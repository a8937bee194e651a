//! What a CommonRoad file says, alike for formats 2018b and 2020a.

mod body;
mod lanelet;
mod obstacle;
mod values;

use lanebench_core::{EgoStart, Interval, Pose};

pub use body::{Body, Pivot};
pub use lanelet::{Lanelet, Limit, Marking};
pub use obstacle::{Obstacle, Prediction};
pub use values::{Position, State};
pub use xml::Fault;

use super::shape::Shape;
use crate::input::xml;
use crate::memory;
use xml::Element;

const MAX_PROBLEMS: usize = 100;
const MAX_GOALS: usize = 100;
const MAX_GOAL_SHAPES: usize = 500;
/// Of the lanelets that all of a file's goals name, each of which is copied.
const MAX_GOAL_POINTS: usize = 20_000_000;
const STEP_S: Interval = Interval::new(0.001, 10.0);
const MAX_SPEED_MPS: f64 = 100.0;
pub const PROTOBUF: &str = "it is in CommonRoad's protobuf format, and lanebench reads only XML; \
    write it with `CommonRoadFileWriter(..., file_format=FileFormat.XML)`";

pub struct File {
    pub benchmark_id: String,
    pub format_version: String,
    pub step_s: f64,
    pub lanelets: Vec<Lanelet>,
    pub obstacles: Vec<Obstacle>,
    pub problems: Vec<Problem>,
    /// Kinds of things in the file that bear on driving, and that lanebench leaves out.
    pub ignored: Vec<&'static str>,
}

pub struct Problem {
    pub id: String,
    pub first_step: u32,
    pub ego: EgoStart,
    pub goals: Vec<GoalState>,
}

pub struct GoalState {
    pub first_step: u32,
    pub last_step: u32,
    /// Empty if any place will do.
    pub shapes: Vec<Shape>,
    pub speed_mps: Option<Interval>,
    pub heading_rad: Option<Interval>,
}

impl File {
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        if is_protobuf(bytes) {
            return Err(PROTOBUF.into());
        }
        let text = xml::decode(bytes)?;
        let document = xml::parse(&text)?;
        let root = Element(document.root_element());
        let format_version = format_version(root)?.to_owned();
        let step = root.attribute("timeStepSize")?;
        let step_s =
            step.parse().ok().filter(|&step_s| STEP_S.contains(step_s)).ok_or_else(|| {
                root.fault(format!(
                    "timeStepSize must be {} to {} s, not `{step}`",
                    STEP_S.min, STEP_S.max
                ))
            })?;
        let lanelets = lanelet::read_all(root)?;
        let problems = root.at_most(MAX_PROBLEMS, "planningProblem")?;
        let mut goal_points = 0;
        let ignored =
            [("trafficLight", "traffic lights"), ("phantomObstacle", "phantom obstacles")];
        Ok(Self {
            benchmark_id: root.attribute("benchmarkID").unwrap_or_default().to_owned(),
            format_version,
            step_s,
            obstacles: obstacle::read_all(root)?,
            problems: problems
                .map(|each| problem(each, &lanelets, &mut goal_points))
                .collect::<Result<_, _>>()?,
            lanelets,
            ignored: ignored
                .iter()
                .filter_map(|&(tag, kind)| root.find(tag).map(|_| kind))
                .collect(),
        })
    }
}

/// commonroad-io writes protobuf unless it is told otherwise, whatever the file is called. That
/// starts with the tag and the length of its first field, and soon has bytes that no text has.
fn is_protobuf(bytes: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    matches!(bytes, [0x0a, 1..=255, rest @ ..] if rest.iter().take(64).any(is_binary))
}

fn format_version(root: Element<'_>) -> Result<&str, Fault> {
    if root.name() != "commonRoad" {
        let name = root.name();
        return Err(root.fault(format!("not a CommonRoad scenario: its root element is <{name}>")));
    }
    match root.attribute("commonRoadVersion")? {
        version @ ("2018b" | "2020a") => Ok(version),
        version => {
            let kind = if version.starts_with("201") { "an older" } else { "an unknown" };
            Err(format!("{kind} format, {version}; lanebench reads CommonRoad 2018b and 2020a")
                .into())
        }
    }
}

fn problem(
    element: Element,
    lanelets: &[Lanelet],
    goal_points: &mut usize,
) -> Result<Problem, Fault> {
    let start = element.child("initialState")?;
    let speed_mps = values::middle(start.child("velocity")?)?;
    if speed_mps > MAX_SPEED_MPS {
        return Err(start.fault(format!("the ego starts faster than {MAX_SPEED_MPS} m/s")));
    }
    let small_angle = |name| match start.optional(name, values::middle)?.unwrap_or(0.0) {
        value if value.abs() <= 2.0 => Ok(value),
        value => Err(start.fault(format!("the ego's <{name}> must be within ±2, not {value}"))),
    };
    let ego = EgoStart {
        pose: Pose {
            position: values::point(start.child("position")?.child("point")?)?,
            heading_rad: values::middle(start.child("orientation")?)?,
        },
        speed_mps,
        yaw_rate_radps: Some(small_angle("yawRate")?),
        slip_angle_rad: small_angle("slipAngle")?,
    };
    let mut goals: Vec<GoalState> = Vec::new();
    for goal in element.at_most(MAX_GOALS, "goalState")? {
        goals.push(goal_state(goal, lanelets, goal_points)?);
        if goals.iter().map(|goal| goal.shapes.len()).sum::<usize>() > MAX_GOAL_SHAPES {
            return Err(goal.fault(format!("the goals have more than {MAX_GOAL_SHAPES} shapes")));
        }
    }
    let first_step = values::steps(start.child("time")?)?.0;
    Ok(Problem { id: element.attribute("id")?.to_owned(), first_step, ego, goals })
}

fn goal_state(
    element: Element,
    lanelets: &[Lanelet],
    goal_points: &mut usize,
) -> Result<GoalState, Fault> {
    let (first_step, last_step) = values::steps(element.child("time")?)?;
    let mut shapes = Vec::new();
    if let Some(position) = element.find("position") {
        shapes = values::shapes(position)?;
        for reference in position.at_most(MAX_GOAL_SHAPES, "lanelet")? {
            let id = reference.attribute("ref")?;
            let missing = || reference.fault(format!("the goal's lanelet {id} does not exist"));
            let lanelet = lanelets.iter().find(|lanelet| lanelet.id == id).ok_or_else(missing)?;
            let polygon = lanelet.polygon();
            *goal_points += polygon.len();
            let most = memory::scaled(MAX_GOAL_POINTS);
            if *goal_points > most {
                return Err(reference.fault(format!("the goals have more than {most} points")));
            }
            shapes.push(Shape::Polygon(polygon));
        }
    }
    Ok(GoalState {
        first_step,
        last_step,
        shapes,
        speed_mps: element.optional("velocity", values::interval)?,
        heading_rad: element.optional("orientation", values::interval)?,
    })
}
