//! `cargo xtask bench-all`.

use anyhow::Result;

use crate::process::{self, build_lanebench, command};

pub fn run(flags: &[String]) -> Result<()> {
    let mut bench = command(build_lanebench()?);
    bench.arg("bench").args(flags);
    let is_given = |flag: &str| flags.iter().any(|given| given.split('=').next() == Some(flag));
    if !is_given("--out") {
        bench.args(["--out", "reports/latest"]);
        // This folder is for the latest run, so an older one is meant to go.
        if !is_given("--force") {
            bench.arg("--force");
        }
    }
    process::run(&mut bench)
}
