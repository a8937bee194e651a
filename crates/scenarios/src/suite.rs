//! Suite files: which families to draw from, within which ranges, and which files to add.

use std::path::Path;

use lanebench_core::{Interval, names};

use crate::file::read_interval;
use crate::generate::Sequence;
use crate::input::{InputError, Table, Value, is_meant_as_file, parse_toml, read_toml};
use crate::set::{Collection, MAX_COUNT};
use crate::{Family, Parameter, built_in_files, families, parse_scenario};

const DEFAULT_COUNT: usize = 1000;
const MAX_FAMILIES: usize = 1000;

/// A suite that is built into the program.
#[derive(Clone, Debug)]
pub struct BuiltInSuite {
    pub name: String,
    pub summary: String,
    /// Its file, for users to copy.
    pub text: &'static str,
}

/// The built-in suites, in order of name.
pub fn suites() -> Vec<BuiltInSuite> {
    let describe = |(path, text): (&Path, &'static str)| {
        let document = parse_toml(path, text).ok()?;
        let summary = document.table(&KEYS).ok()?.get("summary")?.text().ok()?.to_owned();
        Some(BuiltInSuite { name: stem(path), summary, text })
    };
    built_in_files("suites").into_iter().filter_map(describe).collect()
}

/// Scenario files, followed by an endless round of families.
#[derive(Clone, Debug)]
pub struct Suite {
    /// For a file, its name without the extension.
    pub name: String,
    /// How many scenarios a run takes unless it is told otherwise.
    pub count: usize,
    pub(crate) files: Collection,
    /// Each with the number of scenarios that it gives in one round.
    pub(crate) sequences: Vec<(Sequence, usize)>,
}

#[derive(Clone, Copy)]
enum Origin {
    BuiltIn,
    Disk,
}

const KEYS: [&str; 6] = ["summary", "count", "include", "scenarios", "ranges", "families"];

