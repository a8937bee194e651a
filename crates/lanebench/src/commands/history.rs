//! `lanebench history`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_report::gate::{add_to_history, read_results};
use lanebench_study::Result;
use lanebench_study::planner::Registry;

use super::Verdict;
use crate::terminal;

/// Add a run to a history of runs, and redraw its trends
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench history tonight --label 2026-03-14 --out history")]
pub(crate) struct Arguments {
    /// A run folder
    #[arg(value_name = "RUN_DIR")]
    run: PathBuf,
    /// The history's folder; it is started if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// What to call the run, such as a date or a commit [default: its folder]
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Verdict> {
    let results = read_results(&arguments.run)?;
    let page = add_to_history(
        &arguments.out,
        &results,
        arguments.label.as_ref().unwrap_or(&results.name),
    )?;
    terminal::say(format_args!("History: {}", page.display()));
    Ok(Verdict::Done)
}
