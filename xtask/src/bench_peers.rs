//! `cargo xtask bench-peers`: installs the peers, builds lanebench's side, and runs the comparison
//! in `xtask/python/peers`.

use std::path::PathBuf;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{self, build_lanebench, cargo, command, root, target_dir};
use crate::python::{build_extension, install, packages, tool};

pub fn run(flags: &[String]) -> Result<()> {
    let (sources, folder) = (root().join("xtask/python"), target_dir().join("peers"));
    let has = |wanted: &str| flags.iter().any(|flag| flag == wanted);
    let is_help = has("--help") || has("-h");
    let with_peers = !is_help && !has("--no-peers");
    let mut measure = if with_peers {
        let python = install(&sources.join("peers/requirements.txt"), &folder.join("venv"))?;
        let mut measure = command(python);
        let requirements = sources.join("peers/requirements-reactive.txt");
        measure.env("REACTIVE_PYTHON", install(&requirements, &folder.join("reactive-venv"))?);
        measure.env("LANEBENCH_PEER_WORK", build_peer_work()?).args(["-m", "peers"]);
        build_extension()?;
        measure
    } else {
        tool("peers")?
    };
    if !is_help {
        measure.env("LANEBENCH_BIN", build_lanebench()?);
    }
    measure.env("PYTHONPATH", packages()?).args(flags);
    process::run(&mut measure)
}

/// A benchmark's file name holds a hash, so cargo is asked for it.
fn build_peer_work() -> Result<PathBuf> {
    let mut build = cargo();
    build.args(["build", "--release", "--workspace", "--bench", "peer_work"]);
    build.arg("--message-format=json-render-diagnostics").stderr(Stdio::inherit());
    let output = build.output().context("cannot start `cargo`")?;
    ensure!(output.status.success(), "cannot build the benchmark `peer_work`");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    (messages.map_while(Result::ok))
        .filter(|message| message["target"]["name"] == "peer_work")
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo did not say where it put `peer_work`")
}
