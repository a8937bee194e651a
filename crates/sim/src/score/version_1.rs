//! Score version 1: a gate times a weighted sum. It is frozen, for runs and baselines that have it.

use super::{CommonSettings, Score, share_of, unit};
use crate::episode::{Episode, Outcome};

pub(super) fn judged(mut episode: Episode) -> Episode {
    let metrics = &mut episode.metrics;
    episode.goal_reached = metrics.v1_goal_reached;
    metrics.task_completion = metrics.v1_task_completion;
    metrics.stalled_s = metrics.v1_stalled_s;
    metrics.needless_lane_changes = metrics.v1_needless_lane_changes;
    metrics.straddle_share = metrics.v1_straddle_share;
    metrics.imposed_braking_mps2 = metrics.v1_imposed_braking_mps2;
    if let Outcome::Collision(collision) = &mut episode.outcome {
        collision.fault = collision.v1_fault;
    }
    episode
}

pub(super) fn score(settings: &CommonSettings, episode: &Episode) -> Score {
    let (metrics, is_completed) = (&episode.metrics, episode.outcome == Outcome::Completed);
    // The extra metre keeps the ratio defined for a task that asks for no distance.
    let covered = unit((metrics.distance_m + 1.0) / (metrics.free_distance_m + 1.0));
    let completion = if is_completed { metrics.task_completion } else { 0.0 };
    let mut score = Score {
        gate: settings.is_gate_open(episode).into(),
        task: 1.0,
        progress: covered * (1.0 - settings.missed_task_cost * (1.0 - completion)),
        ..Score::default()
    };
    if is_completed {
        let time = share_of(metrics.min_ttc_s, settings.safe_ttc_s);
        let space = share_of(metrics.min_gap_m, settings.safe_gap_m);
        score.margin = (time * space).sqrt() * unit(1.0 - metrics.headway_shortfall);
        score.comfort = settings.comfort(metrics, 0.0);
        score.rules = settings.rules(metrics);
    }
    let weighted = settings.progress_weight * score.progress
        + settings.margin_weight * score.margin
        + settings.comfort_weight * score.comfort
        + settings.rules_weight * score.rules;
    let weights = settings.progress_weight
        + settings.margin_weight
        + settings.comfort_weight
        + settings.rules_weight;
    Score { total: score.gate * weighted / weights, ..score }
}
