//! `lanebench baseline`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_report::gate::{BASELINE_FILES, read_results, write_baseline};
use lanebench_runner::registry::Registry;
use lanebench_study::Result;

use super::Status;
use crate::flags::OutFlags;
use crate::terminal;

/// Keep what `compare` needs of a run, small enough to commit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench baseline tonight --out baseline --force")]
pub(crate) struct Arguments {
    /// A run folder
    #[arg(value_name = "RUN_DIR")]
    run: PathBuf,
    #[command(flatten)]
    out: OutFlags,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    let results = read_results(&arguments.run)?;
    // Any change of content makes it another baseline, which only --force may replace.
    let scores: Vec<f64> = results
        .entrants
        .iter()
        .map(|e| e.episodes.iter().flatten().map(|episode| episode.score).sum())
        .collect();
    let (identity, inputs) = ((&results.record.settings, scores), [arguments.run.clone()]);
    let mut folder = arguments.out.claim("baseline", &identity, &BASELINE_FILES, &inputs)?;
    write_baseline(&results, &mut folder)?;
    terminal::say(format_args!("Baseline: {}", folder.path().display()));
    Ok(Status::Done)
}
