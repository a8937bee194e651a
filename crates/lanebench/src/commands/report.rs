//! `lanebench report`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_core::names;
use lanebench_report::page::INDEX_FILE;
use lanebench_report::{Export, Report, Run};
use lanebench_runner::registry::Registry;
use lanebench_sim::ScoreSettings;
use lanebench_study::bench::Config;
use lanebench_study::output::{Claim, OutFolder};
use lanebench_study::{Error, Result};

use super::Status;
use crate::terminal;

/// Where a report goes that is not one run's own, unless `--out` says otherwise.
const DEFAULT_OUT: &str = "reports/combined";

/// Rebuild the report of a run, combine runs on the same scenarios, or score them anew
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lanebench report results\n  \
                        lanebench report ours theirs --out both\n  \
                        lanebench report results --score comfort_weight=10 --out gentle\n  \
                        lanebench report results --format markdown")]
pub(crate) struct Arguments {
    /// Folders that `bench` wrote
    #[arg(value_name = "DIR", required = true)]
    runs: Vec<PathBuf>,
    /// The folder for the report [default: the run's own; reports/combined for several runs or a new score]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write even if the folder holds something else; only lanebench's own files are replaced
    #[arg(long)]
    force: bool,
    /// Score anew with the [score] table of this TOML file
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Score anew with these settings changed, such as comfort_weight=10
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = parse_setting)]
    score: Vec<(String, f64)>,
    /// Print the leaderboard in this form, and nothing else
    #[arg(long, value_name = "csv|markdown|latex", value_parser = parse_export)]
    format: Option<Export>,
}

fn parse_setting(text: &str) -> std::result::Result<(String, f64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("write a name and a number, as in comfort_weight=10")
}

fn parse_export(text: &str) -> std::result::Result<Export, names::UnknownName> {
    names::position("format", text, ["csv", "markdown", "latex"]).map(|index| Export::ALL[index])
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let runs: Vec<Run> = arguments.runs.iter().map(|run| Run::read(run)).collect::<Result<_>>()?;
    let scores = runs.iter().map(|run| run.record.settings.score);
    let oldest = scores.min_by_key(ScoreSettings::version).unwrap_or_default();
    let rescore = arguments.rescore(&oldest, registry)?;
    let report = Report::read(runs, rescore)?;
    report.cautions().iter().for_each(|caution| terminal::note(format_args!("warning: {caution}")));

    if let Some(export) = arguments.format {
        if arguments.out.is_some() {
            report.write(&mut arguments.folder(rescore.is_some())?)?;
        }
        terminal::say(report.leaderboard().export(export).trim_end());
    } else {
        let mut folder = arguments.folder(rescore.is_some())?;
        report.write(&mut folder)?;
        say_leaderboard(&report, folder.path());
    }
    Ok(Status::Done)
}

/// The leaderboard, ending with where the report is.
pub(super) fn say_leaderboard(report: &Report, folder: &Path) {
    let leaderboard = report.leaderboard();
    let mut lines = leaderboard.cells();
    // Figures line up on the right, and the names in the second column on the left.
    for column in (0..lines[0].len()).filter(|&column| column != 1) {
        let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        lines.iter_mut().for_each(|line| line[column] = format!("{:>width$}", line[column]));
    }
    terminal::say_columns(&lines);
    leaderboard.footnote().into_iter().for_each(terminal::say);
    let notes = leaderboard.error_notes().chain(leaderboard.slowness_notes());
    notes.for_each(|note| terminal::note(format_args!("warning: {note}")));
    terminal::say(format_args!("\n{}", leaderboard.verdict()));
    terminal::say(format_args!("Report: {}", folder.join(INDEX_FILE).display()));
}

impl Arguments {
    /// `--score` over the config file's table, or else over the runs' `own` settings. The version
    /// stays the runs' unless one is named.
    fn rescore(&self, own: &ScoreSettings, registry: &Registry) -> Result<Option<ScoreSettings>> {
        let base = match &self.config {
            None if self.score.is_empty() => return Ok(None),
            None => *own,
            Some(path) => {
                let config = Config::read(path, registry)?;
                if config.score.is_none() {
                    return Err(Error::refused(format!("{} has no [score] table", path.display())));
                }
                let is_old = own.version() == 1;
                config.score_over(&if is_old {
                    ScoreSettings::version_1()
                } else {
                    Default::default()
                })?
            }
        };
        base.with(&self.score)
            .map(Some)
            .map_err(|cause| Error::refused(format!("--score: {cause}")))
    }

    /// A run's folder only ever holds that run's own report, which agrees with its rows.
    fn folder(&self, is_rescored: bool) -> Result<OutFolder> {
        let is_own_report = self.runs.len() == 1 && !is_rescored;
        let default = if is_own_report { &self.runs[0] } else { Path::new(DEFAULT_OUT) };
        let out = self.out.as_deref().unwrap_or(default);
        let is_a_run =
            self.runs.iter().any(|run| run.canonicalize().ok() == out.canonicalize().ok());
        if is_a_run && !is_own_report {
            return Err(Error::refused(format!(
                "{} is a run that this report is made from, and keeps its own; choose another --out",
                out.display()
            )));
        }
        if is_a_run && let Some(folder) = OutFolder::reopen(out)? {
            return Ok(folder);
        }
        // A report holds no rows, so one may always replace another.
        let force = self.force || is_a_run;
        OutFolder::claim(
            out,
            &Claim { command: "report", settings: &(), files: &Report::FILES, inputs: &[], force },
        )
    }
}
