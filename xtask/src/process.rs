//! Starting other programs from the workspace's root.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

/// A program that ended with an error. The job ends with the same exit code.
#[derive(Debug)]
pub struct Failed {
    program: String,
    pub exit_code: u8,
}

impl fmt::Display for Failed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}` ended with exit code {}", self.program, self.exit_code)
    }
}

impl std::error::Error for Failed {}

pub fn root() -> PathBuf {
    // Read at run time, so that a checkout can be moved after it was built.
    let xtask = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&xtask).parent().map(Path::to_owned).unwrap_or_default()
}

pub fn target_dir() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    // Cargo sets these for xtask itself. Build scripts that watch them would run again.
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

pub fn cargo() -> Command {
    command(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Runs it to its end, which must be a success.
pub fn run(command: &mut Command) -> Result<()> {
    let program = Path::new(command.get_program())
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let status = command.status().with_context(|| format!("cannot start `{program}`"))?;
    if status.success() {
        return Ok(());
    }
    let exit_code = status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1);
    Err(Failed { program, exit_code }.into())
}

/// Builds the `lanebench` program and returns its path, unless `LANEBENCH_PREBUILT` names one.
pub fn build_lanebench() -> Result<PathBuf> {
    if let Some(program) = std::env::var_os("LANEBENCH_PREBUILT").map(PathBuf::from) {
        eprintln!("using {}, and not this checkout's program", program.display());
        return program.canonicalize().context("cannot find the program in LANEBENCH_PREBUILT");
    }
    // The whole workspace is selected so that tests and this build share their dependencies.
    run(cargo().args(["build", "--release", "--workspace", "--bin", "lanebench"]))?;
    Ok(target_dir().join("release").join(format!("lanebench{}", std::env::consts::EXE_SUFFIX)))
}
