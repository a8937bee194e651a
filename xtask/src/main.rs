//! Development jobs, one module each. They launch the harness and do not contain it.

mod bench_all;
mod bench_peers;
mod bench_tuners;
mod checks;
mod cross_check;
mod dependencies;
mod dist;
mod nightly;
mod pictures;
mod process;
mod python;
mod tables;
mod tune_all;

use std::process::ExitCode;

use anyhow::Result;

/// What `bench-all`, `nightly` and `tune-all` drive.
const SUITE: &str = "highway";

/// A job takes the arguments after its name.
type Job = fn(&[String]) -> Result<()>;

const JOBS: &[(&str, Job, &str)] = &[
    (
        "bench-all",
        bench_all::run,
        "Run the default benchmark into reports/latest; takes `lanebench bench` flags",
    ),
    ("tables", tables::run, "Measure the manual's tables of results again; see its --help"),
    (
        "cross-check",
        cross_check::run,
        "Compare verdicts with CommonRoad's official checker; see its --help",
    ),
    (
        "nightly",
        nightly::run,
        "Gate the highway suite on its baseline; --accept renews that, --small is quick",
    ),
    (
        "tune-all",
        tune_all::run,
        "Check configs/tuned against new studies; --accept renews it; takes planners' names",
    ),
    (
        "bench-tuners",
        bench_tuners::run,
        "Compare `tune` with random search, Optuna and pycma; see its --help",
    ),
    (
        "bench-peers",
        bench_peers::run,
        "Measure speed beside SUMO, frenetix, OSQP and others; see its --help",
    ),
    (
        "bench-overhead",
        python::bench_overhead,
        "Measure what the planner protocol and a cluster cost; see its --help",
    ),
    (
        "dist",
        dist::run_forms,
        "Build and try the git install, the crates and the wheel, or those named",
    ),
    (
        "pictures",
        pictures::run,
        "Draw the manual's pictures; --report DIR also shoots that run's report",
    ),
    ("lint", checks::lint, "Check formatting, lints, types and dependencies, of Rust and Python"),
    ("lint-dependencies", |_| dependencies::check(), "Look for unused dependencies alone"),
    ("lint-python", checks::lint_python, "Check the Python alone"),
    ("test", checks::test, "Run all tests; with `cargo test` arguments, the Rust ones alone"),
    ("test-python", checks::test_python, "Run the Python tests; takes pytest's arguments"),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let name = arguments.first().map_or("--help", String::as_str);
    let Some((_, job, _)) = JOBS.iter().find(|job| job.0 == name) else {
        let asked_for_help = ["--help", "-h", "help"].contains(&name);
        if !asked_for_help {
            eprintln!("error: there is no job `{name}`\n");
        }
        println!("Usage: cargo xtask JOB [ARGUMENTS]\n");
        for (name, _, summary) in JOBS {
            println!("  {name:17} {summary}");
        }
        println!("\nExample:\n  cargo xtask bench-all --count 200");
        return ExitCode::from(if asked_for_help { 0 } else { 2 });
    };
    let Err(error) = job(&arguments[1..]) else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::from(error.downcast_ref::<process::Failed>().map_or(1, |failed| failed.exit_code))
}
