//! The picked values against the starting values, on scenarios that neither has met.

use std::collections::BTreeMap;

use lanebench_scenarios::ScenarioRef;
use serde::Serialize;

use super::objective::{LimitCheck, Objective, Reading};
use crate::Result;
use crate::stats::{Estimate, SIGNIFICANCE, discordant_p_of_rise, paired_difference};

/// The objective before and after tuning, on the same scenarios.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Comparison {
    pub scenarios: usize,
    pub before: f64,
    pub after: f64,
    /// With its paired 95% interval.
    pub gain: Estimate,
    /// Two-sided, for the gain.
    pub p_value: f64,
    pub at_fault_before: usize,
    pub at_fault_after: usize,
    /// Small when at-fault collisions rose by more than chance explains.
    pub p_value_of_more_collisions: f64,
}

impl Comparison {
    pub(super) fn new(objective: &Objective, before: &[Reading], after: &[Reading]) -> Self {
        let difference =
            paired_difference(&objective.contributions(after), &objective.contributions(before), 0);
        let at_fault = |readings: &[Reading]| readings.iter().filter(|one| one.at_fault).count();
        let both = before.iter().zip(after).filter(|(a, b)| a.at_fault && b.at_fault).count();
        let only = |readings| (at_fault(readings) - both) as u64;
        Self {
            scenarios: before.len(),
            before: objective.value(before),
            after: objective.value(after),
            gain: difference.mean,
            p_value: difference.p_value,
            at_fault_before: at_fault(before),
            at_fault_after: at_fault(after),
            p_value_of_more_collisions: discordant_p_of_rise(only(before), only(after)),
        }
    }

    /// The p-value must agree, as a handful of scenarios can give an interval of zero width.
    fn is_clear_gain(&self) -> bool {
        self.gain.low > 0.0 && self.p_value < SIGNIFICANCE
    }

    pub fn is_clear_loss(&self) -> bool {
        self.gain.high < 0.0 && self.p_value < SIGNIFICANCE
    }

    pub fn has_more_collisions(&self) -> bool {
        self.p_value_of_more_collisions < SIGNIFICANCE
    }
}

pub(super) fn compare_by_family(
    objective: &Objective,
    scenarios: &[ScenarioRef],
    before: &[Reading],
    after: &[Reading],
) -> Result<BTreeMap<String, Comparison>> {
    let mut families: BTreeMap<String, (Vec<Reading>, Vec<Reading>)> = BTreeMap::new();
    for (scenario, (before, after)) in scenarios.iter().zip(before.iter().zip(after)) {
        let pairs = families.entry(scenario.resolve()?.family.clone()).or_default();
        pairs.0.push(before.clone());
        pairs.1.push(after.clone());
    }
    let compare = |(name, (before, after)): (_, (Vec<_>, Vec<_>))| {
        (name, Comparison::new(objective, &before, &after))
    };
    Ok(families.into_iter().map(compare).collect())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Conclusion {
    GainHolds,
    /// There is no clear gain, but the tuned values meet a limit that the starting values break.
    MeetsLimits,
    NothingBetterFound,
    NoClearGain,
    MoreCollisions,
    BreaksLimit,
}

impl Conclusion {
    /// On picked values that differ from the starting values.
    pub(super) fn of(test: &Comparison, before: &[LimitCheck], after: &[LimitCheck]) -> Self {
        if !after.iter().all(LimitCheck::is_kept) {
            Self::BreaksLimit
        } else if test.has_more_collisions() {
            Self::MoreCollisions
        } else if test.is_clear_gain() {
            Self::GainHolds
        } else if !before.iter().all(LimitCheck::is_kept) {
            Self::MeetsLimits
        } else {
            Self::NoClearGain
        }
    }

    /// Whether `best.toml` gets the picked values.
    pub fn adopts(self) -> bool {
        matches!(self, Self::GainHolds | Self::MeetsLimits)
    }

    pub fn sentence(self) -> String {
        let finding = match self {
            Self::GainHolds => "The gain holds on test",
            Self::MeetsLimits => {
                "On test, the tuned values meet a limit that the starting values break"
            }
            Self::NothingBetterFound => "There is no gain: nothing beat the start on validation",
            Self::NoClearGain => "The gain does not hold on test",
            Self::MoreCollisions => "The gain does not hold: at-fault collisions rose on test",
            Self::BreaksLimit => "The gain does not hold: a limit is broken on test",
        };
        let values = if self.adopts() { "has the tuned" } else { "keeps the starting" };
        format!("{finding}, so best.toml {values} values.")
    }
}
