//! `lanebench list`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Subcommand;
use lanebench_core::{ParamSpec, Scale, vehicle_presets};
use lanebench_runner::registry::{Entrant, Registry};
use lanebench_scenarios::{families, suites};
use lanebench_sim::{Metrics, ScoreSettings};
use lanebench_study::Result;

use super::Status;
use crate::terminal::say_columns;

/// List what there is to choose from: one a line, the name first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench list planners\n  lanebench list params srn")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    what: What,
}

#[derive(Subcommand)]
enum What {
    /// The planners that --planners takes
    #[command(after_help = "Example:\n  lanebench list planners")]
    Planners,
    /// The trackers that --tracker takes
    #[command(after_help = "Example:\n  lanebench list trackers")]
    Trackers,
    /// The families of generated scenarios
    #[command(after_help = "Example:\n  lanebench list families")]
    Families,
    /// The suites that --suite takes
    #[command(after_help = "Example:\n  lanebench list suites")]
    Suites,
    /// The vehicles that --vehicle takes
    #[command(after_help = "Example:\n  lanebench list vehicles")]
    Vehicles,
    /// The measured columns of episodes.parquet
    #[command(after_help = "Example:\n  lanebench list metrics")]
    Metrics,
    /// Parameters: name, value, unit, range, scale and meaning
    #[command(after_help = "Example:\n  lanebench list params srn")]
    Params {
        /// A planner, a planner file, a tracker, or `score`
        #[arg(value_name = "P")]
        owner: PathBuf,
    },
}

pub(super) fn run(arguments: &Arguments, registry: &Arc<Registry>) -> Result<Status> {
    let line = |name: &str, summary: &str| vec![name.to_owned(), summary.to_owned()];
    let lines: Vec<Vec<String>> = match &arguments.what {
        What::Planners => registry.planners().iter().map(|p| line(p.name(), p.summary())).collect(),
        What::Trackers => registry.trackers().iter().map(|t| line(t.name(), t.summary())).collect(),
        What::Families => {
            families().iter().map(|family| line(&family.label(), family.summary)).collect()
        }
        What::Suites => suites().iter().map(|suite| line(&suite.name, &suite.summary)).collect(),
        What::Vehicles => {
            vehicle_presets().iter().map(|(name, summary, _)| line(name, summary)).collect()
        }
        What::Metrics => {
            Metrics::COLUMNS.iter().map(|column| line(column.name, column.meaning)).collect()
        }
        What::Params { owner } => params(owner, registry)?.iter().map(param_line).collect(),
    };
    say_columns(&lines);
    Ok(Status::Done)
}

/// For a planner file, the defaults shown are the file's values.
fn params(owner: &std::path::Path, registry: &Registry) -> Result<Vec<ParamSpec>> {
    let name = owner.to_string_lossy();
    if let Ok(tracker) = registry.tracker(&name) {
        return Ok(tracker.specs());
    }
    if lanebench_core::names::same(&name, "score") {
        return Ok(ScoreSettings::specs());
    }
    let planner = registry.find(owner)?;
    let tracker = registry.default_tracker().name().to_owned();
    let resolved = registry.resolve(&Entrant { planner, tracker })?;
    let with_value = |(spec, _): (&ParamSpec, f64)| {
        let mut spec = spec.clone();
        spec.default = resolved.params.get(&spec.name);
        spec
    };
    Ok(resolved.planner.defaults().iter().map(with_value).collect())
}

fn param_line(spec: &ParamSpec) -> Vec<String> {
    let choice = spec.choice_at(spec.default);
    let scale = match spec.scale {
        _ if choice.is_some() => "choice",
        Scale::Log => "log",
        Scale::Integer => "integer",
        _ => "linear",
    };
    vec![
        spec.name.clone(),
        choice.map_or_else(|| spec.default.to_string(), str::to_owned),
        if spec.unit.is_empty() { "-".to_owned() } else { spec.unit.clone() },
        choice.map_or_else(|| format!("{}..{}", spec.min, spec.max), |_| spec.choices.join("|")),
        scale.to_owned(),
        spec.meaning.clone(),
    ]
}
