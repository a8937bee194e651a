//! `cargo xtask dist`: builds lanebench in each form that users install, and tries each.
//!
//! The wheel comes from the workspace's own build. The two `cargo install`s share a second target
//! folder, with the workspace's lock file and optimisation levels, so polars is built there once.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use crate::process::{build_lanebench, cargo, command, root, run, target_dir};
use crate::python;

/// Installs under the first folder, leaves what can be published in the second, and returns the
/// folder that holds the program.
type Install = fn(&Path, &Path) -> Result<PathBuf>;

const FORMS: [(&str, Install); 3] =
    [("git", from_git), ("crates", from_crates), ("wheel", from_wheel)];
/// Packaged crates lose the workspace's `[profile]`; this file has the same levels.
const QUICK_BUILD: &str = "examples/rust-planner/.cargo/config.toml";
const MAX_MEGABYTES: f64 = 60.0;

const IDLE_POLICY: &str = "
import lanebench.policy
lanebench.policy.serve(lambda observations: [1] * len(observations), action='manoeuvre')
";
const TRY_GYM: &str = "
import gymnasium, gymnasium.utils.env_checker, lanebench.gym
environment = gymnasium.make('lanebench/Highway-v0', action='manoeuvre', render_mode='rgb_array')
gymnasium.utils.env_checker.check_env(environment.unwrapped)
_, info = environment.reset(options={'scenario': 0})
while 'row' not in info:
    info = environment.step(1)[4]
rows = lanebench.bench('idle.py', suite='highway', count=1, out='idle').to_dicts()
assert rows == [{**info['row'], 'planner': 'idle'}]
";

pub fn run_forms(wanted: &[String]) -> Result<()> {
    if let Some(unknown) = wanted.iter().find(|name| FORMS.iter().all(|form| form.0 != *name)) {
        bail!("`dist` takes any of `git`, `crates` and `wheel`, not `{unknown}`");
    }
    for (name, install) in FORMS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            // Outside the checkout, so that nothing can be found there by accident.
            let scratch = tempfile::tempdir()?;
            let programs = install(scratch.path(), &target_dir().join("dist").join(name))?;
            try_out(&programs, &scratch.path().join("empty"))
                .with_context(|| format!("the `{name}` install does not work"))?;
            println!("{name}: installed; bench, tune and a Python planner work in an empty folder");
        }
    }
    Ok(())
}

fn cargo_install(scratch: &Path) -> Result<Command> {
    // Cargo takes the files of its git checkouts never to change, and would reuse any earlier build
    // of our crates that it found. So they are removed first, in a folder that only installs use.
    let target = target_dir().join("dist/build");
    let mut clean = cargo();
    clean.args(["clean", "--release", "--workspace", "--target-dir"]).arg(&target);
    run(&mut clean)?;
    let mut install = cargo();
    install.args(["install", "--locked", "--root"]).arg(scratch);
    install.arg("--target-dir").arg(target);
    Ok(install)
}

/// What has been committed, without the changes since.
fn from_git(scratch: &Path, _: &Path) -> Result<PathBuf> {
    let head = command("git").args(["rev-parse", "HEAD"]).output().context("cannot start `git`")?;
    ensure!(head.status.success(), "{} is no git checkout", root().display());
    let (url, commit) = (format!("file://{}", root().display()), String::from_utf8(head.stdout)?);
    run(cargo_install(scratch)?.args(["--git", &url, "--rev", commit.trim(), "lanebench"]))?;
    Ok(scratch.join("bin"))
}

fn from_crates(scratch: &Path, out: &Path) -> Result<PathBuf> {
    // Installing them is the verification.
    let crates = ["--workspace", "--exclude", "xtask", "--exclude", "lanebench-gym"];
    run(cargo().arg("package").args(crates).args(["--no-verify", "--allow-dirty", "--locked"]))?;
    empty(out)?;
    let suffix = format!("-{}", env!("CARGO_PKG_VERSION"));
    let mut install = cargo_install(scratch)?;
    for entry in fs::read_dir(target_dir().join("package"))? {
        let archive = entry?.path();
        let file = archive.file_name().unwrap_or_default().to_string_lossy();
        let Some(name) = file.strip_suffix(&format!("{suffix}.crate")) else { continue };
        fs::copy(&archive, out.join(&*file))?;
        run(command("tar").arg("-xzf").arg(&archive).arg("-C").arg(scratch))?;
        let unpacked = scratch.join(format!("{name}{suffix}"));
        if name == "lanebench" {
            install.arg("--path").arg(unpacked);
        } else {
            // Stands in for the registry.
            install.arg("--config").arg(format!("patch.crates-io.{name}.path={unpacked:?}"));
        }
    }
    run(install.arg("--config").arg(root().join(QUICK_BUILD)))?;
    Ok(scratch.join("bin"))
}

fn from_wheel(scratch: &Path, out: &Path) -> Result<PathBuf> {
    empty(out)?;
    // The two steps of `python/build_backend.py`.
    python::build_extension()?;
    let mut maturin = python::tool("maturin")?;
    maturin.current_dir(root().join("python")).args(["build", "--release", "--out"]).arg(out);
    maturin.env("MATURIN_NO_MISSING_BUILD_BACKEND_WARNING", "1");
    run(maturin.arg("--target-dir").arg(target_dir()))?;
    // maturin has put its own build in the place of the workspace's.
    build_lanebench()?;
    let wheel = fs::read_dir(out)?.next().context("maturin wrote no wheel")??.path();
    let python = python::create(&scratch.join("venv"))?;
    run(python::pip_install(&python).arg(&wheel))?;
    let script = "import lanebench; assert len(lanebench.bench('srn', count=3, out='run')) == 3";
    run(as_user(&python, scratch).args(["-c", script]))?;
    run(python::pip_install(&python).arg(format!("{}[gym]", wheel.display())))?;
    fs::write(scratch.join("idle.py"), IDLE_POLICY)?;
    run(as_user(&python, scratch).args(["-W", "error::UserWarning", "-c", TRY_GYM]))?;
    Ok(python.parent().unwrap_or(scratch).to_owned())
}

fn empty(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(fs::create_dir_all(folder)?)
}

fn as_user(program: &Path, folder: &Path) -> Command {
    let mut command = command(program);
    command.current_dir(folder).stdout(Stdio::null());
    command.env_remove("PYTHONPATH").env_remove("LANEBENCH_BIN");
    command
}

fn try_out(programs: &Path, folder: &Path) -> Result<()> {
    const STEPS: [(&str, &str); 4] = [
        ("bench --count 10 --out run", "run/index.html"),
        ("tune --planner srn --count 20 --generations 2 --out study", "study/best.toml"),
        ("init starter", "starter/my_planner.py"),
        ("bench --config starter/bench.toml --count 4 --out own", "own/episodes.parquet"),
    ];
    let megabytes = programs.join("lanebench").metadata()?.len() as f64 / 1e6;
    ensure!(megabytes <= MAX_MEGABYTES, "the program has grown to {megabytes:.0} MB");
    fs::create_dir(folder)?;
    for (arguments, result) in STEPS {
        run(as_user(&programs.join("lanebench"), folder).args(arguments.split(' ')))?;
        ensure!(folder.join(result).is_file(), "`lanebench {arguments}` wrote no {result}");
    }
    Ok(())
}
