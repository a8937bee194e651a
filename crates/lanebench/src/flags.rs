//! The flags that several commands share, so that they are spelled alike.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use clap::builder::{NonEmptyStringValueParser, RangedU64ValueParser};
use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Split, names};
use lanebench_runner::cluster::ClusterExecutor;
use lanebench_runner::execute::{Executor, LocalExecutor};
use lanebench_runner::registry::Registry;
use lanebench_scenarios::input::{parse_quantity, read_vehicle};
use lanebench_scenarios::{MAX_COUNT, ScenarioSet};
use lanebench_study::Result;
use lanebench_study::bench::{Config, MAX_THREADS, RerunFlags, ScenarioSource, latency_ms};
use lanebench_study::output::{Claim, OutFolder};
use serde::Serialize;

use crate::terminal;

pub(crate) fn count_up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

/// Which scenarios.
#[derive(Args)]
pub(crate) struct ScenarioFlags {
    /// A suite that `list suites` names, or a suite file [default: default]
    #[arg(long, value_name = "NAME|FILE")]
    suite: Option<PathBuf>,
    /// Files or folders of scenario TOML, CommonRoad XML, OpenSCENARIO or corpus Parquet, or scenario ids, in place of a suite
    #[arg(long, value_name = "PATH|ID", num_args = 1..)]
    scenarios: Vec<PathBuf>,
    /// How many scenarios in all [default: the suite's own number]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_COUNT))]
    count: Option<usize>,
    /// Picks the generated scenarios [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Only the scenarios of one split
    #[arg(long, value_name = "train|validation|test", value_parser = parse_split)]
    split: Option<Split>,
}

fn parse_split(text: &str) -> std::result::Result<Split, names::UnknownName> {
    names::position("split", text, Split::ALL.map(Split::name)).map(|index| Split::ALL[index])
}

/// People list scenarios as they list planners, but a file's name may hold a comma too, and so may
/// the values after an OpenSCENARIO file's `#`.
pub(crate) fn split_at_commas(path: &Path) -> Vec<PathBuf> {
    match path.to_str().filter(|text| text.contains(',') && !text.contains('#') && !path.exists()) {
        Some(list) => list.split_terminator(',').map(|item| item.trim().into()).collect(),
        None => vec![path.to_owned()],
    }
}

pub(crate) fn parse_traffic(text: &str) -> std::result::Result<TrafficMode, names::UnknownName> {
    let all = TrafficMode::ALL;
    names::position("traffic", text, all.map(TrafficMode::name)).map(|index| all[index])
}

impl ScenarioFlags {
    pub fn config(&self) -> Config {
        let paths: Vec<_> = self.scenarios.iter().flat_map(|path| split_at_commas(path)).collect();
        let paths = (!paths.is_empty()).then_some(ScenarioSource::Paths(paths));
        let source = paths.or(self.suite.clone().map(ScenarioSource::Suite));
        Config {
            source,
            count: self.count,
            seed: self.seed,
            split: self.split,
            ..Config::default()
        }
    }
}

/// The scenarios that a config asks for. Files that were left out are named on standard error.
pub(crate) fn load_scenarios(config: &Config) -> Result<ScenarioSet> {
    let scenarios = config.scenarios(&lanebench_report::table::read_corpus_ids)?;
    for skipped in scenarios.skipped() {
        terminal::note(format_args!("skipped {}: {}", skipped.file, skipped.reason));
    }
    for warning in scenarios.warnings() {
        terminal::note(format_args!("warning: {warning}"));
    }
    Ok(scenarios)
}

