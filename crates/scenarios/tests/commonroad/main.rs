//! CommonRoad files in and out.

mod build;
mod files;
mod goals;
mod mutations;
mod obstacles;
mod public;
mod roads;
mod writing;
