//! Checking triggers: each condition's test, then its edge, then its delay.

use std::collections::VecDeque;

use lanebench_core::Point;
use lanebench_core::storyboard::{
    Axis, Edge, Entity, EntityState, EntityTest, Rule, Target, Test, Trigger,
};

use super::Player;
use crate::traffic::CLOCK_ROUNDING_S;

/// What a condition keeps from one check to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// Its test's last result. An edge needs one, so there is none at the first check.
    passed: Option<bool>,
    /// The number of the last transition that it could have seen.
    transitions: u32,
    /// Changes of its value that are waiting out the delay, each with the time that it is due.
    delayed: VecDeque<(f64, bool)>,
    holds: bool,
    /// Whether it held at its last check, if only for a moment since the one before.
    result: bool,
}

impl Memory {
    pub fn forget(&mut self) {
        *self = Self { transitions: self.transitions, ..Self::default() };
    }
}

impl Player<'_> {
    /// Every condition is checked, as edges and delays need an unbroken record.
    #[inline]
    pub(super) fn fires(&mut self, trigger: &Trigger) -> bool {
        let mut any = false;
        for group in trigger {
            any |= group.iter().fold(true, |all, &condition| self.check(condition) & all);
        }
        any
    }

    /// The entities that pass the tests by which a trigger has just fired.
    pub(super) fn triggering_entities(&self, trigger: &Trigger) -> Vec<usize> {
        let fired = trigger.iter().filter(|group| group.iter().all(|&it| self.memories[it].result));
        let mut found = Vec::new();
        for condition in fired.flatten().map(|&index| &self.board.conditions[index]) {
            if let Test::Entities { entities, test, .. } = &condition.test {
                let passing = entities.iter().filter(|&&entity| self.passes(entity, test));
                // After a delay, or on a falling edge, none may pass any more.
                match passing.clone().next() {
                    Some(_) => found.extend(passing),
                    None => found.extend(entities),
                }
            }
        }
        found
    }

    fn check(&mut self, index: usize) -> bool {
        let condition = &self.board.conditions[index];
        let passes = self.test(&condition.test, self.memories[index].transitions);
        let memory = &mut self.memories[index];
        // A transition is a moment, so it was not under way before the first check.
        let is_moment = matches!(condition.test, Test::Transition(..));
        let before = memory.passed.replace(passes).or(is_moment.then_some(false));
        let holds = match condition.edge {
            Edge::None => passes,
            Edge::Rising => passes && before == Some(false),
            Edge::Falling => !passes && before == Some(true),
            Edge::Either => before == Some(!passes),
        };
        memory.transitions = self.transitions;
        if holds != memory.delayed.back().map_or(memory.holds, |change| change.1) {
            memory.delayed.push_back((self.time_s + condition.delay_s, holds));
        }
        memory.result = false;
        let now_s = self.time_s + CLOCK_ROUNDING_S;
        while let Some((_, holds)) = memory.delayed.pop_front_if(|change| change.0 <= now_s) {
            memory.holds = holds;
            memory.result |= holds;
        }
        memory.result |= memory.holds;
        memory.result
    }

    fn test(&self, test: &Test, seen_transitions: u32) -> bool {
        match test {
            Test::Time(rule @ (Rule::Equal | Rule::NotEqual), time_s) => {
                let late_s = self.time_s + CLOCK_ROUNDING_S - time_s;
                (0.0..self.step_s).contains(&late_s) == (*rule == Rule::Equal)
            }
            Test::Time(rule, time_s) => rule.holds(self.time_s, *time_s),
            Test::Phase(element, phase) => self.progress[*element].phase == *phase,
            Test::Transition(element, transition) => {
                self.progress[*element].stamps[*transition as usize].is_some_and(|stamp| {
                    stamp.number > seen_transitions
                        && self.time_s - stamp.time_s < 1.5 * self.step_s
                })
            }
            Test::Variable(variable, rule, value) => {
                rule.holds_for(&self.variables[*variable], value)
            }
            Test::Entities { entities, all: true, test } => {
                entities.iter().all(|&entity| self.passes(entity, test))
            }
            Test::Entities { entities, test, .. } => {
                entities.iter().any(|&entity| self.passes(entity, test))
            }
        }
    }

    /// A test fails if an entity of it is absent, or its quantity is undefined.
    fn passes(&self, entity: usize, test: &EntityTest) -> bool {
        let (map, performer) = (&*self.board.map, &self.performers[entity]);
        let own = &performer.state;
        let has_lasted = |timer_s: Option<f64>, duration_s: f64| {
            timer_s.is_some_and(|held_s| held_s + CLOCK_ROUNDING_S >= duration_s)
        };
        let part = |axis: Axis, local: Point, whole: f64| match axis {
            Axis::Longitudinal => local.x_m,
            Axis::Lateral => local.y_m,
            Axis::Euclidean => whole,
        };
        match *test {
            _ if !performer.present => false,
            EntityTest::Distance(ref target, measure, rule, limit_m) => (self.state_of(target))
                .is_some_and(|other| rule.holds(measure.distance_m(map, own, &other), limit_m)),
            EntityTest::Headway(ref target, measure, rule, limit_s) => {
                self.state_of(target).is_some_and(|other| {
                    own.speed_mps > 0.0
                        && measure.displacement(map, own, &other).x_m >= 0.0
                        && rule.holds(measure.distance_m(map, own, &other) / own.speed_mps, limit_s)
                })
            }
            EntityTest::TimeToCollision(ref target, measure, rule, limit_s) => {
                self.state_of(target).is_some_and(|other| {
                    let closing_mps = measure.closing_mps(map, own, &other);
                    closing_mps > 1e-6
                        && rule.holds(measure.distance_m(map, own, &other) / closing_mps, limit_s)
                })
            }
            EntityTest::Speed(axis, rule, limit_mps) => {
                let local = own.velocity().resolved(own.footprint.forward);
                rule.holds(part(axis, local, own.speed_mps), limit_mps)
            }
            EntityTest::RelativeSpeed(other, axis, rule, limit_mps) => {
                self.state_of(&Target::Entity(other)).is_some_and(|other| {
                    let local = (own.velocity() - other.velocity()).resolved(own.footprint.forward);
                    rule.holds(part(axis, local, own.speed_mps - other.speed_mps), limit_mps)
                })
            }
            EntityTest::Acceleration(axis, rule, limit_mps2) => {
                let local = Point::new(performer.accel_mps2, performer.lateral_accel_mps2);
                rule.holds(part(axis, local, performer.accel_mps2), limit_mps2)
            }
            EntityTest::TravelledDistance(distance_m) => {
                Rule::GreaterOrEqual.holds(performer.travelled_m, distance_m)
            }
            EntityTest::Collision(ref others) => others.iter().any(|&index| {
                let other = &self.performers[index];
                index != entity && other.present && own.footprint.overlaps(&other.state.footprint)
            }),
            EntityTest::Standstill(duration_s) => has_lasted(performer.standing_s, duration_s),
            EntityTest::OffRoad(duration_s) => has_lasted(performer.off_road_s, duration_s),
            EntityTest::EndOfRoad(duration_s) => has_lasted(performer.at_end_s, duration_s),
        }
    }

    fn state_of(&self, target: &Target) -> Option<EntityState> {
        match target {
            Target::Entity(entity) => {
                let performer = &self.performers[*entity];
                performer.present.then_some(performer.state)
            }
            Target::Position(position) => {
                Some(EntityState::new(&self.board.map, &Entity::default(), self.resolve(position)))
            }
        }
    }
}
