//! Obstacles, with their trajectories or occupancy sets.

use lanebench_core::ActorKind;

use super::body::{Body, Pivot};
use super::values::{self, State};
use super::xml::{Element, Fault};
use crate::commonroad::shape::Shape;

const MAX_OBSTACLES: usize = 10_000;

pub struct Obstacle {
    pub id: String,
    pub kind: ActorKind,
    /// A kerb or a wall that follows the road's edge.
    pub is_road_boundary: bool,
    pub body: Body,
    pub initial: State,
    pub prediction: Prediction,
    /// Whether its trajectory gave a step twice, so that later states were put back.
    pub repeats_steps: bool,
}

impl Obstacle {
    /// What the user should know about how it is read.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        const NOTICEABLE_M: f64 = 0.01;
        let id = &self.id;
        let repeats = self.repeats_steps.then(|| {
            format!("obstacle {id} repeats a time step; as in the official checker, that delays it")
        });
        let later =
            if let Prediction::Trajectory(states) = &self.prediction { &states[..] } else { &[] };
        let headings_rad =
            [&self.initial].into_iter().chain(later).filter_map(|state| state.heading_rad);
        let apart_m =
            headings_rad.map(|rad| self.body.pivot_difference_m(rad.middle())).fold(0.0, f64::max);
        let (old, new) = (
            "its centroid, as commonroad-io 2024.3 does",
            "its origin, as commonroad-io 2026.1 does",
        );
        let (used, other) = if self.body.pivot == Pivot::Origin { (new, old) } else { (old, new) };
        let pivot = (apart_m > NOTICEABLE_M).then(|| {
            format!("obstacle {id} is a polygon, and is turned about {used}; turned about {other}, it would lie up to {apart_m:.2} m away")
        });
        repeats.into_iter().chain(pivot)
    }
}

pub enum Prediction {
    Static,
    Trajectory(Vec<State>),
    Occupancies(Vec<Occupied>),
}

/// A region of the world that an obstacle may cover for some steps.
pub struct Occupied {
    pub first_step: u32,
    pub last_step: u32,
    pub shapes: Vec<Shape>,
}

pub fn read_all(root: Element) -> Result<Vec<Obstacle>, Fault> {
    let (mut obstacles, polygons) = (Vec::new(), Pivot::of_polygons(root));
    for element in root.children() {
        let is_static = match element.name() {
            "staticObstacle" => true,
            "dynamicObstacle" => false,
            "obstacle" => has_static_role(element.child("role")?)?,
            _ => continue,
        };
        if obstacles.len() == MAX_OBSTACLES {
            return Err(element.fault(format!("more than {MAX_OBSTACLES} obstacles")));
        }
        let kind = element.find("type").map_or("unknown", Element::text);
        let initial = values::state(element.child("initialState")?)?;
        let mut prediction = if is_static { Prediction::Static } else { prediction(element)? };
        let repeats_steps = match &mut prediction {
            Prediction::Trajectory(states) => put_in_sequence(initial.step, states),
            _ => false,
        };
        obstacles.push(Obstacle {
            id: element.attribute("id")?.to_owned(),
            kind: match kind {
                "car" | "taxi" | "parkedVehicle" | "priorityVehicle" => ActorKind::Car,
                "truck" | "bus" | "train" => ActorKind::Truck,
                "motorcycle" => ActorKind::Motorcycle,
                "bicycle" => ActorKind::Cyclist,
                "pedestrian" => ActorKind::Pedestrian,
                _ => ActorKind::Obstacle,
            },
            is_road_boundary: kind == "roadBoundary",
            body: Body::read(element.child("shape")?, polygons)?,
            initial,
            prediction,
            repeats_steps,
        });
    }
    Ok(obstacles)
}

/// The official collision checker takes one state a step, so a step that is given twice delays
/// all that follows. Returns whether that happened.
fn put_in_sequence(initial_step: u32, states: &mut [State]) -> bool {
    states.sort_by_key(|state| state.step);
    let (mut last_step, mut delayed) = (initial_step, false);
    for state in states {
        delayed |= state.step <= last_step;
        state.step = state.step.max(last_step + 1);
        last_step = state.step;
    }
    delayed
}

fn has_static_role(role: Element) -> Result<bool, Fault> {
    match role.text() {
        "static" => Ok(true),
        "dynamic" => Ok(false),
        other => Err(role.fault(format!("<role> must be static or dynamic, not `{other}`"))),
    }
}

fn prediction(obstacle: Element) -> Result<Prediction, Fault> {
    if let Some(distribution) = obstacle.find("probabilityDistribution") {
        return Err(distribution.fault("lanebench cannot replay a probability distribution"));
    }
    if let (None, Some(set)) = (obstacle.find("trajectory"), obstacle.find("occupancySet")) {
        let occupancies = set.all("occupancy").map(occupied);
        return occupancies.collect::<Result<_, _>>().map(Prediction::Occupancies);
    }
    let states = obstacle.all("trajectory").flat_map(|trajectory| trajectory.all("state"));
    states.map(values::state).collect::<Result<_, _>>().map(Prediction::Trajectory)
}

fn occupied(element: Element) -> Result<Occupied, Fault> {
    let (first_step, last_step) = values::steps(element.child("time")?)?;
    Ok(Occupied { first_step, last_step, shapes: values::some_shapes(element.child("shape")?)? })
}
