//! `tune` and `falsify`: on made-up landscapes whose answers are known, and as real commands.

mod commands;
mod falsify;
mod landscape;
mod study_files;
mod tune;
mod tune_budgets;
mod tune_fronts;
