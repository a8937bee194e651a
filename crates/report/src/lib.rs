//! Parquet tables and HTML pages. It is the only crate that knows polars and plotters.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

// Dependencies only for the features that the workspace turns on.
use either as _;
use once_cell as _;

pub mod chart;
pub mod description;
pub mod falsify;
pub mod format;
pub mod gate;
mod index;
mod leaderboard;
pub mod manoeuvres;
pub mod page;
pub mod replay;
mod report;
pub mod reproduce;
mod runs;
pub mod table;
pub mod tune;

pub use leaderboard::{Export, Leaderboard};
pub use report::Report;
pub use runs::Run;