impl Suite {
    /// A built-in suite by name, or else the one in a file.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::load_with_ego(name_or_path.as_ref(), None)
    }

    /// `ego` names the entity that the planner drives in its OpenSCENARIO files.
    pub fn load_with_ego(path: &Path, ego: Option<&str>) -> Result<Self, InputError> {
        match find_built_in(&path.to_string_lossy()) {
            Ok((path, text)) => Self::read(path, &parse_toml(path, text)?, Origin::BuiltIn, ego),
            Err(_) if is_meant_as_file(path) => {
                Self::read(path, &read_toml(path)?, Origin::Disk, ego)
            }
            Err(unknown) => Err(InputError::without_file(unknown)),
        }
    }

    /// A family as the suite first holds it, with the range of each of its parameters. A first
    /// revision that the suite lacks stands for the revision that it has, as the two share a name.
    pub fn entry_of(&self, family: &Family) -> Option<(&'static Family, Vec<Interval>)> {
        let mut revisions = (self.sequences.iter().map(|entry| &entry.0))
            .filter(|sequence| sequence.family.name == family.name);
        let exact = revisions.clone().find(|sequence| sequence.family.revision == family.revision);
        let sequence = exact.or_else(|| revisions.next().filter(|_| family.revision == 1))?;
        Some((sequence.family, sequence.ranges().to_vec()))
    }

    /// Its families, each with the range of each of its parameters.
    pub fn entries(&self) -> impl Iterator<Item = (&'static Family, Vec<Interval>)> {
        self.sequences.iter().map(|(sequence, _)| (sequence.family, sequence.ranges().to_vec()))
    }

    /// How many of its scenarios come from files.
    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    fn read(
        path: &Path,
        document: &Value,
        origin: Origin,
        ego: Option<&str>,
    ) -> Result<Self, InputError> {
        let root = document.table(&KEYS)?;
        root.optional("summary", Value::text)?;
        let mut suite = Self {
            name: stem(path),
            count: 0,
            files: Collection::with_ego(ego),
            sequences: Vec::new(),
        };
        let shared = root.optional("ranges", shared_ranges)?;
        let mut included_count = 0;
        for name in root.list("include") {
            included_count += suite.include(name, shared.as_ref())?;
        }
        for entry in root.list("families") {
            suite.add_family(entry, shared.as_ref())?;
        }
        let included_files = suite.files.len();
        for listed in root.list("scenarios") {
            suite.add_files(listed, origin)?;
        }
        suite.files.make_ids_distinct();
        if suite.sequences.is_empty() && suite.files.len() == 0 {
            let cause = "the suite is empty; give `families`, `scenarios` or `include`";
            return Err(root.error(suite.files.with_skipped(cause)));
        }
        root.optional("ranges", |ranges| suite.refuse_unused(ranges))?;
        let drawn = if root.list("families").is_empty() { 0 } else { DEFAULT_COUNT };
        let usual_count = included_count + drawn + suite.files.len() - included_files;
        suite.count =
            root.optional("count", |count| count.count(1..=MAX_COUNT))?.unwrap_or(usual_count);
        Ok(suite)
    }

    /// Takes in a built-in suite, and returns its count.
    fn include(&mut self, name: &Value, shared: Option<&Table<'_>>) -> Result<usize, InputError> {
        let (path, text) = find_built_in(name.text()?).map_err(|unknown| name.error(unknown))?;
        let included = Self::read(path, &parse_toml(path, text)?, Origin::BuiltIn, None)?;
        for (sequence, weight) in included.sequences {
            self.add_sequence(name, changed(&sequence, shared)?, weight)?;
        }
        self.files.append(included.files);
        Ok(included.count)
    }

    fn add_family(&mut self, entry: &Value, shared: Option<&Table<'_>>) -> Result<(), InputError> {
        let name = entry.entries()?.iter().find(|value| names::same(value.key(), "name"));
        let name = name.ok_or_else(|| entry.error("`name` is missing from `families`"))?;
        let family = crate::family(name.text()?).map_err(|unknown| name.error(unknown))?;
        let keys = ["name", "weight"].into_iter().chain(family.parameters().map(Parameter::key));
        let table = entry.table(&keys.collect::<Vec<_>>())?;
        let weight = table.optional("weight", |weight| weight.count(1..=100))?.unwrap_or(1);
        let built_in =
            Sequence::new(family, family.ranges()).map_err(|cause| entry.error(cause))?;
        self.add_sequence(entry, changed(&changed(&built_in, shared)?, Some(&table))?, weight)
    }

    fn add_sequence(&mut self, at: &Value, new: Sequence, weight: usize) -> Result<(), InputError> {
        if self.sequences.iter().any(|(sequence, _)| *sequence == new) {
            let name = new.family.label();
            return Err(at.error(format!(
                "`{name}` is already in the suite with these ranges; use `weight` to get more of it"
            )));
        }
        if self.sequences.len() == MAX_FAMILIES {
            return Err(
                at.error(format!("there are more families than the limit of {MAX_FAMILIES}"))
            );
        }
        self.sequences.push((new, weight));
        Ok(())
    }

    fn add_files(&mut self, listed: &Value, origin: Origin) -> Result<(), InputError> {
        let path = listed.path()?;
        match origin {
            Origin::BuiltIn => {
                for (path, text) in built_in_files(path) {
                    self.files.add_built_in(parse_scenario(path, text)?);
                }
                Ok(())
            }
            Origin::Disk if !path.exists() => {
                Err(listed.error(format!("there is no file or folder `{}`", path.display())))
            }
            Origin::Disk => self.files.add_path(&path, &|corpus, _| {
                Err(InputError::new(corpus, None, "a suite cannot list a corpus; use --scenarios"))
            }),
        }
    }

    /// A shared range that no family has would silently do nothing.
    fn refuse_unused(&self, ranges: &Value) -> Result<(), InputError> {
        let parameters = self.sequences.iter().flat_map(|entry| entry.0.family.parameters());
        ranges.table(&distinct_keys(parameters)).map(drop)
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn find_built_in(name: &str) -> Result<(&'static Path, &'static str), names::UnknownName> {
    let files = built_in_files("suites");
    let stems: Vec<String> = files.iter().map(|(path, _)| stem(path)).collect();
    Ok(files[names::position("suite", name, stems.iter().map(String::as_str))?])
}

fn distinct_keys(parameters: impl Iterator<Item = &'static Parameter>) -> Vec<&'static str> {
    let keys: std::collections::BTreeSet<_> = parameters.map(Parameter::key).collect();
    keys.into_iter().collect()
}

fn shared_ranges(value: &Value) -> Result<Table<'_>, InputError> {
    value.table(&distinct_keys(families().iter().flat_map(|family| family.parameters())))
}

/// `sequence` with the ranges that `table` gives for its parameters.
fn changed(sequence: &Sequence, table: Option<&Table<'_>>) -> Result<Sequence, InputError> {
    let Some(table) = table else { return Ok(sequence.clone()) };
    let mut ranges = sequence.ranges().to_vec();
    for (parameter, range) in sequence.family.parameters().zip(&mut ranges) {
        if let Some(value) = table.get(parameter.key()) {
            *range = read_interval(value, |end| read_end(end, parameter))?;
        }
    }
    Sequence::new(sequence.family, ranges).map_err(|cause| table.error(cause))
}

fn read_end(end: &Value, parameter: &Parameter) -> Result<f64, InputError> {
    let Interval { min, max } = parameter.limits;
    if parameter.whole {
        return Ok(end.integer(min as i32..=max as i32)?.into());
    }
    end.number(parameter.unit(), min..=max)
}
