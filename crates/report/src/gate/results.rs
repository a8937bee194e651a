//! The columns of a run folder that the gate reads. A baseline is a run folder with only these.

use std::path::Path;

use lanebench_scenarios::input::InputError;
use lanebench_sim::SCORE_VERSION;
use lanebench_study::bench::{RUN_FILE, RunRecord};
use lanebench_study::gate::{Ending, EntrantResults, EpisodeResult, RunResults, TERM_NAMES};
use lanebench_study::output::OutFolder;
use lanebench_study::{Error, Result};

use crate::table::{
    Batch, EPISODES_FILE, SCENARIOS_FILE, ScenarioWriter, TIMING_FILE, TRACE_FILE, Table,
    has_column, read_batches, read_episodes, read_scenarios,
};

pub const BASELINE_FILES: [&str; 4] = [EPISODES_FILE, SCENARIOS_FILE, TIMING_FILE, RUN_FILE];

const TASK_COLUMN: &str = "goal_reached";
const TASK_TERM_COLUMN: &str = "score_task";
/// The first baselines do not have these.
const LATER_COLUMNS: [&str; 2] = [TASK_COLUMN, TASK_TERM_COLUMN];
const COLUMNS: [&str; 12] = [
    "scenario_id",
    "planner",
    "tracker",
    "outcome",
    "at_fault",
    "avoidable",
    "score",
    "score_gate",
    "score_progress",
    "score_margin",
    "score_comfort",
    "score_rules",
];

pub fn read_results(folder: &Path) -> Result<RunResults> {
    read(folder, RunRecord::read(folder)?, None)
}

/// Two runs to compare. One with a later score version is judged anew as the other was.
pub fn read_comparable(base: &Path, new: &Path) -> Result<(RunResults, RunResults)> {
    let (base_record, new_record) = (RunRecord::read(base)?, RunRecord::read(new)?);
    let read_as = |folder, own: &RunRecord, other: &RunRecord| {
        let is_later =
            other.score_version < own.score_version && own.score_version <= SCORE_VERSION;
        read(folder, own.clone(), is_later.then_some(other))
    };
    Ok((read_as(base, &base_record, &new_record)?, read_as(new, &new_record, &base_record)?))
}

fn read(folder: &Path, record: RunRecord, judged_as: Option<&RunRecord>) -> Result<RunResults> {
    if folder.join(TRACE_FILE).exists() && !folder.join(SCENARIOS_FILE).exists() {
        return Err(Error::refused(format!(
            "{} holds one episode of `lanebench run`; name a folder that `bench` or `baseline` wrote",
            folder.display()
        )));
    }
    let mut scenarios = Vec::new();
    read_scenarios(&folder.join(SCENARIOS_FILE), |mut batch| {
        batch
            .iter_mut()
            .for_each(|scenario| (scenario.parameters, scenario.labels) = Default::default());
        scenarios.append(&mut batch);
        Ok(())
    })?;
    let mut results = RunResults::new(folder.display().to_string(), record, scenarios);
    let episodes = folder.join(EPISODES_FILE);
    match judged_as {
        Some(older) => add_rescored(&episodes, older, &mut results)?,
        None => {
            let later = LATER_COLUMNS.into_iter().filter(|name| has_column(&episodes, name));
            let columns: Vec<&str> = COLUMNS.into_iter().chain(later).collect();
            results.records_tasks = columns.contains(&TASK_COLUMN);
            read_batches(&episodes, &columns, |batch| add_episodes(batch, &mut results))?;
        }
    }
    read_batches(&folder.join(TIMING_FILE), &["planner", "tracker", "plan_median_s"], |batch| {
        let names = batch.texts("planner")?.into_iter().zip(batch.texts("tracker")?);
        for (names, median_s) in names.zip(batch.numbers("plan_median_s")?) {
            let is_named =
                |e: &&mut EntrantResults| (Some(&*e.planner), Some(&*e.tracker)) == names;
            results
                .entrants
                .iter_mut()
                .filter(is_named)
                .for_each(|entrant| entrant.median_plan_s = median_s);
        }
        Ok(())
    })?;
    Ok(results)
}

fn add_rescored(episodes: &Path, older: &RunRecord, results: &mut RunResults) -> Result<()> {
    let (own_version, version) = (results.record.score_version, older.score_version);
    if has_column(episodes, "score") && !has_column(episodes, "distance_m") {
        return Err(Error::refused(format!(
            "{} is a baseline of score version {own_version}, and keeps too little to be judged \
             under version {version}; name its run folder, or repeat the other run",
            results.name
        )));
    }
    results.rescored_from = Some(own_version);
    (results.record.score_version, results.record.settings.score) = (version, older.settings.score);
    read_episodes(episodes, |rows| {
        rows.into_iter().map(|row| row.rescored(&older.settings.score)).try_for_each(|row| {
            let added =
                results.add(&row.scenario_id, &row.planner, &row.tracker, EpisodeResult::of(&row));
            added.map_err(|cause| InputError::new(episodes, None, cause).into())
        })
    })
}

