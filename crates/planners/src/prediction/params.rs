//! The settings of the prediction. Each trades early warning against false alarms.

lanebench_core::parameters! {
    pub(crate) struct PredictionParams in "prediction" {
        /// Lateral speed below this is taken for wander, even from exact sensors.
        wander_mps = 0.1, "m/s", 0.02..=0.6, on_request;
        /// A lateral movement is expected to last this long, or until the next lane's centre.
        drift_s = 3.0, "s", 1.0..=6.0, on_request;
        /// Someone who moves across the road may halt on the way for this long.
        pause_s = 3.0, "s", 0.0..=8.0, on_request;
        /// Braking harder than this is expected to go on to a stop.
        lasting_brake_mps2 = 1.5, "m/s²", 0.5..=5.0, on_request;
        /// Any other acceleration is expected to last this long.
        accel_s = 2.0, "s", 0.5..=5.0, on_request;
        /// The age that reports are assumed to have, in which a braking vehicle has lost more speed.
        delay_s = 0.1, "s", 0.0..=0.5, on_request;
        /// Something that has gone behind another is remembered for this long.
        memory_s = 8.0, "s", 0.0..=20.0, on_request;
    }
}
