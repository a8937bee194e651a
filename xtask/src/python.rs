//! Python environments under `target/`, made when they are first needed.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{self, build_lanebench, command, root, target_dir};

pub fn interpreter(environment: &Path) -> PathBuf {
    environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

/// Makes an empty environment, and returns its interpreter.
pub fn create(environment: &Path) -> Result<PathBuf> {
    process::run(command("python3").args(["-m", "venv", "--clear"]).arg(environment))
        .context("this job needs Python 3.10 or newer with `venv` (on Debian: python3-venv)")?;
    Ok(interpreter(environment))
}

pub fn pip_install(python: &Path) -> Command {
    let mut pip = command(python);
    pip.args(["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]);
    pip
}

/// Makes the environment, unless it was made from the same requirements before.
pub fn install(requirements: &Path, environment: &Path) -> Result<PathBuf> {
    let (python, installed) = (interpreter(environment), environment.join("requirements.txt"));
    if !python.exists() || fs::read(&installed).ok() != Some(fs::read(requirements)?) {
        eprintln!("installing {} into {}", requirements.display(), environment.display());
        create(environment)?;
        process::run(pip_install(&python).arg("--requirement").arg(requirements))?;
        fs::copy(requirements, installed)?;
    }
    Ok(python)
}

/// Runs a module of the development environment, which is then also the `python3` on the `PATH`.
pub fn tool(module: &str) -> Result<Command> {
    let python = install(&root().join("python/requirements-dev.txt"), &target_dir().join("venv"))?;
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders =
        python.parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
    let mut tool = command(&python);
    tool.args(["-m", module]).env("PATH", std::env::join_paths(folders)?);
    // Without bytecode, each of the many Dask processes takes seconds longer to start.
    tool.env_remove("PYTHONDONTWRITEBYTECODE");
    tool.env("PYTHONPYCACHEPREFIX", target_dir().join("pycache"));
    // Planners must be tested with their output buffered, as it is for most users.
    tool.env_remove("PYTHONUNBUFFERED");
    Ok(tool)
}

/// As [`tool`], with this checkout's program and package in place of a wheel.
pub fn tool_with_lanebench(module: &str) -> Result<Command> {
    let mut tool = tool(module)?;
    tool.env("LANEBENCH_BIN", build_lanebench()?).env("PYTHONPATH", packages()?);
    build_extension()?;
    Ok(tool)
}

/// The checkout's, as a `PYTHONPATH`.
pub fn packages() -> Result<OsString> {
    Ok(std::env::join_paths(["python", "xtask/python"].map(|name| root().join(name)))?)
}

/// Builds the Gymnasium environment's extension into the checkout's package.
pub fn build_extension() -> Result<()> {
    process::run(command("python3").arg("python/build_backend.py"))
}

/// `cargo xtask bench-overhead`.
pub fn bench_overhead(arguments: &[String]) -> Result<()> {
    process::run(tool_with_lanebench("overhead")?.args(arguments))
}
