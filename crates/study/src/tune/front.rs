//! Sets of values that trade one column against another, on test.

use std::collections::BTreeMap;

use serde::Serialize;

use super::guide::Aim;
use super::limits::Side;
use super::objective::Target;
use super::pareto::dominates;
use super::reading::{Reading, at_fault_collisions};
use super::record::Search;
use super::search::search;
use super::tuner::Tuner;
use crate::Result;
use crate::stats::{Estimate, Sample, mean};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Front {
    pub columns: Vec<Target>,
    pub start: FrontPoint,
    pub points: Vec<FrontPoint>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FrontPoint {
    /// Its planner file's name.
    pub label: String,
    pub values: Vec<f64>,
    /// The mean of each column.
    #[serde(flatten)]
    pub levels: BTreeMap<&'static str, f64>,
    /// Each column's mean less the start's.
    pub changes: Vec<Estimate>,
    pub at_fault_collisions: usize,
    pub keeps_limits: bool,
    /// Why the gate would fail it.
    pub regressions: Vec<String>,
    /// In a sweep: comfort's part of the weight that it has with progress, and the search.
    pub comfort_percent: Option<usize>,
    pub search: Option<Search>,
}

impl Front {
    /// Whether another point, or the start, is as good in every column and better in one.
    pub fn is_dominated(&self, point: &FrontPoint) -> bool {
        let merits = |point: &FrontPoint| -> Vec<f64> {
            self.columns.iter().map(|one| one.side.sign() * point.levels[one.quantity]).collect()
        };
        self.points
            .iter()
            .chain([&self.start])
            .any(|other| dominates(&merits(other), &merits(point)))
    }

    /// `each` gives one column's value for each episode.
    fn test(
        tuner: &mut Tuner,
        columns: Vec<Target>,
        field: Vec<(String, Vec<f64>)>,
        each: impl Fn(usize, &[Reading]) -> Vec<f64>,
    ) -> Result<Self> {
        let start = tuner.settings.space.start_values();
        let (before, mut points) = (tuner.test(&start)?, Vec::new());
        for (label, values) in [("start".to_owned(), start)].into_iter().chain(field) {
            let own = tuner.test(&values)?;
            let change = |column| {
                let pairs = each(column, &own).into_iter().zip(each(column, &before));
                pairs.map(|(own, start)| own - start).collect::<Sample>().estimate(0)
            };
            let level = |(index, column): (_, &Target)| (column.quantity, mean(each(index, &own)));
            points.push(FrontPoint {
                label,
                values,
                levels: columns.iter().enumerate().map(level).collect(),
                changes: (0..columns.len()).map(change).collect(),
                at_fault_collisions: at_fault_collisions(&own),
                keeps_limits: tuner.settings.objective.excess(&own, &before) == 0.0,
                regressions: tuner.gate_on_test(&before, &own)?,
                comfort_percent: None,
                search: None,
            });
        }
        Ok(Self { columns, start: points.remove(0), points })
    }

    /// Of a Pareto search's checkpoints.
    pub(super) fn of_search(
        tuner: &mut Tuner,
        search: &Search,
        on_front: &[usize],
    ) -> Result<Self> {
        let objective = &tuner.settings.objective;
        let point = |(number, &index): (usize, &usize)| {
            (format!("front-{number}"), search.checkpoints[index].trial.values.clone())
        };
        let field = (1..).zip(on_front).map(point).collect();
        Self::test(tuner, objective.targets.clone(), field, |column, readings| {
            let sign = objective.targets[column].side.sign();
            objective
                .contributions(column, readings)
                .into_iter()
                .map(|merit| sign * merit)
                .collect()
        })
    }

    /// Searches under `size` splits of the score's weight between comfort and progress, from all on
    /// progress to all on comfort.
    pub(super) fn sweep(tuner: &mut Tuner, size: usize) -> Result<Self> {
        let score = tuner.settings.score;
        let together = score.common.comfort_weight + score.common.progress_weight;
        let (mut searches, mut field) = (Vec::new(), Vec::new());
        for comfort_percent in (0..size).map(|step| 100 * step / (size - 1)) {
            let comfort_weight = together * (comfort_percent as f64 / 100.0);
            tuner.weights.common.comfort_weight = comfort_weight;
            tuner.weights.common.progress_weight = together - comfort_weight;
            let search = search(tuner, &Aim::Column(0), 0)?;
            field.push((format!("comfort-{comfort_percent}"), search.pick().values.clone()));
            searches.push((comfort_percent, search));
        }
        tuner.weights = score;
        let columns = ["progress", "comfort"].map(|quantity| Target { quantity, side: Side::Max });
        let mut front = Self::test(tuner, columns.into(), field, |column, readings| {
            readings.iter().map(|reading| [reading.progress, reading.comfort][column]).collect()
        })?;
        for (point, (comfort_percent, search)) in front.points.iter_mut().zip(searches) {
            (point.comfort_percent, point.search) = (Some(comfort_percent), Some(search));
        }
        Ok(front)
    }
}
