//! `lanebench generate`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_report::table::{ScenarioWriter, is_corpus};
use lanebench_runner::interrupt;
use lanebench_runner::registry::Registry;
use lanebench_study::bench::Config;
use lanebench_study::output::AtomicFile;
use lanebench_study::{Error, Result, ScenarioInfo};

use super::Status;
use crate::flags::{ScenarioFlags, load_scenarios, warn_unless_named_as};
use crate::{progress, terminal};

/// Write a corpus: a row for each generated scenario, with its id and its sampled parameters
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench generate --count 100000 --out corpus.parquet\n  \
                        lanebench bench --scenarios corpus.parquet --count 200 --out sample")]
pub(crate) struct Arguments {
    /// The file to write
    #[arg(long, value_name = "FILE.parquet")]
    out: PathBuf,
    /// Replace the file even if it is not a corpus
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    /// A TOML file of settings; a flag beats it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Has no effect, as one thread generates faster than the file is written
    #[arg(long, value_name = "N", hide = true)]
    threads: Option<usize>,
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let out = &arguments.out;
    let file = arguments.config.as_ref().map(|path| Config::read(path, registry)).transpose()?;
    let scenarios = load_scenarios(&arguments.scenarios.config().over(file.unwrap_or_default()))?;
    let holds_data = out.metadata().is_ok_and(|metadata| metadata.len() > 0);
    if holds_data && !arguments.force && !is_corpus(out) {
        return Err(Error::refused(format!(
            "{} exists and is not a corpus; choose another --out, or pass --force",
            out.display()
        )));
    }
    let mut writer = ScenarioWriter::new(AtomicFile::create(out)?, scenarios.parameter_names());
    let bar = progress::bar(scenarios.len(), "scenarios");
    for reference in bar.wrap_iter(scenarios.iter()) {
        interrupt::check()?;
        let scenario = reference.resolve()?;
        let info = ScenarioInfo::new(&reference, &scenario);
        if let Some(file) = &info.file {
            return Err(Error::refused(format!(
                "a corpus lists generated scenarios by id, and {file} is a file; give it to `bench --scenarios` instead"
            )));
        }
        writer.push(info)?;
    }
    writer.finish()?;
    warn_unless_named_as(out, "parquet");
    terminal::say(format_args!("wrote {} scenarios to {}", scenarios.len(), out.display()));
    Ok(Status::Done)
}
