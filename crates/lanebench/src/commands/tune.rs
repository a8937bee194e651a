//! `lanebench tune`.

mod print;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::RangedU64ValueParser;
use lanebench_core::Split;
use lanebench_report::format::counted;
use lanebench_report::page::INDEX_FILE;
use lanebench_report::tune::{study_page, write_trials};
use lanebench_runner::registry::{PlannerSource, Registry, planner_to_toml};
use lanebench_study::bench::{Config, anchored};
use lanebench_study::gate::GateSettings;
use lanebench_study::output::OutFolder;
use lanebench_study::tune::{
    Budget, Findings, MAX_EPISODES, MAX_FRONT_POINTS, MAX_GENERATIONS, MAX_REPEATS, MIN_EPISODES,
    POPULATIONS, Request, SWEEP_SIZES, Side, Study, Target, parse_duration,
};
use lanebench_study::{Error, Result};

use super::Status;
use crate::flags::{
    DriveFlags, ExecutorFlags, OutFlags, ScenarioFlags, count_up_to, load_scenarios,
    split_at_commas,
};
use crate::journalled::{self, JOURNAL_FILE, TRIALS_FILE};
use crate::terminal;

const BEST_FILE: &str = "best.toml";
/// The picked values, when their gain did not hold.
const REJECTED_FILE: &str = "rejected.toml";
const STUDY_FILE: &str = "study.json";
/// A config for `bench` that repeats the study's test.
const TEST_FILE: &str = "before-after.toml";
/// A finished study's journal, if its planner's code can change without lanebench's knowing.
const FINISHED_JOURNAL_FILE: &str = "finished.journal";
const FILES: [&str; 6] = [JOURNAL_FILE, BEST_FILE, TEST_FILE, TRIALS_FILE, STUDY_FILE, INDEX_FILE];

/// Tune a planner's parameters with CMA-ES, and check the gain on unseen scenarios
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanebench tune --planner srn --out tuned\n  \
                  lanebench bench --planners srn,tuned/best.toml --split test --out srn-tuned\n\n\
                  After an interruption, the same command goes on where it stopped. \
                  With a larger budget, it extends a finished study.",
    mut_arg("split", |flag| flag.hide(true)),
    mut_arg("config", |flag| flag.help("A study file; a flag beats it")),
    mut_arg("seed", |flag| flag.help("Picks the scenarios and the candidates [default: 0]")),
    mut_arg("count", |flag| flag.help(
        "How many scenarios in all three splits [default: as many as the study can use]"
    ))
)]
pub(crate) struct Arguments {
    /// A planner that `list planners` names, or a planner file with the starting values
    #[arg(long, value_name = "P", required_unless_present = "config")]
    planner: Option<PathBuf>,
    #[command(flatten)]
    out: OutFlags,
    /// What to tune: parameters' names, `own`, `planner` (own and behaviour), `all`, or a part such as `behaviour` or `mpc` [default: planner]
    #[arg(long, value_name = "A,B", value_delimiter = ',', visible_alias = "parameters")]
    params: Vec<String>,
    /// Make this column's mean small, in place of raising the score; two or three columns give a Pareto front
    #[arg(long, value_name = "COLUMN", value_delimiter = ',', alias = "minimize", value_parser = |name: &str| Target::new(name, Side::Min))]
    minimise: Vec<Target>,
    /// Make this column's mean large; it may be given with --minimise
    #[arg(long, value_name = "COLUMN", value_delimiter = ',', alias = "maximize", value_parser = |name: &str| Target::new(name, Side::Max))]
    maximise: Vec<Target>,
    /// The most episodes for a search and its test [default: about 60000]
    #[arg(long, value_name = "N", value_parser = within(MIN_EPISODES..=MAX_EPISODES))]
    episodes: Option<usize>,
    /// About how long the whole study may take, such as 90s, 10min or 2h
    #[arg(long, value_name = "DURATION", value_parser = parse_duration)]
    time: Option<f64>,
    /// The most generations to search for
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_GENERATIONS))]
    generations: Option<usize>,
    /// Search this many times, and report how far the gains spread [default: 1]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_REPEATS))]
    repeats: Option<usize>,
    /// Reuse a finished study's episodes though the planner is a program of its own, whose code has not changed
    #[arg(long)]
    extend: bool,
    /// Also train on all of these scenarios, such as those that `falsify` found
    #[arg(long, value_name = "PATH|ID", num_args = 1..)]
    also: Vec<PathBuf>,
    /// A file of the gate's settings, as `compare --config` takes; a gain holds only if the gate passes it
    #[arg(long, value_name = "FILE")]
    gate: Option<PathBuf>,
    /// How many candidates a generation has [default: 32]
    #[arg(long, value_name = "N", value_parser = within(POPULATIONS))]
    population: Option<usize>,
    /// Also run random search with as many episodes, for comparison
    #[arg(long)]
    random_search: bool,
    /// Also tune for this many weightings of comfort against progress, and draw the front
    #[arg(long, value_name = "N", value_parser = within(SWEEP_SIZES))]
    sweep: Option<usize>,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    executor: ExecutorFlags,
}

