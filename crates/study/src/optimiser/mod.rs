//! What `tune` and `falsify` share: an optimiser in the unit cube, and journalled episodes.
//!
//! A search is a function of its settings and of what its episodes gave. It therefore resumes by
//! running again from the start, with the journal answering for the episodes that it holds.

mod axis;
mod evaluator;
mod strategy;

pub(crate) use axis::{Axis, to_digits};
pub(crate) use evaluator::Batch;
pub use evaluator::{Evaluator, Progress};
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
pub(crate) use strategy::Strategy;

use crate::bench::Config;
use crate::{Error, Result};

/// A place in the unit cube, with a coordinate for each parameter.
pub(crate) type Place = Vec<f64>;

/// The planner with the one tracker that a search drives it with.
pub(crate) fn entrant(
    planner: PlannerSpec,
    config: &Config,
    registry: &Registry,
) -> Result<Entrant> {
    let tracker = match config.trackers.as_deref() {
        None => registry.default_tracker().name().to_owned(),
        Some([only]) => only.clone(),
        Some(_) => {
            return Err(Error::refused(
                "a search drives with one tracker; choose it with --tracker",
            ));
        }
    };
    let entrant = Entrant { planner, tracker };
    registry.resolve(&entrant)?;
    Ok(entrant)
}
