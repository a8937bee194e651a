//! Triggers, their conditions, and the variables that those read.

use lanebench_core::storyboard::{
    Axis, Condition, Edge, EntityTest, Frame, Measure, Phase, Rule, Target, Test, Transition,
    Trigger, Value,
};

use super::Reader;
use super::node::{NOT_NEGATIVE, Node, Result};
use super::parameters::{bare, comparable, typed};
use super::story::Reference;

const EDGES: [(&str, Edge); 4] = [
    ("none", Edge::None),
    ("rising", Edge::Rising),
    ("falling", Edge::Falling),
    ("risingOrFalling", Edge::Either),
];
const AXES: [(&str, Axis); 4] = [
    ("longitudinal", Axis::Longitudinal),
    ("lateral", Axis::Lateral),
    ("euclidianDistance", Axis::Euclidean),
    ("cartesianDistance", Axis::Euclidean),
];

/// A variable, or a global parameter, which up to version 1.1 served as one.
pub struct Variable {
    pub name: String,
    pub is_parameter: bool,
    pub kind: String,
    pub value: Value,
}

impl Reader<'_> {
    /// The one in a node's `variableRef` or `parameterRef`.
    pub(super) fn variable(&mut self, node: Node) -> Result<usize> {
        let is_parameter = node.name().starts_with("Parameter");
        let attribute = if is_parameter { "parameterRef" } else { "variableRef" };
        let name = bare(node.raw(attribute)?);
        let is_it = |known: &Variable| known.name == name && known.is_parameter == is_parameter;
        let known = self.variables.iter().position(is_it);
        // A story's or a maneuver's own parameter hides a global one, and never changes.
        let mut scopes = std::iter::successors(Some(node.scope), |scope| scope.parent);
        let owner = scopes.find(|scope| scope.values.iter().any(|known| known.0 == name));
        if is_parameter
            && node.name() == "ParameterCondition"
            && owner.is_some_and(|scope| !std::ptr::addr_eq(scope, self.globals))
            && let Ok(value) = node.scope.value(name)
        {
            let kind = if matches!(value, Value::Number(_)) { "double" } else { "string" }.into();
            let value = comparable(value.clone());
            self.variables.push(Variable { name: String::new(), is_parameter, kind, value });
            return Ok(self.variables.len() - 1);
        }
        known.ok_or_else(|| node.invalid(attribute, "it is not declared at the top of the file"))
    }

    /// A node's `value`, in the type of a variable.
    pub(super) fn value_for(&self, variable: usize, node: Node) -> Result<Value> {
        let kind = match self.variables[variable].kind.as_str() {
            // A count may be compared with a fraction.
            "int" | "integer" | "unsignedInt" | "unsignedShort" => "double",
            kind => kind,
        };
        let value = typed(kind, node.value("value")?);
        value.map(comparable).map_err(|cause| node.invalid("value", cause))
    }

    /// The child of this name; `None` if there is none, or it is empty.
    pub(super) fn trigger(&mut self, owner: Node, name: &str) -> Result<Option<Trigger>> {
        let Some(node) = owner.find(name) else { return Ok(None) };
        let mut trigger = Trigger::new();
        for group in node.holding(&["ConditionGroup"])?.children() {
            let conditions = group.holding(&["Condition"])?.children().map(|it| self.condition(it));
            trigger.push(conditions.collect::<Result<_>>()?);
        }
        trigger.retain(|group| !group.is_empty());
        Ok((!trigger.is_empty()).then_some(trigger))
    }

    fn condition(&mut self, node: Node) -> Result<usize> {
        self.count_part(node)?;
        let by = node.choice()?;
        let test = match by.name() {
            "ByValueCondition" => self.value_test(by.choice()?)?,
            "ByEntityCondition" => {
                let (list, mut entities) = (by.child("TriggeringEntities")?, Vec::new());
                list.child("EntityRef")?;
                for member in list.children() {
                    entities.extend(self.members(member)?);
                }
                let all = list.word("triggeringEntitiesRule", &[("all", true), ("any", false)])?;
                let test = self.entity_test(by.child("EntityCondition")?.choice()?)?;
                Test::Entities { entities, all, test }
            }
            _ => return Err(by.unsupported()),
        };
        let delay_s = node.optional("delay", |node, name| node.number_in(name, NOT_NEGATIVE))?;
        let edge = node.word("conditionEdge", &EDGES)?;
        self.conditions.push(Condition { test, edge, delay_s: delay_s.unwrap_or(0.0) });
        Ok(self.conditions.len() - 1)
    }

    fn value_test(&mut self, node: Node) -> Result<Test> {
        match node.name() {
            "SimulationTimeCondition" => Ok(Test::Time(node.rule()?, node.number("value")?)),
            "ParameterCondition" | "VariableCondition" => {
                let variable = self.variable(node)?;
                Ok(Test::Variable(variable, node.rule()?, self.value_for(variable, node)?))
            }
            "StoryboardElementStateCondition" => {
                self.references.push(Reference::read(node, self.conditions.len(), &self.path)?);
                // The element is filled in once all of them are known.
                Ok(match node.text("state")?.as_str() {
                    "standbyState" => Test::Phase(0, Phase::Standby),
                    "runningState" => Test::Phase(0, Phase::Running),
                    "completeState" => Test::Phase(0, Phase::Complete),
                    "startTransition" => Test::Transition(0, Transition::Start),
                    "endTransition" => Test::Transition(0, Transition::End),
                    "stopTransition" => Test::Transition(0, Transition::Stop),
                    "skipTransition" => Test::Transition(0, Transition::Skip),
                    _ => return Err(node.invalid("state", "there is no such state")),
                })
            }
            _ => Err(node.unsupported()),
        }
    }

    fn entity_test(&self, node: Node) -> Result<EntityTest> {
        let value = || node.number("value");
        let duration_s = || node.number_in("duration", NOT_NEGATIVE);
        let target = |holder: Node| match holder.has("entityRef") {
            true => self.entity(holder).map(Target::Entity),
            false => self.position(holder).map(Target::Position),
        };
        let axis = || {
            let axis = node.optional("direction", |node, name| node.word(name, &AXES[..2]))?;
            Ok(axis.unwrap_or(Axis::Euclidean))
        };
        Ok(match node.name() {
            "DistanceCondition" | "RelativeDistanceCondition" => {
                EntityTest::Distance(target(node)?, measure(node)?, node.rule()?, value()?)
            }
            "ReachPositionCondition" => {
                let measure =
                    Measure { axis: Axis::Euclidean, frame: Frame::Entity, freespace: false };
                let tolerance_m = node.number_in("tolerance", NOT_NEGATIVE)?;
                EntityTest::Distance(target(node)?, measure, Rule::LessOrEqual, tolerance_m)
            }
            "TimeHeadwayCondition" => {
                EntityTest::Headway(target(node)?, measure(node)?, node.rule()?, value()?)
            }
            "TimeToCollisionCondition" => {
                let holder = node.child("TimeToCollisionConditionTarget")?;
                let target = target(holder.find("EntityRef").unwrap_or(holder))?;
                EntityTest::TimeToCollision(target, measure(node)?, node.rule()?, value()?)
            }
            "SpeedCondition" => EntityTest::Speed(axis()?, node.rule()?, value()?),
            "RelativeSpeedCondition" => {
                EntityTest::RelativeSpeed(self.entity(node)?, axis()?, node.rule()?, value()?)
            }
            "AccelerationCondition" => EntityTest::Acceleration(axis()?, node.rule()?, value()?),
            "TraveledDistanceCondition" => EntityTest::TravelledDistance(value()?),
            "CollisionCondition" => EntityTest::Collision(self.members(node.choice()?)?),
            "StandStillCondition" => EntityTest::Standstill(duration_s()?),
            "OffroadCondition" => EntityTest::OffRoad(duration_s()?),
            "EndOfRoadCondition" => EntityTest::EndOfRoad(duration_s()?),
            _ => return Err(node.unsupported()),
        })
    }
}

/// Version 1.0's `alongRoute` counts only where the attributes that replaced it are absent.
pub fn measure(node: Node) -> Result<Measure> {
    let frames = [("entity", Frame::Entity), ("road", Frame::Road), ("lane", Frame::Lane)];
    let axis = node.optional("relativeDistanceType", |node, name| node.word(name, &AXES))?;
    let frame = match node.optional("coordinateSystem", Node::text)?.as_deref() {
        None => None,
        // A straight distance is the same along any fixed axes.
        Some("world") if axis == Some(Axis::Euclidean) => Some(Frame::Entity),
        Some(_) => Some(node.word("coordinateSystem", &frames)?),
    };
    let along_route = node.optional("alongRoute", Node::flag)? == Some(true);
    let (axis, frame) = match (axis, frame) {
        (None, None) if along_route => (Axis::Longitudinal, Frame::Road),
        _ => (axis.unwrap_or(Axis::Euclidean), frame.unwrap_or(Frame::Entity)),
    };
    Ok(Measure { axis, frame, freespace: node.flag("freespace")? })
}
