//! `lanebench init`.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use lanebench_runner::registry::Registry;
use lanebench_study::output::write_atomically;
use lanebench_study::{Error, Result};

use super::Status;
use crate::terminal;

const FILES: [(&str, &str); 4] = [
    ("bench.toml", include_str!("../../templates/bench.toml")),
    ("scenario.toml", include_str!("../../templates/scenario.toml")),
    ("my_planner.py", include_str!("../../templates/my_planner.py")),
    ("my_planner.toml", include_str!("../../templates/my_planner.toml")),
];

/// Write starter files: a config, a scenario and a Python planner
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanebench init\n  lanebench bench --config bench.toml --out results"
)]
pub(crate) struct Arguments {
    /// The folder for them
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Replace files of the same names
    #[arg(long)]
    force: bool,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    let files = FILES.map(|(name, text)| (arguments.folder.join(name), text));
    let would_be_lost = |(path, text): &&(PathBuf, &str)| {
        path.symlink_metadata().is_ok() && fs::read(path).ok().as_deref() != Some(text.as_bytes())
    };
    if let Some((path, _)) = files.iter().find(would_be_lost).filter(|_| !arguments.force) {
        return Err(Error::refused(format!(
            "{} exists, so nothing was written; name another folder, or pass --force to replace it",
            path.display()
        )));
    }
    fs::create_dir_all(&arguments.folder).map_err(Error::io(&arguments.folder))?;
    for (path, text) in &files {
        write_atomically(path, text)?;
        terminal::say(format_args!("wrote {}", path.display()));
    }
    terminal::note("next, in that folder: lanebench bench --config bench.toml --out results");
    Ok(Status::Done)
}
