//! The settings that `rollout` has beside the weights of its cost.

lanebench_core::parameters! {
    pub(super) struct Settings {
        /// The usual acceleration; the brisk speed policy doubles it.
        accel_mps2 = 2.428, "m/s²", 0.5..=3.0;
        /// The braking at which the usual speed policy starts to slow for what is ahead.
        brake_mps2 = 1.0, "m/s²", 0.3..=3.0, log;
        /// The hardest braking of the smooth speed policy.
        smooth_brake_mps2 = 0.9249, "m/s²", 0.5..=4.0, log;
        /// The time constant with which acceleration changes, outside emergencies.
        smoothing_s = 0.4, "s", 0.15..=1.5, log;
        /// The lateral acceleration of the usual lane change; others take half or twice as much.
        change_accel_mps2 = 0.9024, "m/s²", 0.5..=2.5;
        /// The share of the usual headway and time to collision that the brisk speed policy keeps.
        brisk_share = 0.7129, "", 0.3..=0.9;
        /// The most by which the desired speed is exceeded to reach a gap or a goal.
        hurry_mps = 4.0, "m/s", 0.0..=8.0, on_request;
        /// The cost of each second spent a metre from a lane's centre.
        centring_weight = 0.2, "1/m", 0.01..=1.0, log, studied_in(0.12, 1.0);
        /// A moving leader is taken for a queue's tail if slowing for it needs this share of the grip.
        queue_grip_share = 0.26, "", 0.1..=1.0;
        /// The further cost of starting to pass such a leader before having slowed.
        queue_cost_s = 3.0, "s", 1.0..=60.0, log;
        /// Another policy must be better by this much, so that a manoeuvre is driven as it was planned.
        replan_cost_s = 0.05, "s", 0.005..=1.0, log, on_request;
    }
}

pub(super) const TUNED_WEIGHTS: [(&str, f64); 3] =
    [("crowding_weight", 1.337), ("headway_weight", 8.093), ("lateral_accel_weight", 0.3062)];
