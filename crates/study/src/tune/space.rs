//! From a place in the unit cube to parameter values that a planner accepts.

use std::collections::BTreeMap;

use lanebench_core::{ParamSpec, Params, Scale};
use serde::Serialize;

use crate::optimiser::{Axis, Place, to_digits};
use crate::{Error, Result};

/// Enough for any planner, and few enough to read in a planner file.
const DIGITS: usize = 4;

/// A parameter that is being tuned.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Dimension {
    pub name: String,
    pub unit: String,
    pub meaning: String,
    #[serde(flatten)]
    pub axis: Axis,
    pub start: f64,
    /// For a choice, the names that its values stand for. The start's comes last if it is not searched.
    pub choices: Vec<String>,
}

impl Dimension {
    pub fn choice_at(&self, value: f64) -> Option<&str> {
        self.choices.get(value as usize).map(String::as_str)
    }

    /// A value as people read it: a name, or what `number` makes of it.
    pub fn shown(&self, value: f64, number: fn(f64) -> String) -> String {
        self.choice_at(value).map_or_else(|| number(value), str::to_owned)
    }

    /// `own`, or the shared part that it belongs to, such as `behaviour`.
    pub fn part(&self) -> &str {
        self.name.split_once('.').map_or("own", |(part, _)| part)
    }

    /// The place of each name that a choice is searched among; none for a number.
    pub(super) fn options(&self) -> Vec<f64> {
        let count = if self.choices.is_empty() { 0 } else { self.axis.max as usize + 1 };
        (0..count).map(|index| self.axis.place_of(index as f64)).collect()
    }
}

/// What changes as one: a parameter, or weights with a fixed sum.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lever {
    pub members: Vec<usize>,
    /// Whether the study's ranges and sums rule out its starting values.
    pub must_move: bool,
}

impl Lever {
    /// `own` with this lever as `other` has it. They are both places or both values.
    pub fn set(&self, own: &[f64], other: &[f64]) -> Vec<f64> {
        let mut mixed = own.to_vec();
        self.members.iter().for_each(|&index| mixed[index] = other[index]);
        mixed
    }
}

/// Dimensions whose values have a fixed sum: one, less the group's members that are not tuned.
#[derive(Clone, Debug, PartialEq, Serialize)]
struct Shares {
    members: Vec<usize>,
    sum: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Space {
    pub dimensions: Vec<Dimension>,
    groups: Vec<Shares>,
    #[serde(skip)]
    pub(super) levers: Vec<Lever>,
    /// The place of the starting values.
    #[serde(skip)]
    pub(super) home: Place,
}

impl Space {
    /// Of the `specs` that have `tuned_by_default` set.
    pub(super) fn new(specs: &[ParamSpec], start: &Params) -> Result<Self> {
        let mut dimensions = Vec::new();
        let mut groups: BTreeMap<&str, Shares> = BTreeMap::new();
        for spec in specs {
            let mut value = start.get(&spec.name);
            if let Some(name) = &spec.share_group {
                let group = groups.entry(name).or_insert(Shares { members: Vec::new(), sum: 1.0 });
                if spec.tuned_by_default {
                    group.members.push(dimensions.len());
                } else {
                    group.sum -= value;
                }
            }
            if spec.tuned_by_default {
                let mut choices = spec.choices.clone();
                if !choices.is_empty() {
                    let chosen = start.choice(&spec.name);
                    let index = choices.iter().position(|choice| choice == chosen);
                    value = index.unwrap_or(choices.len()) as f64;
                    choices.extend(index.is_none().then(|| chosen.to_owned()));
                }
                dimensions.push(Dimension {
                    name: spec.name.clone(),
                    unit: spec.unit.clone(),
                    meaning: spec.meaning.clone(),
                    axis: Axis { min: spec.min, max: spec.max, scale: spec.scale },
                    start: value,
                    choices,
                });
            }
        }
        let groups = groups.into_values().filter(|group| !group.members.is_empty()).collect();
        let mut space = Self { dimensions, groups, levers: Vec::new(), home: Vec::new() };
        space.groups.iter().try_for_each(|group| space.check(group))?;
        space.levers = space.find_levers();
        space.home = space.place_of(&space.start_values());
        Ok(space)
    }

    fn find_levers(&self) -> Vec<Lever> {
        let lever = |index: usize| {
            let group = self.groups.iter().find(|group| group.members.contains(&index));
            let members = group.map_or(vec![index], |group| group.members.clone());
            let own = || members.iter().map(|&member| &self.dimensions[member]);
            let sum: f64 = own().map(|one| one.start).sum();
            let must_move = own().any(|one| !(one.axis.min..=one.axis.max).contains(&one.start))
                || group.is_some_and(|group| (group.sum - sum).abs() > 1e-6);
            (members[0] == index).then_some(Lever { members, must_move })
        };
        (0..self.dimensions.len()).filter_map(lever).collect()
    }

