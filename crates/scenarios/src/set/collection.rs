//! Scenarios gathered from files and folders.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use lanebench_core::{Scenario, Split};
use serde::{Deserialize, Serialize};

use super::corpus::{self, ReadCorpus};
use super::variations::Variations;
use super::{Kept, ScenarioRef};
use crate::input::{InputError, read_text};
use crate::openscenario::{self, Loaded, split_address};
use crate::recordings::{self, RecordedRef};
use crate::{commonroad, read_scenario};

/// A file that a run leaves out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Skipped {
    pub file: String,
    pub reason: String,
}

#[derive(Clone, Copy)]
enum Format {
    Toml,
    CommonRoad,
    OpenScenario,
    Corpus,
    Recording,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        match split_address(path).0.extension()?.to_ascii_lowercase().to_str()? {
            "toml" => Some(Self::Toml),
            // The reader refuses protobuf, with a reason that says how to write XML.
            "xml" | "pb" => Some(Self::CommonRoad),
            "xosc" => Some(Self::OpenScenario),
            "parquet" => Some(Self::Corpus),
            recordings::EXTENSION => Some(Self::Recording),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Collection {
    pub(super) scenarios: Vec<ScenarioRef>,
    /// Their scenarios come after the others.
    pub(super) variations: Variations,
    /// The entity that the planner drives in OpenSCENARIO files, if that is not `Ego`.
    pub(super) ego: Option<String>,
    pub(super) skipped: Vec<Skipped>,
    pub(super) warnings: Vec<String>,
    /// OpenSCENARIO catalogues, which lie beside scenarios and are none themselves.
    catalogues: Vec<PathBuf>,
    /// So that a file named twice is read once, and a loop of links ends.
    visited: HashSet<PathBuf>,
}

impl Collection {
    pub fn with_ego(ego: Option<&str>) -> Self {
        Self { ego: ego.map(str::to_owned), ..Self::default() }
    }

    /// Until [`Self::select`], a variation file counts with all its combinations.
    pub fn len(&self) -> usize {
        self.scenarios.len() + self.variations.len()
    }

    pub fn append(&mut self, other: Self) {
        self.scenarios.extend(other.scenarios);
    }

    pub fn add_built_in(&mut self, scenario: Scenario) {
        self.scenarios.push(ScenarioRef::Loaded { scenario: Kept::new(scenario), path: None });
    }

    /// Adds a file, or all that lies in and below a folder in order of name.
    pub fn add_path(&mut self, path: &Path, read_corpus: ReadCorpus<'_>) -> Result<(), InputError> {
        if let Some(recorded) = RecordedRef::find(path)? {
            self.scenarios.push(ScenarioRef::Recorded(recorded));
            return Ok(());
        }
        let unreadable = |error| InputError::new(path, None, format!("cannot be read: {error}"));
        let (file, values) = split_address(path);
        if !self.visited.insert(file.canonicalize().map_err(unreadable)?.join(values.unwrap_or("")))
        {
            return Ok(());
        }
        if !path.is_dir() {
            return match self.add_file(path, read_corpus) {
                Err(error) if error.is_over_limit => {
                    self.skip(path, error);
                    Ok(())
                }
                other => other,
            };
        }
        let entries = fs::read_dir(path).map_err(unreadable)?.map(|entry| Ok(entry?.path()));
        let mut entries = entries.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
        entries.sort();
        if is_search_folder(path) {
            self.take_finds(path, &mut entries, read_corpus);
        }
        for entry in entries.iter().filter(|entry| !is_hidden(entry)) {
            match Format::of(entry) {
                _ if entry.is_dir() => self.add_path(entry, read_corpus)?,
                Some(_) if !entry.is_file() => {
                    self.skip(entry, InputError::new(entry, None, "it is not a regular file"));
                }
                Some(Format::Toml | Format::Recording) => self.add_path(entry, read_corpus)?,
                // A folder may well hold tables that are no corpus.
                Some(Format::CommonRoad | Format::OpenScenario | Format::Corpus) => {
                    self.add_path(entry, read_corpus)
                        .unwrap_or_else(|error| self.skip(entry, error));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// A folder of `falsify` stands for its finds, so its other scenarios leave `entries`.
    fn take_finds(
        &mut self,
        folder: &Path,
        entries: &mut Vec<PathBuf>,
        read_corpus: ReadCorpus<'_>,
    ) {
        let [finds, examples, trials, near_misses] =
            ["finds.parquet", "failures", "trials.parquet", "near-misses"]
                .map(|it| folder.join(it));
        let has_finds = finds.is_file()
            && self.add_path(&finds, read_corpus).map_err(|it| self.skip(&finds, it)).is_ok();
        if has_finds {
            entries.retain(|entry| ![&finds, &examples, &trials, &near_misses].contains(&entry));
        } else if examples.is_dir() {
            entries.retain(|entry| ![&finds, &trials, &near_misses].contains(&entry));
            let meaning = "the search's examples in failures/ stand for it; \
                           name its trials.parquet for all that it tried";
            self.warn_once(folder, vec![meaning.into()]);
        } else {
            let meaning = "the search kept no failure, so all that it tried is taken";
            self.warn_once(folder, vec![meaning.into()]);
        }
    }

    fn add_file(&mut self, path: &Path, read_corpus: ReadCorpus<'_>) -> Result<(), InputError> {
        let loaded = |scenario| ScenarioRef::Loaded {
            scenario: Kept::new(scenario),
            path: Some(path.to_owned()),
        };
        match Format::of(path) {
            Some(Format::Toml) => self.scenarios.push(loaded(read_scenario(path)?)),
            Some(Format::CommonRoad) => match commonroad::read_with(path, loaded) {
                Ok(file) => {
                    self.scenarios.extend(file.scenarios);
                    let named = |warning| format!("{}: {warning}", path.display());
                    self.warnings.extend(file.warnings.into_iter().map(named));
                }
                Err(error) => self.skip(path, error),
            },
            Some(Format::OpenScenario) => match openscenario::read(path, self.ego.as_deref()) {
                Ok(Loaded::Scenario(built)) => {
                    self.scenarios.push(loaded(built.scenario));
                    self.warn_once(path, built.warnings);
                }
                Ok(Loaded::Variation(variation)) => self.variations.add(*variation),
                Ok(Loaded::Catalogue) => self.catalogues.push(path.to_owned()),
                Err(error) => self.skip(path, error),
            },
            Some(Format::Recording) => {
                let recorded = RecordedRef::read_all(path)?;
                self.scenarios.extend(recorded.into_iter().map(ScenarioRef::Recorded));
            }
            Some(Format::Corpus) => corpus::add(path, read_corpus, &mut self.scenarios)?,
            None => {
                let cause = "a scenario file ends in .toml, .xml (CommonRoad), \
                    .xosc (OpenSCENARIO), .parquet (a corpus) or .recording; `lanebench import` \
                    makes the last of recorded traffic";
                return Err(InputError::new(path, None, cause));
            }
        }
        Ok(())
    }

    /// One line for a file, however many things there are to say.
    pub(super) fn warn_once(&mut self, path: &Path, warnings: Vec<String>) {
        if !warnings.is_empty() {
            self.warnings.push(format!("{}: {}", path.display(), warnings.join("; ")));
        }
    }

    pub(super) fn skip(&mut self, path: &Path, error: InputError) {
        let reason = match error.line {
            // The fault is in a file that this one refers to.
            _ if error.file != split_address(path).0 => error.to_string(),
            Some(line) => format!("line {line}: {}", error.cause),
            None => error.cause,
        };
        self.skipped.push(Skipped { file: path.display().to_string(), reason });
    }

    /// `cause`, followed by the files that were skipped.
    pub fn with_skipped(&self, cause: &str) -> String {
        let lines =
            self.skipped.iter().map(|Skipped { file, reason }| format!("\n{file}: {reason}"));
        let catalogue = self.catalogues.first().filter(|_| self.skipped.is_empty());
        let catalogue = catalogue.map(|path| format!("\n{}: it is a catalogue", path.display()));
        cause.to_owned() + &lines.chain(catalogue).collect::<String>()
    }

    pub(super) fn select(&mut self, count: usize, split: Option<Split>) {
        self.scenarios.retain(|scenario| split.is_none_or(|split| scenario.split() == split));
        self.share_with_variations(count, split);
    }

    /// Drops repeats of a generated scenario, and renames files that share an id as `id@folder`.
    pub fn make_ids_distinct(&mut self) {
        self.drop_repeated_generated();
        self.variations.make_names_distinct();
        // A corpus has millions of ids, and only those that a file's could meet need counting.
        let is_file = |it: &&ScenarioRef| matches!(it, ScenarioRef::Loaded { .. });
        let files = self.scenarios.iter().filter(is_file);
        let mut uses: HashMap<&str, usize> = files.map(|file| (file.id(), 0)).collect();
        for scenario in &self.scenarios {
            uses.entry(scenario.id()).and_modify(|count| *count += 1);
        }
        let mut renamed = Vec::new();
        let mut new_ids = HashSet::new();
        for (index, reference) in self.scenarios.iter().enumerate() {
            let ScenarioRef::Loaded { scenario, path: Some(path) } = reference else { continue };
            if uses[reference.id()] > 1 {
                let qualified = format!("{}@{}", scenario.id(), folder_name(path));
                let numbered = (2..).map(|number| format!("{qualified}-{number}"));
                let id = (std::iter::once(qualified.clone()).chain(numbered))
                    .find(|id| !uses.contains_key(id.as_str()) && new_ids.insert(id.clone()));
                renamed.extend(id.map(|id| (index, id)));
            }
        }
        for (index, id) in renamed {
            if let ScenarioRef::Loaded { scenario, path: Some(path) } = &mut self.scenarios[index] {
                let (file, old) = (path.display(), scenario.id());
                self.warnings.push(format!("{file}: `{old}` is not unique, so this one is `{id}`"));
                *scenario = scenario.renamed(id);
            }
        }
    }

    fn drop_repeated_generated(&mut self) {
        let mut seen = HashSet::with_capacity(self.scenarios.len());
        let is_new: Vec<bool> = (self.scenarios.iter())
            .map(|scenario| match scenario {
                ScenarioRef::Loaded { path: Some(_), .. } => true,
                _ => seen.insert(scenario.id()),
            })
            .collect();
        let repeats = is_new.iter().filter(|new| !**new).count();
        if repeats > 0 {
            self.warnings
                .push(format!("{repeats} scenarios are given more than once, and run once"));
            let mut is_new = is_new.into_iter();
            self.scenarios.retain(|_| is_new.next() == Some(true));
        }
    }
}

/// Whether its manifest says that `falsify` wrote it.
fn is_search_folder(folder: &Path) -> bool {
    let manifest = folder.join("lanebench.json");
    let text = manifest.is_file().then(|| read_text(&manifest).ok()).flatten();
    let manifest = text.and_then(|text| serde_json::from_str::<serde_json::Value>(&text).ok());
    manifest.is_some_and(|manifest| manifest["command"] == "falsify")
}

/// Editors and macOS leave such files beside the real ones.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub(super) fn folder_name(file: &Path) -> String {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    file.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy().into_owned()
}
