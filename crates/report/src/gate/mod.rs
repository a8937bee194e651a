//! The regression gate's files: what it reads of a run, the baseline, its verdict, and the history.

mod history;
mod junit;
mod page;
mod results;
mod tables;
mod verdict;

pub use history::{HISTORY_FILES, add_to_history};
pub use results::{BASELINE_FILES, read_results, write_baseline};
pub use verdict::{VERDICT_FILES, Verdict};
