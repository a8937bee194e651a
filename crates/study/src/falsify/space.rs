//! A family's scenarios as places in the unit cube.

use lanebench_core::{Interval, Scale, seed};
use lanebench_scenarios::{Family, Parameter, ScenarioRef};

use crate::Result;
use crate::optimiser::{Axis, Place};

/// The Sobol tables hold this many points; each further block is scrambled anew.
const SOBOL_BLOCK: usize = 1 << 16;

pub struct Space {
    pub family: &'static Family,
    /// All of the family's parameters, those with a single value too.
    pub parameters: Vec<(&'static Parameter, Interval)>,
}

impl Space {
    /// The parameters that can vary, each with its index among all and its axis.
    pub fn free(&self) -> impl Iterator<Item = (usize, Axis)> {
        let axis = |(index, (parameter, range)): (usize, &(&Parameter, Interval))| {
            let scale = if parameter.whole { Scale::Integer } else { Scale::Linear };
            (range.min < range.max)
                .then_some((index, Axis { min: range.min, max: range.max, scale }))
        };
        self.parameters.iter().enumerate().filter_map(axis)
    }

    /// A value for every parameter.
    pub(super) fn values_at(&self, place: &[f64]) -> Vec<f64> {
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
        Ok(ScenarioRef::Generated(self.family.id_for(values)?))
    }

    /// The values at the first `count` places of a Sobol sequence, which cover the cube evenly.
    pub(super) fn even_sample(&self, count: usize, seed: u64) -> Vec<Vec<f64>> {
        let values = |index: usize| {
            let scramble = seed::derive(seed, &format!("sobol {}", index / SOBOL_BLOCK)) as u32;
            let share = |axis| sobol_burley::sample((index % SOBOL_BLOCK) as u32, axis, scramble);
            let place: Place = self.free().zip(0..).map(|(_, axis)| share(axis).into()).collect();
            self.values_at(&place)
        };
        (0..count).map(values).collect()
    }
}

/// The root mean square of the differences, each as a share of its parameter's range.
pub(super) fn distance(first: &[f64], second: &[f64]) -> f64 {
    let squares: f64 = first.iter().zip(second).map(|(a, b)| (a - b).powi(2)).sum();
    (squares / first.len() as f64).sqrt()
}
