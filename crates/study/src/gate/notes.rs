//! Differences between two runs that do not stop a comparison, but may explain its result.

use lanebench_sim::Rates;

use super::RunResults;

pub(super) fn notes(base: &RunResults, new: &RunResults) -> Vec<String> {
    let (before, after) = (&base.record.settings, &new.record.settings);
    let mut notes = Vec::new();
    for (run, other) in [(new, base), (base, new)] {
        if let Some(stored) = run.rescored_from {
            notes.push(format!(
                "{} has score version {stored}, and was judged under version {} with the score \
                 settings of {}. Run that again to gate on version {stored}.",
                run.name, other.record.score_version, other.name
            ));
        }
    }
    if !new.records_tasks {
        notes.push(format!("{} does not record missed tasks, so none are counted.", new.name));
    } else if !base.records_tasks {
        notes.push(format!(
            "{} does not record missed tasks, so they are estimated from changes in the progress \
             term. Write the baseline again for an exact count.",
            base.name
        ));
    }
    if before.vehicle != after.vehicle {
        notes.push("The runs drove different vehicles.".to_owned());
    }
    if before.traffic != after.traffic {
        notes.push("The runs have different settings of `traffic`.".to_owned());
    }
    let latencies_ms = (before.rates.latency_ms, after.rates.latency_ms);
    if latencies_ms.0 != latencies_ms.1 {
        notes.push(format!("The latency was {} ms, and is {} ms.", latencies_ms.0, latencies_ms.1));
    }
    if (Rates { latency_ms: latencies_ms.1, ..before.rates }) != after.rates {
        notes.push("The runs used different rates.".to_owned());
    }
    if let Some(extra) =
        new.scenarios.len().checked_sub(base.scenarios.len()).filter(|&extra| extra > 0)
    {
        notes.push(format!("{extra} scenarios are new, and have no base to be compared with."));
    }
    for entrant in new.entrants.iter().filter(|e| base.entrant(&e.planner, &e.tracker).is_none()) {
        notes.push(format!(
            "{} with {} is new, and has no base to be compared with.",
            entrant.planner, entrant.tracker
        ));
    }
    for (planner, params) in &after.resolved_params {
        let Some(earlier) = before.resolved_params.get(planner) else { continue };
        let change = |(name, value): (&String, &f64)| {
            earlier
                .get(name)
                .filter(|was| *was != value)
                .map(|was| format!("{name} {was} → {value}"))
        };
        let changes: Vec<String> = params.iter().filter_map(change).collect();
        if !changes.is_empty() {
            notes.push(format!("{planner} has other parameters: {}.", changes.join(", ")));
        }
    }
    notes
}
