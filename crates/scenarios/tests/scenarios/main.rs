//! Families, suites, sets and the readers of hand-written files.

mod families;
mod files;
mod input;
mod pinned;
mod recordings;
mod sets;
mod suites;
mod world;

use std::path::{Path, PathBuf};

use lanebench_scenarios::input::InputError;
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, content).unwrap();
    path
}

#[track_caller]
fn check_refused<T>(result: Result<T, InputError>, line: Option<usize>, cause: &str) {
    let Err(error) = result else { panic!("accepted, but expected: {cause}") };
    assert!(
        error.line == line && error.cause.contains(cause),
        "{error}\nexpected {line:?}: {cause}"
    );
}

const MINIMAL: &str = "\
duration = 10.0
[road]
lanes = 2
[ego]
lane = 0
speed = 10.0
[[vehicles]]
lane = 0
s = 80.0
speed = 0.0
";
