//! The manoeuvre study: what each method does on the `manoeuvres` suite, read from traces.
//!
//! It goes with a benchmark of that suite. It drives the same planners through the same scenarios,
//! and through sweeps that a suite cannot hold, as they vary the planner or depend on the outcome.

mod ablation;
mod envelope;
mod outcomes;
mod shape;
mod track;

use std::num::NonZeroUsize;

use lanebench_planners::Assists;
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use rayon::ThreadPoolBuilder;
use serde::Serialize;

pub use self::ablation::{Ablation, Effect};
pub use self::envelope::{Envelope, Envelopes, FRICTION, SPEED_MPS};
pub use self::outcomes::{GapGain, Level, Outcomes, Rate};
pub use self::shape::{AgainstControl, Change, SWEEP_SPEED_MPS};
use self::track::Track;
use crate::bench::Bench;
use crate::{Error, Result};

pub const SUITE: &str = "manoeuvres";
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Serialize)]
pub struct Study {
    pub format_version: u32,
    pub scenarios: usize,
    pub methods: Vec<Method>,
    /// The control's lane changes at [`SWEEP_SPEED_MPS`].
    pub control: Vec<Change>,
    pub ablations: Vec<Ablation>,
}

/// What one planner did with one tracker.
#[derive(Debug, Serialize)]
pub struct Method {
    pub label: String,
    /// `None` for a planner that has no such parameter.
    pub assists: Option<&'static str>,
    /// `None` if it made no lane change that the control can match.
    pub against_control: Option<AgainstControl>,
    /// Its lane changes at [`SWEEP_SPEED_MPS`], over the parameter that sets their duration.
    pub sweep: Vec<Change>,
    pub envelopes: Envelopes,
    pub outcomes: Outcomes,
    /// At each level of assists, if it has them.
    pub levels: Vec<Level>,
}

/// A planner that was given by its name alone drives this suite unassisted.
pub(crate) fn unassisted(planner: PlannerSpec, registry: &Registry) -> Result<PlannerSpec> {
    let has_assists = Assists::of(registry.definition(&planner.source)?.defaults()).is_some();
    Ok(if has_assists && planner.file.is_none() {
        planner.assisted(Assists::None)
    } else {
        planner
    })
}

pub fn study(bench: &Bench, registry: &Registry, threads: Option<NonZeroUsize>) -> Result<Study> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get)).build();
    pool.map_err(Error::refused)?.install(|| {
        let track = Track::new(bench, registry)?;
        let trackers = &bench.record.settings.trackers;
        let (mut methods, mut ablations) = (Vec::new(), Vec::new());
        for entrant in bench.entrants.iter() {
            let Entrant { planner, tracker } = entrant;
            let label = match trackers.len() {
                1 => planner.name.clone(),
                _ => format!("{} with {tracker}", planner.name),
            };
            let assists = Assists::of(&registry.resolve(entrant)?.params);
            ablations.extend(ablation::of(&track, entrant, &label)?);
            methods.push(Method {
                label,
                assists: assists.map(Assists::name),
                against_control: shape::against_control(&track, entrant)?,
                sweep: shape::sweep(&track, entrant)?,
                envelopes: envelope::of(&track, entrant)?,
                outcomes: outcomes::of(&track, entrant)?,
                levels: if assists.is_some() {
                    outcomes::levels(&track, entrant)?
                } else {
                    Vec::new()
                },
            });
        }
        let control = shape::sweep(&track, &track::control(&trackers[0]))?;
        let scenarios = bench.scenarios.len();
        Ok(Study { format_version: FORMAT_VERSION, scenarios, methods, control, ablations })
    })
}
