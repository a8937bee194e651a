//! Driving the scenarios that a search asks for.

use lanebench_runner::registry::Entrant;
use lanebench_scenarios::ScenarioRef;

use super::Falsifier;
use super::reading::{Ending, Reading};
use crate::Result;
use crate::optimiser::{Batch, Evaluator, Place};

/// A scenario to drive: the index of its space, and a value for each parameter there.
pub(super) type Point = (usize, Vec<f64>);

/// One scenario, driven.
#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    /// An index into [`Falsifier::spaces`].
    pub space: usize,
    pub scenario_id: String,
    /// One for each of the space's parameters.
    pub values: Vec<f64>,
    pub reading: Reading,
    pub(super) place: Place,
}

impl Probe {
    /// The root mean square of the differences, each as a share of its parameter's range.
    /// Scenarios of two families are as far apart as can be.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        if self.space != other.space {
            return 1.0;
        }
        let squares: f64 = self.place.iter().zip(&other.place).map(|(a, b)| (a - b).powi(2)).sum();
        (squares / self.place.len() as f64).sqrt()
    }
}

pub(super) struct Prober<'a, 'e> {
    pub falsifier: &'a Falsifier,
    pub evaluator: &'a mut Evaluator<'e, Reading>,
}

impl Prober<'_, '_> {
    pub fn probe(&mut self, points: Vec<Point>) -> Result<Vec<Probe>> {
        let Falsifier { settings, spaces } = self.falsifier;
        let scenarios = points.iter().map(|(space, values)| spaces[*space].scenario(values));
        let scenarios: Vec<_> = scenarios.collect::<Result<_>>()?;
        let mut readings = self.drive(&settings.entrant, &scenarios, true)?;
        self.judge_missed_tasks(&scenarios, &mut readings)?;
        let probe =
            |(((space, values), scenario), reading): ((Point, ScenarioRef), Reading)| Probe {
                space,
                scenario_id: scenario.id().to_owned(),
                place: spaces[space].place_of(&values),
                values,
                reading,
            };
        Ok(points.into_iter().zip(scenarios).zip(readings).map(probe).collect())
    }

    /// The search behind `avoidable` knows nothing of tasks, so a task counts as possible only if
    /// a witness does it.
    fn judge_missed_tasks(
        &mut self,
        scenarios: &[ScenarioRef],
        readings: &mut [Reading],
    ) -> Result<()> {
        for witness in &self.falsifier.settings.witnesses {
            let open = scenarios.iter().zip(&mut *readings).filter(|(_, reading)| {
                reading.ending == Ending::MissedTask && reading.failure().is_none()
            });
            let (scenarios, open): (Vec<_>, Vec<_>) = open.map(|(a, b)| (a.clone(), b)).unzip();
            for (reading, theirs) in open.into_iter().zip(self.drive(witness, &scenarios, false)?) {
                reading.detail.avoidable = Some(theirs.is_pass());
            }
        }
        Ok(())
    }

    fn drive(
        &mut self,
        entrant: &Entrant,
        scenarios: &[ScenarioRef],
        judge_avoidable: bool,
    ) -> Result<Vec<Reading>> {
        if scenarios.is_empty() {
            return Ok(Vec::new());
        }
        let settings = &self.falsifier.settings;
        let (entrants, conditions) = (std::slice::from_ref(entrant), settings.conditions);
        let batch = Batch { entrants, scenarios, conditions, judge_avoidable };
        let mut readings =
            self.evaluator.evaluate(&batch, true, |episode, avoidable, course| {
                Reading::new(episode, avoidable, course, &settings.score)
            })?;
        Ok(readings.remove(0))
    }
}
