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
}

impl Space {
    /// Of the `specs` that have `tuned_by_default` set.
    pub(super) fn new(specs: &[ParamSpec], start: &Params) -> Result<Self> {
        let mut dimensions = Vec::new();
        let mut groups: BTreeMap<&str, Shares> = BTreeMap::new();
        for spec in specs {
            let value = start.get(&spec.name);
            if let Some(name) = &spec.share_group {
                let group = groups.entry(name).or_insert(Shares { members: Vec::new(), sum: 1.0 });
                if spec.tuned_by_default {
                    group.members.push(dimensions.len());
                } else {
                    group.sum -= value;
                }
            }
            if spec.tuned_by_default {
                dimensions.push(Dimension {
                    name: spec.name.clone(),
                    unit: spec.unit.clone(),
                    meaning: spec.meaning.clone(),
                    axis: Axis { min: spec.min, max: spec.max, scale: spec.scale },
                    start: value,
                });
            }
        }
        let groups = groups.into_values().filter(|group| !group.members.is_empty()).collect();
        let space = Self { dimensions, groups };
        space.groups.iter().try_for_each(|group| space.check(group))?;
        Ok(space)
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

    pub(super) fn values_at(&self, place: &[f64]) -> Vec<f64> {
        let mut place = place.to_vec();
        self.groups.iter().for_each(|group| self.shift_to_sum(group, &mut place));
        let rounded = |(Dimension { axis, .. }, &place): (&Dimension, &f64)| match axis.scale {
            Scale::Integer => axis.value_at(place),
            _ => {
                // A narrow range of large values needs more digits, or rounding would undo every step.
                let narrowness = axis.max.abs().max(axis.min.abs()) / (axis.max - axis.min);
                let digits = DIGITS + narrowness.log10().max(0.0) as usize;
                to_digits(axis.value_at(place), digits).clamp(axis.min, axis.max)
            }
        };
        let mut values: Vec<f64> = self.dimensions.iter().zip(&place).map(rounded).collect();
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
