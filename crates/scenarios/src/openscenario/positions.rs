//! Positions and trajectories.

use lanebench_core::storyboard::{
    Offset, Orientation, Placement, Polyline, Position, Timing, Vertex,
};
use lanebench_core::{Point, Pose};

use super::Reader;
use super::node::{NOT_NEGATIVE, Node, Result};

impl Reader<'_> {
    /// The `<Position>` in a node.
    pub(super) fn position(&self, holder: Node) -> Result<Position> {
        let (node, map) = (holder.child("Position")?.choice()?, &self.network.map);
        let shift = || Ok(Point::new(node.number("dx")?, node.number("dy")?));
        let offset = match node.name() {
            "WorldPosition" => {
                let pose =
                    Pose::new(node.number("x")?, node.number("y")?, node.number_or("h", 0.0)?);
                return Ok(Position::Fixed(map.locate(pose, None)));
            }
            "RoadPosition" | "LanePosition" => return self.on_road(node).map(Position::Fixed),
            "RelativeWorldPosition" => Offset::World(shift()?),
            "RelativeObjectPosition" => Offset::Object(shift()?),
            "RelativeRoadPosition" => {
                Offset::Road { ds_m: node.number("ds")?, dt_m: node.number("dt")? }
            }
            "RelativeLanePosition" => {
                let along_lane = node.has("dsLane") && !node.has("ds");
                Offset::Lane {
                    lanes: node.integer("dLane")?,
                    ds_m: node.number(if along_lane { "dsLane" } else { "ds" })?,
                    along_lane,
                    offset_m: node.number_or("offset", 0.0)?,
                }
            }
            _ => return Err(node.unsupported()),
        };
        let (entity, orientation) = (self.entity(node)?, orientation(node)?);
        Ok(Position::Relative { entity, offset, orientation })
    }

    fn on_road(&self, node: Node) -> Result<Placement> {
        let (map, road) = (&self.network.map, node.text("roadId")?);
        let s_m = self.network.chain_s_m(&road, node.number("s")?);
        let s_m = s_m.map_err(|cause| node.error(format!("<{}>: {cause}", node.name())))?;
        let section = map.section(s_m);
        let (lane, t_m) = if node.name() == "LanePosition" {
            let id = node.integer("laneId")?;
            let lane = section.lanes.iter().position(|lane| lane.id == id).ok_or_else(|| {
                node.invalid("laneId", format!("road `{road}` has no lane {id} there"))
            })?;
            (lane, map.centre_m(s_m, lane) + section.sign * node.number_or("offset", 0.0)?)
        } else {
            let t_m = section.sign * node.number("t")?;
            (map.lane_at(s_m, t_m), t_m)
        };
        Ok(orientation(node)?.on_road(map, Placement { s_m, t_m, lane, heading_rad: 0.0 }))
    }

    /// A `<FollowTrajectoryAction>`.
    pub(super) fn polyline(&mut self, action: Node) -> Result<Polyline> {
        let reference = action.child("TimeReference")?;
        let (timing, scale, offset_s) = match reference.find("Timing") {
            None => (Timing::None, 1.0, 0.0),
            Some(timing) => {
                let domains = [("absolute", Timing::Episode), ("relative", Timing::Action)];
                let domain = timing.word("domainAbsoluteRelative", &domains)?;
                (domain, timing.number_in("scale", 1e-6..=1e6)?, timing.number("offset")?)
            }
        };
        let skipped_m = action
            .optional("initialDistanceOffset", |it, name| it.number_in(name, NOT_NEGATIVE))?;
        let holder = action.find("TrajectoryRef").unwrap_or(action);
        let source = holder.find("CatalogReference").map_or_else(|| holder.child("Trajectory"), Ok);
        let vertices = self.enter(source?, &["Trajectory"], |reader, trajectory| {
            if trajectory.optional("closed", Node::flag)? == Some(true) {
                return Err(trajectory.invalid("closed", "a closed trajectory is not supported"));
            }
            let shape = trajectory.child("Shape")?.choice()?;
            if shape.name() != "Polyline" {
                return Err(shape.unsupported());
            }
            let mut vertices: Vec<Vertex> = Vec::new();
            for vertex in shape.holding(&["Vertex"])?.children() {
                reader.count_part(vertex)?;
                let own_s = if timing == Timing::None { 0.0 } else { vertex.number("time")? };
                let time_s = own_s * scale + offset_s;
                if vertices.last().is_some_and(|last| time_s < last.time_s) {
                    return Err(vertex.invalid("time", "it is before the vertex before it"));
                }
                let place = vertex.child("Position")?.choice()?;
                let has_heading = place.has("h") || place.find("Orientation").is_some();
                vertices.push(Vertex { time_s, position: reader.position(vertex)?, has_heading });
            }
            match vertices.len() {
                0 | 1 => Err(shape.error("<Polyline> needs at least two vertices")),
                _ => Ok(vertices),
            }
        })?;
        Ok(Polyline { vertices, timing, skipped_m: skipped_m.unwrap_or(0.0) })
    }
}

fn orientation(position: Node) -> Result<Orientation> {
    let Some(node) = position.holding(&["Orientation"])?.find("Orientation") else {
        return Ok(Orientation::Relative(0.0));
    };
    let heading_rad = node.number_or("h", 0.0)?;
    let (relative, absolute) =
        (Orientation::Relative(heading_rad), Orientation::Absolute(heading_rad));
    let types = [("relative", relative), ("absolute", absolute)];
    Ok(node.optional("type", |node, name| node.word(name, &types))?.unwrap_or(relative))
}
