//! `lanebench falsify`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_report::falsify::{
    WrittenFind, search_page, summary, when, write_finds, write_trials,
};
use lanebench_report::format::counted;
use lanebench_report::page::INDEX_FILE;
use lanebench_report::replay::{Drive, replay_page};
use lanebench_report::table::read_corpus_ids;
use lanebench_runner::registry::{Entrant, Registry};
use lanebench_scenarios::input::is_meant_as_file;
use lanebench_scenarios::openscenario::is_named_xosc;
use lanebench_scenarios::{Family, ScenarioRef, ScenarioSet};
use lanebench_study::bench::{Bench, Config, ScenarioSource};
use lanebench_study::falsify::{
    Ending, Falsifier, Findings, MAX_BUDGET, Method, Probe, Request, Source,
};
use lanebench_study::output::OutFolder;
use lanebench_study::{Error, Result};

use super::Status;
use crate::flags::{DriveFlags, ExecutorFlags, OutFlags, count_up_to};
use crate::journalled::{self, JOURNAL_FILE, TRIALS_FILE};
use crate::terminal;

const FINDS_FILE: &str = "finds.parquet";
const FILES: [&str; 3] = [JOURNAL_FILE, TRIALS_FILE, INDEX_FILE];

/// Search a suite, a family or a variation file for the ways in which a planner fails, and their conditions
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanebench falsify --planner srn --suite highway --out found\n  \
                  lanebench bench --scenarios found/failures --out regressions\n\n\
                  After an interruption, the same command goes on where it stopped."
)]
pub(crate) struct Arguments {
    /// A planner that `list planners` names, or a planner file
    #[arg(long, value_name = "P")]
    planner: PathBuf,
    /// A family that `list families` names, or an OpenSCENARIO variation file [default: all of the suite's families]
    #[arg(long, value_name = "F", visible_alias = "scenarios")]
    family: Option<String>,
    #[command(flatten)]
    out: OutFlags,
    /// How many scenarios the search tries [default: 300 for each family, and at least 2000]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_BUDGET), visible_alias = "budget")]
    count: Option<usize>,
    /// Picks the scenarios that it tries [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Search this suite; with --family, only that family, within the suite's ranges
    #[arg(long, value_name = "NAME|FILE")]
    suite: Option<PathBuf>,
    /// Also try as many evenly spread scenarios, for comparison
    #[arg(long)]
    compare: bool,
    /// The most failures to simplify and write; trials.parquet lists them all [default: 20, or one for each mode]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_BUDGET))]
    keep: Option<usize>,
    /// Also simplify and write near misses
    #[arg(long)]
    near_misses: bool,
    /// The column `distinct` marks finds if their parameters differ by this share of their ranges (root mean square)
    #[arg(long, value_name = "SHARE", value_parser = parse_share, default_value_t = 0.2)]
    apart: f64,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    executor: ExecutorFlags,
}

fn parse_share(text: &str) -> std::result::Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| *share > 0.0 && *share <= 1.0);
    share.ok_or("it must be a number above 0 and at most 1")
}

