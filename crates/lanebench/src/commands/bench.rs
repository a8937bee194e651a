//! `lanebench bench`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_core::names;
use lanebench_report::manoeuvres::{self, DATA_FILE, PAGE_FILE};
use lanebench_report::replay::REPLAYS_FILE;
use lanebench_report::table::{
    EPISODES_FILE, EpisodeWriter, SCENARIOS_FILE, ScenarioWriter, TIMING_FILE, timing_table,
};
use lanebench_report::{Report, Run};
use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_study::bench::{Bench, Config, RUN_FILE};
use lanebench_study::manoeuvres::study;
use lanebench_study::summary::Tally;
use lanebench_study::{Result, ScenarioRows};

use super::Status;
use super::report::say_leaderboard;
use crate::flags::{DriveFlags, ExecutorFlags, OutFlags, ScenarioFlags, load_scenarios};
use crate::{progress, replays, terminal};

/// Holds the finished episodes until the run is complete.
const JOURNAL_FILE: &str = "bench.journal";
const FILES: [&str; 6] =
    [JOURNAL_FILE, EPISODES_FILE, SCENARIOS_FILE, TIMING_FILE, REPLAYS_FILE, RUN_FILE];

/// Drive every planner through every scenario, and write the results and a report
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanebench bench --suite highway --planners srn,rollout --count 500 --out srn-rollout\n\n\
                        After an interruption, the same command goes on where it stopped."
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    out: OutFlags,
    /// Planners that `list planners` names, planner files, or `human` for imported scenarios [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', visible_alias = "planner")]
    planners: Vec<PathBuf>,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    executor: ExecutorFlags,
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let mut planners = Vec::new();
    for name in &arguments.planners {
        match registry.find(name) {
            Err(_) if names::same(&name.to_string_lossy(), "all") => planners.extend(
                registry.planners().iter().map(|planner| PlannerSpec::registered(planner.name())),
            ),
            found => planners.push(found?),
        }
    }
    let flags = Config {
        planners: (!planners.is_empty()).then_some(planners),
        ..arguments.scenarios.config()
    };
    let config = flags.over(arguments.drive.config(registry)?);
    let mut bench = Bench::new(&config, load_scenarios(&config)?, registry)?;
    bench.record.rerun_flags = arguments.drive.for_rerun();
    let executor = arguments.executor.executor(registry, &config)?;

    let study_files: &[&str] = if config.is_manoeuvres() { &[PAGE_FILE, DATA_FILE] } else { &[] };
    let files = [&FILES[..], &Report::FILES, study_files].concat();
    let mut folder =
        arguments.out.claim("bench", &bench.record.settings, &files, &config.inputs())?;
    let journal = folder.own(JOURNAL_FILE)?;
    if journal.exists() {
        terminal::note(format_args!(
            "going on with the unfinished run in {}",
            folder.path().display()
        ));
    }
    let mut episodes = EpisodeWriter::new(folder.create(EPISODES_FILE)?);
    let mut scenarios =
        ScenarioWriter::new(folder.create(SCENARIOS_FILE)?, bench.scenarios.parameter_names())
            .with_labels(bench.scenarios.label_names());
    let mut tally = Tally::new(bench.entrants.len(), &bench.record.settings.score);
    let bar = progress::bar(bench.scenarios.len(), "scenarios");
    let timings = bench.run(executor.as_ref(), Some(&journal), &mut |result: ScenarioRows| {
        bar.inc(1);
        tally.push(&result);
        result.rows.into_iter().try_for_each(|row| episodes.push(row))?;
        scenarios.push(result.scenario)
    })?;
    drop(bar);

    episodes.finish()?;
    scenarios.finish()?;
    let timings: Vec<_> = bench.entrants.iter().zip(timings).collect();
    timing_table(&timings).save(folder.create(TIMING_FILE)?)?;
    let summary = tally.finish(bench.record.seed);
    let threads = arguments.executor.threads(&config);
    let replays = replays::record_worst(&bench, registry, &summary, threads)?;
    replays.write(&mut folder)?;
    if config.is_manoeuvres() {
        terminal::note("measuring each method's envelope");
        manoeuvres::write(&study(&bench, registry, threads)?, &mut folder)?;
    }
    let timings = timings.iter().map(|(_, timing)| timing);
    let report =
        Report::new(Run::new(folder.path(), bench.record.clone(), timings, replays), summary);
    report.write(&mut folder)?;
    folder.write_json(RUN_FILE, &bench.record)?;
    folder.remove(JOURNAL_FILE)?;

    say_leaderboard(&report, folder.path());
    if bench
        .record
        .settings
        .scenarios
        .suite
        .as_ref()
        .is_some_and(|suite| names::same(suite, "default"))
    {
        terminal::note(
            "most planners pass most of `default`; `--suite highway` is its harder successor",
        );
    }
    if config.is_manoeuvres() {
        terminal::say(format_args!("Manoeuvre study: {}", folder.path().join(PAGE_FILE).display()));
    }
    Ok(Status::Done)
}
