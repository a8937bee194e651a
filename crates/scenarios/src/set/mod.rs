//! The scenarios of one run, in a fixed order.

mod collection;
mod corpus;
mod fingerprint;
mod generated;
mod kept;
mod variations;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use collection::Collection;
pub use collection::Skipped;
pub use corpus::ReadCorpus;
use generated::Generated;
pub use kept::{Kept, Size};
use lanebench_core::{Scenario, Split, names, seed};
use serde::{Deserialize, Serialize};

use crate::generate::parse_id;
use crate::input::{InputError, is_meant_as_file};
use crate::recordings::{self, RecordedRef};
use crate::{Family, Suite, scenario_from_id, suites};

/// The most scenarios in one run.
pub const MAX_COUNT: usize = 100_000_000;

/// A scenario in the form that is cheapest to keep and to send to a worker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ScenarioRef {
    /// A generated scenario's id.
    Generated(String),
    /// A file's scenario. One that is built into the program has no path.
    Loaded { scenario: Kept, path: Option<PathBuf> },
    /// A drive in an imported recording.
    Recorded(RecordedRef),
}

impl ScenarioRef {
    /// The scenario with this id: a generated one, or one of a built-in suite's files.
    pub fn named(id: &str) -> Result<Self, InputError> {
        scenario_from_id(id).map(|scenario| Self::Generated(scenario.id)).or_else(|unknown| {
            let suites = suites().into_iter().filter_map(|suite| Suite::load(suite.name).ok());
            let mut built_in = suites.flat_map(|suite| suite.files.scenarios);
            built_in.find(|scenario| names::same(scenario.id(), id)).ok_or(unknown)
        })
    }

    pub fn id(&self) -> &str {
        match self {
            Self::Generated(id) => id,
            Self::Loaded { scenario, .. } => scenario.id(),
            Self::Recorded(recorded) => recorded.id(),
        }
    }

    pub fn split(&self) -> Split {
        match self {
            Self::Recorded(recorded) => recorded.split(),
            _ => Split::of(self.id()),
        }
    }

    pub fn resolve(&self) -> Result<Arc<Scenario>, InputError> {
        match self {
            Self::Generated(id) => scenario_from_id(id).map(Arc::new),
            Self::Loaded { scenario, .. } => scenario.get(),
            Self::Recorded(recorded) => Ok(Arc::new(recorded.scenario())),
        }
    }

    /// Known without making the scenario. Only a file's can be large.
    pub fn size(&self) -> Size {
        if let Self::Loaded { scenario, .. } = self { scenario.size() } else { Size::default() }
    }
}

/// At least one scenario, all with distinct ids. A suite's are made only when asked for.
#[derive(Clone, Debug)]
pub struct ScenarioSet {
    listed: Collection,
    generated: Generated,
}

impl ScenarioSet {
    /// The first `count` scenarios of a suite that are in `split`. A larger count extends the
    /// set and changes none of it. A suite of files alone may give fewer.
    pub fn from_suite(
        suite: &Suite,
        seed: u64,
        count: Option<usize>,
        split: Option<Split>,
    ) -> Result<Self, InputError> {
        let count = checked(count.unwrap_or(suite.count))?;
        let mut listed = suite.files.clone();
        listed.select(count, split);
        let generated = Generated::new(&suite.sequences, seed, count - listed.len(), split);
        Self { listed, generated }.unless_empty(split)
    }

    /// The first `count` scenarios in `split` of these files, folders and ids, with an even sample
    /// of each variation file.
    pub fn from_paths(
        paths: &[impl AsRef<Path>],
        count: Option<usize>,
        split: Option<Split>,
        read_corpus: ReadCorpus<'_>,
    ) -> Result<Self, InputError> {
        Self::from_paths_with_ego(paths, count, split, None, read_corpus)
    }

    /// `ego` names the entity that the planner drives in OpenSCENARIO files.
    pub fn from_paths_with_ego(
        paths: &[impl AsRef<Path>],
        count: Option<usize>,
        split: Option<Split>,
        ego: Option<&str>,
        read_corpus: ReadCorpus<'_>,
    ) -> Result<Self, InputError> {
        let mut listed = Collection::with_ego(ego);
        for path in paths {
            let path = path.as_ref();
            match (!path.exists()).then(|| ScenarioRef::named(&path.to_string_lossy())) {
                Some(Ok(scenario)) => listed.scenarios.push(scenario),
                Some(Err(unknown)) if !is_meant_as_file(path) => {
                    let cause = format!("there is no such file or folder, and {}", unknown.cause);
                    return Err(InputError::new(path, None, cause));
                }
                _ => listed.add_path(path, read_corpus)?,
            }
        }
        listed.make_ids_distinct();
        listed.select(checked(count.unwrap_or(MAX_COUNT))?, split);
        let found = listed.len();
        if let Some(count) = count.filter(|count| found < *count) {
            listed.warnings.push(format!("the files give {found} scenarios, fewer than {count}"));
        }
        Self { listed, generated: Generated::default() }.unless_empty(split)
    }

