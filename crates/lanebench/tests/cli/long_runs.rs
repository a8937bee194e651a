//! Real kills, interruptions and failed writes.
#![cfg(unix)]

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use lanebench_core::seed;

use crate::place::{PROGRAM, Place};

const BENCH: &str = "bench --planners srn,bezier-comfort --count 600 --threads 1 --out";
const FINISHED_FILES: [&str; 3] = ["episodes.parquet", "scenarios.parquet", "summary.parquet"];

/// Starts the run, and returns once its journal has grown by `bytes`, or it has ended.
fn start_until_grown(place: &Place, out: &str, bytes: u64) -> Child {
    let size = || place.path(out).join("bench.journal").metadata().map_or(0, |file| file.len());
    let wanted = size() + bytes;
    let mut child = place
        .command(&format!("{BENCH} {out}"))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while size() < wanted && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

#[track_caller]
fn assert_absent_or_whole(place: &Place, out: &str) {
    for file in FINISHED_FILES {
        let name = format!("{out}/{file}");
        assert!(
            !place.path(&name).exists()
                || place.read(&name) == place.read(&format!("whole/{file}")),
            "{name}"
        );
    }
}

#[track_caller]
fn assert_goes_on(place: &Place, out: &str) {
    assert_absent_or_whole(place, out);
    place.check(&format!("{BENCH} {out}"), 0, &["going on with the unfinished run"]);
    assert!(FINISHED_FILES.iter().all(|file| place.path(out).join(file).exists()));
    assert_absent_or_whole(place, out);
    assert!(!place.path(out).join("bench.journal").exists());
}

#[test]
fn a_broken_run_goes_on_to_the_same_rows() {
    let place = Place::new();
    place.check(&format!("{BENCH} whole"), 0, &[]);

    for kill in 0..8 {
        let draw = seed::derive(kill, "when to kill");
        let mut child = start_until_grown(&place, "killed", draw % 40_000);
        std::thread::sleep(Duration::from_micros(draw % 9_973));
        child.kill().unwrap();
        child.wait().unwrap();
        assert_absent_or_whole(&place, "killed");
    }
    assert_goes_on(&place, "killed");

    let mut child = start_until_grown(&place, "interrupted", 50_000);
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_goes_on(&place, "interrupted");

    // A limit on file size makes a write fail part way, as a full disk does.
    let script = format!("trap '' XFSZ; ulimit -f 200; exec \"$0\" {BENCH} full");
    let output = Command::new("sh")
        .args(["-c", &script, PROGRAM])
        .current_dir(place.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("bench.journal"));
    assert_goes_on(&place, "full");
}

#[test]
fn rows_of_another_build_are_never_reused() {
    let place = Place::new();
    let mut child = start_until_grown(&place, "out", 1_000);
    child.kill().unwrap();
    child.wait().unwrap();
    let mut manifest: serde_json::Value =
        serde_json::from_slice(&place.read("out/lanebench.json")).unwrap();
    manifest["build"] = "older".into();
    place.write("out/lanebench.json", manifest.to_string());

    place.check(&format!("{BENCH} out"), 2, &["another build"]);
    assert!(!place.check(&format!("{BENCH} out --force"), 0, &[]).contains("going on"));
}
