//! The regression gate's files: what it reads of a run, the baseline, its verdict, and the history.

mod history;
mod junit;
mod markdown;
mod page;
mod results;
mod tables;
mod verdict;

pub use history::{HISTORY_FILES, add_to_history};
use lanebench_study::gate::Comparison;
use lanebench_study::output::OutFolder;
use lanebench_study::{Error, Result};
pub use results::{BASELINE_FILES, read_comparable, read_results, write_baseline};
pub use verdict::Verdict;

pub const VERDICT_FILES: [&str; 6] = [
    "verdict.md",
    "junit.xml",
    "changes.parquet",
    "failures.parquet",
    "flips.parquet",
    "index.html",
];

impl Verdict {
    /// Writes [`VERDICT_FILES`].
    pub fn write(&self, comparison: &Comparison, folder: &mut OutFolder) -> Result<()> {
        let [markdown, xml, changes, failures, flips, html] = VERDICT_FILES;
        folder.write(markdown, markdown::markdown(self))?;
        folder.write(xml, junit::junit(self).map_err(Error::io(xml))?)?;
        tables::write_changes(comparison, folder.create(changes)?)?;
        tables::write_failures(comparison, folder.create(failures)?)?;
        tables::write_flips(comparison, folder.create(flips)?)?;
        folder.write(html, page::verdict_page(self, comparison)?)
    }
}