fn find_family(name: &str) -> Result<&'static Family> {
    lanebench_scenarios::family(name).map_err(|unknown| {
        if !is_meant_as_file(name.as_ref()) && ScenarioRef::named(name).is_err() {
            return Error::refused(unknown);
        }
        Error::refused(format!(
            "`{name}` is no family, and recordings, scenario files and single scenarios have no \
             ranges to search; `bench --scenarios` drives those, and `falsify` takes a --suite, a \
             --family or an OpenSCENARIO variation file"
        ))
    })
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let file = arguments.family.as_ref().map(PathBuf::from).filter(|path| is_named_xosc(path));
    if file.is_some() && arguments.suite.is_some() {
        return Err(Error::refused("a variation file has its own ranges, so it takes no --suite"));
    }
    let family = arguments.family.as_deref().filter(|_| file.is_none()).map(find_family);
    let file = file.map(|path| ScenarioSource::Paths(vec![path]));
    let flags = Config {
        source: file.or(arguments.suite.clone().map(ScenarioSource::Suite)),
        count: arguments.count,
        seed: arguments.seed,
        ..Config::default()
    };
    let planner = registry.find(&arguments.planner)?;
    let inputs = Config { planners: Some(vec![planner.clone()]), ..flags.clone() }.inputs();
    let config = flags.over(arguments.drive.config(registry)?);
    let request = Request {
        planner,
        family: family.transpose()?,
        config: config.clone(),
        apart: arguments.apart,
        keep: arguments.keep,
        keep_near_misses: arguments.near_misses,
        compare: arguments.compare,
    };
    let falsifier = Falsifier::new(request, registry)?;
    let settings = &falsifier.settings;
    let executor = arguments.executor.executor(registry, &config)?;
    let mut folder = arguments.out.claim("falsify", settings, &FILES, &inputs)?;

    if settings.left_out > 0 {
        terminal::note(format_args!(
            "warning: the search leaves out {} of `{}` with no range of values; `bench` drives those",
            counted(settings.left_out as u64, "scenario"),
            settings.subject
        ));
    }

    let episodes = settings.budget * (1 + usize::from(settings.compare));
    let findings = journalled::search(&mut folder, executor.as_ref(), episodes, |journal| {
        falsifier.run(journal)
    })?;
    write_trials(folder.create(TRIALS_FILE)?, &falsifier.spaces, &findings)?;
    // A variation file's scenarios cannot be rebuilt from their ids.
    if !findings.modes.is_empty() && matches!(falsifier.spaces[0].source, Source::Family(_)) {
        write_finds(folder.create(FINDS_FILE)?, &findings)?;
    }

    // A benchmark of one scenario, for its replay and for the command that repeats it.
    let planners = Some(vec![settings.entrant.planner.clone()]);
    let config = Config { planners, count: None, split: None, ..config };
    let bench_of = |file_or_id: &Path| {
        let source = Some(ScenarioSource::Paths(vec![file_or_id.to_owned()]));
        let scenario = match is_meant_as_file(file_or_id) {
            true => Config { source, ..config.clone() }.scenarios(&read_corpus_ids)?,
            false => ScenarioSet::from_id(&file_or_id.to_string_lossy())?,
        };
        let mut bench = Bench::new(&config, scenario, registry)?;
        bench.record.rerun_flags = arguments.drive.for_rerun();
        Ok(bench)
    };
    let mut written = Vec::new();
    for find in findings.modes.iter().flat_map(|mode| &mode.examples).chain(&findings.near_misses) {
        written.extend(write_find(&mut folder, &falsifier, find, registry, bench_of)?);
    }
    let first = &findings.trials[0].probe;
    let record = bench_of(falsifier.spaces[first.space].argument(first).as_ref())?.record;
    let Entrant { planner, tracker } = &settings.entrant;
    let command = |id: &str| record.rerun_command(id, &planner.name, tracker);
    folder.write(INDEX_FILE, search_page(&falsifier, &findings, &written, command)?)?;
    journalled::finish(&mut folder, planner)?;

    print_findings(&findings, &written);
    let files = counted(written.len() as u64, "simplified scenario file");
    terminal::say(format_args!("\n{} Wrote {files}.", summary(&findings)));
    terminal::say(format_args!("Report: {}", folder.path().join(INDEX_FILE).display()));
    Ok(Status::Done)
}

/// Writes a find's file, drives it from there as `run` would, and writes its replay. A find that
/// does not end the same way again is taken back.
fn write_find<'a>(
    folder: &mut OutFolder,
    falsifier: &Falsifier,
    find: &'a Probe,
    registry: &Registry,
    bench_of: impl Fn(&Path) -> Result<Bench>,
) -> Result<Option<WrittenFind<'a>>> {
    let space = &falsifier.spaces[find.space];
    let stem = space.file_stem(find);
    let kind = if find.reading.failure().is_some() { "failures" } else { "near-misses" };
    let (extension, text) = space.scenario_file(find, &folder.path().join(kind))?;
    let (file, replay) = (format!("{kind}/{stem}.{extension}"), format!("replays/{stem}.html"));
    folder.write(&file, text)?;

    let path = folder.path().join(&file);
    let bench = bench_of(&path)?;
    let (scenario, row, trace) = bench.drive_traced(registry, 0, 0)?;
    if !falsifier.is_repeated(find, &row) {
        terminal::note(format_args!(
            "warning: {} ended another way when driven again, so the planner is not repeatable",
            find.scenario_id
        ));
        return folder.remove(&file).map(|()| None);
    }
    let command = bench.record.rerun_command(&path.to_string_lossy(), &row.planner, &row.tracker);
    let drive =
        Drive { row: &row, vehicle: &bench.conditions.vehicle_for(&scenario), trace: &trace };
    folder.write(&replay, replay_page(&scenario, &[drive], Some(&command))?)?;
    Ok(Some(WrittenFind { find, row, file, replay, command }))
}

fn print_findings(findings: &Findings, written: &[WrittenFind]) {
    let heading = ["", "scenarios", "failures", "modes", "near misses"];
    let mut lines = vec![heading.map(str::to_owned).to_vec()];
    for (name, method) in [("search", Method::Search), ("even sampling", Method::Even)] {
        let trials = findings.of(method);
        let counts = [
            trials.clone().count(),
            trials.clone().filter(|trial| trial.mode.is_some()).count(),
            findings.discoveries(method).len(),
            trials.filter(|trial| trial.probe.reading.ending == Ending::NearMiss).count(),
        ];
        if counts[0] > 0 {
            lines
                .push([name.to_owned()].into_iter().chain(counts.map(|n| n.to_string())).collect());
        }
    }
    terminal::say_columns(&lines);
    if findings.modes.is_empty() {
        return;
    }

    let mut lines = vec![
        ["mode", "finds", "simplest example", "when (fresh scenarios there that fail so)"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for mode in &findings.modes {
        let example = WrittenFind::among(written, &mode.examples).next();
        let file = example.map_or("", |example| &example.file).to_owned();
        lines.push(vec![mode.wording.name.clone(), mode.finds.len().to_string(), file, when(mode)]);
    }
    terminal::say("");
    terminal::say_columns(&lines);
}
