//! `cargo xtask lint` and `cargo xtask test`. Both use the release profile, as `bench-all` does, so
//! that the dependencies are built once and closed-loop tests are quick.

use anyhow::Result;

use crate::process::{cargo, run};

pub fn lint(_: &[String]) -> Result<()> {
    run(cargo().args(["fmt", "--all", "--check"]))?;
    run(cargo().args([
        "clippy",
        "--release",
        "--workspace",
        "--all-targets",
        "--",
        "-D",
        "warnings",
    ]))
}

pub fn test(arguments: &[String]) -> Result<()> {
    run(cargo().args(["test", "--release", "--workspace", "--no-fail-fast"]).args(arguments))
}
