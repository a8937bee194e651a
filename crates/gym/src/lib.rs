//! `lanebench._native`, the extension behind `lanebench.gym`. It holds the episodes, and Python
//! holds what Gymnasium specifies: spaces, seeding and when to reset.
#![cfg(feature = "extension")]

mod batch;
mod drive;
mod episodes;
mod keywords;
mod module;
mod picture;
