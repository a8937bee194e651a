//! Score version 2: gate × task × progress × quality. As all multiply, none makes up for another.

use super::{AddedSettings, CommonSettings, Score, share_of, unit};
use crate::episode::{Episode, Outcome};
use crate::metrics::Metrics;

/// What a term of zero counts as in the quality, so that the other terms still order such drives.
const TERM_FLOOR: f64 = 0.05;
/// The share of `missed_task_cost` that coming as near as possible to the task saves.
const NEAR_MISS_RELIEF: f64 = 1.0 / 6.0;
/// Ending this far inside the room to pull out halves progress.
const HALF_TRAPPED_M: f64 = 20.0;
/// This share of the safe gap to a follower leaves no margin, so that forcing a merge never pays.
const NO_FOLLOWER_GAP_SHARE: f64 = 0.25;
/// Ending where this share of the grip avoids a collision costs no margin.
const FREE_GRIP_DEMAND: f64 = 0.5;
/// No tyre could make a jump of this size, so it leaves no margin.
const WORST_JUMP_MPS2: f64 = 10.0;
/// This long in the oncoming lane with nothing to pass gives a rules term of zero.
const WORST_ONCOMING_S: f64 = 10.0;

pub(super) fn score(settings: &CommonSettings, added: &AddedSettings, episode: &Episode) -> Score {
    let (metrics, is_completed) = (&episode.metrics, episode.outcome == Outcome::Completed);
    let completion = if is_completed { metrics.task_completion } else { 0.0 };
    let missed = if completion >= 1.0 { 0.0 } else { 1.0 - NEAR_MISS_RELIEF * completion };
    let mut score = Score {
        gate: (settings.is_gate_open(episode) && !episode.is_doomed()).into(),
        task: 1.0 - settings.missed_task_cost * missed,
        progress: progress(metrics),
        ..Score::default()
    };
    // Driving on could have lowered these three to anything, so an episode that was cut short
    // gets none of them. It can then never beat the same drive without the collision.
    if is_completed {
        score.margin = margin(settings, added, metrics);
        score.comfort = settings.comfort(metrics, metrics.max_jump_mps2);
        score.rules = settings.rules(metrics)
            * power(1.0 - added.solid_line_cost, metrics.solid_line_crossings.into())
            * power(1.0 - added.inside_pass_cost, metrics.inside_passes.into())
            * unit(1.0 - metrics.needless_oncoming_s / WORST_ONCOMING_S);
    }
    let [progress, margin, comfort, rules] = settings.exponents();
    let floored =
        |term: f64, exponent: f64| power(TERM_FLOOR + (1.0 - TERM_FLOOR) * term, exponent);
    let quality = floored(score.margin, margin)
        * floored(score.comfort, comfort)
        * floored(score.rules, rules);
    Score { total: score.gate * score.task * power(score.progress, progress) * quality, ..score }
}

/// The environment scores every step, and most of these powers are trivial.
fn power(base: f64, exponent: f64) -> f64 {
    match (base, exponent) {
        (1.0, _) | (_, 0.0) => 1.0,
        (_, 1.0) => base,
        _ => base.powf(exponent),
    }
}

impl CommonSettings {
    /// The powers of progress, margin, comfort and rules. Only the weights' ratios matter: the
    /// last three sum to 1, and the first is 1 at the default weights.
    pub fn exponents(&self) -> [f64; 4] {
        const MAX_PROGRESS_EXPONENT: f64 = 4.0;
        let (usual, total) = (Self::default(), self.quality_weight());
        if total <= 0.0 {
            return [1.0, 0.0, 0.0, 0.0];
        }
        let progress =
            self.progress_weight * usual.quality_weight() / (usual.progress_weight * total);
        let [margin, comfort, rules] = [self.margin_weight, self.comfort_weight, self.rules_weight]
            .map(|weight| weight / total);
        [progress.min(MAX_PROGRESS_EXPONENT), margin, comfort, rules]
    }
}

fn progress(metrics: &Metrics) -> f64 {
    // The extra metre and second keep the ratios defined for a task that asks for no distance.
    let distance_m = metrics.distance_m - metrics.excess_distance_m - metrics.trapped_by_m;
    unit((distance_m + 1.0) / (metrics.attainable_distance_m + 1.0))
        * unit((metrics.attainable_duration_s + 1.0) / (metrics.duration_s + 1.0))
        / (1.0 + metrics.trapped_by_m / HALF_TRAPPED_M)
}

fn margin(settings: &CommonSettings, added: &AddedSettings, metrics: &Metrics) -> f64 {
    let space = share_of(metrics.min_gap_m, settings.safe_gap_m)
        .min(share_of(metrics.min_clearance_share, 1.0));
    let follower = share_of(metrics.min_follower_gap_s, added.safe_follower_gap_s);
    share_of(metrics.min_ttc_s, settings.safe_ttc_s).sqrt()
        * space
        * unit(1.0 - metrics.max_headway_shortfall)
        * unit((follower - NO_FOLLOWER_GAP_SHARE) / (1.0 - NO_FOLLOWER_GAP_SHARE))
        * unit((1.0 - metrics.final_grip_demand) / (1.0 - FREE_GRIP_DEMAND))
        * unit(1.0 - (metrics.max_jump_mps2 / WORST_JUMP_MPS2).powi(2))
}
