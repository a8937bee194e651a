//! `run.json`: what was run, by which program, on which machine.

use std::collections::BTreeMap;
use std::path::Path;

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Split, seed};
use lanebench_runner::registry::{Entrant, PlannerSpec};
use lanebench_runner::{ScenarioInfo, digests_match};
use lanebench_scenarios::Skipped;
use lanebench_scenarios::openscenario::split_address;
use lanebench_sim::{Rates, ScoreSettings};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::output::read_versioned_json;

pub const RUN_FILE: &str = "run.json";
/// The version of a run folder's files, all together.
pub const RUN_FORMAT_VERSION: u32 = 1;

/// Which scenarios ran.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Corpus {
    /// The suite's name or file, unless `paths` replaced it.
    pub suite: Option<String>,
    pub paths: Vec<String>,
    pub count: usize,
    pub split: Option<Split>,
    /// The same for the same scenarios in the same order.
    pub fingerprint: String,
}

/// All that the rows depend on, but for the program and the seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub scenarios: Corpus,
    pub planners: Vec<PlannerSpec>,
    pub trackers: Vec<String>,
    /// For each planner, the value of every numeric parameter of it and of its trackers.
    pub resolved_params: BTreeMap<String, BTreeMap<String, f64>>,
    /// The same for the parameters that are a choice between names.
    #[serde(default)]
    pub resolved_choices: BTreeMap<String, BTreeMap<String, String>>,
    /// The keys of a vehicle file, if one vehicle replaced the scenarios' own.
    pub vehicle: Option<BTreeMap<String, f64>>,
    /// If one mode replaced the scenarios' own.
    #[serde(default)]
    pub traffic: Option<TrafficMode>,
    pub rates: Rates,
    pub score: ScoreSettings,
}

impl Settings {
    /// Every planner with every tracker, in the order of a scenario's rows.
    pub fn entrants(&self) -> Vec<Entrant> {
        let pair = |planner: &PlannerSpec, tracker: &String| Entrant {
            planner: planner.clone(),
            tracker: tracker.clone(),
        };
        self.planners.iter().flat_map(|p| self.trackers.iter().map(move |t| pair(p, t))).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub os: String,
    pub arch: String,
    pub cpu: Option<String>,
    pub cores: usize,
}

impl Machine {
    pub fn here() -> Self {
        let cpu_info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = cpu_info.lines().find(|line| line.starts_with("model name"));
        Self {
            os: std::env::consts::OS.to_owned(),
            arch: std::env::consts::ARCH.to_owned(),
            cpu: model
                .and_then(|line| line.split_once(':'))
                .map(|(_, name)| name.trim().to_owned()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
        }
    }
}

/// The flags that a single episode of this run must be given to come out the same.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RerunFlags {
    pub config: Option<String>,
    pub vehicle: Option<String>,
    #[serde(default)]
    pub ego: Option<String>,
    #[serde(default)]
    pub has_latency: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunRecord {
    pub format_version: u32,
    pub program_version: String,
    pub score_version: u32,
    /// Of the `digest` column of its scenarios.
    #[serde(default = "first_version")]
    pub digest_version: u32,
    pub seed: u64,
    pub settings: Settings,
    pub rerun_flags: RerunFlags,
    pub machine: Machine,
    pub skipped: Vec<Skipped>,
    pub warnings: Vec<String>,
}

fn first_version() -> u32 {
    1
}

impl RunRecord {
    /// Whether a scenario of this run and one of another run are the same.
    pub fn shares(&self, own: &ScenarioInfo, other_run: &Self, other: &ScenarioInfo) -> bool {
        let version = self.digest_version.min(other_run.digest_version);
        own.id == other.id && digests_match(own.digest, other.digest, version)
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(RUN_FILE);
        if folder.is_dir() && !path.exists() {
            return Err(crate::Error::refused(format!(
                "{} holds no finished run, as it has no {RUN_FILE}; if a run there was interrupted, \
                 the same command goes on with it",
                folder.display()
            )));
        }
        read_versioned_json(&path, RUN_FORMAT_VERSION)
    }

    /// The shell command that repeats one episode. `scenario` is its file, or else its id.
    pub fn rerun_command(&self, scenario: &str, planner: &str, tracker: &str) -> String {
        let spec = self.settings.planners.iter().find(|spec| spec.name == planner);
        let scenario =
            if scenario.starts_with('-') { format!("./{scenario}") } else { scenario.to_owned() };
        let (file, values) = split_address(Path::new(&scenario));
        let mut stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        stem.extend(values.map(|it| format!("-{:08x}", seed::fingerprint(it.as_bytes()) >> 32)));
        let plain = |text: &str| {
            text.replace(|c: char| !c.is_alphanumeric(), "-").chars().take(100).collect::<String>()
        };
        // A folder for each episode, which a replay of it with a changed planner replaces.
        let out = format!("replays/{}/{}-{tracker}", plain(&stem), plain(planner));
        let mut words = vec!["lanebench", "run", &scenario];
        words.extend([
            "--planner",
            spec.map_or(planner, PlannerSpec::argument),
            "--tracker",
            tracker,
        ]);
        let RerunFlags { config, vehicle, ego, .. } = &self.rerun_flags;
        for (flag, value) in [("--config", config), ("--vehicle", vehicle), ("--ego", ego)] {
            words.extend(value.iter().flat_map(|value| [flag, value]));
        }
        words
            .extend(self.settings.traffic.iter().flat_map(|traffic| ["--traffic", traffic.name()]));
        let latency = format!("{}ms", self.settings.rates.latency_ms);
        // A config file may set one that a flag took back.
        if self.settings.rates.latency_ms > 0 || self.rerun_flags.has_latency {
            words.extend(["--latency", &latency]);
        }
        words.extend(["--force", "--out", &out]);
        shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default()
    }
}
