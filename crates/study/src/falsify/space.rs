//! A family's or a variation file's scenarios as places in the unit cube.

use std::path::Path;

use lanebench_core::{Interval, Scale, seed};
use lanebench_scenarios::openscenario::Variation;
use lanebench_scenarios::{Family, Parameter, ScenarioRef, scenario_to_toml};
use rand::Rng;

use super::Probe;
use crate::optimiser::{Axis, Place};
use crate::{Error, Result};

/// The Sobol tables hold this many points; each further block is scrambled anew.
const SOBOL_BLOCK: usize = 1 << 16;

/// How many places may be tried for each one that meets a variation's constraints.
const MOST_TRIES: usize = 5000;

/// The same for a random draw, which is then moved until it meets them.
const MOST_DRAWS: usize = 20;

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
    pub(super) fn of_family(family: &'static Family, ranges: Vec<Interval>) -> Self {
        Self {
            source: Source::Family(family),
            parameters: family.parameters().zip(ranges).collect(),
        }
    }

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

    /// The family's label, or the variation file's name.
    pub fn name(&self) -> String {
        match &self.source {
            Source::Family(family) => family.label(),
            Source::Variation(file, _) => file.name.clone(),
        }
    }

    /// Where it has this parameter, which may be another family's. Whole numbers often stand for
    /// choices, so those of one name are the same only if they mean the same.
    pub fn index_of(&self, wanted: &Parameter) -> Option<usize> {
        self.parameters.iter().position(|(own, _)| {
            own.name == wanted.name && (!own.whole || own.meaning() == wanted.meaning())
        })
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

    /// Random values. In an `ordinary` draw, as in a suite's, each has its usual value half the time.
    pub(super) fn draw(&self, rng: &mut impl Rng, ordinary: bool) -> Vec<f64> {
        let mut values = Vec::new();
        for _ in 0..MOST_DRAWS {
            let place: Place = self.free().map(|_| rng.random()).collect();
            values = self.unchecked_values_at(&place);
            for (value, (parameter, range)) in values.iter_mut().zip(&self.parameters) {
                let usual = parameter.usual.filter(|usual| range.contains(*usual));
                *value = usual.filter(|_| ordinary && rng.random()).unwrap_or(*value);
            }
            if self.admits(&values) {
                return values;
            }
        }
        self.values_at(&self.place_of(&values))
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
    pub fn argument(&self, probe: &Probe) -> String {
        match &self.source {
            Source::Family(_) => probe.scenario_id.clone(),
            Source::Variation(variation, _) => {
                variation.address(&variation.assignments_at(&probe.values)).display().to_string()
            }
        }
    }

    /// A name for a find's file. Other scenarios get other names, so that the finds of many
    /// searches can share a folder.
    pub fn file_stem(&self, find: &Probe) -> String {
        let hash = seed::fingerprint(find.scenario_id.as_bytes());
        format!("{}-{:08x}", self.name(), hash >> 32)
    }

    /// The extension and the text of a find's file, which is to be kept in `folder`.
    pub fn scenario_file(&self, find: &Probe, folder: &Path) -> Result<(&'static str, String)> {
        let note = format!("Found by `lanebench falsify`. It is the scenario {}", find.scenario_id);
        Ok(match &self.source {
            Source::Family(family) => {
                ("toml", format!("# {note}\n{}", scenario_to_toml(&family.build(&find.values)?)?))
            }
            Source::Variation(variation, _) => {
                ("xosc", variation.file_of(&variation.assignments_at(&find.values), folder, &note))
            }
        })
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
