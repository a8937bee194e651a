//! A corpus's ids, which a run holds in memory.

use std::path::Path;

use super::ScenarioRef;
use crate::generate::parse_id;
use crate::input::InputError;
use crate::memory;

/// In 2 GB, from all of a run's corpora together.
const MAX_IDS: usize = 14_000_000;
/// In 2 GB, for those ids and the file that is being read, which is mapped into memory.
const MAX_BYTES: usize = 1500 << 20;
/// What an id takes beside its text.
const BYTES_PER_ID: usize = size_of::<ScenarioRef>() + 16;
const LARGEST_GROWTH: usize = 1 << 20;

/// Gives each scenario id in a corpus file to a visitor, until that fails.
pub type ReadCorpus<'a> = &'a dyn Fn(&Path, VisitId<'_>) -> Result<(), InputError>;
type VisitId<'a> = &'a mut dyn FnMut(&str) -> Result<(), InputError>;

/// Adds all of a corpus or nothing.
pub(super) fn add(
    path: &Path,
    read_corpus: ReadCorpus<'_>,
    scenarios: &mut Vec<ScenarioRef>,
) -> Result<(), InputError> {
    let (most_ids, most_bytes) = (memory::scaled(MAX_IDS), memory::scaled(MAX_BYTES));
    let over_limit = || {
        let cause = format!(
            "it is over the limit of {most_ids} ids, or {} MiB with the file, for this much memory; \
             keep only its column `scenario_id`, split it, or use its suite with --count",
            most_bytes >> 20
        );
        InputError::new(path, None, cause).over_limit()
    };
    let before = scenarios.len();
    let mut bytes = path.metadata().map_or(0, |metadata| metadata.len() as usize);
    bytes += scenarios.iter().map(|scenario| scenario.id().len() + BYTES_PER_ID).sum::<usize>();
    if bytes > most_bytes {
        return Err(over_limit());
    }
    let read = read_corpus(path, &mut |id| {
        parse_id(id).map_err(|cause| InputError::new(path, None, cause))?;
        bytes += id.len() + BYTES_PER_ID;
        if scenarios.len() >= most_ids || bytes > most_bytes {
            return Err(over_limit());
        }
        if scenarios.len() == scenarios.capacity() {
            scenarios.reserve_exact(scenarios.len().clamp(1, LARGEST_GROWTH));
        }
        scenarios.push(ScenarioRef::Generated(id.to_owned()));
        Ok(())
    });
    read.inspect_err(|_| {
        scenarios.truncate(before);
        scenarios.shrink_to_fit();
    })
}
