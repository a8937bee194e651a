//! The ways in which users name scenarios and planners.

use crate::place::{Place, STOPPED_CAR};

#[track_caller]
fn check_ids(place: &Place, flags: &str, expected: &[&str]) {
    place.check(&format!("bench --planners lane-keep {flags} --out out --force"), 0, &[]);
    let rows = place.rows("out");
    assert_eq!(rows.iter().map(|row| &*row.scenario_id).collect::<Vec<_>>(), expected);
}

#[test]
fn a_corpus_may_have_categorical_ids() {
    let place = Place::new();
    place.write("corpus.parquet", include_bytes!("samples/pandas-categorical.parquet"));
    check_ids(&place, "--scenarios corpus.parquet", &["lane-change-v1-0-2", "cut-in-v1-0-3"]);
}

#[test]
fn scenarios_may_be_ids_among_files() {
    let place = Place::new();
    place.write("a,b.toml", STOPPED_CAR);
    let expected = ["cut-in-v1-0-3", "overtake-v1-2-0", "a,b"];
    check_ids(
        &place,
        "--scenarios cut-in-v1-0-3,overtake-v1-2-0 a,b.toml cut-in-v1-0-3",
        &expected,
    );
    place.write("in/c.toml", "scenarios = ['cut-in-v1-0-3', 'overtake-v1-2-0', '../a,b.toml']");
    check_ids(&place, "--config in/c.toml", &expected);
    place.check("bench --scenarios cut-inn-v1-0-3 --out new", 2, &["no such file", "`cut-in`"]);
}

#[test]
#[cfg(unix)]
fn a_program_may_stand_for_its_planner_file() {
    use std::os::unix::fs::PermissionsExt;

    let place = Place::new();
    let allow = |name| std::fs::set_permissions(place.path(name), PermissionsExt::from_mode(0o755));
    let run = |planner| format!("run cut-in-v1-0-3 --planner {planner} --out out --force");
    let script = r#"#!/bin/sh
echo '{"type": "hello", "protocol": 1}'
while read -r request; do echo '{"type": "error", "message": "I was run"}'; done"#;
    place.write("my planner", script);
    place.check(&run("'./my planner'"), 2, &["chmod +x"]);
    allow("my planner").unwrap();
    place.check(&run("'./my planner'"), 0, &["my planner, score 0.000", "I was run"]);

    place.write("settings", "planner = 'lane-keep'");
    allow("settings").unwrap();
    place.check(&run("./settings"), 0, &["settings, score"]);
    place.write("planner.js", "console.log(1);");
    place.check(&run("planner.js"), 2, &["if it is a planner's program", "command = ["]);
}
