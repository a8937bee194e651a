//! What a scenario keeps of the recorded driver whose place the ego takes. Planners never see it.

use serde::{Deserialize, Serialize};

use crate::geometry::wrap_angle;
use crate::{Pose, Split};

/// What recorded vehicles do when the ego gets in their way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TrafficMode {
    /// They drive on as recorded.
    #[default]
    Replay,
    /// They brake and follow, and then rejoin their recording.
    Reactive,
}

impl TrafficMode {
    pub const ALL: [Self; 2] = [Self::Replay, Self::Reactive];

    pub fn name(self) -> &'static str {
        match self {
            Self::Replay => "replay",
            Self::Reactive => "reactive",
        }
    }
}

/// The human at one moment. Speed and accelerations are in the vehicle's own frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HumanState {
    /// Since the start of the episode.
    pub time_s: f64,
    pub pose: Pose,
    pub s_m: f64,
    pub d_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub lateral_accel_mps2: f64,
    pub yaw_rate_radps: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedDrive {
    /// Chosen by recording or by stretch of time, as neighbouring drivers share their traffic.
    pub split: Split,
    /// In order of time, from the scenario's start to its end; at least two.
    pub states: Vec<HumanState>,
}

impl RecordedDrive {
    /// Linear between states, and carried on from the last two.
    pub fn at(&self, time_s: f64) -> HumanState {
        let next = self.states.partition_point(|state| state.time_s <= time_s);
        let next = next.clamp(1, self.states.len() - 1);
        let (from, to) = (&self.states[next - 1], &self.states[next]);
        let share = (time_s - from.time_s) / (to.time_s - from.time_s);
        let mix = |of: fn(&HumanState) -> f64| of(from) + (of(to) - of(from)) * share;
        let turn_rad = wrap_angle(to.pose.heading_rad - from.pose.heading_rad);
        HumanState {
            time_s,
            pose: Pose {
                position: from.pose.position + (to.pose.position - from.pose.position) * share,
                heading_rad: from.pose.heading_rad + turn_rad * share,
            },
            s_m: mix(|state| state.s_m),
            d_m: mix(|state| state.d_m),
            speed_mps: mix(|state| state.speed_mps).max(0.0),
            accel_mps2: mix(|state| state.accel_mps2),
            lateral_accel_mps2: mix(|state| state.lateral_accel_mps2),
            yaw_rate_radps: mix(|state| state.yaw_rate_radps),
        }
    }
}
