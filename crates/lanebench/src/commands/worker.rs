//! `lanebench worker`, which Dask workers run.

use std::sync::Arc;

use lanebench_study::planner::Registry;
use lanebench_study::{Result, external};

use super::Verdict;

/// Run one chunk of a cluster's work, from standard input to standard output
#[derive(clap::Args)]
#[command(hide = true)]
pub(crate) struct Arguments {}

pub(super) fn run(_: &Arguments, registry: &Arc<Registry>) -> Result<Verdict> {
    external::serve_chunk(registry).map(|()| Verdict::Done)
}
