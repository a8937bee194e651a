//! A family's or a variation file's scenarios as places in the unit cube.

use lanebench_core::{Interval, Scale, seed};
use lanebench_scenarios::openscenario::Variation;
use lanebench_scenarios::{Family, Parameter, ScenarioRef};

use crate::optimiser::{Axis, Place};
use crate::{Error, Result};

/// The Sobol tables hold this many points; each further block is scrambled anew.
const SOBOL_BLOCK: usize = 1 << 16;

/// How many places may be tried for each one that meets a variation's constraints.
const MOST_TRIES: usize = 5000;

pub enum Source {
    Family(&'static Family),
    /// With values that meet its constraints.
    Variation(Box<Variation>, Vec<f64>),
}

pub struct Space {
    pub source: Source,
    /// All of the family's parameters, those with a single value too.
    pub parameters: Vec<(&'static Parameter, Interval)>,
}

impl Space {
    pub(super) fn of_variation(variation: Box<Variation>) -> Result<Self> {
        let parameters = variation.search_parameters().into_iter().map(|it| (it, it.range));
        let (parameters, source) = (parameters.collect(), Source::Variation(variation, Vec::new()));
        let mut space = Self { source, parameters };
        let found = space.spread(0).take(MOST_TRIES).find(|values| space.admits(values));
        let first = space.spread(0).next().unwrap_or_default();
        match (found, &mut space.source) {
            (Some(values), Source::Variation(_, valid)) => *valid = values,
            _ => {
                let cause =
                    space.scenario(&first).err().map(|it| it.to_string()).unwrap_or_default();
                return Err(Error::refused(format!(
                    "no values in its ranges give a scenario: {cause}"
                )));
            }
        }
        Ok(space)
    }

    /// Whether these values give a scenario.
    pub(super) fn admits(&self, values: &[f64]) -> bool {
        matches!(self.source, Source::Family(_)) || self.scenario(values).is_ok()
    }

    /// The parameters that can vary, each with its index among all and its axis.
    pub fn free(&self) -> impl Iterator<Item = (usize, Axis)> {
        let axis = |(index, (parameter, range)): (usize, &(&Parameter, Interval))| {
            let scale = if parameter.whole { Scale::Integer } else { Scale::Linear };
            (range.min < range.max)
                .then_some((index, Axis { min: range.min, max: range.max, scale }))
        };
        self.parameters.iter().enumerate().filter_map(axis)
    }

    /// A value for every parameter. From a place that breaks a constraint, it goes towards one that
    /// does not until the constraint holds.
    pub(super) fn values_at(&self, place: &[f64]) -> Vec<f64> {
        let values = self.unchecked_values_at(place);
        let Source::Variation(_, valid) = &self.source else { return values };
        if self.admits(&values) {
            return values;
        }
        let (mut best, mut inside, mut outside) =
            (valid.clone(), self.place_of(valid), place.to_vec());
        for _ in 0..8 {
            let middle: Place = inside.iter().zip(&outside).map(|(a, b)| 0.5 * (a + b)).collect();
            let values = self.unchecked_values_at(&middle);
            if self.admits(&values) { (best, inside) = (values, middle) } else { outside = middle }
        }
        best
    }

    fn unchecked_values_at(&self, place: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = self.parameters.iter().map(|(_, range)| range.min).collect();
        for ((index, axis), &coordinate) in self.free().zip(place) {
            values[index] = self.parameters[index].0.rounded(axis.value_at(coordinate));
        }
        values
    }

    pub(super) fn place_of(&self, values: &[f64]) -> Place {
        self.free().map(|(index, axis)| axis.place_of(values[index])).collect()
    }

    pub(super) fn scenario(&self, values: &[f64]) -> Result<ScenarioRef> {
        match &self.source {
            Source::Family(family) => Ok(ScenarioRef::Generated(family.id_for(values)?)),
            Source::Variation(variation, _) => {
                Ok(variation.reference(&variation.assignments_at(values))?)
            }
        }
    }

    /// What `run` takes for a scenario that was tried.
    pub fn argument(&self, probe: &super::Probe) -> String {
        match &self.source {
            Source::Family(_) => probe.scenario_id.clone(),
            Source::Variation(variation, _) => {
                variation.address(&variation.assignments_at(&probe.values)).display().to_string()
            }
        }
    }

    /// The first `count` values that give a scenario, of some that cover the cube evenly.
    pub(super) fn even_sample(&self, count: usize, seed: u64) -> Vec<Vec<f64>> {
        let tried = self.spread(seed).take(count * MOST_TRIES);
        let moved = self.spread(seed).map(|values| self.values_at(&self.place_of(&values)));
        tried.filter(|values| self.admits(values)).chain(moved).take(count).collect()
    }

    /// The values at the places of a Sobol sequence.
    fn spread(&self, seed: u64) -> impl Iterator<Item = Vec<f64>> {
        let values = move |index: usize| {
            let scramble = seed::derive(seed, &format!("sobol {}", index / SOBOL_BLOCK)) as u32;
            let share = |axis| sobol_burley::sample((index % SOBOL_BLOCK) as u32, axis, scramble);
            let place: Place = self.free().zip(0..).map(|(_, axis)| share(axis).into()).collect();
            self.unchecked_values_at(&place)
        };
        (0..).map(values)
    }
}

/// The root mean square of the differences, each as a share of its parameter's range.
pub(super) fn distance(first: &[f64], second: &[f64]) -> f64 {
    let squares: f64 = first.iter().zip(second).map(|(a, b)| (a - b).powi(2)).sum();
    (squares / first.len() as f64).sqrt()
}
