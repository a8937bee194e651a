//! `lanebench warden`, which lanebench starts beside any child process.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_runner::registry::Registry;
use lanebench_runner::{Result, keep_watch};

use super::Status;

/// End the children of the lanebench that started this, once that has ended
#[derive(clap::Args)]
#[command(hide = true)]
pub(crate) struct Arguments {
    /// Its scratch folder, which is then removed
    scratch: PathBuf,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    keep_watch(&arguments.scratch);
    Ok(Status::Done)
}
