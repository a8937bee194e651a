//! When the parts of a storyboard start and stop.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::{Axis, Measure, Position};

/// Groups of conditions. It fires when all of any one group hold, and so never without a group.
pub type Trigger = Vec<Vec<usize>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Condition {
    pub test: Test,
    pub edge: Edge,
    pub delay_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Edge {
    None,
    Rising,
    Falling,
    Either,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Test {
    Time(Rule, f64),
    Phase(usize, Phase),
    Transition(usize, Transition),
    Variable(usize, Rule, Value),
    /// Whether all of the entities pass, or else any.
    Entities {
        entities: Vec<usize>,
        all: bool,
        test: EntityTest,
    },
}

/// The state of a storyboard element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    /// Its parent has not started.
    Dormant,
    Standby,
    Running,
    Complete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Transition {
    Start,
    End,
    Stop,
    Skip,
}

/// Values are in SI units. An axis is the triggering entity's own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum EntityTest {
    Distance(Target, Measure, Rule, f64),
    Headway(Target, Measure, Rule, f64),
    TimeToCollision(Target, Measure, Rule, f64),
    Speed(Axis, Rule, f64),
    RelativeSpeed(usize, Axis, Rule, f64),
    Acceleration(Axis, Rule, f64),
    TravelledDistance(f64),
    /// With any of these.
    Collision(Vec<usize>),
    /// For so long.
    Standstill(f64),
    OffRoad(f64),
    EndOfRoad(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Target {
    Entity(usize),
    Position(Position),
}

/// A parameter's or a variable's value. A truth value is the text `true` or `false`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    Number(f64),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rule {
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
}

impl Rule {
    /// Numbers that differ only by rounding are equal, so that a limit of 2.5 m/s treats
    /// 9 / 3.6 as it treats 2.5.
    pub fn holds(self, value: f64, limit: f64) -> bool {
        let is_equal = (value - limit).abs() <= 1e-9 * limit.abs().max(1.0);
        self.accepts(if is_equal { Ordering::Equal } else { value.total_cmp(&limit) })
    }

    pub fn holds_for(self, value: &Value, limit: &Value) -> bool {
        match (value, limit) {
            (Value::Number(value), Value::Number(limit)) => self.holds(*value, *limit),
            (Value::Text(value), Value::Text(limit)) => self.accepts(value.cmp(limit)),
            _ => self == Self::NotEqual,
        }
    }

    fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
        }
    }
}
