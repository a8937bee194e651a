//! The scenarios that a run takes from a variation file. Each is made once to check it, and again
//! when it is driven; only its index is kept in between.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use lanebench_core::{Scenario, Split, seed};

use super::{Built, Variation};
use crate::input::InputError;

/// A file is given up after this many combinations in a row that give no scenario.
const MAX_MISSES: u32 = 1_000_000;
/// The same for those that fail to be made, which costs more.
const MAX_FAULTS: u32 = 20_000;
const MAX_REASONS: usize = 20;

#[derive(Clone, Debug)]
pub struct Sample {
    pub variation: Arc<Variation>,
    pub indices: Vec<u64>,
    /// Of the ids.
    fingerprint: u64,
    pub parameter_names: BTreeSet<String>,
    pub label_names: BTreeSet<String>,
    pub warnings: BTreeSet<String>,
    /// Why combinations cannot be driven, and how many for each reason.
    pub faults: Vec<(InputError, u64)>,
    /// How many break the constraints.
    pub invalid: u64,
    /// Indices are tried this far apart, round and round, which reaches each of them once.
    stride: u64,
    pub tried: u64,
}

impl Sample {
    pub fn new(variation: Arc<Variation>) -> Self {
        Self {
            stride: even_stride(&variation.radices(), variation.count()),
            variation,
            indices: Vec::new(),
            fingerprint: 0,
            parameter_names: BTreeSet::new(),
            label_names: BTreeSet::new(),
            warnings: BTreeSet::new(),
            faults: Vec::new(),
            invalid: 0,
            tried: 0,
        }
    }

    /// Changes with the scenarios that it holds, and with the text of their files.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint ^ self.variation.fingerprint()
    }

    /// Whether every combination has been looked at.
    pub fn is_whole(&self) -> bool {
        self.tried == self.variation.count()
    }

    /// Takes one more scenario, if there is one.
    pub fn grow(&mut self, split: Option<Split>) -> bool {
        let (mut misses, mut faults) = (0, 0);
        while !self.is_whole() && misses < MAX_MISSES && faults < MAX_FAULTS {
            let index = u128::from(self.tried) * u128::from(self.stride);
            let index = (index % u128::from(self.variation.count())) as u64;
            (self.tried, misses) = (self.tried + 1, misses + 1);
            match self.make(index) {
                Ok(None) => self.invalid += 1,
                Ok(Some((built, _))) if split.is_none_or(|it| built.scenario.split() == it) => {
                    self.add(index, built);
                    return true;
                }
                Ok(Some(_)) => {}
                Err(error) => {
                    faults += if error.line.is_some() { 1 } else { MAX_FAULTS / 20 };
                    self.note(error);
                }
            }
        }
        if !self.is_whole() {
            let cause = format!("it is given up after {misses} in a row that gave no scenario");
            self.warnings.insert(cause);
        }
        false
    }

    fn add(&mut self, index: u64, Built { scenario, warnings }: Built) {
        self.fingerprint = self.fingerprint.wrapping_add(seed::derive(index, &scenario.id));
        self.parameter_names.extend(scenario.parameters.into_iter().map(|it| it.0));
        self.label_names.extend(scenario.labels.into_iter().map(|it| it.0));
        self.warnings.extend(warnings);
        self.indices.push(index);
    }

    /// Faults of one line count as one reason, as their causes may differ only in a value.
    fn note(&mut self, error: InputError) {
        let is_alike = |it: &InputError| (&it.file, it.line) == (&error.file, error.line);
        match self.faults.iter().position(|fault| is_alike(&fault.0)) {
            Some(known) => self.faults[known].1 += 1,
            None if self.faults.len() < MAX_REASONS => self.faults.push((error, 1)),
            None => self.faults[MAX_REASONS - 1].1 += 1,
        }
    }

    fn make(&self, index: u64) -> Result<Option<(Built, PathBuf)>, InputError> {
        let variation = &self.variation;
        let Some((id, assigned)) = variation.nth(index)? else { return Ok(None) };
        let built = variation.template.build(&id, &variation.name, &assigned)?;
        Ok(Some((built, variation.address(&assigned))))
    }

    /// The scenario at a place in the sample, and its address.
    pub fn get(&self, place: usize) -> (Scenario, PathBuf) {
        let made = self.make(self.indices[place]).ok().flatten();
        let (built, address) = made.expect("it was made before, from files that are in memory");
        (built.scenario, address)
    }
}

/// A stride whose first multiples are spread evenly over every parameter's values.
///
/// A parameter's value follows the fraction stride / period, where the period is the number of
/// combinations of it and the parameters after it. The spread is good if no small multiple of that
/// fraction is near a whole number.
fn even_stride(radices: &[u64], count: u64) -> u64 {
    let periods = radices.iter().rev().scan(1, |period, radix| {
        *period *= radix;
        Some(u128::from(*period))
    });
    let mut periods: Vec<u128> = periods.filter(|period| *period > 1).collect();
    periods.dedup();
    let spread = |stride: u64| {
        let apart = |period: u128, multiple: u128| {
            let rest = multiple * u128::from(stride) % period;
            (multiple * rest.min(period - rest)) as f64 / period as f64
        };
        let all =
            periods.iter().flat_map(|&it| (1..it.min(64)).map(move |multiple| (it, multiple)));
        all.map(|(period, multiple)| apart(period, multiple)).fold(1.0, f64::min)
    };
    let is_coprime = |&stride: &u64| {
        let (mut a, mut b) = (count, stride);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    let tries = if periods.is_empty() { 0 } else { count.min(2000) };
    let candidates = (0..tries).map(|it| seed::derive(it, "stride") % count).filter(is_coprime);
    let rated = candidates.map(|stride| (spread(stride), stride));
    rated.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |best| best.1)
}
