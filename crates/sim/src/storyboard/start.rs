//! Starting actions. One that takes no time has its whole effect here.

use lanebench_core::storyboard::{
    Action, Dynamics, Extent, LaneTarget, OffsetTarget, Placement, Polyline, Position,
    PrivateAction, SpeedTarget, Timing, Value,
};

use super::Player;
use super::control::{Change, Lateral, Longitudinal, Running};
use super::performer::along_road_rad;
use super::polyline::Follower;

impl<'a> Player<'a> {
    pub(super) fn act(&mut self, action: &'a Action, element: usize, actors: &[usize]) {
        match action {
            Action::Private(action) => {
                actors.iter().for_each(|&actor| self.begin(actor, action, Some(element)));
            }
            Action::Add(entity, position) => self.teleport(*entity, position),
            Action::Delete(entity) => {
                self.set_longitudinal(*entity, None, None);
                self.set_lateral(*entity, None, None);
                self.performers[*entity].present = false;
            }
            Action::Set(variable, value) => self.variables[*variable] = value.clone(),
            Action::Modify { variable, factor, addend } => {
                if let Value::Number(value) = &mut self.variables[*variable] {
                    *value = *value * factor + addend;
                }
            }
            Action::PassedOver => {}
        }
    }

    pub(super) fn begin(&mut self, actor: usize, action: &'a PrivateAction, by: Option<usize>) {
        let (map, is_ego) = (&*self.board.map, actor == self.ego());
        let own = self.performers[actor].state;
        match *action {
            _ if !self.performers[actor].present => {}
            PrivateAction::Teleport(ref position) => self.teleport(actor, position),
            PrivateAction::Speed { mut target, dynamics, is_limited } => {
                let limits = is_limited.then_some(self.board.entities[actor].limits);
                let target_mps = self.speed_of(target);
                let goes_on = matches!(target, SpeedTarget::Relative { continuous: true, .. });
                if !goes_on {
                    target = SpeedTarget::Absolute(target_mps);
                }
                let (shape, from) = (dynamics.shape, own.speed_mps);
                let length = dynamics.duration_s(target_mps - from, 0.5 * (from + target_mps));
                let is_instant = length == 0.0 && limits.is_none();
                if is_instant && !is_ego {
                    self.performers[actor].state.speed_mps = target_mps;
                    self.performers[actor].has_moved = true;
                }
                let change = Change { shape, from, length, by_distance: false, passed: 0.0 };
                let control = Longitudinal::Speed { target, change, limits };
                self.set_longitudinal(actor, by, (goes_on || !is_instant).then_some(control));
            }
            PrivateAction::KeepDistance(ref keep) => {
                let goes_on = keep.continuous || (keep.limits.is_some() && !is_ego);
                self.set_longitudinal(actor, by, goes_on.then_some(Longitudinal::Distance(keep)));
                if keep.limits.is_none() && !is_ego {
                    let (mut state, other) = (own, self.performers[keep.entity].state);
                    keep.place(map, &mut state, &other);
                    let performer = &mut self.performers[actor];
                    (performer.state, performer.has_moved, performer.has_jumped) =
                        (state, true, true);
                }
            }
            PrivateAction::LaneChange { target, offset_m, dynamics } => {
                // An action that this one replaces lets go of its lane first.
                self.set_lateral(actor, None, None);
                let at = Placement { lane: self.lane_of(target, own.at), ..own.at };
                self.shift(actor, by, at, (OffsetTarget::Absolute(offset_m), false), dynamics);
            }
            PrivateAction::LaneOffset { mut target, dynamics, continuous } => {
                self.set_lateral(actor, None, None);
                let at = self.performers[actor].state.at;
                if !continuous {
                    let sign = map.section(at.s_m).sign;
                    target = OffsetTarget::Absolute(sign * self.offset_of(target, at));
                }
                self.shift(actor, by, at, (target, continuous), dynamics);
            }
            PrivateAction::Follow(ref polyline) => self.follow(actor, by, polyline),
        }
    }

    pub(super) fn resolve(&self, position: &Position) -> Placement {
        position.resolve(&self.board.map, |entity| self.performers[entity].state.at)
    }