fn within(range: RangeInclusive<usize>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(*range.start() as u64..=*range.end() as u64)
}

impl Arguments {
    /// The flags over the study file.
    fn request(&self, registry: &Registry) -> Result<Request> {
        let file = self.drive.config.as_ref().map(|path| Request::read(path, registry));
        let mut request = file.transpose()?.unwrap_or_default();
        let planner = self.planner.as_ref().map(|name| registry.find(name)).transpose()?;
        request.planner = planner.or(request.planner);
        request.config =
            self.scenarios.config().over(self.drive.own_config(registry)?).over(request.config);
        request.selection.flagged.clone_from(&self.params);
        let Self { episodes, time: time_s, generations, .. } = *self;
        request.budget = Budget { episodes, time_s, generations }.or(request.budget);
        request.sampling.population = self.population.unwrap_or(request.sampling.population);
        request.repeats = self.repeats.or(request.repeats);
        if !(self.minimise.is_empty() && self.maximise.is_empty()) {
            request.objective.targets.clear();
        }
        for &target in self.minimise.iter().chain(&self.maximise) {
            request.objective.aim_at(target).map_err(Error::refused)?;
        }
        if !self.also.is_empty() {
            request.also = self.also.iter().flat_map(|path| split_at_commas(path)).collect();
        }
        if let Some(path) = &self.gate {
            request.gate = GateSettings::read(path)?;
        }
        request.random_search |= self.random_search;
        request.sweep = self.sweep.or(request.sweep);
        Ok(request)
    }
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let request = arguments.request(registry)?;
    let study = Study::new(&request, registry, &load_scenarios)?;
    let executor = arguments.executor.executor(registry, &request.config)?;
    let planners = Some(vec![study.settings.start.planner.clone()]);
    let inputs =
        [Config { planners, ..request.config.clone() }.inputs(), request.also.clone()].concat();
    let mut folder =
        arguments.out.claim("tune", &study.settings.without_budget(), &FILES, &inputs)?;
    if arguments.extend {
        rename(&mut folder, FINISHED_JOURNAL_FILE, JOURNAL_FILE)?;
    }

    let episodes = study.settings.planned_episodes();
    terminal::note(format_args!(
        "tuning {} of {}{}",
        counted(study.settings.space.dimensions.len() as u64, "parameter"),
        study.settings.start.planner.name,
        episodes.map_or(String::new(), |most| format!(" with up to {most} episodes"))
    ));
    let findings =
        journalled::search(&mut folder, executor.as_ref(), episodes.unwrap_or(0), |journal| {
            study.run(journal)
        })?;

    write_planners(&mut folder, &findings)?;
    write_trials(folder.create(TRIALS_FILE)?, &findings)?;
    folder.write_json(STUDY_FILE, &findings)?;
    folder.write(TEST_FILE, test_config(&request, &findings)?)?;
    folder.write(INDEX_FILE, study_page(&findings, &bench_command(&folder))?)?;
    if !matches!(study.settings.start.planner.source, PlannerSource::Registered(_)) {
        rename(&mut folder, JOURNAL_FILE, FINISHED_JOURNAL_FILE)?;
    }
    print::findings(&findings);
    terminal::say(format_args!("Report: {}", folder.path().join(INDEX_FILE).display()));
    Ok(Status::Done)
}

/// Does nothing if there is no such file.
fn rename(folder: &mut OutFolder, old: &str, new: &str) -> Result<()> {
    let path = folder.path().join(old);
    if path.exists() {
        std::fs::rename(&path, folder.own(new)?).map_err(Error::io(&path))?;
    }
    folder.remove(old)
}

fn write_planners(folder: &mut OutFolder, findings: &Findings) -> Result<()> {
    folder.write(BEST_FILE, planner_to_toml(&findings.best()))?;
    if findings.picked() == findings.best() {
        folder.remove(REJECTED_FILE)?;
    } else {
        folder.write(REJECTED_FILE, planner_to_toml(&findings.picked()))?;
    }
    let points = findings.front.as_ref().map_or(&[][..], |front| &front.points);
    // A front may have fewer points after an extension.
    (1..=MAX_FRONT_POINTS).try_for_each(|number| folder.remove(&format!("front-{number}.toml")))?;
    for point in points {
        let planner = findings.settings.planner_named(&point.label, &point.values);
        folder.write(&format!("{}.toml", point.label), planner_to_toml(&planner))?;
    }
    Ok(())
}

fn test_config(request: &Request, findings: &Findings) -> Result<String> {
    let start = &findings.settings.start;
    let before = start.planner.file.as_ref().map(|file| anchored(Path::new(file)));
    let config = Config {
        split: Some(Split::Test),
        count: Some(findings.settings.test_count),
        ..request.config.clone()
    };
    config.to_toml(&[before.unwrap_or_else(|| start.planner.name.clone()), BEST_FILE.to_owned()])
}

fn bench_command(folder: &OutFolder) -> String {
    let [config, out] = [TEST_FILE, "before-after"].map(|name| folder.path().join(name));
    let [config, out] = [&config, &out].map(|path| path.to_string_lossy());
    shlex::try_join(["lanebench", "bench", "--config", &config, "--out", &out]).unwrap_or_default()
}
