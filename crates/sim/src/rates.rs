//! How often each part of the loop runs, and how late plans arrive.

use serde::{Deserialize, Serialize};

/// Traffic and metrics run at the tracker's rate. Contact is found in continuous time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rates {
    pub vehicle_hz: u32,
    pub tracker_hz: u32,
    pub planner_hz: u32,
    /// A plan takes effect at the first tracker step that is this long after its observation.
    #[serde(default)]
    pub latency_ms: u32,
}

impl Default for Rates {
    fn default() -> Self {
        Self { vehicle_hz: 100, tracker_hz: 20, planner_hz: 10, latency_ms: 0 }
    }
}

impl Rates {
    pub const MOST_LATENCY_MS: u32 = 5000;

    pub fn validate(&self) -> Result<(), String> {
        let Self { vehicle_hz, tracker_hz, planner_hz, latency_ms } = *self;
        if latency_ms > Self::MOST_LATENCY_MS {
            return Err(format!("the latency must be at most {} ms", Self::MOST_LATENCY_MS));
        }
        if !(50..=2000).contains(&vehicle_hz) || tracker_hz < 10 || planner_hz == 0 {
            return Err("the vehicle must run at 50 to 2000 Hz, the tracker at 10 Hz or more, \
                        and the planner at 1 Hz or more"
                .to_owned());
        }
        if vehicle_hz % tracker_hz != 0 || tracker_hz % planner_hz != 0 {
            return Err(format!(
                "each rate must be a multiple of the next, but they are \
                 vehicle {vehicle_hz} Hz, tracker {tracker_hz} Hz and planner {planner_hz} Hz"
            ));
        }
        Ok(())
    }

    pub fn tracker_step_s(&self) -> f64 {
        1.0 / f64::from(self.tracker_hz)
    }
}
