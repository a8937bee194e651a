//! The example, built as a crate outside the workspace.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const CONFIG: &str = ".cargo/config.toml";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

fn example(file: &str) -> String {
    fs::read_to_string(root().join("examples/rust-planner").join(file)).unwrap()
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each package's settings, for lanebench's own crates or for all the others.
fn levels(manifest: &str, of_own_crates: bool) -> toml::Table {
    let manifest: toml::Table = manifest.parse().unwrap();
    let mut levels = manifest["profile"]["release"]["package"].as_table().unwrap().clone();
    let is_linked = |name: &str| !["xtask", "pyo3", "lanebench-gym"].contains(&name);
    levels.retain(|name, _| is_linked(name) && name.starts_with("lanebench") == of_own_crates);
    levels
}

/// With the workspace's target folder, versions and levels, only lanebench's own crates are built.
fn build() -> PathBuf {
    assert_eq!(
        levels(&example(CONFIG), false),
        levels(&fs::read_to_string(root().join("Cargo.toml")).unwrap(), false),
        "the example's {CONFIG} must follow the workspace's [profile.release.package]"
    );
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (copy, target) = (scratch.join("rust-planner"), scratch.parent().unwrap());
    let dependency = toml::Value::from(env!("CARGO_MANIFEST_DIR")).to_string();
    for file in ["Cargo.toml", "src/main.rs", "src/planner.rs", "src/tracker.rs", CONFIG] {
        fs::create_dir_all(copy.join(file).parent().unwrap()).unwrap();
        let text = example(file).replace("\"../../crates/lanebench\"", &dependency);
        fs::write(copy.join(file), text).unwrap();
    }
    fs::copy(root().join("Cargo.lock"), copy.join("Cargo.lock")).unwrap();

    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(copy).args(["build", "--release", "--offline", "--target-dir"]).arg(target);
    for name in levels(&example(CONFIG), true).keys() {
        // A few episodes do not repay the minutes that optimising takes.
        cargo.arg("--config").arg(format!("profile.release.package.{name}.opt-level=0"));
    }
    // Cargo sets these for this test. Build scripts that watch them would run again.
    for (name, _) in std::env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|it| name.to_string_lossy().starts_with(it))
        {
            cargo.env_remove(name);
        }
    }
    output(&mut cargo);
    target.join("release/my-planner")
}

#[test]
fn the_example_has_the_whole_command_line() {
    assert!(example("src/planner.rs").lines().count() < 110);
    let (program, folder) = (build(), tempfile::tempdir().unwrap());
    let run = |arguments: &str| {
        output(Command::new(&program).current_dir(folder.path()).args(arguments.split(' ')))
    };
    let planners = run("list planners");
    assert!(planners.contains("follower") && planners.contains("srn"), "{planners}");

    run("tune --planner follower --tracker ideal --count 20 --generations 1 --out study");
    let bench = "bench --planners follower,study/best.toml,lane-keep --tracker ideal --count 3";
    let leaderboard = run(&format!("{bench} --out base"));
    assert!(leaderboard.contains("follower-tuned") && leaderboard.contains("lane-keep"));
    run(&format!("{bench} --out new"));
    run("compare base new");

    assert!(run("list trackers").contains("pursuit"));
    let crossed =
        run("bench --planners follower,srn --tracker mpc,pursuit --count 3 --out crossed");
    assert_eq!(crossed.lines().take(5).filter(|line| line.contains("pursuit")).count(), 2);
}
