//! The behaviour layer under a policy's orders. It chooses no lane of its own, so with no orders it
//! drives as `lane-keep` does.

use lanebench_core::{Observation, Trajectory};

use super::{Behaviour, ChangeParams, Layer, Method};
use crate::baselines::quintic_polynomial::QuinticPolynomial;
use crate::shape::Shape;
use crate::situation::Situation;

/// The set speed is a whole number of these parts of the speed for a free road.
const SPEED_STEPS: u8 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Left,
    Idle,
    Right,
    Faster,
    Slower,
}

/// What the orders so far ask of a cycle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wishes {
    pub lane: Option<usize>,
    pub speed_share: f64,
}

impl Wishes {
    pub const NONE: Self = Self { lane: None, speed_share: 1.0 };
}

struct OnOrder(QuinticPolynomial);

impl Method for OnOrder {
    const CHANGES_LANES: bool = false;

    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        self.0.shape(situation)
    }
}

pub(crate) struct Ordered {
    behaviour: Behaviour<OnOrder>,
    /// It is asked for in every cycle until the next order.
    wanted_lane: Option<usize>,
    speed_steps: u8,
}

impl Default for Ordered {
    fn default() -> Self {
        let behaviour = Behaviour {
            method: OnOrder(QuinticPolynomial::default()),
            // The policy is to judge a gap, so only one that the layer would never take is refused.
            layer: Layer::new(ChangeParams::default().impatient(1.0)),
            manoeuvre: None,
        };
        Self { behaviour, wanted_lane: None, speed_steps: SPEED_STEPS }
    }
}

impl Ordered {
    /// The lane that it keeps, or is changing to.
    pub fn lane(&self, observation: &Observation<'_>) -> usize {
        self.behaviour.manoeuvre.as_ref().map_or(observation.ego.lane, |it| it.path.lane)
    }

    pub fn speed_share(&self) -> f64 {
        f64::from(self.speed_steps) / f64::from(SPEED_STEPS)
    }

    pub fn order(&mut self, observation: &Observation<'_>, order: Order) {
        self.wanted_lane = None;
        match order {
            Order::Left => self.wanted_lane = self.lane_towards(observation, 1),
            Order::Right => self.wanted_lane = self.lane_towards(observation, -1),
            Order::Faster => self.speed_steps = (self.speed_steps + 1).min(SPEED_STEPS),
            Order::Slower => self.speed_steps = self.speed_steps.saturating_sub(1),
            Order::Idle => {}
        }
    }

    /// The lane beside the ego's, or its own if it is leaving that to the other side.
    fn lane_towards(&self, observation: &Observation<'_>, side: isize) -> Option<usize> {
        let own = observation.ego.lane;
        let is_leaving = (self.lane(observation) as isize - own as isize) * side < 0;
        if is_leaving { Some(own) } else { own.checked_add_signed(side) }
    }

    pub fn drive(&mut self, observation: &Observation<'_>, trajectory: &mut Trajectory) {
        let wishes = Wishes { lane: self.wanted_lane, speed_share: self.speed_share() };
        self.behaviour.drive(observation, wishes, trajectory);
    }
}
