//! The behaviour layer's parameters, which every planner that uses it shares.

use lanebench_core::{ParamSpec, Params};

/// All of [`ChangeParams`] that a planner which chooses its own lanes declares.
const GAP_PARAMS: [&str; 3] =
    ["behaviour.accepted_headway_s", "behaviour.accepted_catch_up_s", "behaviour.yield_speed_mps"];

lanebench_core::parameters! {
    /// How fast to drive. Planners that choose their own lanes use these alone.
    pub(crate) struct SpeedParams in "behaviour" {
        /// Time gap to the leader; more is safer and slower.
        headway_s = 1.3, "s", 0.6..=3.0;
        /// Gap to a leader at a crawl.
        standstill_gap_m = 2.5, "m", 1.0..=6.0;
        /// Gap left to something that has stopped, so as to steer round it later.
        steering_room_m = 13.0, "m", 3.0..=30.0;
        /// The maximum acceleration on a free road.
        accel_mps2 = 1.5, "m/s²", 0.5..=3.0;
        /// Braking that needs no urgent reason.
        comfortable_brake_mps2 = 2.0, "m/s²", 1.0..=3.5;
        /// Braking beyond this is an emergency, and is counted as a fallback.
        emergency_brake_mps2 = 4.5, "m/s²", 3.5..=8.0;
        /// How fast acceleration changes outside an emergency.
        jerk_mps3 = 2.5, "m/s³", 1.0..=10.0, log;
        /// The maximum lateral acceleration in a bend of the road.
        bend_accel_mps2 = 3.0, "m/s²", 1.0..=5.0;
    }
}

lanebench_core::parameters! {
    /// When to change lanes.
    pub(crate) struct ChangeParams in "behaviour" {
        /// Lanes are compared by the mean speed that they allow over this time.
        look_ahead_s = 10.0, "s", 4.0..=20.0;
        /// The gain in speed that is worth a lane change.
        speed_gain_mps = 1.5, "m/s", 0.3..=6.0, log;
        /// The minimum time gap to the new leader and follower on entering a lane.
        accepted_headway_s = 0.6, "s", 0.2..=2.0;
        /// The minimum time in which a faster follower in the new lane would catch up.
        accepted_catch_up_s = 5.0, "s", 2.0..=10.0;
        /// How far below a neighbour's speed to drop, to fall in behind it.
        yield_speed_mps = 3.0, "m/s", 1.0..=8.0;
        /// The pause after one lane change before one that is only for speed.
        pause_s = 2.0, "s", 0.0..=8.0;
    }
}

impl ChangeParams {
    /// The parameters of the test of a gap alone.
    pub fn gap_specs() -> impl Iterator<Item = ParamSpec> {
        Self::specs().into_iter().filter(|spec| GAP_PARAMS.contains(&&*spec.name))
    }

    /// Reads those of [`Self::gap_specs`], and leaves the rest at their defaults.
    pub fn read_gap(params: &Params) -> Self {
        let [accepted_headway_s, accepted_catch_up_s, yield_speed_mps] =
            GAP_PARAMS.map(|name| params.get(name));
        Self { accepted_headway_s, accepted_catch_up_s, yield_speed_mps, ..Self::default() }
    }

    /// The same with smaller gaps accepted, for an impatience from 0 to 1.
    pub fn impatient(&self, impatience: f64) -> Self {
        let share = 1.0 - 0.45 * impatience;
        Self {
            accepted_headway_s: share * self.accepted_headway_s,
            accepted_catch_up_s: share * self.accepted_catch_up_s,
            ..*self
        }
    }
}
