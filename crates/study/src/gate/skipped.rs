//! Which checks could not be made, so that none of them is reported as passed.

use super::{Check, EntrantComparison, EntrantResults, FailureKind, GateSettings, RunResults};

/// For an entrant of the new run. `compared` is `None` if the base does not have it.
pub(super) fn why_skipped(
    check: Check,
    entrant: &EntrantResults,
    compared: Option<&EntrantComparison>,
    new: &RunResults,
    settings: &GateSettings,
) -> Option<&'static str> {
    if check == Check::MustPass {
        let is_pinned = settings.must_pass.iter().any(|pin| pin.binds(&entrant.planner));
        return (!is_pinned).then_some("it has no must-pass scenarios");
    }
    let Some(compared) = compared else { return Some("it is not in the base") };
    match check {
        Check::Present => None,
        Check::PlanningTime if settings.max_slowdown.is_none() => Some("`max_slowdown` is not set"),
        Check::PlanningTime => compared.plan_time_s.is_none().then_some("a run has no timings"),
        _ if compared.scenarios() == 0 => Some("it has no episode in both runs"),
        Check::Score | Check::Safety => (!can_be_significant(compared, settings))
            .then_some("there are too few scenarios for any change to be significant"),
        Check::Failures(FailureKind::MissedTask) if !new.records_tasks => {
            Some("the new run does not record tasks")
        }
        _ => None,
    }
}

/// The smallest p of a score's test is that of a sign test in which every scenario agrees.
fn can_be_significant(entrant: &EntrantComparison, settings: &GateSettings) -> bool {
    let halves = if entrant.scores.len() > 1 { 2.0 } else { 1.0 };
    let scenarios = entrant.scenarios() as f64;
    scenarios > 1.0 && halves * 0.5_f64.powf(scenarios) < settings.significance
}
