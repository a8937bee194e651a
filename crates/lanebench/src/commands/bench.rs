//! `lanebench bench`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_report::table::{
    EPISODES_FILE, EpisodeWriter, SCENARIOS_FILE, ScenarioWriter, TIMING_FILE, timing_table,
};
use lanebench_study::bench::{Bench, Config, RUN_FILE};
use lanebench_study::planner::Registry;
use lanebench_study::{Result, ScenarioRows};

use super::Verdict;
use crate::flags::{DriveFlags, ExecutorFlags, OutFlags, ScenarioFlags, load_scenarios};
use crate::{progress, terminal};

/// Holds the finished episodes until the run is complete.
const JOURNAL_FILE: &str = "bench.journal";
const FILES: [&str; 5] = [JOURNAL_FILE, EPISODES_FILE, SCENARIOS_FILE, TIMING_FILE, RUN_FILE];

/// Drive every planner through every scenario, and write the results and a report
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanebench bench --planners srn,my-planner.toml --count 500 --out results\n\n\
                        After an interruption, the same command goes on where it stopped."
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    out: OutFlags,
    /// Planners that `list planners` names, or planner files [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', visible_alias = "planner")]
    planners: Vec<PathBuf>,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    executor: ExecutorFlags,
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Verdict> {
    let planners: Vec<_> =
        arguments.planners.iter().map(|name| registry.find(name)).collect::<Result<_>>()?;
    let flags = Config {
        planners: (!planners.is_empty()).then_some(planners),
        ..arguments.scenarios.config()
    };
    let config = flags.over(arguments.drive.config(registry)?);
    let mut bench = Bench::new(&config, load_scenarios(&config)?, registry)?;
    bench.record.rerun_flags = arguments.drive.for_rerun();
    let executor = arguments.executor.executor(registry, &config)?;

    let mut folder = arguments.out.claim("bench", &bench.record.settings, &FILES)?;
    let journal = folder.own(JOURNAL_FILE)?;
    if journal.exists() {
        terminal::note(format_args!(
            "going on with the unfinished run in {}",
            folder.path().display()
        ));
    }
    let mut episodes = EpisodeWriter::new(folder.create(EPISODES_FILE)?);
    let mut scenarios =
        ScenarioWriter::new(folder.create(SCENARIOS_FILE)?, bench.scenarios.parameter_names());
    let mut totals = vec![(0.0, 0, 0); bench.entrants.len()];
    let bar = progress::bar(bench.scenarios.len(), "scenarios");
    let timings = bench.run(executor.as_ref(), Some(&journal), &mut |result: ScenarioRows| {
        bar.inc(1);
        for (total, row) in totals.iter_mut().zip(&result.rows) {
            total.0 += row.score.total;
            total.1 += usize::from(row.is_avoidable_at_fault());
            total.2 += usize::from(row.score.gate == 0.0);
        }
        result.rows.into_iter().try_for_each(|row| episodes.push(row))?;
        scenarios.push(result.scenario)
    })?;
    drop(bar);

    episodes.finish()?;
    scenarios.finish()?;
    let timings: Vec<_> = bench.entrants.iter().zip(timings).collect();
    timing_table(&timings).save(folder.create(TIMING_FILE)?)?;
    folder.write_json(RUN_FILE, &bench.record)?;
    folder.remove(JOURNAL_FILE)?;

    let heading =
        ["planner", "tracker", "score", "avoidable at fault", "gate closed", "simulated s per s"];
    let mut lines = vec![heading.map(str::to_owned).to_vec()];
    lines.extend(timings.iter().zip(totals).map(
        |((entrant, timing), (score, at_fault, gated))| {
            vec![
                entrant.planner.name.clone(),
                entrant.tracker.clone(),
                format!("{:.4}", score / bench.scenarios.len() as f64),
                at_fault.to_string(),
                gated.to_string(),
                format!("{:.0}", timing.simulated_s / timing.episode_time_s),
            ]
        },
    ));
    terminal::say_columns(&lines);
    Ok(Verdict::Done)
}
