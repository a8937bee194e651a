//! Vehicles, people and objects, and which of them is the ego.

use lanebench_core::storyboard::{Entity, Limits, MAX_SPEED_MPS};
use lanebench_core::{ActorKind, Point, VehicleParams};

use super::Reader;
use super::node::{NOT_NEGATIVE, Node, Result};

const MAX_ENTITIES: usize = 500;
const MAX_SIZE_M: f64 = 500.0;
pub const UNLIMITED: Limits = Limits { accel_mps2: 1e3, brake_mps2: 1e3, speed_mps: MAX_SPEED_MPS };
/// Each element, with its name as a type of object.
const OBJECTS: [(&str, &str); 3] =
    [("Vehicle", "vehicle"), ("Pedestrian", "pedestrian"), ("MiscObject", "miscellaneous")];

pub struct Declaration {
    pub name: String,
    pub kind: ActorKind,
    pub entity: Entity,
    pub has_controller: bool,
    /// Whether any action gives it a speed, or a trajectory.
    pub is_moved: bool,
    pub has_path: bool,
    object_type: &'static str,
    wheelbase_m: Option<f64>,
}

impl Reader<'_> {
    /// Reads them in the file's order, with the ego moved to the end.
    pub(super) fn read_entities(&mut self, list: Node, wanted_ego: Option<&str>) -> Result<()> {
        list.holding(&["ScenarioObject", "EntitySelection"])?;
        if let Some(extra) = list.children().nth(MAX_ENTITIES) {
            return Err(extra.error(format!("there are more than {MAX_ENTITIES} entities")));
        }
        for object in list.all("ScenarioObject") {
            let name = object.text("name")?;
            if self.entities.iter().any(|known| known.name == name) {
                return Err(object.invalid("name", "another entity has this name"));
            }
            let body = object.children().find(|child| child.name() != "ObjectController");
            let body = body.ok_or_else(|| object.error("<ScenarioObject> is empty"))?;
            let declared = self.enter(body, &OBJECTS.map(|it| it.0), |_, it| declaration(it, name));
            let has_controller =
                object.all("ObjectController").any(|it| it.children().next().is_some());
            self.entities.push(Declaration { has_controller, ..declared? });
        }
        let ego = self.find_ego(list, wanted_ego)?;
        self.entities[ego..].rotate_left(1);
        if self.entities[..self.ego()].iter().any(|other| other.has_controller) {
            self.passed_over.insert("inactive controllers".to_owned());
        }
        for selection in list.all("EntitySelection") {
            let mut members = Vec::new();
            for member in selection.child("Members")?.children() {
                members.extend(self.members(member)?);
            }
            members.sort_unstable();
            members.dedup();
            self.selections.push((selection.text("name")?, members));
        }
        Ok(())
    }

    fn find_ego(&mut self, list: Node, wanted: Option<&str>) -> Result<usize> {
        let find = |name: &str| {
            let names = || self.entities.iter().map(|known| known.name.as_str());
            let exact = names().position(|known| known == name);
            exact.or_else(|| names().position(|known| known.eq_ignore_ascii_case(name)))
        };
        match (wanted.and_then(find).ok_or(wanted), find("Ego")) {
            (Ok(ego), _) | (Err(None), Some(ego)) => Ok(ego),
            (Err(Some(name)), Some(ego)) => {
                self.warnings.push(format!("no entity is named `{name}`, so `Ego` is the ego"));
                Ok(ego)
            }
            (Err(name), None) => {
                let names: Vec<&str> = self.entities.iter().map(|it| it.name.as_str()).collect();
                let (name, names) = (name.unwrap_or("Ego"), names.join(", "));
                let advice = format!("name the ego with --ego (entities: {names})");
                Err(list.error(format!("no entity is named `{name}`; {advice}")))
            }
        }
    }

    pub(super) fn ego(&self) -> usize {
        self.entities.len() - 1
    }

    /// The entity in a node's `entityRef`.
    pub(super) fn entity(&self, node: Node) -> Result<usize> {
        match self.referred(node)?[..] {
            [entity] => Ok(entity),
            _ => Err(node.invalid("entityRef", "it must be a single entity")),
        }
    }

    /// The entity or the selection in a node's `entityRef`.
    pub(super) fn referred(&self, node: Node) -> Result<Vec<usize>> {
        let name = node.text("entityRef")?;
        let entity = self.entities.iter().position(|known| known.name == name).map(|it| vec![it]);
        let selection = || Some(self.selections.iter().find(|known| known.0 == name)?.1.clone());
        let unknown = || node.invalid("entityRef", format!("no entity is named `{name}`"));
        entity.or_else(selection).ok_or_else(unknown)
    }

    /// Those that an `<EntityRef>` or a `<ByType>` stands for.
    pub(super) fn members(&self, node: Node) -> Result<Vec<usize>> {
        match node.name() {
            "EntityRef" => self.referred(node),
            "ByType" => {
                let attribute = if node.has("type") { "type" } else { "objectType" };
                let wanted = node.word(attribute, &OBJECTS.map(|(_, name)| (name, name)))?;
                let all = 0..self.entities.len();
                Ok(all.filter(|&index| self.entities[index].object_type == wanted).collect())
            }
            _ => Err(node.unsupported()),
        }
    }
}