    /// The parts that it has parameters of, the planner's own first.
    pub(super) fn parts(&self) -> Vec<&str> {
        let mut parts: Vec<&str> = self.dimensions.iter().map(Dimension::part).collect();
        parts.sort_by_key(|&part| (part != "own", part));
        parts.dedup();
        parts
    }

    fn check(&self, group: &Shares) -> Result<()> {
        let members = || group.members.iter().map(|&index| &self.dimensions[index]);
        let reach = |end: fn(&Axis) -> f64| members().map(|member| end(&member.axis)).sum::<f64>();
        let fault = if group.members.len() < 2 {
            "it cannot move alone; tune another of its group too"
        } else if members().any(|member| member.axis.scale == Scale::Integer) {
            "whole numbers cannot be shares"
        } else if !(reach(|axis| axis.min)..=reach(|axis| axis.max)).contains(&group.sum) {
            "the ranges do not allow that"
        } else {
            return Ok(());
        };
        let names: Vec<&str> = members().map(|member| member.name.as_str()).collect();
        Err(Error::refused(format!(
            "the weights with `{}` must sum to one, and {fault}",
            names.join("`, `")
        )))
    }

    pub(super) fn start_values(&self) -> Vec<f64> {
        self.dimensions.iter().map(|dimension| dimension.start).collect()
    }

    pub fn place_of(&self, values: &[f64]) -> Place {
        self.dimensions.iter().zip(values).map(|(one, &value)| one.axis.place_of(value)).collect()
    }

    /// This share of the way from the start to `place`. A choice changes once that is half of it.
    pub(super) fn towards(&self, place: &[f64], share: f64) -> Place {
        let along = |(dimension, (&home, &own)): (&Dimension, (&f64, &f64))| {
            let share = if dimension.choices.is_empty() { share } else { share.round() };
            home + share * (own - home)
        };
        self.dimensions.iter().zip(self.home.iter().zip(place)).map(along).collect()
    }

    /// The place that is driven for this one: with its sums kept, and whole numbers in their middles.
    pub(super) fn settled(&self, place: &[f64]) -> Place {
        let mut place = place.to_vec();
        self.groups.iter().for_each(|group| self.shift_to_sum(group, &mut place));
        let settle = |(Dimension { axis, .. }, place): (&Dimension, f64)| match axis.scale {
            Scale::Integer => axis.place_of(axis.value_at(place)),
            _ => place.clamp(0.0, 1.0),
        };
        self.dimensions.iter().zip(place).map(settle).collect()
    }

    /// A lever that is at home has its starting values to the last digit.
    pub(super) fn values_at(&self, place: &[f64]) -> Vec<f64> {
        let (mut values, start) = (self.rounded(&self.settled(place)), self.start_values());
        for lever in self.levers.iter().filter(|lever| !lever.must_move) {
            if lever.members.iter().all(|&index| (place[index] - self.home[index]).abs() < 1e-9) {
                values = lever.set(&values, &start);
            }
        }
        values
    }

    fn rounded(&self, place: &[f64]) -> Vec<f64> {
        let rounded = |(Dimension { axis, .. }, &place): (&Dimension, &f64)| match axis.scale {
            Scale::Integer => axis.value_at(place),
            _ => {
                // A narrow range of large values needs more digits, or rounding would undo every step.
                let narrowness = axis.max.abs().max(axis.min.abs()) / (axis.max - axis.min);
                let digits = DIGITS + narrowness.log10().max(0.0) as usize;
                to_digits(axis.value_at(place), digits).clamp(axis.min, axis.max)
            }
        };
        let mut values: Vec<f64> = self.dimensions.iter().zip(place).map(rounded).collect();
        self.groups.iter().for_each(|group| self.mend_rounding(group, &mut values));
        values
    }

    /// Shifts all members by the same amount, within their bounds, until they have the fixed sum.
    fn shift_to_sum(&self, group: &Shares, place: &mut [f64]) {
        let (mut low, mut high) = (-1.0, 1.0);
        for _ in 0..50 {
            let shift = f64::midpoint(low, high);
            let value = |&index: &usize| self.dimensions[index].axis.value_at(place[index] + shift);
            let is_short = group.members.iter().map(value).sum::<f64>() < group.sum;
            *(if is_short { &mut low } else { &mut high }) = shift;
        }
        group.members.iter().for_each(|&index| place[index] += high);
    }

    fn mend_rounding(&self, group: &Shares, values: &mut [f64]) {
        for &index in &group.members {
            let missing = group.sum - group.members.iter().map(|&i| values[i]).sum::<f64>();
            let Axis { min, max, .. } = self.dimensions[index].axis;
            if missing.abs() > 1e-12 {
                values[index] = to_digits(values[index] + missing, 12).clamp(min, max);
            }
        }
    }
}
