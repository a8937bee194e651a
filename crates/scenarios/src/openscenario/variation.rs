//! A variation file: a scenario file, and distributions of its parameters.

use std::path::{Component, Path, PathBuf};

use lanebench_core::seed;
use quick_xml::escape::escape;

use super::distribution::Distribution;
use super::library::named_file;
use super::node::Result;
use super::{Assignments, Built, Template, address, root_of};
use crate::input::InputError;
use crate::input::xml::XmlFile;
use crate::set::Kept;
use crate::{Parameter, ScenarioRef};

const MAX_DISTRIBUTIONS: usize = 200;
const MAX_COMBINATIONS: u64 = 1_000_000_000_000_000_000;
/// A stochastic run is drawn again until it meets the constraints, at most this often.
const MAX_DRAWS: u32 = 1000;

#[derive(Debug)]
pub struct Variation {
    pub path: PathBuf,
    /// Its scenarios' family, and the start of their ids.
    pub name: String,
    pub(super) template: Template,
    distributions: Vec<Distribution>,
    /// That of a stochastic one.
    seed: Option<u64>,
    count: u64,
    text_fingerprint: u64,
}

impl Variation {
    pub(super) fn read(file: &XmlFile, name: &str, ego: Option<&str>) -> Result<Self> {
        let root = root_of(file);
        let node = root.child("ParameterValueDistribution")?;
        let template =
            Template::new(XmlFile::read(&named_file(node.child("ScenarioFile")?)?)?, ego)?;
        let (list, kinds): (_, &[&str]) = match node.find("Stochastic") {
            Some(list) => (list, &["StochasticDistribution"]),
            None => (
                node.child("Deterministic")?,
                &[
                    "DeterministicSingleParameterDistribution",
                    "DeterministicMultiParameterDistribution",
                ],
            ),
        };
        node.holding(&["ScenarioFile", list.name()])?;
        let (mut distributions, mut count) = (Vec::<Distribution>::new(), 1_u64);
        for child in list.holding(kinds)?.children() {
            let distribution = Distribution::read(child, &template)?;
            let known: Vec<&str> =
                distributions.iter().flat_map(Distribution::parameters).collect();
            if let Some(name) = distribution.parameters().into_iter().find(|it| known.contains(it))
            {
                return Err(child.error(format!("`{name}` has a distribution already")));
            }
            count = count.saturating_mul(distribution.count());
            if distributions.len() == MAX_DISTRIBUTIONS || count > MAX_COMBINATIONS {
                let cause = format!("over {MAX_DISTRIBUTIONS} distributions or 1e18 combinations");
                return Err(child.error(cause));
            }
            distributions.push(distribution);
        }
        let mut seed = None;
        if list.name() == "Stochastic" {
            count = list.number_in("numberOfTestRuns", 1.0..=5e9)? as u64;
            let given = list.optional("randomSeed", |it, name| it.number_in(name, -1e30..=1e30))?;
            seed = Some(given.map_or(0, f64::to_bits));
        }
        let (path, name) = (root.file.to_owned(), name.to_owned());
        Ok(Self {
            path,
            name,
            template,
            distributions,
            seed,
            count,
            text_fingerprint: file.fingerprint(),
        })
    }

    pub fn fingerprint(&self) -> u64 {
        self.text_fingerprint ^ self.template.fingerprint()
    }

    /// Its runs, or its combinations before their constraints.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How many values each digit of a combination's index has, from the first. Runs have none.
    pub(super) fn radices(&self) -> Vec<u64> {
        let deterministic = self.distributions.iter().filter(|_| self.seed.is_none());
        deterministic.map(Distribution::count).collect()
    }

    /// The id and the values of a run or a combination; `None` if it breaks the constraints.
    pub(super) fn nth(&self, index: u64) -> Result<Option<(String, Assignments)>> {
        let Some(seed) = self.seed else {
            let (mut assigned, mut below) = (Assignments::new(), self.count);
            for distribution in &self.distributions {
                below /= distribution.count();
                assigned.extend(distribution.nth(index / below % distribution.count()));
            }
            return Ok(self.admits(&assigned)?.then(|| (self.id(&assigned), assigned)));
        };
        for attempt in 0..MAX_DRAWS {
            let draw = |distribution: &Distribution| {
                let bits = seed::derive(seed, &format!("{index} {attempt} {}", distribution.name));
                distribution.drawn((bits >> 11) as f64 / (1_u64 << 53) as f64)
            };
            let assigned = self.distributions.iter().flat_map(draw).collect();
            if self.admits(&assigned)? {
                return Ok(Some((format!("{}-{index}", self.name), assigned)));
            }
        }
        let cause = format!("none of {MAX_DRAWS} draws meets the scenario's constraints");
        Err(InputError::new(&self.path, None, cause))
    }

    /// Whether these values meet the scenario's constraints.
    fn admits(&self, assigned: &Assignments) -> Result<bool> {
        self.template.admits(assigned)
    }

    fn id(&self, assigned: &Assignments) -> String {
        address::id(&self.name, assigned)
    }

    /// What to give `run` for the scenario with these values.
    pub fn address(&self, assigned: &Assignments) -> PathBuf {
        address::address(&self.path, assigned)
    }

    pub(super) fn build(&self, assigned: &Assignments) -> Result<Built> {
        self.template.build(&self.id(assigned), &self.name, assigned)
    }

    pub fn reference(&self, assigned: &Assignments) -> Result<ScenarioRef> {
        let scenario = Kept::at_hand(self.build(assigned)?.scenario);
        Ok(ScenarioRef::Loaded { scenario, path: Some(self.address(assigned)) })
    }

    pub fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.distributions.iter().flat_map(Distribution::parameters)
    }

    pub fn search_parameters(&self) -> Vec<&'static Parameter> {
        self.distributions.iter().map(Distribution::search_parameter).collect()
    }

    /// The values at a value of each of [`Self::search_parameters`].
    pub fn assignments_at(&self, values: &[f64]) -> Assignments {
        self.distributions.iter().zip(values).flat_map(|(it, &value)| it.at(value)).collect()
    }

    /// A variation file of these values alone, to be kept in `folder`.
    pub fn file_of(&self, assigned: &Assignments, folder: &Path, description: &str) -> String {
        let line = |(name, value): &(String, String)| {
            let (name, value) = (escape(name), escape(value));
            format!(
                "            <ParameterAssignment parameterRef=\"{name}\" value=\"{value}\"/>\n"
            )
        };
        let scenario = relative(&self.template.file.path, folder);
        format!(
            include_str!("single.xosc"),
            description = escape(description),
            scenario = escape(scenario.to_string_lossy()),
            assignments = assigned.iter().map(line).collect::<String>().trim_end(),
        )
    }
}

/// The way to `file` from `folder`, so that the two can move together. The folder's last part need
/// not exist yet.
fn relative(file: &Path, folder: &Path) -> PathBuf {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let (file, parent) = (real(file), real(folder.parent().unwrap_or(folder)));
    let folder = parent.join(folder.file_name().unwrap_or_default());
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared <= 1 {
        return file;
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(file.components().skip(shared)).collect()
}
