//! The scenarios of OpenSCENARIO variation files, which are made only when asked for.

use std::collections::HashSet;
use std::sync::Arc;

use lanebench_core::Split;

use super::Kept;
use super::collection::folder_name;
use super::{Collection, MAX_COUNT, ScenarioRef};
use crate::input::InputError;
use crate::openscenario::{Sample, Variation};

/// Each is checked before the run starts, so a larger file needs a count.
const MAX_WHOLE: u64 = 10_000_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Variations {
    /// Those that have not been sampled yet.
    files: Vec<Arc<Variation>>,
    pub samples: Vec<Sample>,
}

impl Variations {
    pub fn add(&mut self, variation: Variation) {
        self.files.push(Arc::new(variation));
    }

    pub fn len(&self) -> usize {
        let whole = self.files.iter().fold(0, |sum, it| (sum + it.count()).min(MAX_COUNT as u64));
        whole as usize + self.samples.iter().map(|sample| sample.indices.len()).sum::<usize>()
    }

    pub fn get(&self, mut index: usize) -> Option<ScenarioRef> {
        for sample in &self.samples {
            if index < sample.indices.len() {
                let (scenario, path) = sample.get(index);
                return Some(ScenarioRef::Loaded {
                    scenario: Kept::at_hand(scenario),
                    path: Some(path),
                });
            }
            index -= sample.indices.len();
        }
        None
    }

    /// Renames files that share a name as `name@folder`.
    pub fn make_names_distinct(&mut self) {
        let names: Vec<String> = self.files.iter().map(|file| file.name.clone()).collect();
        let mut taken: HashSet<String> = names.iter().cloned().collect();
        for file in self.files.iter_mut().filter_map(Arc::get_mut) {
            if names.iter().filter(|name| **name == file.name).count() > 1 {
                let qualified = format!("{}@{}", file.name, folder_name(&file.path));
                let numbered = (2..).map(|number| format!("{qualified}-{number}"));
                let mut new_names = std::iter::once(qualified.clone()).chain(numbered);
                file.name = new_names.find(|name| taken.insert(name.clone())).unwrap_or_default();
            }
        }
    }
}

impl Collection {
    /// Keeps `count` scenarios. The variation files take turns to give one, and all the other files
    /// together have one more turn.
    pub(super) fn share_with_variations(&mut self, count: usize, split: Option<Split>) {
        let mut samples = Vec::new();
        for file in std::mem::take(&mut self.variations.files) {
            if count < MAX_COUNT || file.count() <= MAX_WHOLE {
                samples.push(Sample::new(file));
            } else {
                let cause =
                    format!("it has {} combinations; choose some with --count", file.count());
                self.skip(&file.path, InputError::new(&file.path, None, cause));
            }
        }
        let (mut singles, mut left) = (0, count);
        let mut growing: Vec<&mut Sample> = samples.iter_mut().collect();
        while left > 0 && !growing.is_empty() {
            growing.retain_mut(|sample| {
                let has_grown = left > 0 && sample.grow(split);
                left -= usize::from(has_grown);
                has_grown
            });
            if left > 0 && singles < self.scenarios.len() {
                (singles, left) = (singles + 1, left - 1);
            }
        }
        self.scenarios.truncate(singles + left);
        for sample in &mut samples {
            sample.indices.sort_unstable();
            self.report(sample, split);
        }
        self.variations.samples = samples;
    }

    fn report(&mut self, sample: &Sample, split: Option<Split>) {
        let (path, total) = (&sample.variation.path, sample.variation.count());
        for (mut error, count) in sample.faults.iter().cloned() {
            if count < sample.tried {
                error.cause += &format!(" (in {count} of {} combinations)", sample.tried);
            }
            self.skip(path, error);
        }
        let mut notes = Vec::from_iter(sample.warnings.iter().cloned());
        if sample.invalid == total {
            let cause = "all of its combinations break the scenario's constraints";
            self.skip(path, InputError::new(path, None, cause));
        } else if sample.invalid > 0 && sample.is_whole() && split.is_none() {
            notes.push(format!("{} of {total} combinations break the constraints", sample.invalid));
        }
        if !sample.indices.is_empty() {
            self.warn_once(path, notes);
        }
    }
}
