//! `cargo xtask cross-check`: sets up CommonRoad's official tools, and runs the comparison in
//! `xtask/python/cross_check`.

use std::path::PathBuf;

use anyhow::Result;

use crate::process::{self, build_lanebench, command, root, target_dir};
use crate::python::{install, interpreter};

/// Names a Python environment, or its interpreter, that has the requirements already.
const ENVIRONMENT_VARIABLE: &str = "LANEBENCH_COMMONROAD_ENV";

pub fn run(flags: &[String]) -> Result<()> {
    let sources = root().join("xtask/python");
    let folder = target_dir().join("cross-check");
    let python = match std::env::var_os(ENVIRONMENT_VARIABLE).map(PathBuf::from) {
        Some(environment) if environment.is_dir() => interpreter(&environment),
        Some(python) => python,
        None => install(&sources.join("cross_check/requirements.txt"), &folder.join("venv"))?,
    };
    let mut check = command(python);
    // Paths among the flags are relative to where the user stands.
    check.current_dir(std::env::current_dir()?).env("PYTHONPATH", sources);
    // The matrices are tiny, so more threads would only spin.
    check.env("OPENBLAS_NUM_THREADS", "1").env("OMP_NUM_THREADS", "1");
    check.args(["-m", "cross_check", "--lanebench"]).arg(build_lanebench()?);
    process::run(check.arg("--out").arg(folder).args(flags))
}
