//! Whether runs can stand in one report, and what their planners are called there.

use lanebench_runner::registry::PlannerSpec;
use lanebench_sim::ScoreSettings;
use lanebench_study::bench::RunRecord;
use lanebench_study::{Error, Result};
use serde::Serialize;

use super::Run;
use crate::format::counted;
use crate::table::SCENARIOS_FILE;

/// What a report calls an entrant of one of its runs.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct EntrantLabel {
    /// Its run's place among the report's.
    pub run: usize,
    /// With its run's folder added, if another run has a different planner of that name.
    pub planner: String,
    pub tracker: String,
    /// The planner, and the tracker too if the report has several.
    pub label: String,
}

/// The settings to score anew with: those asked for, or else the oldest run's if versions differ.
pub(super) fn common_score(
    runs: &[Run],
    asked: Option<ScoreSettings>,
) -> Result<Option<ScoreSettings>> {
    let score = |run: &Run| run.record.settings.score;
    let Some(oldest) = runs.iter().min_by_key(|run| score(run).version()) else { return Ok(asked) };
    let version = score(oldest).version();
    match asked {
        Some(asked) if asked.version() > version => Err(Error::refused(format!(
            "{} was scored under version {version}, and lacks what version {} measures; \
             run it again to have that version",
            oldest.folder.display(),
            asked.version()
        ))),
        None if runs.iter().any(|run| score(run).version() != version) => Ok(Some(score(oldest))),
        asked => Ok(asked),
    }
}

pub(super) fn check(runs: &[Run], is_rescored: bool) -> Result<()> {
    for (index, run) in runs.iter().enumerate() {
        let is_same =
            |other: &Run| other.folder.canonicalize().ok() == run.folder.canonicalize().ok();
        if runs[..index].iter().any(is_same) {
            return Err(Error::refused(format!("{} is named twice", run.folder.display())));
        }
        if let Some(reason) = obstacle(&runs[0], run, is_rescored) {
            return Err(unpairable(&runs[0], run, &reason));
        }
    }
    Ok(())
}

pub(super) fn unpairable(first: &Run, second: &Run, reason: &str) -> Error {
    let (first, second) = (first.folder.display(), second.folder.display());
    Error::refused(format!("{first} and {second} cannot be paired: {reason}"))
}

pub(super) fn other_scenarios(first: &Run, second: &Run) -> String {
    format!(
        "they ran different scenarios ({} against {}); give `bench` the same ones for both",
        corpus(&first.record),
        corpus(&second.record)
    )
}

/// A fingerprint of scenario files changes between releases, so where both runs list their
/// scenarios, the digests decide as the rows are read.
fn may_share_scenarios(runs: [&Run; 2]) -> bool {
    let [own, other] = runs.map(|run| &run.record.settings.scenarios);
    let are_listed = runs.iter().all(|run| run.folder.join(SCENARIOS_FILE).exists());
    own.fingerprint == other.fingerprint || (are_listed && own.count == other.count)
}

fn obstacle(first_run: &Run, second_run: &Run, is_rescored: bool) -> Option<String> {
    let (first, second) = (&first_run.record, &second_run.record);
    let (own, other) = (&first.settings, &second.settings);
    let is_scored_alike = first.score_version == second.score_version && own.score == other.score;
    if !may_share_scenarios([first_run, second_run]) {
        Some(other_scenarios(first_run, second_run))
    } else if own.vehicle != other.vehicle {
        Some("they drove different vehicles".to_owned())
    } else if own.traffic != other.traffic {
        Some("they have different settings of `traffic`".to_owned())
    } else if own.rates.latency_ms != other.rates.latency_ms {
        Some("they have different latencies".to_owned())
    } else if own.rates != other.rates {
        Some("they simulated at different rates".to_owned())
    } else if !is_scored_alike && !is_rescored {
        let reason = "their scores have different settings or versions; \
                      score both anew with --config or --score";
        Some(reason.to_owned())
    } else {
        None
    }
}

/// Such as "500 scenarios of suite default, seed 0".
pub(crate) fn corpus(record: &RunRecord) -> String {
    let corpus = &record.settings.scenarios;
    let split = corpus.split.map(|split| format!("{} ", split.name())).unwrap_or_default();
    let scenarios = counted(corpus.count as u64, &format!("{split}scenario"));
    match (&corpus.suite, &corpus.paths[..]) {
        (Some(suite), _) => format!("{scenarios} of suite {suite}, seed {}", record.seed),
        (None, [path]) => format!("{scenarios} from {path}"),
        (None, paths) => format!("{scenarios} from {}", counted(paths.len() as u64, "path")),
    }
}

pub(super) fn cautions(runs: &[Run]) -> Vec<String> {
    let first = &runs[0].record;
    let mut cautions = Vec::new();
    if runs.iter().any(|run| run.record.program_version != first.program_version) {
        cautions.push("Different versions of lanebench made these runs, so a difference may be the simulator's.");
    }
    if runs.iter().any(|run| run.record.score_version != first.score_version) {
        cautions
            .push("These runs have different score versions, so all are scored under the oldest.");
    }
    if runs.iter().any(|run| run.record.machine != first.machine) {
        cautions.push(
            "These runs were made on different machines, so their planning times do not compare.",
        );
    }
    cautions.into_iter().map(str::to_owned).collect()
}

/// Each run's entrants, run after run.
pub(crate) fn entrant_labels(runs: &[Run]) -> Vec<EntrantLabel> {
    let trackers = || runs.iter().flat_map(|run| &run.record.settings.trackers);
    let has_one_tracker = trackers().min() == trackers().max();
    let mut entrants = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        for entrant in run.record.settings.entrants() {
            let (planner, tracker) = (distinct_name(runs, run, &entrant.planner), entrant.tracker);
            let label =
                if has_one_tracker { planner.clone() } else { format!("{planner} · {tracker}") };
            entrants.push(EntrantLabel { run: index, planner, tracker, label });
        }
    }
    entrants
}

/// One planner may be driven with other trackers in other runs. Any other namesake is told apart.
fn distinct_name(runs: &[Run], run: &Run, planner: &PlannerSpec) -> String {
    let others = || runs.iter().filter(|other| other.folder != run.folder);
    let has_namesake = |other: &Run| {
        let settings = &other.record.settings;
        let shares_tracker =
            settings.trackers.iter().any(|t| run.record.settings.trackers.contains(t));
        settings.planners.iter().any(|p| p.name == planner.name && (shares_tracker || p != planner))
    };
    if !others().any(has_namesake) {
        return planner.name.clone();
    }
    let last_part = run.folder.file_name();
    let unique = last_part.filter(|_| others().all(|other| other.folder.file_name() != last_part));
    format!("{} ({})", planner.name, unique.unwrap_or(run.folder.as_os_str()).display())
}
