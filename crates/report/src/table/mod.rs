//! The Parquet files: one module for each, on a small writer and reader.

mod episodes;
mod read;
mod scenarios;
mod summary;
mod timing;
mod trace;
mod write;

pub use episodes::{EPISODES_FILE, EpisodeWriter, read_episodes};
pub use read::{Batch, has_column, read_batches};
pub use scenarios::{SCENARIOS_FILE, ScenarioWriter, is_corpus, read_corpus_ids, read_scenarios};
pub(crate) use summary::{FAMILIES_FILE, PAIRS_FILE, SUMMARY_FILE, write_summary};
pub use timing::{TIMING_FILE, timing_table};
pub use trace::{TRACE_FILE, TraceWriter};
pub use write::Table;
pub(crate) use write::TableWriter;

/// The key under which each file's metadata holds [`FORMAT_VERSION`].
const VERSION_KEY: &str = "lanebench_format_version";
const FORMAT_VERSION: u32 = 1;
/// Rows are written and read this many at a time, which bounds memory.
const BATCH_ROWS: usize = 16_384;
