//! The settings that `frenet` has beside the weights that it shares with `rollout`.

lanebench_core::parameters! {
    pub(super) struct Settings {
        /// Below this speed, lateral motion is planned over distance and not over time.
        low_speed_mps = 6.0, "m/s", 2.0..=10.0, on_request;
        /// The cost of squared lateral jerk over time.
        lateral_jerk_weight = 0.04, "s⁶/m²", 0.003..=1.0, log;
        /// The cost of each second that a manoeuvre takes.
        time_weight = 0.02, "", 0.002..=0.5, log;
        /// The cost of the squared distance from a lane's centre at the end.
        offset_weight = 0.4, "s/m²", 0.1..=10.0, log;
        /// The cost of each second spent standing, or a share of it for driving slowly.
        speed_weight = 1.0, "", 0.2..=5.0, log, studied_in(0.2, 1.3);
    }
}

pub(super) const TUNED_WEIGHTS: [(&str, f64); 3] =
    [("accel_weight", 0.03464), ("courtesy_weight", 0.09445), ("safe_gap_m", 1.24)];
