//! How well the ego perceives others and the road's grip.

use serde::{Deserialize, Serialize};

/// Each noise is a standard deviation, and is drawn anew for every report.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sensor {
    pub range_m: f64,
    /// Along the road; across it is half this.
    pub position_noise_m: f64,
    /// Along the road; across it is half this.
    pub speed_noise_mps: f64,
    /// Others are reported as they were this long ago, carried forward at that velocity.
    pub delay_s: f64,
    pub accel_noise_mps2: f64,
    pub heading_noise_rad: f64,
    /// Of the length; that of the width is half this.
    pub size_noise_m: f64,
    /// Whether road users hide each other from the ego.
    pub occlusion: bool,
    /// The share of the time for which each track is lost.
    pub dropout: f64,
    /// How long one loss lasts.
    pub dropout_s: f64,
    /// The share by which the estimate of friction is too high; negative if it is too low.
    pub friction_error: f64,
}

impl Default for Sensor {
    /// Exact, as far as it reaches.
    fn default() -> Self {
        Self {
            range_m: 200.0,
            position_noise_m: 0.0,
            speed_noise_mps: 0.0,
            delay_s: 0.0,
            accel_noise_mps2: 0.0,
            heading_noise_rad: 0.0,
            size_noise_m: 0.0,
            occlusion: false,
            dropout: 0.0,
            dropout_s: 0.3,
            friction_error: 0.0,
        }
    }
}

impl Sensor {
    /// The friction that planners and trackers are told, over the true one.
    pub fn friction_factor(&self) -> f64 {
        1.0 + self.friction_error
    }
}
