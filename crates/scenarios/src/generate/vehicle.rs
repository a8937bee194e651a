//! Other vehicles, placed by their gap to the ego.

use std::f64::consts::PI;

use lanebench_core::actor::{Action, Driver, Event, Motion, Simulated, Trigger};
use lanebench_core::{Actor, ActorKind, Footprint, Scenario};

/// The sedan's size. Scenarios do not change with the vehicle that drives them.
pub(super) const EGO_LENGTH_M: f64 = 4.7;
pub(crate) const EGO_WIDTH_M: f64 = 1.85;
const LEAST_START_GAP_M: f64 = 0.35;

/// A vehicle being placed. It starts level with the ego, and keeps its lane and speed.
pub(crate) struct Vehicle {
    id: String,
    kind: ActorKind,
    size_m: (f64, f64),
    pub(super) hidden_until: Option<Trigger>,
    pub(super) motion: Simulated,
}

impl Vehicle {
    pub fn new(id: impl Into<String>, kind: ActorKind, lane: usize, speed_mps: f64) -> Self {
        let motion = Simulated { lane, speed_mps, ..Simulated::default() };
        Self { id: id.into(), kind, size_m: kind.usual_size_m(), hidden_until: None, motion }
    }

    pub fn length_m(&self) -> f64 {
        self.size_m.0
    }

    pub fn width_m(&self) -> f64 {
        self.size_m.1
    }

    pub fn sized(self, length_m: f64, width_m: f64) -> Self {
        Self { size_m: (length_m, width_m), ..self }
    }

    /// At this angle to the road's direction.
    pub fn facing(mut self, heading_rad: f64) -> Self {
        self.motion.heading_rad = heading_rad;
        self
    }

    pub fn oncoming(self) -> Self {
        self.facing(PI)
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

    pub fn reaching(self, target_mps: f64, trigger: Trigger, delay_s: f64, rate_mps2: f64) -> Self {
        self.on(trigger, delay_s, Action::Speed { target_mps, rate_mps2 })
    }

    /// From a standstill to a standstill `distance_m` on; a negative `speed_mps` reverses.
    pub fn moving_by(
        self,
        distance_m: f64,
        speed_mps: f64,
        (trigger, delay_s): (Trigger, f64),
        rate_mps2: f64,
    ) -> Self {
        let stop_s = (distance_m / speed_mps.abs()).max((distance_m / rate_mps2).sqrt());
        self.reaching(speed_mps, trigger, delay_s, rate_mps2).stopping(
            trigger,
            delay_s + stop_s,
            rate_mps2,
        )
    }

    /// Moves to `offset_m` left of the centre of the lane that it starts in.
    pub fn shifting(self, offset_m: f64, trigger: Trigger, delay_s: f64, duration_s: f64) -> Self {
        let lane = self.motion.lane;
        self.on(trigger, delay_s, Action::ChangeLane { lane, offset_m, duration_s })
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
        let Self { id, kind, size_m: (length_m, width_m), hidden_until, motion } = self;
        Actor { length_m, width_m, hidden_until, ..Actor::new(id, kind, Motion::Simulated(motion)) }
    }
}

/// Moves each vehicle away from the ego until it is clear of those before it. Values far outside
/// a family's own ranges can put two in one place.
pub(super) fn make_room(vehicles: &mut [Vehicle], scenario: &Scenario) {
    let road = &scenario.road;
    let mut placed = vec![Footprint::new(scenario.ego.pose, EGO_LENGTH_M, EGO_WIDTH_M)];
    for Vehicle { motion, size_m, .. } in vehicles {
        loop {
            let d_m = road.lane(motion.lane).centre_m(motion.s_m) + motion.offset_m;
            let mut pose = road.to_world(motion.s_m, d_m);
            pose.heading_rad += motion.heading_rad;
            let footprint = Footprint::new(pose, size_m.0, size_m.1);
            if placed.iter().all(|other| other.separation_m(&footprint) > LEAST_START_GAP_M) {
                placed.push(footprint);
                break;
            }
            motion.s_m += motion.s_m.signum();
        }
    }
}
