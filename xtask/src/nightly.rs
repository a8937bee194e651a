//! `cargo xtask nightly`: the start of the `highway` suite against the committed baseline.

use anyhow::{Result, bail};

use crate::SUITE;
use crate::process::{self, build_lanebench, command};

const BASELINE: &str = "reports/baseline";
const HISTORY: &str = "reports/history";
/// Few enough for a baseline that is kept in the repository.
const COUNT: &str = "1600";
/// The first scenarios of the suite, for a check on every change.
const SMALL_COUNT: &str = "160";

pub fn run(flags: &[String]) -> Result<()> {
    let (accept, small) = match flags {
        [] => (false, false),
        [flag] if flag == "--accept" => (true, false),
        [flag] if flag == "--small" => (false, true),
        _ => bail!("`nightly` takes --accept, --small or nothing"),
    };
    let program = build_lanebench()?;
    let lanebench =
        |arguments: &[&[&str]]| process::run(command(&program).args(arguments.concat()));
    let (results, verdict) = if small {
        ("reports/nightly-small/run", "reports/nightly-small/verdict")
    } else {
        ("reports/nightly/run", "reports/nightly/verdict")
    };
    let only_if_small = |flags: &'static [&'static str]| if small { flags } else { &[] };

    let count = if small { SMALL_COUNT } else { COUNT };
    lanebench(&[&["bench", "--suite", SUITE, "--count", count, "--out", results, "--force"]])?;
    if !small {
        lanebench(&[&["history", results, "--out", HISTORY, "--label", &commit()]])?;
    }
    if accept {
        lanebench(&[&["baseline", results, "--out", BASELINE, "--force"]])?;
    }
    // After --accept this can still fail, on a must-pass scenario.
    let compare = [
        "compare",
        BASELINE,
        results,
        "--config",
        "configs/gate.toml",
        "--out",
        verdict,
        "--force",
    ];
    lanebench(&[&compare, only_if_small(&["--subset"])])
}

/// The date and the name of the commit that is checked out.
fn commit() -> String {
    let output = command("git").args(["log", "-1", "--format=%cs %h"]).output().ok();
    let text = output.filter(|output| output.status.success()).map(|output| output.stdout);
    text.map_or("no commit".to_owned(), |text| String::from_utf8_lossy(&text).trim().to_owned())
}
