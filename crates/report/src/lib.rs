//! Parquet tables and HTML pages. It is the only crate that knows polars and plotters.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

pub mod chart;
pub mod format;
pub mod gate;
pub mod page;
pub mod replay;
pub mod reproduce;
pub mod story;
pub mod table;
