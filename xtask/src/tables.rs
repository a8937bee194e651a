//! `cargo xtask tables`: measures the manual's tables, with `xtask/python/tables`.

use anyhow::Result;

use crate::process::{self, build_lanebench, command, root, target_dir};
use crate::python::{install, packages};

pub fn run(flags: &[String]) -> Result<()> {
    let folder = target_dir().join("tables");
    let requirements = root().join("xtask/python/tables/requirements.txt");
    let mut measure = command(install(&requirements, &folder.join("venv"))?);
    // Paths among the flags are relative to where the user stands.
    measure.current_dir(std::env::current_dir()?).env("PYTHONPATH", packages()?);
    if !flags.iter().any(|flag| flag == "--help" || flag == "-h") {
        measure.env("LANEBENCH_BIN", build_lanebench()?);
    }
    measure.env("LANEBENCH_XTASK", std::env::current_exe()?);
    process::run(measure.args(["-m", "tables"]).args(flags))
}