/// What drives, beside the planner.
#[derive(Args)]
pub(crate) struct DriveFlags {
    /// A TOML file of settings; a flag beats it
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// A tracker that `list trackers` names; `bench` takes several [default: mpc]
    #[arg(long, value_name = "T", value_delimiter = ',', visible_alias = "trackers")]
    tracker: Vec<String>,
    /// A vehicle that `list vehicles` names, or a vehicle file [default: the scenario's own]
    #[arg(long, value_name = "NAME|FILE")]
    vehicle: Option<PathBuf>,
    /// The entity that the planner drives in OpenSCENARIO files [default: Ego]
    #[arg(long, value_name = "NAME")]
    ego: Option<String>,
    /// What recorded vehicles do about an ego in their way [default: reactive if imported, else replay]
    #[arg(long, value_name = "replay|reactive", value_parser = parse_traffic)]
    traffic: Option<TrafficMode>,
    /// Each plan takes effect this long after its observation, such as 150ms [default: 0]
    #[arg(long, value_name = "DURATION", value_parser = parse_latency_ms)]
    latency: Option<u32>,
}

fn parse_latency_ms(text: &str) -> std::result::Result<u32, String> {
    latency_ms(parse_quantity(text, "s")?)
}

impl DriveFlags {
    /// What `--tracker`, `--vehicle`, `--ego`, `--traffic` and `--latency` ask for.
    pub fn own_config(&self, registry: &Registry) -> Result<Config> {
        let trackers =
            self.tracker.iter().map(|name| Ok(registry.tracker(name)?.name().to_owned()));
        let trackers: Vec<String> = trackers.collect::<Result<_>>()?;
        Ok(Config {
            trackers: (!trackers.is_empty()).then_some(trackers),
            vehicle: self.vehicle.as_ref().map(read_vehicle).transpose()?,
            ego: self.ego.clone(),
            traffic: self.traffic,
            latency_ms: self.latency,
            ..Config::default()
        })
    }

    /// These flags over their config file.
    pub fn config(&self, registry: &Registry) -> Result<Config> {
        let file = self.config.as_ref().map(|path| Config::read(path, registry)).transpose()?;
        Ok(self.own_config(registry)?.over(file.unwrap_or_default()))
    }

    pub fn for_rerun(&self) -> RerunFlags {
        let text =
            |path: &Option<PathBuf>| path.as_ref().map(|path| path.to_string_lossy().into_owned());
        RerunFlags {
            config: text(&self.config),
            vehicle: text(&self.vehicle),
            ego: self.ego.clone(),
            has_latency: self.latency.is_some(),
        }
    }
}

/// Where episodes run.
#[derive(Args)]
pub(crate) struct ExecutorFlags {
    /// How many episodes run at once; results are the same with any number [default: one a core]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_THREADS))]
    threads: Option<usize>,
    /// Run the episodes on this Dask scheduler's workers, such as tcp://127.0.0.1:8786
    #[arg(long, value_name = "ADDRESS", value_parser = NonEmptyStringValueParser::new())]
    cluster: Option<String>,
}

impl ExecutorFlags {
    pub fn threads(&self, config: &Config) -> Option<NonZeroUsize> {
        self.threads.and_then(NonZeroUsize::new).or(config.threads)
    }

    pub fn executor(&self, registry: &Arc<Registry>, config: &Config) -> Result<Box<dyn Executor>> {
        if let Some(address) = &self.cluster {
            let note = |text: &str| terminal::note(text);
            return Ok(Box::new(ClusterExecutor::connect(registry.clone(), address, note)?));
        }
        let threads = self.threads(config);
        Ok(Box::new(LocalExecutor::new(registry.clone(), threads)?))
    }
}

/// `--scenarios` tells a file's format by its extension.
pub(crate) fn warn_unless_named_as(file: &Path, extension: &str) {
    if !file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) {
        let shown = file.display();
        terminal::note(format_args!(
            "warning: {shown} is a .{extension} file, and lanebench reads it only under such a name"
        ));
    }
}

/// Where results go.
#[derive(Args)]
pub(crate) struct OutFlags {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Write even if the folder holds something else; only lanebench's own files are replaced
    #[arg(long)]
    pub force: bool,
}

impl OutFlags {
    /// See [`Claim`].
    pub fn claim(
        &self,
        command: &str,
        settings: &impl Serialize,
        files: &[&str],
        inputs: &[PathBuf],
    ) -> Result<OutFolder> {
        OutFolder::claim(&self.out, &Claim { command, settings, files, inputs, force: self.force })
    }
}
