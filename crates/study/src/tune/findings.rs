//! What a study found. It is stored as `study.json`.

use std::collections::BTreeMap;

use lanebench_core::Scale;
use lanebench_runner::registry::PlannerSpec;
use serde::Serialize;

use super::Settings;
use super::conclusion::{Comparison, Conclusion, PartGain};
use super::front::Front;
use super::limits::{LimitCheck, Side};
use super::record::Search;
use super::repeats::Repeats;
use super::space::Dimension;
use crate::bench::Machine;
use crate::stats::{SIGNIFICANCE, holm};

/// A value within this share of the range from one of its ends sits on that bound.
const NEAR_BOUND: f64 = 0.05;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Findings {
    pub format_version: u32,
    pub program_version: &'static str,
    pub score_version: u32,
    pub machine: Machine,
    pub settings: Settings,
    /// Driven in all, by every search and test.
    pub episodes: usize,
    pub verdict: Conclusion,
    /// Why the gate would fail the picked values on test.
    pub regressions: Vec<String>,
    pub parameters: Vec<ParameterFinding>,
    pub test: Comparison,
    pub parts: Vec<PartGain>,
    pub families: BTreeMap<String, Comparison>,
    /// The test again, with a heavier car on a more slippery road.
    pub stressed: Comparison,
    /// On the scenarios that were added to train, which the search has seen.
    pub also: Option<Comparison>,
    /// The picked values against each limit, on test.
    pub limits: Vec<LimitCheck>,
    pub search: Search,
    pub repeats: Option<Repeats>,
    pub random_search: Option<Rival>,
    pub front: Option<Front>,
}

impl Findings {
    /// The planner with the values that validation picked, whether or not their gain held.
    pub fn picked(&self) -> PlannerSpec {
        self.settings.planner_named("tuned", &self.search.pick().values)
    }

    /// What a user should know besides the verdict, a sentence each.
    pub fn cautions(&self) -> Vec<String> {
        let broken = self.limits.iter().filter(|check| !check.is_kept());
        let mut cautions: Vec<String> = broken
            .map(|LimitCheck { limit, bound, level }| {
                format!(
                    "On test, {} is {level:.4}, beyond its limit of {bound:.4}.",
                    limit.quantity
                )
            })
            .collect();
        cautions
            .extend(self.regressions.iter().map(|reason| format!("The gate finds that {reason}.")));
        if self.verdict == Conclusion::FailsGate {
            cautions.push(
                "If that loss is one that you accept, give the study your own margins with --gate."
                    .into(),
            );
        }
        let gate = &self.settings.gate;
        if !gate.must_pass.is_empty() || gate.max_slowdown.is_some() {
            cautions.push(
                "A study does not check `must_pass` or `max_slowdown`; `compare` does.".into(),
            );
        }
        if self.stressed.is_clear_loss() || self.stressed.has_more_collisions() {
            let road = "With a heavier car on a more slippery road";
            cautions.push(format!("{road}, the picked values do worse than the start."));
        }
        // Corrected, as one family in twenty would otherwise seem to move by chance.
        let p_values: Vec<f64> = self.families.values().map(|family| family.p_value).collect();
        let losses: Vec<String> = (self.families.iter().zip(holm(&p_values)))
            .filter(|((_, family), p_value)| family.gain.value < 0.0 && *p_value < SIGNIFICANCE)
            .map(|((name, family), _)| format!("{name} ({:.4})", family.gain.value))
            .collect();
        if !losses.is_empty() && self.regressions.is_empty() {
            cautions.push(format!("The picked values do worse in {}.", losses.join(", ")));
        }
        cautions
    }

    /// The planner for `best.toml`.
    pub fn best(&self) -> PlannerSpec {
        if self.verdict.adopts() {
            return self.picked();
        }
        self.settings.planner_named("tuned", &self.settings.space.start_values())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ParameterFinding {
    pub name: String,
    pub picked: f64,
    /// The end of its range that the picked value sits on, if any.
    pub bound: Option<Side>,
    /// For a choice, the name that `picked` stands for.
    pub choice: Option<String>,
    /// Its step's share of the gain in the ablation, if there is one.
    pub importance: Option<f64>,
}

impl ParameterFinding {
    pub(super) fn new(index: usize, dimension: &Dimension, search: &Search) -> Self {
        let (picked, steps) = (search.pick().values[index], &search.ablation.steps);
        let step = steps.iter().find(|step| step.dimensions.contains(&index));
        let whole = steps.last().map(|last| last.total.value).filter(|gain| *gain > 0.0);
        let importance = whole.map(|whole| step.map_or(0.0, |step| step.gain.value / whole));
        let axis = dimension.axis;
        let near = if axis.scale == Scale::Integer { 0.0 } else { NEAR_BOUND };
        let is_near = |end| (axis.place_of(picked) - axis.place_of(end)).abs() <= near;
        let ends = [(axis.min, Side::Min), (axis.max, Side::Max)];
        let choice = dimension.choice_at(picked).map(str::to_owned);
        let bound = ends.into_iter().find(|(end, _)| is_near(*end)).map(|(_, side)| side);
        let bound = bound.filter(|_| choice.is_none() && picked != dimension.start);
        Self { name: dimension.name.clone(), picked, bound, choice, importance }
    }
}

/// Random search with as many episodes.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Rival {
    pub search: Search,
    pub test: Comparison,
}
