//! `lanebench run`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_report::description;
use lanebench_report::replay::{Drive, REPLAY_FILE, replay_page};
use lanebench_report::table::{EPISODES_FILE, EpisodeWriter, TRACE_FILE, TraceWriter};
use lanebench_runner::registry::Registry;
use lanebench_scenarios::{ScenarioSet, commonroad};
use lanebench_sim::Outcome;
use lanebench_study::bench::{Bench, Config, RUN_FILE, ScenarioSource};
use lanebench_study::{Error, Result};

use super::Status;
use crate::flags::{DriveFlags, OutFlags, load_scenarios};
use crate::terminal;

const FILES: [&str; 4] = [EPISODES_FILE, TRACE_FILE, REPLAY_FILE, RUN_FILE];
const SOLUTION_FILE: &str = "solution.xml";

/// Drive one planner through one scenario, and write its trace and a replay
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench run cut-in-v1-0-3 --planner srn --out replay")]
pub(crate) struct Arguments {
    /// A scenario file, a CommonRoad or OpenSCENARIO file, a `scenario_id` from a run or a corpus, or `DIR/ID` of an import
    scenario: PathBuf,
    /// A planner that `list planners` names, or a planner file
    #[arg(long, value_name = "P")]
    planner: PathBuf,
    /// A second planner, to show beside it in the replay
    #[arg(long, value_name = "P")]
    ghost: Option<PathBuf>,
    #[command(flatten)]
    out: OutFlags,
    #[command(flatten)]
    drive: DriveFlags,
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    registry.show_planner_logs();
    let config = Config {
        source: Some(ScenarioSource::Paths(vec![arguments.scenario.clone()])),
        planners: Some(vec![registry.find(&arguments.planner)?]),
        count: None,
        split: None,
        ..arguments.drive.config(registry)?
    };
    let mut bench = Bench::new(&config, one_scenario(&arguments.scenario, &config)?, registry)?;
    bench.record.rerun_flags = arguments.drive.for_rerun();
    if bench.entrants.len() > 1 {
        return Err(Error::refused("`run` drives with one tracker; choose it with --tracker"));
    }
    let ghost = arguments.ghost.as_ref().map(|ghost| {
        let config = Config { planners: Some(vec![registry.find(ghost)?]), ..config.clone() };
        Bench::new(&config, bench.scenarios.clone(), registry)
    });
    let ghost = ghost.transpose()?;
    let mut folder =
        arguments.out.claim("run", &bench.record.settings, &FILES, &config.inputs())?;
    let scenario = bench.scenarios.get(0).resolve()?;
    let vehicle = &bench.conditions.vehicle_for(&scenario);
    let mut frames = TraceWriter::new(folder.create(TRACE_FILE)?, &scenario, vehicle);
    let mut solution = Vec::new();
    let (_, row, trace) = bench.drive_watched(registry, 0, 0, &mut |frame| {
        frames.push(frame);
        solution.extend(scenario.commonroad.is_some().then_some((frame.time_s, frame.ego)));
    })?;
    frames.finish()?;
    let mut episodes = EpisodeWriter::new(folder.create(EPISODES_FILE)?);
    episodes.push(row.clone())?;
    episodes.finish()?;

    let ghost = ghost.map(|ghost| ghost.drive_traced(registry, 0, 0)).transpose()?;
    let mut drives = vec![Drive { row: &row, vehicle, trace: &trace }];
    drives.extend(ghost.iter().map(|(_, row, trace)| Drive { row, vehicle, trace }));
    let human = bench.human_ghost(registry, 0, 0)?;
    let own_vehicle = &scenario.vehicle.unwrap_or(*vehicle);
    let human = human
        .iter()
        .filter(|(human, _)| ghost.iter().all(|(_, row, _)| row.planner != human.planner));
    drives.extend(human.map(|(row, trace)| Drive { row, vehicle: own_vehicle, trace }));
    let named = arguments.scenario.to_string_lossy();
    let mut command = bench.record.rerun_command(&named, &row.planner, &row.tracker);
    if let Some(Ok(ghost)) = arguments.ghost.as_ref().and_then(|g| g.to_str()).map(shlex::try_quote)
    {
        command += &format!(" --ghost {ghost}");
    }
    folder.write(REPLAY_FILE, replay_page(&scenario, &drives, Some(&command))?)?;
    if let Some(origin) = &scenario.commonroad {
        let has_crashed = matches!(row.episode.outcome, Outcome::Collision(_) | Outcome::OffRoad);
        folder.write(SOLUTION_FILE, commonroad::solution(origin, &solution, has_crashed))?;
    }
    folder.write_json(RUN_FILE, &bench.record)?;

    for Drive { row, .. } in drives {
        let (score, sentence) = (row.score.total, description::sentence(row));
        terminal::say(format_args!("{}, score {score:.3}: {sentence}", row.planner));
    }
    terminal::say(format_args!("Replay: {}", folder.path().join(REPLAY_FILE).display()));
    Ok(Status::Done)
}

/// The scenario that a user means by a file or an id.
pub(super) fn one_scenario(file_or_id: &Path, config: &Config) -> Result<ScenarioSet> {
    if file_or_id.is_dir() {
        return Err(Error::refused(format!(
            "{} is a folder; name one file in it, or use `lanebench bench --scenarios`",
            file_or_id.display()
        )));
    }
    let scenarios = if lanebench_scenarios::input::is_meant_as_file(file_or_id) {
        load_scenarios(config)?
    } else {
        ScenarioSet::from_id(&file_or_id.to_string_lossy())?
    };
    if scenarios.len() > 1 {
        terminal::note(format_args!(
            "warning: {} holds {} scenarios; this is the first",
            file_or_id.display(),
            scenarios.len()
        ));
    }
    Ok(scenarios)
}
