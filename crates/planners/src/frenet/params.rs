//! The settings of `frenet`. A cost is counted in seconds of lost progress.

lanebench_core::parameters! {
    pub(super) struct Settings {
        /// The time gap that the following mode aims for.
        headway_s = 1.2, "s", 0.6..=2.5;
        /// The gap that the stopping mode leaves, which is the room to steer round.
        stand_off_m = 7.5, "m", 2.0..=12.0;
        /// Below this speed, lateral motion is planned over distance and not over time.
        low_speed_mps = 6.0, "m/s", 2.0..=10.0, on_request;
        /// The lateral acceleration accepted in a bend.
        bend_accel_mps2 = 3.0, "m/s²", 1.0..=5.0, on_request;
        /// The share of the tyres' grip that steering may ask for.
        grip_share = 0.8, "", 0.5..=0.95;
        /// A time to collision below this has a cost.
        safe_ttc_s = 3.2, "s", 1.0..=5.0;
        /// A gap to another body below this has a cost.
        safe_gap_m = 1.1, "m", 0.3..=2.0;
        /// The cost of squared lateral jerk over time.
        lateral_jerk_weight = 0.05, "s⁶/m²", 0.003..=1.0, log;
        /// The cost of squared longitudinal jerk over time.
        jerk_weight = 0.06, "s⁶/m²", 0.003..=1.0, log;
        /// The cost of each second that a manoeuvre takes.
        time_weight = 0.02, "", 0.002..=0.5, log;
        /// The cost of the squared distance from a lane's centre at the end.
        offset_weight = 1.0, "s/m²", 0.1..=10.0, log;
        /// The cost of each second spent standing, or a share of it for driving slowly.
        speed_weight = 1.0, "", 0.2..=5.0, log;
        /// The weight of time lost beyond the horizon, against time lost within it.
        beyond_weight = 0.75, "", 0.2..=1.0;
        /// The cost of the peak acceleration or braking, squared.
        accel_weight = 0.12, "s⁵/m²", 0.01..=2.0, log;
        /// The cost of the peak lateral acceleration, squared.
        lateral_accel_weight = 0.2, "s⁵/m²", 0.01..=2.0, log;
        /// The cost of a time to collision of zero.
        ttc_weight = 14.0, "s", 1.0..=100.0, log;
        /// The cost of a gap of zero.
        gap_weight = 14.0, "s", 1.0..=100.0, log;
        /// The cost of each second spent with no headway at all.
        headway_weight = 2.0, "", 0.1..=20.0, log;
        /// The cost of ending a lane away from the task's lane.
        task_cost_s = 1.6, "s", 0.3..=20.0, log;
        /// The cost of missing a goal.
        goal_cost_s = 50.0, "s", 3.0..=100.0, log, on_request;
        /// The cost of heading for another lane than before, which keeps decisions steady.
        switch_cost_s = 0.6, "s", 0.02..=3.0, log;
    }
}
