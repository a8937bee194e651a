//! `lanebench export`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_runner::registry::Registry;
use lanebench_scenarios::commonroad::export;
use lanebench_scenarios::{memory, scenario_to_toml};
use lanebench_sim::{Outcome, Rates, Setup, record_traffic};
use lanebench_study::bench::{Bench, Config, ScenarioSource};
use lanebench_study::output::write_atomically;
use lanebench_study::{Error, Result};

use super::Status;
use super::run::one_scenario;
use crate::flags::warn_unless_named_as;
use crate::terminal;

/// Of all vehicles together, in 2 GB. The file then has about 500 MB.
const MAX_RECORDED_S: usize = 120_000;

/// Write a scenario as CommonRoad 2020a, with its traffic recorded, or as a scenario file to edit
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lanebench export cut-in-v1-0-17 --out cut-in.xml\n  lanebench export cut-in-v1-0-17 --out cut-in.toml"
)]
pub(crate) struct Arguments {
    /// A scenario file, or a `scenario_id` from a run or a corpus
    scenario: PathBuf,
    /// The file to write: FILE.xml for CommonRoad, or FILE.toml for a scenario file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The planner, or planner file, that the traffic reacts to while it is recorded
    #[arg(long, value_name = "P", default_value = "quintic-polynomial")]
    planner: PathBuf,
    /// The entity that the planner drives in an OpenSCENARIO file [default: Ego]
    #[arg(long, value_name = "NAME")]
    ego: Option<String>,
    /// Replace the file even if it holds something else
    #[arg(long)]
    force: bool,
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let Arguments { scenario: source, out, planner, ego, force } = arguments;
    let config = Config {
        source: Some(ScenarioSource::Paths(vec![source.clone()])),
        planners: Some(vec![registry.find(planner)?]),
        ego: ego.clone(),
        ..Config::default()
    };
    let bench = Bench::new(&config, one_scenario(source, &config)?, registry)?;
    let scenario = bench.scenarios.get(0).resolve()?;
    let wrote = || terminal::say(format_args!("wrote {} to {}", scenario.id, out.display()));
    if out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        write(out, &scenario_to_toml(&scenario)?, *force)?;
        wrote();
        return Ok(Status::Done);
    }
    if scenario.commonroad.is_some() {
        return Err(Error::refused(format!(
            "{} is a CommonRoad scenario already",
            source.display()
        )));
    }
    let recorded_s = scenario.actors.len() as f64 * scenario.duration_s;
    let most_s = memory::scaled(MAX_RECORDED_S);
    if recorded_s > most_s as f64 {
        return Err(Error::refused(format!(
            "{}: {} vehicles for {} s are more than the limit of {most_s} vehicle-seconds in an \
             export; shorten its duration",
            source.display(),
            scenario.actors.len(),
            scenario.duration_s
        )));
    }
    let (_, row, trace) = bench.drive_traced(registry, 0, 0)?;
    let vehicle = bench.conditions.vehicle_for(&scenario);
    let setup = Setup { scenario: &scenario, vehicle: &vehicle, rates: Rates::default() };
    let exported = export(&scenario, &record_traffic(&setup, &trace));

    write(out, &exported.xml, *force)?;
    if row.episode.outcome != Outcome::Completed {
        terminal::note(format_args!(
            "warning: the recorded drive ended in `{}` after {:.1} s; from then on the traffic drives without an ego",
            row.episode.outcome.name(),
            row.episode.metrics.duration_s
        ));
    }
    if !exported.left_out.is_empty() {
        terminal::note(format_args!(
            "warning: the file leaves out {}",
            exported.left_out.join("; ")
        ));
    }
    warn_unless_named_as(out, "xml");
    wrote();
    Ok(Status::Done)
}

/// Replaces a file that holds something else only with `force`.
fn write(out: &Path, text: &str, force: bool) -> Result<()> {
    let differs = |old: std::fs::Metadata| {
        old.is_file()
            && old.len() > 0
            && (old.len() != text.len() as u64
                || std::fs::read(out).is_ok_and(|old| old != text.as_bytes()))
    };
    if !force && out.metadata().is_ok_and(differs) {
        return Err(Error::refused(format!(
            "{} holds something else; choose another --out, or pass --force",
            out.display()
        )));
    }
    write_atomically(out, text)
}
