//! `lanebench warden`, which lanebench starts beside any child process.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_study::planner::Registry;
use lanebench_study::{Result, external};

use super::Verdict;

/// End the children of the lanebench that started this, once that has ended
#[derive(clap::Args)]
#[command(hide = true)]
pub(crate) struct Arguments {
    /// Its scratch folder, which is then removed
    scratch: PathBuf,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Verdict> {
    external::keep_watch(&arguments.scratch);
    Ok(Verdict::Done)
}