fn declaration(node: Node, name: String) -> Result<Declaration> {
    let kind = match node.name() {
        "Pedestrian" => ActorKind::Pedestrian,
        "MiscObject" => ActorKind::Obstacle,
        _ => match node.text("vehicleCategory")?.as_str() {
            "car" | "van" => ActorKind::Car,
            "motorbike" => ActorKind::Motorcycle,
            "bicycle" => ActorKind::Cyclist,
            "truck" | "bus" | "trailer" | "semitrailer" | "train" | "tram" => ActorKind::Truck,
            _ => return Err(node.invalid("vehicleCategory", "there is no such category")),
        },
    };
    for trailer in node.all("Trailer").flat_map(Node::children) {
        // esmini's vehicles all have a reference, which is empty unless they tow something.
        if trailer.name() != "TrailerRef" || !trailer.text("entityRef")?.is_empty() {
            return Err(trailer.unsupported());
        }
    }
    let bounds = node.child("BoundingBox")?;
    let (centre, size) = (bounds.child("Center")?, bounds.child("Dimensions")?);
    let offset_m = |axis| centre.number_in(axis, -MAX_SIZE_M..=MAX_SIZE_M);
    let size_m = |name| size.number_in(name, 0.0..=MAX_SIZE_M).map(|size_m| size_m.max(0.01));
    let entity = Entity {
        centre: Point::new(offset_m("x")?, offset_m("y")?),
        length_m: size_m("length")?,
        width_m: size_m("width")?,
        limits: node.find("Performance").map_or(Ok(UNLIMITED), |it| read_limits(it, UNLIMITED))?,
        ..Entity::default()
    };
    let axle_m = |name| Some(node.find("Axles")?.find(name)?.number("positionX"));
    let wheelbase_m = match (axle_m("FrontAxle"), axle_m("RearAxle")) {
        (Some(front_m), Some(rear_m)) => Some(front_m? - rear_m?),
        _ => None,
    };
    let object_type = OBJECTS.iter().find(|it| it.0 == node.name()).map_or("", |it| it.1);
    Ok(Declaration {
        name,
        kind,
        entity,
        has_controller: false,
        is_moved: false,
        has_path: false,
        object_type,
        wheelbase_m,
    })
}

/// A `<Performance>` or `<DynamicConstraints>`. It can only tighten `outer`.
pub fn read_limits(node: Node, outer: Limits) -> Result<Limits> {
    let limit = |name, outer: f64| {
        let limit = node.optional(name, |node, name| node.number_in(name, NOT_NEGATIVE))?;
        Ok(limit.map_or(outer, |limit| limit.min(outer)))
    };
    Ok(Limits {
        accel_mps2: limit("maxAcceleration", outer.accel_mps2)?,
        brake_mps2: limit("maxDeceleration", outer.brake_mps2)?,
        speed_mps: limit("maxSpeed", outer.speed_mps)?,
    })
}

impl Declaration {
    /// The sedan at the declared size and wheelbase, and no stronger than declared.
    pub fn vehicle(&self) -> VehicleParams {
        let (mut vehicle, length_m) = (VehicleParams::default(), self.entity.length_m);
        let declared_m = self.wheelbase_m.filter(|it| (0.3 * length_m..=length_m).contains(it));
        let scale = declared_m.map_or(length_m / vehicle.length_m, |it| it / vehicle.wheelbase_m());
        (vehicle.length_m, vehicle.width_m) = (length_m, self.entity.width_m);
        vehicle.front_axle_m *= scale;
        vehicle.rear_axle_m *= scale;
        vehicle.centre_height_m *= scale.min(1.0);
        vehicle.yaw_inertia_kgm2 *= scale * scale;
        vehicle.max_accel_mps2 = vehicle.max_accel_mps2.min(self.entity.limits.accel_mps2.max(0.5));
        vehicle.max_brake_mps2 = vehicle.max_brake_mps2.min(self.entity.limits.brake_mps2.max(1.0));
        vehicle
    }
}
