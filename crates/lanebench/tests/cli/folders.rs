//! An `--out` folder is never overwritten or mixed by accident.

use std::fs::File;

use crate::place::{Place, STOPPED_CAR};

const BENCH: &str = "bench --planners lane-keep --out out --count";

#[test]
fn another_run_is_replaced_only_by_force_and_then_wholly() {
    let place = Place::new();
    place.write("stopped.toml", STOPPED_CAR);
    place.check("run stopped.toml --planner lane-keep --out out", 0, &[]);
    let before = place.read("out/episodes.parquet");
    place.check(&format!("{BENCH} 2"), 2, &["lanebench run", "--force"]);
    assert!(place.read("out/episodes.parquet") == before);

    place.write("out/notes.txt", "mine");
    place.check(&format!("{BENCH} 2 --force"), 0, &[]);
    assert!(!place.path("out/trace.parquet").exists());
    place.check(&format!("{BENCH} 2"), 0, &[]);
    place.check(&format!("{BENCH} 3"), 2, &["other settings"]);
    assert_eq!((place.rows("out").len(), place.text("out/notes.txt")), (2, "mine".to_owned()));
}

#[test]
fn other_peoples_files_are_never_replaced() {
    let place = Place::new();
    place.write("out/index.html", "mine");
    place.check(&format!("{BENCH} 1"), 2, &["other files", "index.html"]);
    place.check(&format!("{BENCH} 1 --force"), 2, &["did not write", "index.html"]);
    assert_eq!(std::fs::read_dir(place.path("out")).unwrap().count(), 1);
    assert_eq!(place.text("out/index.html"), "mine");

    place.check("generate --count 1 --out out/index.html", 2, &["not a corpus"]);
    assert_eq!(place.text("out/index.html"), "mine");
}

#[test]
fn two_runs_cannot_write_one_folder() {
    let place = Place::new();
    place.check(&format!("{BENCH} 1"), 0, &[]);
    let lock = File::open(place.path("out/.lanebench.lock")).unwrap();
    lock.lock().unwrap();
    place.check(&format!("{BENCH} 1 --force"), 2, &["another lanebench is writing"]);
    lock.unlock().unwrap();
    place.check(&format!("{BENCH} 1"), 0, &[]);
}
