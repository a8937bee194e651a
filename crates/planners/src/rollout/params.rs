//! The settings of `rollout`. A cost is counted in seconds of lost progress.

lanebench_core::parameters! {
    pub(super) struct Settings {
        /// The time gap kept to a leader; more is safer and slower.
        headway_s = 1.15, "s", 0.6..=2.5;
        /// The gap left to something that stands, which is the room to steer round it.
        stand_off_m = 7.5, "m", 2.0..=12.0;
        /// A time to collision below this has a cost, and braking aims to stay above it.
        safe_ttc_s = 3.2, "s", 1.0..=5.0;
        /// A gap to another body below this has a cost.
        safe_gap_m = 1.1, "m", 0.3..=2.0;
        /// The usual acceleration; the brisk speed policy doubles it.
        accel_mps2 = 1.3, "m/s²", 0.5..=2.5;
        /// The braking at which the usual speed policy starts to slow for what is ahead.
        brake_mps2 = 0.9, "m/s²", 0.3..=3.0, log;
        /// The time constant with which acceleration changes, outside emergencies.
        smoothing_s = 0.6, "s", 0.15..=1.5, log;
        /// The lateral acceleration accepted in a bend.
        bend_accel_mps2 = 3.0, "m/s²", 1.0..=5.0, on_request;
        /// The share of the tyres' grip that a path may ask for.
        grip_share = 0.8, "", 0.5..=0.95;
        /// How long a follower is expected to take to react to the ego.
        reaction_s = 0.7, "s", 0.3..=3.0;
        /// The cost of the peak lateral acceleration, squared.
        lateral_accel_weight = 0.12, "s⁵/m²", 0.02..=3.0, log;
        /// The cost of the peak acceleration or braking, squared.
        accel_weight = 0.6, "s⁵/m²", 0.02..=3.0, log;
        /// The cost of squared jerk over time, on both axes.
        jerk_weight = 0.07, "s⁶/m²", 0.003..=0.5, log;
        /// The cost of a time to collision of zero.
        ttc_weight = 14.0, "s", 1.0..=100.0, log;
        /// The cost of a gap of zero.
        gap_weight = 14.0, "s", 1.0..=100.0, log;
        /// The cost of each second spent with no headway at all.
        headway_weight = 3.5, "", 0.1..=10.0, log;
        /// The cost of each second spent with no way to stop if the leader brakes its hardest.
        stopping_weight = 0.5, "", 0.1..=30.0, log;
        /// The cost of each second spent right in front of a follower.
        crowding_weight = 0.4, "", 0.1..=10.0, log;
        /// The cost of the braking asked of a follower, squared.
        courtesy_weight = 0.6, "s⁵/m²", 0.05..=10.0, log;
        /// The cost of each second spent a lane away from the task's lane.
        task_weight = 0.18, "", 0.03..=2.0, log;
        /// The cost of ending the horizon a lane away from the task's lane.
        task_cost_s = 0.8, "s", 0.1..=10.0, log;
        /// The weight of time lost beyond the horizon, against time lost within it.
        beyond_weight = 0.8, "", 0.2..=1.0;
        /// The cost of missing a goal.
        goal_cost_s = 50.0, "s", 3.0..=100.0, log, on_request;
        /// The cost of each second spent across a lane line, beyond what a lane change takes.
        straddle_weight = 0.8, "", 0.05..=3.0, log;
        /// The cost of each second spent a metre from a lane's centre.
        centring_weight = 0.12, "1/m", 0.01..=1.0, log;
        /// The further cost of heading for a lane that is no better for the task or for progress.
        needless_cost_s = 1.5, "s", 0.1..=10.0, log;
        /// A moving leader is taken for a queue's tail if slowing for it needs this share of the grip.
        queue_grip_share = 0.26, "", 0.1..=1.0;
        /// The further cost of starting to pass such a leader before having slowed.
        queue_cost_s = 25.0, "s", 1.0..=60.0, log;
        /// The cost of heading for another lane than before, which keeps decisions steady.
        switch_cost_s = 0.2, "s", 0.02..=3.0, log;
    }
}
