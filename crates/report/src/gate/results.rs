//! The columns of a run folder that the gate reads. A baseline is a run folder with only these.

use std::path::Path;

use lanebench_study::bench::{RUN_FILE, RunRecord};
use lanebench_study::gate::{Ending, EntrantResults, EpisodeResult, RunResults, TERM_NAMES};
use lanebench_study::output::OutFolder;
use lanebench_study::{Error, Result};

use crate::table::{
    Batch, EPISODES_FILE, SCENARIOS_FILE, ScenarioWriter, TIMING_FILE, TRACE_FILE, Table,
    has_column, read_batches, read_scenarios,
};

pub const BASELINE_FILES: [&str; 4] = [EPISODES_FILE, SCENARIOS_FILE, TIMING_FILE, RUN_FILE];

/// The first baselines do not have it.
const TASK_COLUMN: &str = "goal_reached";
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
    let record = RunRecord::read(folder)?;
    if folder.join(TRACE_FILE).exists() && !folder.join(SCENARIOS_FILE).exists() {
        return Err(Error::refused(format!(
            "{} holds one episode of `lanebench run`; name a folder that `bench` or `baseline` wrote",
            folder.display()
        )));
    }
    let mut scenarios = Vec::new();
    read_scenarios(&folder.join(SCENARIOS_FILE), |mut batch| {
        batch.iter_mut().for_each(|scenario| scenario.parameters = Vec::new());
        scenarios.append(&mut batch);
        Ok(())
    })?;
    let mut results = RunResults::new(folder.display().to_string(), record, scenarios);
    let episodes = folder.join(EPISODES_FILE);
    results.records_tasks = has_column(&episodes, TASK_COLUMN);
    let columns: Vec<&str> =
        COLUMNS.into_iter().chain(results.records_tasks.then_some(TASK_COLUMN)).collect();
    read_batches(&episodes, &columns, |batch| add_episodes(batch, &mut results))?;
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
    let terms: Vec<_> =
        TERM_NAMES.iter().map(|term| numbers(&format!("score_{term}"))).collect::<Result<_>>()?;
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
