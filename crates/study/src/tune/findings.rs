//! What a study found. It is stored as `study.json`.

use std::collections::BTreeMap;

use lanebench_core::Scale;
use lanebench_runner::registry::PlannerSpec;
use serde::Serialize;

use super::Settings;
use super::conclusion::{Comparison, Conclusion};
use super::objective::{LimitCheck, Side};
use super::search::Search;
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
    pub parameters: Vec<ParameterFinding>,
    pub test: Comparison,
    pub families: BTreeMap<String, Comparison>,
    /// The test again, with a heavier car on a more slippery road.
    pub stressed: Comparison,
    /// The picked values against each limit, on test.
    pub limits: Vec<LimitCheck>,
    pub search: Search,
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
        if !losses.is_empty() {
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
    /// The share of the differences between candidates that it explains, if there were enough.
    pub importance: Option<f64>,
}

impl ParameterFinding {
    pub(super) fn new(dimension: &Dimension, picked: f64, importance: Option<f64>) -> Self {
        let axis = dimension.axis;
        let near = if axis.scale == Scale::Integer { 0.0 } else { NEAR_BOUND };
        let is_near = |end| (axis.place_of(picked) - axis.place_of(end)).abs() <= near;
        let ends = [(axis.min, Side::Min), (axis.max, Side::Max)];
        let bound = ends.into_iter().find(|(end, _)| is_near(*end)).map(|(_, side)| side);
        Self { name: dimension.name.clone(), picked, bound, importance }
    }
}

/// Random search with the same scenarios and as many episodes.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Rival {
    pub search: Search,
    pub test: Comparison,
}

/// Comfort against progress, over a sweep of weightings.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Front {
    pub start: Tradeoff,
    pub points: Vec<FrontPoint>,
}

/// The mean terms of the score on test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Tradeoff {
    pub comfort: f64,
    pub progress: f64,
    pub at_fault_collisions: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FrontPoint {
    /// Comfort's part of the weight that comfort and progress have together, in percent.
    pub comfort_percent: usize,
    #[serde(flatten)]
    pub tradeoff: Tradeoff,
    pub search: Search,
}

impl FrontPoint {
    pub fn label(&self) -> String {
        format!("comfort-{}", self.comfort_percent)
    }
}

impl Front {
    /// Whether another point, or the start, is as good in both terms and better in one.
    pub fn is_dominated(&self, point: &FrontPoint) -> bool {
        let own = (point.tradeoff.comfort, point.tradeoff.progress);
        let others = self.points.iter().map(|other| other.tradeoff).chain([self.start]);
        let mut others = others.map(|other| (other.comfort, other.progress));
        others.any(|other| other.0 >= own.0 && other.1 >= own.1 && other != own)
    }
}
