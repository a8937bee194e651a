//! The state at time zero, from the `<Init>` actions.

use lanebench_core::storyboard::{
    Action, EntityState, MAX_SPEED_MPS, Offset, Placement, Polyline, Position, PrivateAction,
    RoadMap, SpeedTarget, Timing, Value, Vertex,
};
use lanebench_core::{Point, Pose};

use super::Reader;
use super::node::{Node, Result};

const MAX_ACTIONS: usize = 5000;

struct Step<'a> {
    entity: usize,
    action: PrivateAction,
    node: Node<'a>,
}

impl Reader<'_> {
    /// Gives each entity its place and speed, and returns the actions that go on from there.
    pub(super) fn read_init(&mut self, init: Node) -> Result<Vec<(usize, PrivateAction)>> {
        self.is_in_init = true;
        let (mut steps, mut deleted) = (Vec::new(), Vec::new());
        for group in init.holding(&["Actions"])?.children().flat_map(Node::children) {
            let (actors, nodes) = match group.name() {
                "Private" => (self.referred(group)?, group.children().collect()),
                _ => (Vec::new(), vec![group]),
            };
            for node in nodes {
                let step = |entity, action| Step { entity, action, node };
                match self.action(node, &actors)? {
                    Action::Private(action) => {
                        steps.extend(actors.iter().map(|&entity| step(entity, action.clone())));
                    }
                    Action::Add(entity, at) => {
                        steps.push(step(entity, PrivateAction::Teleport(at)))
                    }
                    Action::Delete(entity) => deleted.push(entity),
                    Action::Set(variable, value) => self.variables[variable].value = value,
                    Action::Modify { variable, factor, addend } => {
                        if let Value::Number(value) = &mut self.variables[variable].value {
                            *value = (*value * factor + addend).clamp(f64::MIN, f64::MAX);
                        }
                    }
                    Action::PassedOver => {}
                }
                if steps.len() > MAX_ACTIONS {
                    return Err(node.error(format!("<Init> has more than {MAX_ACTIONS} actions")));
                }
            }
        }
        self.is_in_init = false;

        let mut lasting = Vec::new();
        for Step { entity, action, .. } in steps.iter().filter(|step| goes_on(&step.action)) {
            match *entity == self.ego() {
                true => self.note_egos_action(&Action::Private(action.clone()), &[*entity]),
                false => lasting.push((*entity, action.clone())),
            }
        }
        self.settle(steps)?;
        deleted.into_iter().for_each(|entity| self.entities[entity].entity.start = None);
        Ok(lasting)
    }

    /// Applies the steps in order, except that each waits for the places and speeds that it uses.
    fn settle(&mut self, mut steps: Vec<Step>) -> Result<()> {
        let mut unplaced = vec![0_usize; self.entities.len()];
        let mut unmoved = unplaced.clone();
        let places = |action: &PrivateAction| {
            matches!(action, PrivateAction::Teleport(_) | PrivateAction::Follow(_))
        };
        let moves = |action: &PrivateAction| matches!(action, PrivateAction::Speed { .. });
        for step in &steps {
            unplaced[step.entity] += usize::from(places(&step.action));
            unmoved[step.entity] += usize::from(moves(&step.action));
        }
        while let Some(first) = steps.first() {
            let is_ready = |step: &Step| {
                let is_placed = |entity: usize| {
                    self.entities[entity].entity.start.is_some()
                        && (entity == step.entity || unplaced[entity] == 0)
                };
                let can_resolve = |position: &Position| position.entity().is_none_or(is_placed);
                match &step.action {
                    PrivateAction::Teleport(position) => can_resolve(position),
                    PrivateAction::Follow(path) => {
                        path.vertices[..2].iter().all(|vertex| can_resolve(&vertex.position))
                    }
                    PrivateAction::Speed {
                        target: SpeedTarget::Relative { entity, .. }, ..
                    } => *entity == step.entity || unmoved[*entity] == 0,
                    PrivateAction::KeepDistance(keep) => [step.entity, keep.entity]
                        .into_iter()
                        .all(|entity| is_placed(entity) && unmoved[entity] == 0),
                    _ => true,
                }
            };
            let Some(next) = steps.iter().position(is_ready) else {
                let cause = "this action depends on an entity that has no position, or on itself";
                return Err(first.node.error(cause));
            };
            let step = steps.remove(next);
            unplaced[step.entity] -= usize::from(places(&step.action));
            unmoved[step.entity] -= usize::from(moves(&step.action));
            self.apply(&step)?;
        }
        Ok(())
    }

    fn apply(&mut self, step: &Step) -> Result<()> {
        let map = &*self.network.map;
        let mut own = self.entities[step.entity].entity;
        let start_of = |entity: usize| self.entities[entity].entity.start.unwrap_or_default();
        match &step.action {
            PrivateAction::Teleport(position) => {
                let at = position.resolve(map, start_of);
                if let Position::Relative { entity, offset: Offset::Lane { lanes, .. }, .. } =
                    *position
                {
                    let from = start_of(entity);
                    let from = Placement { lane: map.lane_at(from.s_m, from.t_m), ..from };
                    let abreast = map.along_lane(from, at.s_m - from.s_m);
                    if abreast.lane.abs_diff(at.lane) != lanes.unsigned_abs() as usize {
                        let cause =
                            format!("<RelativeLanePosition>: `dLane` {lanes} is off the road");
                        return Err(step.node.error(cause));
                    }
                }
                own.start = Some(at);
            }
            PrivateAction::Follow(path) => {
                let (at, speed_mps) = set_off(map, path, start_of);
                (own.start, own.speed_mps) = (Some(at), speed_mps.unwrap_or(own.speed_mps));
            }
            PrivateAction::Speed { target, dynamics, .. } if dynamics.is_instant() => {
                own.speed_mps = match *target {
                    SpeedTarget::Absolute(speed_mps) => speed_mps,
                    SpeedTarget::Relative { entity, factor, delta_mps, .. } => {
                        self.entities[entity].entity.speed_mps * factor + delta_mps
                    }
                };
            }
            PrivateAction::KeepDistance(keep) if keep.limits.is_none() => {
                let state =
                    |it: usize| EntityState::new(map, &self.entities[it].entity, start_of(it));
                let (mut actor, other) = (state(step.entity), state(keep.entity));
                if keep.continuous {
                    (own.speed_mps, actor.speed_mps) = (other.speed_mps, other.speed_mps);
                }
                keep.place(map, &mut actor, &other);
                own.start = Some(actor.at);
            }
            _ => {}
        }
        if own.speed_mps.abs() > MAX_SPEED_MPS {
            return Err(step.node.error(format!("it gives a speed above {MAX_SPEED_MPS} m/s")));
        }
        self.entities[step.entity].entity = own;
        Ok(())
    }

    /// The planner drives in place of the ego's actions, which only hint at the speed it wants.
    pub(super) fn note_egos_action(&mut self, action: &Action, actors: &[usize]) {
        let (Action::Private(action), true) = (action, actors.contains(&self.ego())) else {
            return;
        };
        self.passed_over.insert("the ego's own actions".to_owned());
        let speed_mps = match action {
            PrivateAction::Speed { target: SpeedTarget::Absolute(speed_mps), .. } => *speed_mps,
            PrivateAction::Follow(path) => mean_speed_mps(&self.network.map, path),
            _ => 0.0,
        };
        if speed_mps > 0.0 {
            self.egos_first_target_mps.get_or_insert(speed_mps.min(MAX_SPEED_MPS));
        }
    }
}

