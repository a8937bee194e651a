//! A policy: a line to head for, another to head for later, and a way to choose the speed.

use crate::outlook::Line;

/// Later than any horizon.
pub(super) const NEVER_S: f32 = 1e4;

/// Heading for a line, with at most this lateral acceleration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Steering {
    pub line: Line,
    pub accel_mps2: f32,
}

/// How the ego treats what is in its way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Manner {
    /// It cruises and follows gently.
    Easy,
    /// It follows closer, and neither accelerates nor brakes firmly, whatever is ahead.
    Smooth,
    /// It accelerates harder, brakes later and follows closer.
    Brisk,
    /// As `Brisk`, and it does not brake for what it is steering away from.
    Committed,
    /// It follows closer still, timed to meet the goal.
    OnTime,
    /// It drives to the goal's place, and there takes the goal's speed or waits.
    Early,
}

/// For `for_s` the ego heads for this speed, at up to this rate, instead of the free road's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Hold {
    pub speed_mps: f32,
    pub rate_mps2: f32,
    pub for_s: f32,
}

impl Hold {
    pub const NONE: Self = Self { speed_mps: 0.0, rate_mps2: 0.0, for_s: 0.0 };
}

/// Its times count from now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Policy {
    pub first: Steering,
    pub second: Steering,
    pub switch_s: f32,
    pub manner: Manner,
    pub hold: Hold,
}

impl Policy {
    pub fn new(steering: Steering, manner: Manner) -> Self {
        Self { first: steering, second: steering, switch_s: NEVER_S, manner, hold: Hold::NONE }
    }

    pub fn then(self, switch_s: f32, second: Steering) -> Self {
        Self { switch_s, second, ..self }
    }

    pub fn holding(self, hold: Hold) -> Self {
        Self { hold, ..self }
    }

    pub fn in_manner(self, manner: Manner) -> Self {
        Self { manner, ..self }
    }

    pub fn has_second(&self) -> bool {
        self.switch_s < NEVER_S
    }

    /// The same policy, `elapsed_s` later.
    pub fn after(mut self, elapsed_s: f32) -> Self {
        const ROUNDING_S: f32 = 0.05;
        if self.has_second() {
            self.switch_s -= elapsed_s;
            if self.switch_s < ROUNDING_S {
                (self.first, self.switch_s) = (self.second, NEVER_S);
            }
        }
        self.hold.for_s -= elapsed_s;
        if self.hold.for_s < ROUNDING_S {
            self.hold = Hold::NONE;
        }
        self
    }
}
