//! `lanebench tune`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::RangedU64ValueParser;
use lanebench_core::Split;
use lanebench_report::format::number;
use lanebench_report::page::INDEX_FILE;
use lanebench_report::tune::{study_page, write_trials};
use lanebench_runner::registry::{Registry, planner_to_toml};
use lanebench_study::Result;
use lanebench_study::bench::{Config, anchored};
use lanebench_study::output::OutFolder;
use lanebench_study::tune::{
    Comparison, Findings, MAX_GENERATIONS, POPULATIONS, Request, SWEEP_SIZES, Side, Study, Target,
};

use super::Status;
use crate::flags::{
    DriveFlags, ExecutorFlags, OutFlags, ScenarioFlags, count_up_to, load_scenarios,
};
use crate::journalled::{self, JOURNAL_FILE, TRIALS_FILE};
use crate::terminal;

const BEST_FILE: &str = "best.toml";
/// The picked values, when their gain did not hold.
const REJECTED_FILE: &str = "rejected.toml";
const STUDY_FILE: &str = "study.json";
/// A config for `bench` that repeats the study's test.
const TEST_FILE: &str = "before-after.toml";
const FILES: [&str; 6] = [JOURNAL_FILE, BEST_FILE, TEST_FILE, TRIALS_FILE, STUDY_FILE, INDEX_FILE];

/// Tune a planner's parameters with CMA-ES, and check the gain on unseen scenarios
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanebench tune --planner srn --out tuned\n  \
                  lanebench bench --planners srn,tuned/best.toml --split test --out srn-tuned\n\n\
                  After an interruption, the same command goes on where it stopped.",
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
    /// What to tune: parameters' names, `own`, `planner` (own and behaviour), or a part such as `behaviour` or `mpc` [default: own]
    #[arg(long, value_name = "A,B", value_delimiter = ',', visible_alias = "parameters")]
    params: Vec<String>,
    /// Make this column's mean as small as it can be, in place of raising the score
    #[arg(long, value_name = "COLUMN", alias = "minimize", value_parser = |name: &str| Target::new(name, Side::Min))]
    minimise: Option<Target>,
    /// Make this column's mean as large as it can be
    #[arg(long, value_name = "COLUMN", alias = "maximize", conflicts_with = "minimise", value_parser = |name: &str| Target::new(name, Side::Max))]
    maximise: Option<Target>,
    /// How many generations to search for [default: 30]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_GENERATIONS))]
    generations: Option<usize>,
    /// How many candidates a generation has [default: 16]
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
        request.budget.generations = self.generations.unwrap_or(request.budget.generations);
        request.budget.population = self.population.unwrap_or(request.budget.population);
        if let Some(target) = self.minimise.or(self.maximise) {
            request.objective.aim_at(target);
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
    let inputs = Config { planners, ..request.config.clone() }.inputs();
    let mut folder = arguments.out.claim("tune", &study.settings, &FILES, &inputs)?;

    let episodes = study.settings.planned_episodes();
    terminal::note(format_args!(
        "tuning {} parameters of {} with about {episodes} episodes",
        study.settings.space.dimensions.len(),
        study.settings.start.planner.name
    ));
    let findings =
        journalled::search(&mut folder, executor.as_ref(), episodes, |journal| study.run(journal))?;

    write_planners(&mut folder, &findings)?;
    write_trials(folder.create(TRIALS_FILE)?, &findings)?;
    folder.write_json(STUDY_FILE, &findings)?;
    folder.write(TEST_FILE, test_config(&request, &findings)?)?;
    folder.write(INDEX_FILE, study_page(&findings, &bench_command(&folder))?)?;
    journalled::finish(&mut folder, &study.settings.start.planner)?;
    print_findings(&findings);
    terminal::say(format_args!("Report: {}", folder.path().join(INDEX_FILE).display()));
    Ok(Status::Done)
}

fn write_planners(folder: &mut OutFolder, findings: &Findings) -> Result<()> {
    folder.write(BEST_FILE, planner_to_toml(&findings.best()))?;
    if findings.picked() == findings.best() {
        folder.remove(REJECTED_FILE)?;
    } else {
        folder.write(REJECTED_FILE, planner_to_toml(&findings.picked()))?;
    }
    for point in findings.front.iter().flat_map(|front| &front.points) {
        let planner = findings.settings.planner_named(&point.label(), &point.search.pick().values);
        folder.write(&format!("{}.toml", point.label()), planner_to_toml(&planner))?;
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

fn print_findings(findings: &Findings) {
    let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
    let mut lines = vec![words(&["parameter", "start", "picked"])];
    for (dimension, finding) in findings.settings.space.dimensions.iter().zip(&findings.parameters)
    {
        let remark = finding.bound.map_or("", |_| "near a bound");
        let (start, picked) = (number(dimension.start), number(finding.picked));
        lines.push(words(&[&finding.name, &start, &picked, remark]));
    }
    terminal::say_columns(&lines);
    terminal::say("");

    let line = |name: &str, comparison: &Comparison| {
        let Comparison { before, after, gain, at_fault_before, at_fault_after, .. } = comparison;
        vec![
            name.to_owned(),
            comparison.scenarios.to_string(),
            format!("{before:.4}"),
            format!("{after:.4}"),
            format!("{:+.4} ({:+.4} to {:+.4})", gain.value, gain.low, gain.high),
            format!("{at_fault_before} -> {at_fault_after}"),
        ]
    };
    let target = findings.settings.objective.target.map_or("", |target| target.quantity);
    let mut lines = vec![
        words(&[
            target,
            "scenarios",
            "before",
            "after",
            "gain (95% interval)",
            "at-fault collisions",
        ]),
        line("test", &findings.test),
        line("heavier, more slippery", &findings.stressed),
    ];
    lines.extend(findings.random_search.iter().map(|rival| line("random search", &rival.test)));
    terminal::say_columns(&lines);
    terminal::say("");

    if let Some(front) = &findings.front {
        let points = front.points.iter().map(|point| (point.label(), point.tradeoff));
        let mut lines = vec![words(&["weighting", "comfort", "progress", "at-fault collisions"])];
        for (label, terms) in [("start".to_owned(), front.start)].into_iter().chain(points) {
            let [comfort, progress] = [terms.comfort, terms.progress].map(|x| format!("{x:.4}"));
            lines.push(vec![label, comfort, progress, terms.at_fault_collisions.to_string()]);
        }
        terminal::say_columns(&lines);
        terminal::say("");
    }
    findings.cautions().iter().for_each(terminal::say);
    terminal::say(findings.verdict.sentence());
}