    fn teleport(&mut self, entity: usize, position: &Position) {
        if entity != self.ego() {
            let at = self.resolve(position);
            self.set_lateral(entity, None, None);
            self.performers[entity].jump_to(&self.board.map, at);
        }
    }

    /// Where the road has no such lane, the outermost on that side.
    fn lane_of(&self, target: LaneTarget, at: Placement) -> usize {
        let map = &*self.board.map;
        match target {
            LaneTarget::Absolute(id) => {
                let lanes = map.section(at.s_m).lanes.iter().enumerate();
                lanes.min_by_key(|(_, lane)| lane.id.abs_diff(id)).map_or(at.lane, |found| found.0)
            }
            LaneTarget::Relative { entity, lanes } => {
                let other = self.performers[entity].state.at;
                let other = Placement { lane: map.lane_at(other.s_m, other.t_m), ..other };
                let abreast = map.along_lane(other, at.s_m - other.s_m);
                map.lane_beside(at.s_m, abreast.lane, lanes * other.direction() as i32)
            }
        }
    }

    /// Starts a move from `at` to an offset in its lane.
    fn shift(
        &mut self,
        actor: usize,
        by: Option<usize>,
        mut at: Placement,
        (target, continuous): (OffsetTarget, bool),
        dynamics: Dynamics,
    ) {
        let map = &*self.board.map;
        let (from, to) = (map.offset_m(at), self.offset_of(target, at));
        let (length, by_distance) = match dynamics.extent {
            Extent::Distance(distance_m) if !dynamics.is_instant() => (distance_m, true),
            _ => (dynamics.duration_s(to - from, 0.0), false),
        };
        let change = Change { shape: dynamics.shape, from, length, by_distance, passed: 0.0 };
        let control = Lateral::Offset { target, change, continuous };
        self.set_lateral(actor, by, (continuous || length > 0.0).then_some(control));
        if actor != self.ego() {
            if length == 0.0 {
                at.t_m += to - from;
            }
            let performer = &mut self.performers[actor];
            performer.state.move_to(map, at);
            (performer.yaw_rad, performer.has_moved) = (along_road_rad(at), true);
        }
    }

    fn follow(&mut self, actor: usize, by: Option<usize>, polyline: &Polyline) {
        let map = &*self.board.map;
        let placement_of = |entity: usize| self.performers[entity].state.at;
        let mut follower = Follower::new(polyline, map, placement_of, self.time_s);
        let first = follower.advance(self.time_s, 0.0);
        self.set_lateral(actor, by, Some(Lateral::Polyline(follower)));
        if polyline.timing != Timing::None {
            self.set_longitudinal(actor, by, Some(Longitudinal::Timed));
        }
        if actor != self.ego() {
            let performer = &mut self.performers[actor];
            performer.jump_to(map, map.locate(first.pose, None));
            performer.state.slip_rad = first.slip_rad;
            performer.state.speed_mps = first.speed_mps.unwrap_or(performer.state.speed_mps);
        }
    }

    /// Replaces what controls an entity's speed, which stops the action that did.
    fn set_longitudinal(&mut self, actor: usize, by: Option<usize>, new: Option<Longitudinal<'a>>) {
        if let Some(old) = self.performers[actor].longitudinal.take() {
            if matches!(old.control, Longitudinal::Timed) && old.element.is_none() {
                self.performers[actor].lateral.take_if(|running| running.element.is_none());
            }
            old.element.into_iter().for_each(|element| self.stop(element));
        }
        self.performers[actor].steers_first = true;
        self.performers[actor].longitudinal = new.map(|control| Running { element: by, control });
    }

    fn set_lateral(&mut self, actor: usize, by: Option<usize>, new: Option<Lateral>) {
        let performer = &mut self.performers[actor];
        performer.longitudinal.take_if(|running| matches!(running.control, Longitudinal::Timed));
        if let Some(element) = performer.lateral.as_ref().and_then(|old| old.element) {
            self.stop(element);
        }
        self.performers[actor].steers_first = false;
        self.performers[actor].lateral = new.map(|control| Running { element: by, control });
    }
}
