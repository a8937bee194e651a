//! `cargo xtask bench-tuners`: installs Optuna and pycma, and runs the comparison in
//! `xtask/python/tuners`.

use anyhow::Result;

use crate::process::{self, build_lanebench, cargo, command, root, target_dir};
use crate::python::install;

pub fn run(flags: &[String]) -> Result<()> {
    let (sources, folder) = (root().join("xtask/python"), target_dir().join("tuners"));
    let python = install(&sources.join("tuners/requirements.txt"), &folder.join("venv"))?;
    process::run(cargo().args(["build", "--release", "--workspace", "--example", "mean_scores"]))?;
    let mut compare = command(python);
    // Each tuner has a process of its own, so more threads would only spin.
    compare.env("PYTHONPATH", sources).env("OPENBLAS_NUM_THREADS", "1");
    compare.args(["-m", "tuners", "--lanebench"]).arg(build_lanebench()?);
    process::run(compare.arg("--out").arg(folder).args(flags))
}
