//! `cargo xtask tune-all [--accept] [PLANNER...]`.
//!
//! Each study has a folder of its own with a journal, so an interrupted job goes on where it stopped.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::SUITE;
use crate::process::{self, build_lanebench, command, root};

const PLANNERS: [&str; 8] = [
    "bezier-optimal",
    "bezier-comfort",
    "bezier-risk",
    "bezier-adaptive",
    "srn",
    "apf",
    "frenet",
    "rollout",
];
/// For each study but those with a file of their own. It is less than the default, to keep the job short.
const EPISODES: &str = "40000";
const MANUAL: &str = "docs/tuning.md";
const TABLE_START: &str = "<!-- tune-all: start -->\n";
const TABLE_END: &str = "<!-- tune-all: end -->";
const TABLE_HEAD: &str = "\
| planner | parameters changed | test scenarios | published | picked | gain (95% interval) | of which the behaviour layer | holds | at-fault collisions | gain when heavier and more slippery |
|---|--:|--:|--:|--:|---|--:|---|---|---|
";

pub fn run(arguments: &[String]) -> Result<()> {
    let (flags, named): (Vec<&str>, Vec<&str>) =
        arguments.iter().map(String::as_str).partition(|argument| *argument == "--accept");
    if let Some(unknown) = named.iter().find(|name| !PLANNERS.contains(name)) {
        bail!("`{unknown}` is neither --accept nor one of {}", PLANNERS.join(", "));
    }
    let program = build_lanebench()?;
    let mut differences = Vec::new();
    for planner in PLANNERS.into_iter().filter(|one| named.is_empty() || named.contains(one)) {
        let (best, row) = tune(&program, planner)?;
        let manual = with_row(&read(MANUAL)?, planner, &row)?;
        for (path, text) in
            [(format!("configs/tuned/{planner}.toml"), best), (MANUAL.into(), manual)]
        {
            if read(&path).is_ok_and(|committed| committed == text) {
                continue;
            }
            if flags.is_empty() {
                differences.push(format!("{planner} in {path}"));
            } else {
                fs::create_dir_all(root().join("configs/tuned"))?;
                fs::write(root().join(&path), text).context(path)?;
            }
        }
    }
    ensure!(
        differences.is_empty(),
        "the studies do not reproduce {}; if the change is meant, run again with --accept",
        differences.join(", ")
    );
    println!("configs/tuned and {MANUAL} agree with the studies in reports/tuning.");
    Ok(())
}

fn read(path: &str) -> Result<String> {
    let text = fs::read_to_string(root().join(path)).with_context(|| path.to_owned())?;
    Ok(text.replace("\r\n", "\n"))
}

/// Runs a planner's study, and returns its `best.toml` and its row of the table.
fn tune(program: &Path, planner: &str) -> Result<(String, String)> {
    let (out, study) =
        (format!("reports/tuning/{planner}"), format!("configs/studies/{planner}.toml"));
    let mut tune = command(program);
    // --force drops the study of an older build, and keeps the journal of this one.
    tune.args(["tune", "--planner", planner, "--force", "--out", &out]);
    tune.args(["--suite", SUITE]);
    if root().join(&study).exists() {
        tune.args(["--config", &study]);
    } else {
        tune.args(["--episodes", EPISODES]);
    }
    process::run(&mut tune)?;
    let findings = serde_json::from_str(&read(&format!("{out}/study.json"))?)?;
    let row = row(planner, &findings).context("study.json lacks a figure")?;
    Ok((read(&format!("{out}/best.toml"))?, row))
}

fn row(planner: &str, findings: &Value) -> Option<String> {
    let gain = |comparison: &Value| {
        let [value, low, high] =
            ["value", "low", "high"].map(|key| comparison["gain"][key].as_f64());
        Some(format!("{:+.4} ({:+.4} to {:+.4})", value?, low?, high?))
    };
    let test = &findings["test"];
    let parts = findings["parts"].as_array()?;
    let changed: u64 = parts.iter().filter_map(|part| part["changed"].as_u64()).sum();
    let behaviour = parts.iter().find(|part| part["part"] == "behaviour");
    let behaviour = behaviour.and_then(|part| part["gain"]["value"].as_f64());
    let cells = [
        format!("`{planner}`"),
        format!("{changed} of {}", findings["parameters"].as_array()?.len()),
        test["scenarios"].as_u64()?.to_string(),
        format!("{:.4}", test["before"].as_f64()?),
        format!("{:.4}", test["after"].as_f64()?),
        gain(test)?,
        behaviour.map_or(String::new(), |gain| format!("{gain:+.4}")),
        if findings["verdict"].as_str()? == "gain_holds" { "yes" } else { "no" }.to_owned(),
        format!("{} → {}", test["at_fault_before"].as_u64()?, test["at_fault_after"].as_u64()?),
        gain(&findings["stressed"])?,
    ];
    Some(format!("| {} |", cells.join(" | ")))
}

/// The manual with this planner's row in its table, and the others' as they were.
fn with_row(manual: &str, planner: &str, row: &str) -> Result<String> {
    let missing = || format!("{MANUAL} has lost a marker of its table");
    let (before, rest) = manual.split_once(TABLE_START).with_context(missing)?;
    let (table, after) = rest.split_once(TABLE_END).with_context(missing)?;
    let old_row = |name| table.lines().find(|line| line.starts_with(&format!("| `{name}` |")));
    let rows = PLANNERS.map(|name| if name == planner { Some(row) } else { old_row(name) });
    let rows: String = rows.into_iter().flatten().flat_map(|row| [row, "\n"]).collect();
    Ok([before, TABLE_START, TABLE_HEAD, &rows, TABLE_END, after].concat())
}
