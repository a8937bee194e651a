//! The ways in which users name scenarios and planners.

use lanebench_report::table::read_batches;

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

#[test]
fn a_trace_of_several_row_groups_has_every_vehicle_at_every_step() {
    let place = Place::new();
    let cars =
        (0..199).map(|index| format!("[[vehicles]]\nlane = 1\ns = {}\nspeed = 20\n", 10 * index));
    let road = "duration = 35\n[road]\nlanes = 2\n[ego]\nlane = 0\nspeed = 20\n".to_owned();
    place.write("crowd.toml", road + &cars.collect::<String>());
    place.check("run crowd.toml --planner lane-keep --out out", 0, &[]);
    let mut times_s = Vec::new();
    read_batches(&place.path("out/trace.parquet"), &["time_s"], |batch| {
        times_s.extend(batch.numbers("time_s")?.into_iter().flatten());
        Ok(())
    })
    .unwrap();
    assert_eq!(times_s.len(), 200 * (35 * 20 + 1));
    for (row, time_s) in times_s.into_iter().enumerate() {
        assert!((time_s - (row / 200) as f64 / 20.0).abs() < 1e-6, "row {row}");
    }
}
