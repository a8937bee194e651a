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

#[test]
fn force_never_removes_what_the_command_reads() {
    let place = Place::new();
    place.check(&format!("{BENCH} 2"), 0, &[]);
    place.check("tune --planner bezier-cubic --generations 1 --count 20 --out tuned", 0, &[]);
    let falsify = "falsify --planner lane-keep --family evasive-steer --count 20 --keep 1";
    place.check(&format!("{falsify} --out found"), 0, &[]);
    for (command, kept) in [
        ("compare out out --out ./out/", "out/episodes.parquet"),
        ("history out --out out", "out/episodes.parquet"),
        ("baseline out --out out", "out/index.html"),
        ("bench --count 1 --planners tuned/best.toml --out tuned", "tuned/best.toml"),
        ("tune --count 20 --planner tuned/best.toml --out tuned", "tuned/best.toml"),
        ("bench --scenarios found/failures --out found", "found/trials.parquet"),
    ] {
        place.check(&format!("{command} --force"), 2, &["which this command reads"]);
        assert!(place.path(kept).exists(), "{command}");
    }
}
