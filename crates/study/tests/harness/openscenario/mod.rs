//! OpenSCENARIO and OpenDRIVE, from the files to the drive.

mod actions;
mod build;
mod files;
mod mutations;
mod public;
mod roads;
mod triggers;
mod variations;
