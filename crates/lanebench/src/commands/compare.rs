//! `lanebench compare`.

use std::path::PathBuf;
use std::sync::Arc;

use lanebench_report::gate::{self, VERDICT_FILES, read_comparable};
use lanebench_runner::registry::Registry;
use lanebench_study::Result;
use lanebench_study::gate::{GateSettings, Pin, compare};
use lanebench_study::output::{Claim, OutFolder};

use super::Status;
use crate::terminal;

/// The regression gate: exit 1 if a new run is worse than a base run
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench compare last-night tonight --out verdict")]
pub(crate) struct Arguments {
    /// A run folder or a baseline
    #[arg(value_name = "BASE_DIR")]
    base: PathBuf,
    /// A run folder
    #[arg(value_name = "NEW_DIR")]
    new: PathBuf,
    /// A folder for the verdict as Markdown, JUnit XML, HTML and Parquet
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write even if the folder holds something else; only lanebench's own files are replaced
    #[arg(long, requires = "out")]
    force: bool,
    /// A TOML file of the gate's settings; a flag beats it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The fall in a planner's mean score that is tolerated [default: 0.002]
    #[arg(long, value_name = "SCORE", value_parser = between(0.0, 1.0))]
    margin: Option<f64>,
    /// The same within one family [default: 0.01]
    #[arg(long, value_name = "SCORE", value_parser = between(0.0, 1.0))]
    family_margin: Option<f64>,
    /// Also fail if a median planning time grows by more than this factor
    #[arg(long, value_name = "RATIO", value_parser = between(1.0, 1e6))]
    max_slowdown: Option<f64>,
    /// Scenarios that every planner must pass, beside the config file's
    #[arg(long, value_name = "ID,ID", value_delimiter = ',')]
    must_pass: Vec<String>,
    /// Fail on any new failure, even one that chance could explain
    #[arg(long)]
    strict: bool,
    /// The new run is meant to cover only some of the base's scenarios
    #[arg(long)]
    subset: bool,
}

fn between(min: f64, max: f64) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (min..=max).contains(number));
        number.ok_or_else(|| format!("it must be a number from {min} to {max}"))
    }
}

fn settings(arguments: &Arguments) -> Result<GateSettings> {
    let mut file =
        arguments.config.as_deref().map(GateSettings::read).transpose()?.unwrap_or_default();
    let pin = |scenario: &String| Pin { scenario: scenario.clone(), planners: Vec::new() };
    file.must_pass.extend(arguments.must_pass.iter().map(pin));
    Ok(GateSettings {
        margin: arguments.margin.unwrap_or(file.margin),
        family_margin: arguments.family_margin.unwrap_or(file.family_margin),
        max_slowdown: arguments.max_slowdown.or(file.max_slowdown),
        strict: arguments.strict || file.strict,
        subset: arguments.subset,
        ..file
    })
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    let settings = settings(arguments)?;
    let (base, new) = read_comparable(&arguments.base, &arguments.new)?;
    let comparison = compare(&base, &new, &settings)?;
    let verdict = gate::Verdict::new(&comparison, &base, &new, &settings);
    if let Some(out) = &arguments.out {
        let identity = (&base.name, &new.name, &settings);
        let claim = Claim {
            command: "compare",
            settings: &identity,
            files: &VERDICT_FILES,
            inputs: &[arguments.base.clone(), arguments.new.clone()],
            force: arguments.force,
        };
        verdict.write(&comparison, &mut OutFolder::claim_across_builds(out, &claim)?)?;
    }
    terminal::say_columns(&verdict.table());
    terminal::say(verdict.plain_findings());
    if let Some(out) = &arguments.out {
        terminal::say(format_args!("Report: {}", out.join("index.html").display()));
    }
    Ok(if comparison.passes() { Status::Done } else { Status::Failed })
}
