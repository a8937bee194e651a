//! Other vehicles, placed by their gap to the ego.

use lanebench_core::actor::{Action, Driver, Event, Motion, Simulated, Trigger};
use lanebench_core::{Actor, ActorKind};

/// The sedan's length. Scenarios do not change with the vehicle that drives them.
pub(super) const EGO_LENGTH_M: f64 = 4.7;

/// A vehicle being placed. It starts level with the ego, and keeps its lane and speed.
pub(crate) struct Vehicle {
    id: String,
    kind: ActorKind,
    hidden_until: Option<Trigger>,
    pub(super) motion: Simulated,
}

impl Vehicle {
    pub fn new(id: impl Into<String>, kind: ActorKind, lane: usize, speed_mps: f64) -> Self {
        let motion = Simulated { lane, speed_mps, ..Simulated::default() };
        Self { id: id.into(), kind, hidden_until: None, motion }
    }

    pub fn length_m(&self) -> f64 {
        self.kind.usual_size_m().0
    }

    pub fn width_m(&self) -> f64 {
        self.kind.usual_size_m().1
    }

    /// With its centre this far ahead of the ego's.
    pub fn at(mut self, s_m: f64) -> Self {
        self.motion.s_m = s_m;
        self
    }

    /// With its rear this far ahead of the ego's front.
    pub fn ahead(self, gap_m: f64) -> Self {
        let level_m = self.level_m();
        self.at(level_m + gap_m)
    }

    /// With its front this far behind the ego's rear.
    pub fn behind(self, gap_m: f64) -> Self {
        let level_m = self.level_m();
        self.at(-level_m - gap_m)
    }

    /// This far left of its lane's centre.
    pub fn offset(mut self, offset_m: f64) -> Self {
        self.motion.offset_m = offset_m;
        self
    }

    /// With an ordinary driver, who keeps the starting speed while the way is free.
    pub fn reactive(self) -> Self {
        let speed_mps = self.motion.speed_mps;
        self.driven_by(Driver::new(speed_mps.max(1.0)))
    }

    pub fn driven_by(mut self, driver: Driver) -> Self {
        self.motion.driver = Some(driver);
        self
    }

    pub fn hidden_until(self, trigger: Trigger) -> Self {
        Self { hidden_until: Some(trigger), ..self }
    }

    pub fn on(mut self, trigger: Trigger, delay_s: f64, action: Action) -> Self {
        self.motion.events.push(Event { trigger, delay_s, action });
        self
    }

    pub fn stopping(self, trigger: Trigger, delay_s: f64, rate_mps2: f64) -> Self {
        self.on(trigger, delay_s, Action::Speed { target_mps: 0.0, rate_mps2 })
    }

    pub fn changing_to(self, lane: usize, trigger: Trigger, duration_s: f64) -> Self {
        self.on(trigger, 0.0, Action::ChangeLane { lane, offset_m: 0.0, duration_s })
    }

    /// Between bumpers along the road; negative while it is beside the ego.
    pub(super) fn gap_m(&self) -> f64 {
        self.motion.s_m.abs() - self.level_m()
    }

    /// How far apart its centre and the ego's are when their bumpers are level.
    fn level_m(&self) -> f64 {
        0.5 * (EGO_LENGTH_M + self.length_m())
    }

    pub(super) fn into_actor(self) -> Actor {
        let Self { id, kind, hidden_until, motion } = self;
        Actor { hidden_until, ..Actor::new(id, kind, Motion::Simulated(motion)) }
    }
}
