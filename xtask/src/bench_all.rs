//! `cargo xtask bench-all`.

use std::path::Path;

use anyhow::Result;

use crate::SUITE;
use crate::process::{self, build_lanebench, command};

/// The flags that mean the same for the manoeuvre study. It keeps its own scenarios.
const SHARED_FLAGS: [&str; 7] =
    ["--planners", "--planner", "--tracker", "--vehicle", "--threads", "--seed", "--count"];
/// The `manoeuvres` suite's own count, which `--count` may lower but not raise.
const MANOEUVRES: usize = 900;

pub fn run(flags: &[String]) -> Result<()> {
    let lanebench = build_lanebench()?;
    let mut bench = command(&lanebench);
    bench.arg("bench").args(flags);
    let is_given = |flag: &str| flags.iter().any(|given| given.split('=').next() == Some(flag));
    if !(is_given("--suite") || is_given("--scenarios") || config_names_scenarios(flags)) {
        bench.args(["--suite", SUITE]);
    }
    let out = value_of(flags, "--out");
    if out.is_none() {
        bench.args(["--out", "reports/latest"]);
        // This folder is for the latest run, so an older one is meant to go.
        if !is_given("--force") {
            bench.arg("--force");
        }
    }
    process::run(&mut bench)?;
    if is_given("--help") || is_given("-h") {
        return Ok(());
    }

    let out = Path::new(out.unwrap_or("reports/latest"));
    let mut study = command(&lanebench);
    study.args(["bench", "--suite", "manoeuvres", "--force", "--out"]).arg(out.join("manoeuvres"));
    for flag in SHARED_FLAGS {
        let is_more =
            |value: &&str| flag == "--count" && value.parse().is_ok_and(|n: usize| n > MANOEUVRES);
        study.args(
            value_of(flags, flag)
                .filter(|value| !is_more(value))
                .iter()
                .flat_map(|value| [flag, value]),
        );
    }
    process::run(&mut study)?;
    // Drawn again, the main report links the study. Its leaderboard is printed last.
    process::run(command(&lanebench).arg("report").arg(out))
}

/// The value of a flag, given as `--flag value` or `--flag=value`.
fn value_of<'a>(flags: &'a [String], flag: &str) -> Option<&'a str> {
    flags.iter().enumerate().find_map(|(index, given)| match given.strip_prefix(flag)? {
        "" => flags.get(index + 1).map(String::as_str),
        rest => rest.strip_prefix('='),
    })
}

/// A flag would beat the file's choice.
fn config_names_scenarios(flags: &[String]) -> bool {
    let file = value_of(flags, "--config");
    let text = file.and_then(|file| std::fs::read_to_string(process::root().join(file)).ok());
    let is_source =
        |line: &str| matches!(line.split('=').next().map(str::trim), Some("suite" | "scenarios"));
    text.is_some_and(|text| text.to_lowercase().lines().any(is_source))
}