    /// The one scenario that [`ScenarioRef::named`] gives.
    pub fn from_id(id: &str) -> Result<Self, InputError> {
        let mut listed = Collection::default();
        listed.scenarios.push(ScenarioRef::named(id)?);
        Ok(Self { listed, generated: Generated::default() })
    }

    fn unless_empty(self, split: Option<Split>) -> Result<Self, InputError> {
        if !self.is_empty() {
            return Ok(self);
        }
        let place = split.map_or(String::new(), |split| format!(" in the {} split", split.name()));
        let cause = format!("there is no usable scenario{place}");
        Err(InputError::without_file(self.listed.with_skipped(&cause)))
    }

    pub fn len(&self) -> usize {
        self.listed.len() + self.generated.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// # Panics
    /// If `index` is not below [`Self::len`].
    pub fn get(&self, index: usize) -> ScenarioRef {
        assert!(index < self.len(), "there is no scenario {index}");
        match index.checked_sub(self.listed.len()) {
            Some(index) => ScenarioRef::Generated(self.generated.id(index)),
            None => (self.listed.scenarios.get(index).cloned())
                .or_else(|| self.listed.variations.get(index - self.listed.scenarios.len()))
                .expect("the index is below the length"),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = ScenarioRef> {
        let generated = self.generated.ids().map(ScenarioRef::Generated);
        (0..self.listed.len()).map(|index| self.get(index)).chain(generated)
    }

    /// Equal for the same scenarios in the same order, whether they come from a suite or its
    /// corpus, and wherever their files lie. It passes over the whole set.
    pub fn fingerprint(&self) -> u64 {
        let samples = self.listed.variations.samples.iter();
        let varied = samples.fold(0_u64, |hash, sample| hash.rotate_left(1) ^ sample.fingerprint());
        let generated = self.generated.ids().map(ScenarioRef::Generated);
        let others = self.listed.scenarios.iter().cloned().chain(generated);
        others.fold(varied, |hash, scenario| match scenario {
            ScenarioRef::Generated(id) => seed::derive(hash, &id),
            ScenarioRef::Recorded(recorded) => {
                seed::derive(hash ^ recorded.checksum(), recorded.id())
            }
            ScenarioRef::Loaded { scenario, .. } => scenario.fingerprint(hash),
        })
    }

    /// How many of its scenarios have a recorded driver.
    pub fn recorded_count(&self) -> usize {
        self.listed.scenarios.iter().filter(|each| matches!(each, ScenarioRef::Recorded(_))).count()
    }

    /// The files that could not be used.
    pub fn skipped(&self) -> &[Skipped] {
        &self.listed.skipped
    }

    pub fn warnings(&self) -> &[String] {
        &self.listed.warnings
    }

    /// Every name in its scenarios' `parameters`, sorted.
    pub fn parameter_names(&self) -> Vec<String> {
        let mut names = BTreeSet::new();
        let mut families: Vec<&Family> = self.generated.families().collect();
        for scenario in &self.listed.scenarios {
            match scenario {
                ScenarioRef::Loaded { scenario, .. } => {
                    names.extend(scenario.parameter_names());
                }
                ScenarioRef::Recorded(_) => names.extend(recordings::PARAMETERS),
                ScenarioRef::Generated(id) => {
                    let family = parse_id(id).map(|identity| identity.sequence.family).ok();
                    families
                        .extend(family.filter(|f| families.iter().all(|g| !std::ptr::eq(*g, *f))));
                }
            }
        }
        let samples = &self.listed.variations.samples;
        names.extend(samples.iter().flat_map(|sample| &sample.parameter_names).map(String::as_str));
        for family in families {
            names
                .extend(family.parameters().map(|parameter| parameter.name).chain(Family::DERIVED));
        }
        names.into_iter().map(String::from).collect()
    }

    /// Every name in its scenarios' `labels`, sorted.
    pub fn label_names(&self) -> Vec<String> {
        let samples = self.listed.variations.samples.iter();
        let mut names: BTreeSet<&String> = samples.flat_map(|sample| &sample.label_names).collect();
        for reference in &self.listed.scenarios {
            if let ScenarioRef::Loaded { scenario, .. } = reference {
                names.extend(scenario.label_names());
            }
        }
        names.into_iter().cloned().collect()
    }
}

fn checked(count: usize) -> Result<usize, InputError> {
    if !(1..=MAX_COUNT).contains(&count) {
        let cause = format!("the count must be from 1 to {MAX_COUNT}, not {count}");
        return Err(InputError::without_file(cause));
    }
    Ok(count)
}
