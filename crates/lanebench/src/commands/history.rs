//! `lanebench history`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_report::gate::{HISTORY_FILES, add_to_history, read_results};
use lanebench_runner::registry::Registry;
use lanebench_study::Result;
use lanebench_study::output::{Claim, OutFolder};

use super::Status;
use crate::flags::OutFlags;
use crate::terminal;

/// Add a run to a history of runs, and redraw its trends
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench history tonight --label 2026-03-14 --out history")]
pub(crate) struct Arguments {
    /// A run folder
    #[arg(value_name = "RUN_DIR")]
    run: PathBuf,
    #[command(flatten)]
    out: OutFlags,
    /// What to call the run, such as a date or a commit [default: its folder]
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    let results = read_results(&arguments.run)?;
    let claim = Claim {
        command: "history",
        settings: &(),
        files: &HISTORY_FILES,
        inputs: std::slice::from_ref(&arguments.run),
        force: arguments.out.force,
    };
    let mut folder = OutFolder::claim_across_builds(&arguments.out.out, &claim)?;
    let label = arguments.label.as_ref().unwrap_or(&results.name);
    let page = add_to_history(&mut folder, &results, label)?;
    terminal::say(format_args!("History: {}", page.display()));
    Ok(Status::Done)
}