fn add_episodes(batch: &Batch, results: &mut RunResults) -> Result<()> {
    let texts = |name: &str| -> Result<Vec<&str>> {
        batch
            .texts(name)?
            .into_iter()
            .enumerate()
            .map(|(row, cell)| batch.required(name, row, cell))
            .collect()
    };
    let numbers = |name: &str| -> Result<Vec<f64>> {
        let finite = |(row, cell): (usize, Option<f64>)| {
            cell.filter(|value| value.is_finite())
                .ok_or_else(|| batch.error(row, format!("`{name}` is not a number")))
        };
        batch.numbers(name)?.into_iter().enumerate().map(finite).collect()
    };
    let (ids, planners, trackers) = (texts("scenario_id")?, texts("planner")?, texts("tracker")?);
    let (at_fault, avoidable) = (batch.flags("at_fault")?, batch.flags("avoidable")?);
    let reached = results.records_tasks.then(|| batch.flags(TASK_COLUMN)).transpose()?;
    let (scores, gates) = (numbers("score")?, numbers("score_gate")?);
    let term = |name: &str| match name {
        TASK_TERM_COLUMN if batch.column_names().all(|column| column != name) => {
            Ok(vec![1.0; batch.height()])
        }
        _ => numbers(name),
    };
    let terms: Vec<_> =
        TERM_NAMES.iter().map(|name| term(&format!("score_{name}"))).collect::<Result<_>>()?;
    for (row, outcome) in texts("outcome")?.into_iter().enumerate() {
        let collision = Ending::Collision {
            at_fault: at_fault[row] == Some(true),
            avoidable: avoidable[row] == Some(true),
        };
        let completed = Ending::completed(
            gates[row],
            reached.as_ref().is_none_or(|all| all[row] == Some(true)),
        );
        let endings = [completed, collision, Ending::OffRoad, Ending::PlannerError];
        let ending = endings.into_iter().find(|ending| ending.outcome() == outcome);
        let episode = EpisodeResult {
            ending: ending
                .ok_or_else(|| batch.error(row, format!("`{outcome}` is not an outcome")))?,
            score: scores[row],
            terms: std::array::from_fn(|term| terms[term][row] as f32),
        };
        results
            .add(ids[row], planners[row], trackers[row], episode)
            .map_err(|cause| batch.error(row, cause))?;
    }
    Ok(())
}

pub fn write_baseline(results: &RunResults, folder: &mut OutFolder) -> Result<()> {
    let mut lines = Vec::new();
    for (place, scenario) in results.scenarios.iter().enumerate() {
        lines.extend(
            results.entrants.iter().filter_map(|e| Some((scenario, e, e.episodes[place]?))),
        );
    }
    let collision = |episode: &EpisodeResult| match episode.ending {
        Ending::Collision { at_fault, avoidable } => Some((at_fault, avoidable)),
        _ => None,
    };
    let is_open = |episode: &EpisodeResult| {
        matches!(episode.ending, Ending::Passed | Ending::MissedTask)
            || (collision(episode).is_some() && episode.score > 0.0)
    };
    let mut table = Table::of(&lines)
        .text("scenario_id", |line| &*line.0.id)
        .text("family", |line| &*line.0.family)
        .text("planner", |line| line.1.planner.as_str())
        .text("tracker", |line| line.1.tracker.as_str())
        .text("outcome", |line| line.2.ending.outcome())
        .flag("at_fault", |line| collision(&line.2).is_some_and(|(at_fault, _)| at_fault))
        .flag("avoidable", |line| collision(&line.2).map(|(_, avoidable)| avoidable))
        .number("score", |line| line.2.score)
        .number("score_gate", |line| f64::from(is_open(&line.2)));
    if results.records_tasks {
        table = table.flag(TASK_COLUMN, |line| line.2.ending == Ending::Passed);
    }
    for (term, name) in TERM_NAMES.iter().enumerate() {
        table = table.number(&format!("score_{name}"), |line| line.2.coarse_term(term));
    }
    table.save(folder.create(EPISODES_FILE)?)?;

    let mut scenarios = ScenarioWriter::new(folder.create(SCENARIOS_FILE)?, Vec::new());
    results.scenarios.iter().try_for_each(|scenario| scenarios.push(scenario.clone()))?;
    scenarios.finish()?;
    Table::of(&results.entrants)
        .text("planner", |entrant| entrant.planner.as_str())
        .text("tracker", |entrant| entrant.tracker.as_str())
        .number("plan_median_s", |entrant| entrant.median_plan_s)
        .save(folder.create(TIMING_FILE)?)?;
    folder.write_json(RUN_FILE, &results.record)
}
