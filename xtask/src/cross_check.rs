//! `cargo xtask cross-check`: sets up CommonRoad's official tools, and runs the comparison in
//! `xtask/python/cross_check`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::process::{self, build_lanebench, command, root, target_dir};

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

fn interpreter(environment: &Path) -> PathBuf {
    environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

/// Makes the environment, unless it was made from the same requirements before.
fn install(requirements: &Path, environment: &Path) -> Result<PathBuf> {
    let (python, installed) = (interpreter(environment), environment.join("requirements.txt"));
    if !python.exists() || fs::read(&installed).ok() != Some(fs::read(requirements)?) {
        eprintln!("installing CommonRoad's tools into {}", environment.display());
        process::run(command("python3").args(["-m", "venv", "--clear"]).arg(environment))
            .context("the cross-check needs Python 3.10 or newer, with `venv`")?;
        let pip = ["-m", "pip", "install", "--quiet", "--no-compile", "--requirement"];
        process::run(command(&python).args(pip).arg(requirements))?;
        fs::copy(requirements, installed)?;
    }
    Ok(python)
}
