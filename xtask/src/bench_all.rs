//! `cargo xtask bench-all`.

use anyhow::Result;

use crate::SUITE;
use crate::process::{self, build_lanebench, command};

pub fn run(flags: &[String]) -> Result<()> {
    let mut bench = command(build_lanebench()?);
    bench.arg("bench").args(flags);
    let is_given = |flag: &str| flags.iter().any(|given| given.split('=').next() == Some(flag));
    if !(is_given("--suite") || is_given("--scenarios") || config_names_scenarios(flags)) {
        bench.args(["--suite", SUITE]);
    }
    if !is_given("--out") {
        bench.args(["--out", "reports/latest"]);
        // This folder is for the latest run, so an older one is meant to go.
        if !is_given("--force") {
            bench.arg("--force");
        }
    }
    process::run(&mut bench)
}

/// A flag would beat the file's choice.
fn config_names_scenarios(flags: &[String]) -> bool {
    let mut words = flags.iter().flat_map(|flag| flag.splitn(2, '='));
    let file = words.find(|word| *word == "--config").and_then(|_| words.next());
    let text = file.and_then(|file| std::fs::read_to_string(process::root().join(file)).ok());
    let is_source =
        |line: &str| matches!(line.split('=').next().map(str::trim), Some("suite" | "scenarios"));
    text.is_some_and(|text| text.to_lowercase().lines().any(is_source))
}
