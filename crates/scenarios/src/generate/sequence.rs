//! The endless, evenly spread scenarios of one family within given ranges.

use lanebench_core::{Interval, Scenario, seed};

use super::conditions::{Conditions, Realism};
use super::{Family, Setting, VARIED, id};

/// The Sobol tables hold this many points; each further block is scrambled anew.
const BLOCK: u64 = 1 << 16;

#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub family: &'static Family,
    ranges: Vec<Interval>,
    /// How ids spell the ranges that are not the family's own.
    id_suffix: String,
}

impl PartialEq for Sequence {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.family, other.family) && self.ranges == other.ranges
    }
}

impl Sequence {
    /// Takes a range for each of the family's parameters.
    pub fn new(family: &'static Family, mut ranges: Vec<Interval>) -> Result<Self, String> {
        let wanted = family.parameters().count();
        if ranges.len() != wanted {
            return Err(format!("`{}` takes {wanted} values, not {}", family.name, ranges.len()));
        }
        for (parameter, range) in family.parameters().zip(&mut ranges) {
            *range = Interval::new(parameter.rounded(range.min), parameter.rounded(range.max));
            let Interval { min, max } = parameter.limits;
            if !(min <= range.min && range.min <= range.max && range.max <= max) {
                let name = parameter.name;
                return Err(format!("`{name}` must run upwards within {min} to {max}"));
            }
        }
        Ok(Self { family, id_suffix: id::suffix(family, &ranges), ranges })
    }

    pub fn ranges(&self) -> &[Interval] {
        &self.ranges
    }

    pub fn id(&self, seed: u64, index: u64) -> String {
        let Family { name, revision, .. } = self.family;
        format!("{name}-v{revision}-{seed}-{index}{}", self.id_suffix)
    }

    /// The ranges reach none of the seeds, so that changing one range changes nothing else.
    pub fn scenario(&self, seed: u64, index: u64) -> Scenario {
        let family = self.family;
        let family_seed = seed::derive(seed, &family.label());
        let scramble = seed::derive(family_seed.wrapping_add(index / BLOCK), "sobol") as u32;
        let values: Vec<f64> = (family.parameters().zip(&self.ranges).zip(0..))
            .map(|((parameter, range), dimension)| {
                let share = sobol_burley::sample((index % BLOCK) as u32, dimension, scramble);
                parameter.drawn(*range, share.into())
            })
            .collect();
        let (own, conditions) = values.split_at(family.own.len());
        let (conditions, realism) = conditions.split_at(VARIED.len());
        let setting = Setting {
            conditions: Conditions::read(conditions),
            realism: (!realism.is_empty()).then(|| Realism::read(realism)),
            seed: seed::derive(family_seed.wrapping_add(index), "scenario"),
        };
        let stage = (family.stage)(own, setting);
        let derived = [stage.start_gap_m(), stage.curvature_per_m()];
        let reported = family.parameters().zip(values).map(|(parameter, drawn)| {
            let driven = stage.driven.iter().find(|(name, _)| *name == parameter.name);
            driven.map_or(drawn, |&(_, value)| parameter.rounded(value))
        });
        let names = family.parameters().map(|parameter| parameter.name).chain(Family::DERIVED);
        Scenario {
            parameters: names.map(String::from).zip(reported.chain(derived)).collect(),
            ..stage.into_scenario(&self.id(seed, index), family.name)
        }
    }
}
