//! What a commanded change at a held speed asks of the passengers and the tracker, beside a quintic
//! that takes as long.

use std::ops::RangeInclusive;

use lanebench_runner::registry::Entrant;
use rayon::prelude::*;
use serde::Serialize;

use super::track::{Track, control, is_built_in, scenario_at, with};
use crate::Result;
use crate::drive::Drive;
use crate::stats::Estimate;

const FAMILY: &str = "held-change";
pub const SWEEP_SPEED_MPS: f64 = 25.0;
/// The share of a quintic's duration that lies between 1% and 99% of its shift:
/// 10u³ − 15u⁴ + 6u⁵ is 0.01 at u = 0.10564.
const QUINTIC_TIMED_SHARE: f64 = 1.0 - 2.0 * 0.10564;
/// The durations that the control can be given.
const CONTROL_S: RangeInclusive<f64> = 2.0..=8.0;

const DURATIONS_S: &[f64] = &[2.5, 3.0, 3.5, 4.1, 5.0, 6.0, 7.0];
/// For each built-in planner, the parameter that sets how long a change takes, and values for it.
const SWEEPS: [(&str, &str, &[f64]); 11] = [
    ("bezier-optimal", "duration_weight", &[20.0, 2.0, 1.0, 0.5, 0.2]),
    ("bezier-comfort", "lateral_accel_mps2", &[3.0, 2.0, 1.4, 1.0, 0.7, 0.5, 0.4]),
    ("bezier-risk", "comfort_weight", &[0.05, 0.2, 0.35, 0.5, 0.65, 0.8]),
    ("bezier-adaptive", "longest_s", DURATIONS_S),
    ("bezier-static", "longest_s", DURATIONS_S),
    ("bezier-cubic", "duration_s", DURATIONS_S),
    ("quintic-polynomial", "duration_s", &[2.3, 2.6, 3.0, 3.5, 4.1, 5.0, 6.0, 7.0, 8.0]),
    ("trapezoidal", "duration_s", DURATIONS_S),
    ("srn", "cell_s", DURATIONS_S),
    ("drn", "cell_s", DURATIONS_S),
    ("apf", "goal_ahead_s", &[1.6, 2.2, 2.9, 3.6]),
];

/// One driven lane change.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Change {
    /// From 1% to 99% of the shift. Unlike a curve's length, every planner has this.
    pub duration_s: f64,
    pub peak_lateral_accel_mps2: f64,
    pub peak_lateral_jerk_mps3: f64,
    pub peak_tracking_error_m: f64,
}

impl Change {
    fn of(drive: &Drive) -> Option<Self> {
        let duration_s = drive.change_time_s() - drive.when_across(0.01, |frame| frame.time_s);
        let jerks_mps3 = drive.frames.array_windows().map(|[before, after]| {
            (after.ego.lateral_accel_mps2 - before.ego.lateral_accel_mps2).abs()
                / (after.time_s - before.time_s)
        });
        (duration_s.is_finite() && drive.mishaps() == 0).then(|| Self {
            duration_s,
            peak_lateral_accel_mps2: drive.episode.metrics.max_lat_accel_mps2,
            peak_lateral_jerk_mps3: jerks_mps3.fold(0.0, f64::max),
            peak_tracking_error_m: drive.episode.metrics.max_tracking_error_m,
        })
    }
}

/// Means over the family's speeds. Each ratio is the method's peak over the control's.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct AgainstControl {
    /// The scenarios in which it changed lanes in a time that the control can match, and all.
    pub compared: usize,
    pub scenarios: usize,
    pub duration_s: Option<Estimate>,
    pub lateral_accel_ratio: Option<Estimate>,
    pub lateral_jerk_ratio: Option<Estimate>,
    /// These two are not divided, as both may be a few millimetres.
    pub tracking_error_m: Option<Estimate>,
    pub control_tracking_error_m: Option<Estimate>,
}

pub(super) fn against_control(track: &Track, entrant: &Entrant) -> Result<Option<AgainstControl>> {
    let all = track.each(FAMILY, |scenario| {
        let own = Change::of(&track.drive(scenario, entrant)?);
        let Some(own) =
            own.filter(|own| CONTROL_S.contains(&(own.duration_s / QUINTIC_TIMED_SHARE)))
        else {
            return Ok(None);
        };
        let control =
            with(&control(&entrant.tracker), "duration_s", own.duration_s / QUINTIC_TIMED_SHARE);
        Ok(Change::of(&track.drive(scenario, &control)?).map(|control| (own, control)))
    })?;
    let pairs: Vec<_> = all.iter().flatten().collect();
    let ratio = |peak: fn(&Change) -> f64| {
        track.mean(pairs.iter().map(|(own, control)| peak(own) / peak(control)))
    };
    Ok((!pairs.is_empty()).then(|| AgainstControl {
        compared: pairs.len(),
        scenarios: all.len(),
        duration_s: track.mean(pairs.iter().map(|(own, _)| own.duration_s)),
        lateral_accel_ratio: ratio(|change| change.peak_lateral_accel_mps2),
        lateral_jerk_ratio: ratio(|change| change.peak_lateral_jerk_mps3),
        tracking_error_m: track.mean(pairs.iter().map(|(own, _)| own.peak_tracking_error_m)),
        control_tracking_error_m: track.mean(pairs.iter().map(|(_, it)| it.peak_tracking_error_m)),
    }))
}

/// In order of duration. A planner with no known parameter for it has one change at most.
pub(super) fn sweep(track: &Track, entrant: &Entrant) -> Result<Vec<Change>> {
    let entrants = match SWEEPS.iter().find(|(name, ..)| is_built_in(entrant, name)) {
        Some((_, parameter, values)) => {
            values.iter().map(|&it| with(entrant, parameter, it)).collect()
        }
        None => vec![entrant.clone()],
    };
    let scenario = scenario_at(FAMILY, &[("speed_mps", SWEEP_SPEED_MPS)])?;
    let changes = entrants.par_iter().map(|it| Ok(Change::of(&track.drive(&scenario, it)?)));
    let mut changes: Vec<_> = changes.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    changes.sort_by(|a, b| a.duration_s.total_cmp(&b.duration_s));
    Ok(changes)
}
