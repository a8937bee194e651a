//! A lane change that a policy has ordered.

use super::state::Manoeuvre;
use crate::behaviour::context::DrivingContext;
use crate::behaviour::gap::Caution;
use crate::behaviour::method::Method;

impl Manoeuvre {
    /// Begins the change, unless it is under way, or there is no such lane, gap or path.
    pub fn obey(&mut self, context: &DrivingContext<'_>, method: &mut impl Method, lane: usize) {
        let own = context.observation.ego.lane;
        let is_beside = |side| context.choice(false).beside(own, side) == Some(lane);
        if lane == self.path.lane || !(lane == own || is_beside(1) || is_beside(-1)) {
            return;
        }
        let demand = self.demand(context);
        let caution = if demand.emergency { Caution::Minimal } else { Caution::Normal };
        let is_held_up = demand.emergency || demand.obstructed;
        if !self.try_method(context, method, lane, caution) && is_held_up {
            self.try_stand_in(context, lane, caution);
        }
    }
}
