//! `lanebench worker`, which Dask workers run.

use std::sync::Arc;

use lanebench_runner::Result;
use lanebench_runner::cluster::serve_chunk;
use lanebench_runner::registry::Registry;

use super::Status;

/// Run one chunk of a cluster's work, from standard input to standard output
#[derive(clap::Args)]
#[command(hide = true)]
pub(crate) struct Arguments {}

pub(super) fn run(_: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    serve_chunk(registry).map(|()| Status::Done)
}
