//! The score: a function of an episode's exported columns and of the settings, and of nothing else.

use serde::{Deserialize, Serialize};

use crate::episode::{Episode, Outcome};
use crate::metrics::Metrics;

/// Rises when the same columns and settings would give another score.
pub const SCORE_VERSION: u32 = 1;

lanebench_core::parameters! {
    /// The score's weights and thresholds.
    #[derive(Serialize, Deserialize)]
    pub struct ScoreSettings {
        /// The weight of progress.
        progress_weight = 5.0, "", 0.0..=1000.0;
        /// The weight of the safety margin.
        margin_weight = 5.0, "", 0.0..=1000.0;
        /// The weight of comfort.
        comfort_weight = 4.0, "", 0.0..=1000.0;
        /// The weight of keeping the rules.
        rules_weight = 2.0, "", 0.0..=1000.0;
        /// Standing for longer than this while there is a way on closes the gate.
        stall_limit_s = 4.0, "s", 0.0..=3600.0;
        /// The share of progress that a wholly missed task costs.
        missed_task_cost = 0.5, "", 0.0..=1.0;
        /// A time to collision of this or more costs no margin.
        safe_ttc_s = 3.0, "s", 0.1..=30.0;
        /// A gap of this or more costs no margin.
        safe_gap_m = 1.0, "m", 0.01..=50.0;
        /// The peak lateral acceleration that earns half its part of comfort.
        half_lat_accel_mps2 = 3.0, "m/s²", 0.1..=50.0;
        /// The peak acceleration or braking that earns half its part of comfort.
        half_lon_accel_mps2 = 4.0, "m/s²", 0.1..=50.0;
        /// The root mean square jerk that earns half its part of comfort, on either axis.
        half_jerk_mps3 = 2.0, "m/s³", 0.1..=100.0;
        /// The mean speed above the limit at which the rules term is zero.
        worst_speeding_mps = 3.0, "m/s", 0.1..=50.0;
        /// The share of the time across a lane line that costs nothing.
        free_straddle_share = 0.25, "", 0.0..=0.99;
        /// The share of the rules term that each needless lane change costs.
        needless_change_cost = 0.5, "", 0.0..=1.0;
        /// The braking that may be asked of a follower at no cost; three times this gives zero.
        free_imposed_braking_mps2 = 2.0, "m/s²", 0.1..=20.0;
    }
}

/// The gate is 0 or 1; the rest lie between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub total: f64,
    pub gate: f64,
    pub progress: f64,
    pub margin: f64,
    pub comfort: f64,
    pub rules: f64,
}

impl ScoreSettings {
    pub fn weight_sum(&self) -> f64 {
        self.progress_weight + self.margin_weight + self.comfort_weight + self.rules_weight
    }

    pub fn score(&self, episode: &Episode) -> Score {
        let metrics = &episode.metrics;
        let passes = match &episode.outcome {
            Outcome::Completed => true,
            Outcome::Collision(collision) => !collision.fault.is_egos(),
            Outcome::OffRoad | Outcome::PlannerError(_) => false,
        };
        let gate = f64::from(passes && metrics.stalled_s <= self.stall_limit_s);
        let mut score = Score { gate, progress: self.progress(episode), ..Score::default() };
        // Driving on could have lowered these three to anything, so an episode that was cut short
        // gets none of them. It can then never beat the same drive without the collision.
        if episode.outcome == Outcome::Completed {
            score.margin = self.margin(metrics);
            score.comfort = self.comfort(metrics);
            score.rules = self.rules(metrics);
        }
        let weighted = self.progress_weight * score.progress
            + self.margin_weight * score.margin
            + self.comfort_weight * score.comfort
            + self.rules_weight * score.rules;
        Score { total: gate * weighted / self.weight_sum(), ..score }
    }

    fn progress(&self, episode: &Episode) -> f64 {
        let metrics = &episode.metrics;
        // The extra metre keeps the ratio defined for a task that asks for no distance.
        let covered = unit((metrics.distance_m + 1.0) / (metrics.free_distance_m + 1.0));
        let finished = episode.outcome == Outcome::Completed;
        let completion = if finished { metrics.task_completion } else { 0.0 };
        covered * (1.0 - self.missed_task_cost * (1.0 - completion))
    }

    fn margin(&self, metrics: &Metrics) -> f64 {
        let time = metrics.min_ttc_s.map_or(1.0, |ttc_s| unit(ttc_s / self.safe_ttc_s));
        let space = metrics.min_gap_m.map_or(1.0, |gap_m| unit(gap_m / self.safe_gap_m));
        (time * space).sqrt() * unit(1.0 - metrics.headway_shortfall)
    }

    fn comfort(&self, metrics: &Metrics) -> f64 {
        let ease = |value: f64, half: f64| 1.0 / (1.0 + (value / half).powi(2));
        0.25 * (ease(metrics.max_lat_accel_mps2, self.half_lat_accel_mps2)
            + ease(metrics.max_accel_mps2.max(metrics.max_brake_mps2), self.half_lon_accel_mps2)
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
