//! The score: a function of an episode's exported columns and of the settings, and of nothing else.

mod settings;
mod version_1;
mod version_2;

use serde::{Deserialize, Serialize};

use settings::{AddedSettings, CommonSettings};
pub use settings::{SCORE_VERSION, ScoreSettings};

use crate::episode::{Episode, Outcome};
use crate::metrics::Metrics;

/// The gate is 0 or 1; the rest lie between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub total: f64,
    pub gate: f64,
    /// Always 1 in version 1, where the task is a part of progress.
    pub task: f64,
    pub progress: f64,
    pub margin: f64,
    pub comfort: f64,
    pub rules: f64,
}

impl ScoreSettings {
    /// The episode with fault, task and standing as this version judges them, and its score.
    /// One that version 1 has judged cannot be judged by version 2 afterwards.
    pub fn judge(&self, episode: Episode) -> (Episode, Score) {
        let episode = if self.added.is_some() { episode } else { version_1::judged(episode) };
        let score = self.score(&episode);
        (episode, score)
    }

    /// The score of an episode that this version has judged.
    pub fn score(&self, episode: &Episode) -> Score {
        match &self.added {
            Some(added) => version_2::score(&self.common, added, episode),
            None => version_1::score(&self.common, episode),
        }
    }
}

impl CommonSettings {
    fn is_gate_open(&self, episode: &Episode) -> bool {
        let passes = match &episode.outcome {
            Outcome::Completed => true,
            Outcome::Collision(collision) => !collision.fault.is_egos(),
            Outcome::OffRoad | Outcome::PlannerError(_) => false,
        };
        passes && episode.metrics.stalled_s <= self.stall_limit_s
    }

    /// `jump_mps2` adds to both peak accelerations.
    fn comfort(&self, metrics: &Metrics, jump_mps2: f64) -> f64 {
        let ease = |value: f64, half: f64| 1.0 / (1.0 + (value / half).powi(2));
        let longitudinal_mps2 = metrics.max_accel_mps2.max(metrics.max_brake_mps2);
        0.25 * (ease(metrics.max_lat_accel_mps2 + jump_mps2, self.half_lat_accel_mps2)
            + ease(longitudinal_mps2 + jump_mps2, self.half_lon_accel_mps2)
            + ease(metrics.rms_lat_jerk_mps3, self.half_jerk_mps3)
            + ease(metrics.rms_lon_jerk_mps3, self.half_jerk_mps3))
    }

    fn rules(&self, metrics: &Metrics) -> f64 {
        let free_mps2 = self.free_imposed_braking_mps2;
        unit(1.0 - metrics.mean_speeding_mps / self.worst_speeding_mps)
            * (1.0 - self.needless_change_cost).powf(metrics.needless_lane_changes.into())
            * unit((1.0 - metrics.straddle_share) / (1.0 - self.free_straddle_share))
            * unit(1.0 - (metrics.imposed_braking_mps2 - free_mps2) / (2.0 * free_mps2))
    }
}

fn unit(value: f64) -> f64 {
    value.clamp(0.0, 1.0)
}

/// How much of what is safe a measure reached. A null means that there was nothing to come near.
fn share_of(measured: Option<f64>, safe: f64) -> f64 {
    measured.map_or(1.0, |value| unit(value / safe))
}