fn goes_on(action: &PrivateAction) -> bool {
    match action {
        PrivateAction::Teleport(_) => false,
        PrivateAction::Speed { target: SpeedTarget::Relative { continuous: true, .. }, .. } => true,
        PrivateAction::Speed { dynamics, .. } => !dynamics.is_instant(),
        PrivateAction::KeepDistance(keep) => keep.continuous || keep.limits.is_some(),
        _ => true,
    }
}

/// Where a trajectory begins, and how fast if it has times.
fn set_off(
    map: &RoadMap,
    path: &Polyline,
    start_of: impl Fn(usize) -> Placement,
) -> (Placement, Option<f64>) {
    let [first, second] = [0, 1].map(|index| path.vertices[index]);
    let at = first.position.resolve(map, &start_of);
    let from = map.pose(at);
    let piece = map.pose(second.position.resolve(map, &start_of)).position - from.position;
    let along = Pose { heading_rad: piece.y_m.atan2(piece.x_m), ..from };
    let is_turned = !first.has_heading && piece.length() > 1e-6;
    let span_s = second.time_s - first.time_s;
    (
        if is_turned { map.locate(along, Some(at.s_m)) } else { at },
        (path.timing != Timing::None && span_s > 0.0).then(|| piece.length() / span_s),
    )
}

/// Zero unless it has times and fixed places.
fn mean_speed_mps(map: &RoadMap, path: &Polyline) -> f64 {
    let place = |position: Position| match position {
        Position::Fixed(at) => Some(map.pose(at).position),
        Position::Relative { .. } => None,
    };
    let piece_m =
        |ends: &[Vertex]| Some(Point::length(place(ends[1].position)? - place(ends[0].position)?));
    let way_m: Option<f64> = path.vertices.windows(2).map(piece_m).sum();
    let span_s = path.vertices[path.vertices.len() - 1].time_s - path.vertices[0].time_s;
    way_m.filter(|_| span_s > 0.0).map_or(0.0, |way_m| way_m / span_s)
}
