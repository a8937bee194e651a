//! The progress bar.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar on standard error with the time left. It shows only on a terminal, and goes when dropped.
/// A total of zero stands for an unknown one.
pub(crate) fn bar(total: usize, unit: &'static str) -> ProgressBar {
    let template = match total {
        0 => "{spinner} {human_pos} {prefix} in {elapsed} {msg}",
        _ => "{wide_bar} {human_pos}/{human_len} {prefix}, {eta} left {msg}",
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(total as u64)
        .with_style(style)
        .with_prefix(unit)
        .with_finish(ProgressFinish::AndClear)
}
