//! Private and global actions.

use lanebench_core::storyboard::{
    Action, Dynamics, Extent, KeepDistance, LaneTarget, Limits, MAX_SPEED_MPS, OffsetTarget,
    PrivateAction, Shape, SpeedTarget, Value,
};

use super::Reader;
use super::entities::{UNLIMITED, read_limits};
use super::node::{NOT_NEGATIVE, Node, Result};
use super::triggers::measure;

const SHAPES: [(&str, Shape); 4] = [
    ("step", Shape::Step),
    ("linear", Shape::Linear),
    ("cubic", Shape::Cubic),
    ("sinusoidal", Shape::Sinusoidal),
];

impl Reader<'_> {
    /// A `<PrivateAction>` for `actors`, or a `<GlobalAction>`.
    pub(super) fn action(&mut self, node: Node, actors: &[usize]) -> Result<Action> {
        match node.name() {
            "PrivateAction" => {
                let action = self.private_action(node.choice()?, actors)?;
                for &actor in actors {
                    let declared = &mut self.entities[actor];
                    match &action {
                        Action::Private(PrivateAction::Speed { target, .. }) => {
                            declared.is_moved |= *target != SpeedTarget::Absolute(0.0);
                        }
                        Action::Private(PrivateAction::Follow(_)) => declared.has_path = true,
                        _ => {}
                    }
                }
                Ok(action)
            }
            "GlobalAction" => self.global_action(node.choice()?),
            _ => Err(node.unsupported()),
        }
    }

    fn pass_over(&mut self, what: &str) -> Result<Action> {
        self.passed_over.insert(what.to_owned());
        Ok(Action::PassedOver)
    }

    fn private_action(&mut self, group: Node, actors: &[usize]) -> Result<Action> {
        let node = match group.name() {
            "LongitudinalAction" | "LateralAction" | "RoutingAction" | "AppearanceAction" => {
                group.choice()?
            }
            _ => group,
        };
        let is_egos = actors == [self.ego()];
        Ok(Action::Private(match node.name() {
            "TeleportAction" => PrivateAction::Teleport(self.position(node)?),
            "SpeedAction" => self.speed(node)?,
            "LongitudinalDistanceAction" => self.keep_distance(node, actors)?,
            "LaneChangeAction" => self.lane_change(node)?,
            "LaneOffsetAction" => self.lane_offset(node)?,
            "FollowTrajectoryAction" => PrivateAction::Follow(self.polyline(node)?),
            "AssignRouteAction" => {
                // A chain has one way along it, so a route needs only to lie on it.
                return self.enter(node.choice()?, &["Route"], |reader, route| {
                    route.all("Waypoint").try_for_each(|it| reader.position(it).map(drop))?;
                    reader.pass_over("routes")
                });
            }
            "ControllerAction" | "ActivateControllerAction" if is_egos => {
                return Ok(Action::PassedOver);
            }
            "ControllerAction" => {
                node.children().try_for_each(|it| self.refuse_control(it, actors))?;
                return self.pass_over("inactive controllers");
            }
            "ActivateControllerAction" => {
                self.refuse_control(node, actors)?;
                return self.pass_over("inactive controllers");
            }
            "LightStateAction" => return self.pass_over("lights"),
            "AnimationAction" => return self.pass_over("animations"),
            "VisibilityAction" if is_egos || node.flag("sensors")? => {
                return self.pass_over("visibility");
            }
            "AcquirePositionAction" | "SpeedProfileAction" | "LateralDistanceAction" if is_egos => {
                return self.pass_over(&format!("the ego's <{}>", node.name()));
            }
            _ => return Err(node.unsupported()),
        }))
    }

    /// Refuses what hands another entity to a controller, as lanebench has none of them.
    fn refuse_control(&mut self, node: Node, actors: &[usize]) -> Result<()> {
        let is_set = |node: Node, name| node.optional(name, Node::flag).map(|it| it == Some(true));
        let others: Vec<usize> = actors.iter().copied().filter(|&it| it != self.ego()).collect();
        let takes_over = match node.name() {
            "AssignControllerAction" => {
                others.iter().for_each(|&other| self.entities[other].has_controller = true);
                is_set(node, "activateLateral")? || is_set(node, "activateLongitudinal")?
            }
            "ActivateControllerAction" => {
                others.iter().any(|&other| self.entities[other].has_controller)
                    && (is_set(node, "lateral")? || is_set(node, "longitudinal")?)
            }
            "OverrideControllerValueAction" => {
                node.children().try_fold(false, |any, it| Ok(any | is_set(it, "active")?))?
            }
            _ => return Err(node.unsupported()),
        };
        let cause = format!("<{}> is not supported for an entity but the ego", node.name());
        if takes_over { Err(node.error(cause)) } else { Ok(()) }
    }

    /// What all of them can do.
    fn performance(&self, actors: &[usize]) -> Limits {
        actors.iter().map(|&actor| self.entities[actor].entity.limits).fold(
            UNLIMITED,
            |all, one| Limits {
                accel_mps2: all.accel_mps2.min(one.accel_mps2),
                brake_mps2: all.brake_mps2.min(one.brake_mps2),
                speed_mps: all.speed_mps.min(one.speed_mps),
            },
        )
    }

    fn speed(&self, node: Node) -> Result<PrivateAction> {
        let target = node.child("SpeedActionTarget")?.choice()?;
        let value = || target.number_in("value", -MAX_SPEED_MPS..=MAX_SPEED_MPS);
        let target = match target.name() {
            "AbsoluteTargetSpeed" => SpeedTarget::Absolute(value()?),
            "RelativeTargetSpeed" => {
                let types = [("delta", (1.0, value()?)), ("factor", (value()?, 0.0))];
                let (factor, delta_mps) = target.word("speedTargetValueType", &types)?;
                let (entity, continuous) = (self.entity(target)?, target.flag("continuous")?);
                SpeedTarget::Relative { entity, factor, delta_mps, continuous }
            }
            _ => return Err(target.unsupported()),
        };
        let node = node.child("SpeedActionDynamics")?;
        let modes = [("follow", true), ("position", false)];
        let follows = node.optional("followingMode", |node, name| node.word(name, &modes))?;
        let dynamics = dynamics(node)?;
        Ok(PrivateAction::Speed {
            target,
            dynamics,
            is_limited: follows.unwrap_or(!dynamics.is_instant()),
        })
    }

    fn keep_distance(&self, node: Node, actors: &[usize]) -> Result<PrivateAction> {
        let length = |name| node.optional(name, |node, name| node.number_in(name, 0.0..=1e5));
        let (distance_m, time_gap_s) = match (length("distance")?, length("timeGap")?) {
            (Some(distance_m), None) => (distance_m, 0.0),
            (None, Some(time_gap_s)) => (0.0, time_gap_s),
            _ => {
                return Err(
                    node.error("<LongitudinalDistanceAction> needs `distance` or `timeGap`")
                );
            }
        };
        let sides = [
            ("any", None),
            ("leadingReferencedEntity", Some(true)),
            ("trailingReferencedEntity", Some(false)),
        ];
        let leads = node.optional("displacement", |node, name| node.word(name, &sides))?;
        let constraints = node.find("DynamicConstraints");
        let limits = constraints.map(|it| read_limits(it, self.performance(actors))).transpose()?;
        let entity = self.entity(node)?;
        if actors.contains(&entity) {
            return Err(node.invalid("entityRef", "an entity cannot keep a distance to itself"));
        }
        Ok(PrivateAction::KeepDistance(KeepDistance {
            entity,
            distance_m,
            time_gap_s,
            measure: measure(node)?,
            // Version 1.0 has no `displacement`.
            leads: leads.unwrap_or((self.minor_version > 0).then_some(false)),
            continuous: node.flag("continuous")?,
            limits,
        }))
    }

    fn lane_change(&self, node: Node) -> Result<PrivateAction> {
        let target = node.child("LaneChangeTarget")?.choice()?;
        let target = match (target.name(), target.integer("value")?) {
            ("AbsoluteTargetLane", id) => {
                let mut lanes = self.network.map.sections.iter().flat_map(|section| &section.lanes);
                if !lanes.any(|lane| lane.id == id) {
                    return Err(target.invalid("value", format!("no road has a lane {id}")));
                }
                LaneTarget::Absolute(id)
            }
            ("RelativeTargetLane", lanes) => {
                LaneTarget::Relative { entity: self.entity(target)?, lanes }
            }
            _ => return Err(target.unsupported()),
        };
        let offset_m = node.number_or("targetLaneOffset", 0.0)?;
        let dynamics = dynamics(node.child("LaneChangeActionDynamics")?)?;
        Ok(PrivateAction::LaneChange { target, offset_m, dynamics })
    }

    fn lane_offset(&self, node: Node) -> Result<PrivateAction> {
        let target = node.child("LaneOffsetTarget")?.choice()?;
        let target = match (target.name(), target.number("value")?) {
            ("AbsoluteTargetLaneOffset", offset_m) => OffsetTarget::Absolute(offset_m),
            ("RelativeTargetLaneOffset", offset_m) => {
                OffsetTarget::Relative { entity: self.entity(target)?, offset_m }
            }
            _ => return Err(target.unsupported()),
        };
        let limit = node.child("LaneOffsetActionDynamics")?;
        let peak = limit.optional("maxLateralAcc", |it, name| it.number_in(name, NOT_NEGATIVE))?;
        let extent = peak.map_or(Extent::Time(0.0), Extent::PeakAcceleration);
        let dynamics = Dynamics { shape: limit.word("dynamicsShape", &SHAPES)?, extent };
        Ok(PrivateAction::LaneOffset { target, dynamics, continuous: node.flag("continuous")? })
    }

    fn global_action(&mut self, node: Node) -> Result<Action> {
        match node.name() {
            "EnvironmentAction" => self.enter(node.choice()?, &["Environment"], Self::environment),
            "InfrastructureAction" => self.pass_over("traffic signals"),
            "SetMonitorAction" => self.pass_over("monitors"),
            "EntityAction" => match (self.entity(node)?, node.choice()?) {
                (entity, add) if add.name() == "AddEntityAction" => {
                    Ok(Action::Add(entity, self.position(add)?))
                }
                (_, other) if other.name() != "DeleteEntityAction" => Err(other.unsupported()),
                (entity, _) if entity == self.ego() => self.pass_over("the ego's deletion"),
                (entity, _) => Ok(Action::Delete(entity)),
            },
            "ParameterAction" | "VariableAction" => {
                let (variable, change) = (self.variable(node)?, node.choice()?);
                if change.name() == "SetAction" {
                    return Ok(Action::Set(variable, self.value_for(variable, change)?));
                }
                let rule = change.child("Rule")?.choice()?;
                let (factor, addend) = match (rule.name(), &self.variables[variable].value) {
                    (_, Value::Text(_)) => return Err(rule.error("only a number can be modified")),
                    ("AddValue", _) => (1.0, rule.number("value")?),
                    ("MultiplyByValue", _) => (rule.number("value")?, 0.0),
                    _ => return Err(rule.unsupported()),
                };
                Ok(Action::Modify { variable, factor, addend })
            }
            _ => Err(node.unsupported()),
        }
    }

    /// Of all that an environment holds, only friction changes a drive.
    fn environment(&mut self, node: Node) -> Result<Action> {
        if let Some(road) = node.find("RoadCondition") {
            let scale = road.number_in("frictionScaleFactor", 0.05..=2.0)?;
            if self.is_in_init {
                self.friction_scale = scale;
            } else if scale != self.friction_scale {
                let cause = "a change of friction after the start is not supported";
                return Err(road.invalid("frictionScaleFactor", cause));
            }
        }
        match node.find("Weather").or(node.find("TimeOfDay")) {
            Some(_) => self.pass_over("weather and daylight"),
            None => Ok(Action::PassedOver),
        }
    }
}

fn dynamics(node: Node) -> Result<Dynamics> {
    let shape = node.word("dynamicsShape", &SHAPES)?;
    // Files give a rate of braking with either sign.
    let value = node.number("value")?;
    let extents = [
        ("time", Extent::Time(value)),
        ("distance", Extent::Distance(value)),
        ("rate", Extent::PeakRate(value.abs())),
    ];
    match node.word("dynamicsDimension", &extents)? {
        Extent::Time(_) | Extent::Distance(_) if value < 0.0 => {
            Err(node.invalid("value", "a time or a distance cannot be negative"))
        }
        extent => Ok(Dynamics { shape, extent }),
    }
}
