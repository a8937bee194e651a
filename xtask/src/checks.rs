//! `cargo xtask lint` and `cargo xtask test`. Both use the release profile, as `bench-all` does, so
//! that the dependencies are built once and closed-loop tests are quick.

use anyhow::Result;

use crate::process::{cargo, root, run};
use crate::python::{tool, tool_with_lanebench};

pub fn lint(_: &[String]) -> Result<()> {
    run(cargo().args(["fmt", "--all", "--check"]))?;
    crate::dependencies::check()?;
    lint_python(&[])?;
    let targets =
        ["--release", "--workspace", "--all-targets", "--features=lanebench-gym/extension"];
    run(cargo().arg("clippy").args(targets).args(["--", "-D", "warnings"]))
}

pub fn lint_python(_: &[String]) -> Result<()> {
    run(tool("ruff")?.arg("check"))?;
    run(tool("ruff")?.args(["format", "--check"]))?;
    run(&mut tool("mypy")?)
}

/// Arguments are for `cargo test`, so with any the Python tests are left out.
pub fn test(arguments: &[String]) -> Result<()> {
    let rust =
        run(cargo().args(["test", "--release", "--workspace", "--no-fail-fast"]).args(arguments));
    let python = if arguments.is_empty() { test_python(&[]) } else { Ok(()) };
    rust.and(python)
}

pub fn test_python(arguments: &[String]) -> Result<()> {
    run(tool_with_lanebench("pytest")?.current_dir(root().join("python")).args(arguments))
}
