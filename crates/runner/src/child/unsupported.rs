//! Stands in for `system.rs` where there are no process groups, so that all else can be built.

use std::io;
use std::path::Path;
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command};
use std::time::Duration;

fn refuse<T>() -> io::Result<T> {
    Err(io::Error::other("planner commands and clusters need Linux or macOS; on Windows, use WSL"))
}

pub fn give_own_group(_: &mut Command) -> io::Result<()> {
    refuse()
}

pub fn kill_group(_: u32) {}

pub fn never_block(_: &ChildStdin) -> io::Result<()> {
    refuse()
}

pub fn wait_for_pipes(
    _: Option<&ChildStdout>,
    _: Option<&ChildStderr>,
    _: Option<&ChildStdin>,
    _: Duration,
) -> io::Result<(bool, bool)> {
    refuse()
}

pub fn make_executable(_: &Path) -> io::Result<()> {
    refuse()
}

pub fn is_executable(_: &Path) -> bool {
    true
}
