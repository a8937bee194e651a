//! The picked values against the starting values, on scenarios that neither has met.

use std::collections::BTreeMap;

use lanebench_runner::execute::Conditions;
use lanebench_scenarios::ScenarioRef;
use serde::Serialize;

use super::budget::TestPlan;
use super::limits::LimitCheck;
use super::objective::Objective;
use super::reading::{Reading, at_fault_collisions};
use super::record::Trial;
use super::tuner::Tuner;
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
        let [new, old] = [after, before].map(|readings| objective.contributions(0, readings));
        let difference = paired_difference(&new, &old, 0);
        let both = before.iter().zip(after).filter(|(a, b)| a.at_fault && b.at_fault).count();
        let only = |readings| (at_fault_collisions(readings) - both) as u64;
        Self {
            scenarios: before.len(),
            before: objective.value(before),
            after: objective.value(after),
            gain: difference.mean,
            p_value: difference.p_value,
            at_fault_before: at_fault_collisions(before),
            at_fault_after: at_fault_collisions(after),
            p_value_of_more_collisions: discordant_p_of_rise(only(before), only(after)),
        }
    }

    /// Of `values` with the start, on any scenarios.
    pub(super) fn under(
        tuner: &mut Tuner,
        values: &[f64],
        scenarios: &[ScenarioRef],
        conditions: Conditions,
    ) -> Result<Self> {
        let before = tuner.drive(&tuner.settings.space.start_values(), scenarios, conditions)?;
        let after = tuner.drive(values, scenarios, conditions)?;
        Ok(Self::new(&tuner.settings.objective, &before, &after))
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

/// One part's share of the gain on test.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PartGain {
    /// `own`, `behaviour`, or a tracker.
    pub part: String,
    pub changed: usize,
    /// What its changes add to those of the parts before it.
    pub gain: Estimate,
}

/// A pick on test.
pub(super) struct Judgement {
    pub before: Vec<Reading>,
    pub after: Vec<Reading>,
    pub test: Comparison,
    /// On the scenarios that were added to train.
    pub added: Option<Comparison>,
    pub limits: Vec<LimitCheck>,
    pub regressions: Vec<String>,
    pub verdict: Conclusion,
}

impl Judgement {
    pub fn new(tuner: &mut Tuner, pick: &Trial) -> Result<Self> {
        let (settings, objective) = (tuner.settings, &tuner.settings.objective);
        let start = settings.space.start_values();
        let (before, after) = (tuner.test(&start)?, tuner.test(&pick.values)?);
        let test = Comparison::new(objective, &before, &after);
        let limits = objective.check(&after, &before);
        let regressions = tuner.gate_on_test(&before, &after)?;

        let added = &tuner.study.splits.added;
        let added = &added[..added.len().min(TestPlan::stressed(before.len()))];
        let added = (!added.is_empty())
            .then(|| Comparison::under(tuner, &pick.values, added, settings.conditions))
            .transpose()?;

        let verdict = if pick.values == start {
            Conclusion::NothingBetterFound
        } else if !limits.iter().all(LimitCheck::is_kept) {
            Conclusion::BreaksLimit
        } else if test.has_more_collisions() {
            Conclusion::MoreCollisions
        } else if !regressions.is_empty() {
            Conclusion::FailsGate
        } else if test.is_clear_gain() {
            Conclusion::GainHolds
        } else if !objective.check(&before, &before).iter().all(LimitCheck::is_kept) {
            Conclusion::MeetsLimits
        } else if added.as_ref().is_some_and(Comparison::is_clear_gain) {
            Conclusion::MendsAdded
        } else {
            Conclusion::NoClearGain
        };
        Ok(Self { before, after, test, added, limits, regressions, verdict })
    }

    pub fn by_family(&self, tuner: &mut Tuner) -> Result<BTreeMap<String, Comparison>> {
        let mut families: BTreeMap<String, (Vec<Reading>, Vec<Reading>)> = BTreeMap::new();
        let pairs = self.before.iter().zip(&self.after);
        for (scenario, (before, after)) in tuner.test_scenarios().iter().zip(pairs) {
            let pairs = families.entry(tuner.info(scenario)?.family.to_string()).or_default();
            pairs.0.push(before.clone());
            pairs.1.push(after.clone());
        }
        let compare = |(name, (before, after)): (_, (Vec<_>, Vec<_>))| {
            (name, Comparison::new(&tuner.settings.objective, &before, &after))
        };
        Ok(families.into_iter().map(compare).collect())
    }

    /// Makes the pick's changes a part at a time, so that their gains add up to the whole.
    pub fn by_part(&self, tuner: &mut Tuner, pick: &[f64]) -> Result<Vec<PartGain>> {
        let (space, objective) = (&tuner.settings.space, &tuner.settings.objective);
        let (mut values, mut before, mut gains) =
            (space.start_values(), self.before.clone(), Vec::new());
        for part in space.parts() {
            let levers =
                space.levers.iter().filter(|one| space.dimensions[one.members[0]].part() == part);
            let next = levers.fold(values.clone(), |values, lever| lever.set(&values, pick));
            let after = tuner.test(&next)?;
            let changed = next.iter().zip(&values).filter(|(new, old)| new != old).count();
            let gain = Comparison::new(objective, &before, &after).gain;
            gains.push(PartGain { part: part.to_owned(), changed, gain });
            (values, before) = (next, after);
        }
        Ok(gains)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Conclusion {
    GainHolds,
    /// There is no clear gain, but the tuned values meet a limit that the starting values break.
    MeetsLimits,
    /// There is no clear gain on test, but one on the scenarios that were added to train.
    MendsAdded,
    NothingBetterFound,
    NoClearGain,
    FailsGate,
    MoreCollisions,
    BreaksLimit,
}

impl Conclusion {
    /// Whether `best.toml` gets the picked values.
    pub fn adopts(self) -> bool {
        matches!(self, Self::GainHolds | Self::MeetsLimits | Self::MendsAdded)
    }

    pub fn sentence(self) -> String {
        let finding = match self {
            Self::GainHolds => "The gain holds on test and passes the gate",
            Self::MeetsLimits => {
                "On test, the tuned values meet a limit that the starting values break"
            }
            Self::MendsAdded => {
                "The only clear gain is on the added scenarios, which were seen in training. \
                 The tuned values pass the gate on test"
            }
            Self::FailsGate => "The gain does not hold: the gate fails it on test",
            Self::NothingBetterFound => "There is no gain: nothing beat the start on validation",
            Self::NoClearGain => "The gain does not hold on test",
            Self::MoreCollisions => "The gain does not hold: at-fault collisions rose on test",
            Self::BreaksLimit => "The gain does not hold: a limit is broken on test",
        };
        let values = if self.adopts() { "has the tuned" } else { "keeps the starting" };
        format!("{finding}, so best.toml {values} values.")
    }
}
