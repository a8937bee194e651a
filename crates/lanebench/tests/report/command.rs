//! `lanebench report`.

use crate::{Desk, numbers, texts};

const LEFT: &str = "bench --planners lane-keep --count 12 --out left";

#[test]
fn a_report_is_rebuilt_in_place_as_bench_wrote_it() {
    let desk = Desk::new();
    let said =
        desk.expect(0, "bench --planners lane-keep,apf --tracker mpc,ideal --count 12 --out run");
    assert!(said.trim_end().ends_with("index.html"), "{said}");
    let files =
        ["run/index.html", "run/summary.parquet", "run/pairs.parquet", "run/leaderboard.csv"];
    let written = files.map(|file| desk.read(file));
    files.iter().for_each(|file| std::fs::remove_file(desk.path(file)).unwrap());
    assert_eq!(desk.expect(0, "report run"), said);
    assert!(files.map(|file| desk.read(file)) == written);

    for (format, file) in [("csv", "csv"), ("markdown", "md"), ("latex", "tex")] {
        let printed = desk.expect(0, &format!("report run --format {format}"));
        assert_eq!(printed.as_bytes(), desk.read(&format!("run/leaderboard.{file}")));
    }
}

#[test]
fn combined_runs_give_the_statistics_of_one_run_of_all() {
    let desk = Desk::new();
    desk.expect(0, LEFT);
    desk.expect(0, "bench --planners apf --count 12 --out right");
    desk.expect(0, "bench --planners lane-keep,apf --count 12 --out whole");
    desk.expect(0, "report left right --out both");
    for file in ["summary.parquet", "pairs.parquet", "families.parquet"] {
        assert!(
            desk.read(&format!("both/{file}")) == desk.read(&format!("whole/{file}")),
            "{file}"
        );
    }

    desk.expect(0, "report left whole --out both");
    let mut planners = texts(&desk.path("both/summary.parquet"), "planner");
    planners.sort();
    assert_eq!(planners, ["apf", "lane-keep (left)", "lane-keep (whole)"]);
}

#[test]
fn a_rescore_equals_a_run_with_those_weights_and_leaves_the_run_alone() {
    let desk = Desk::new();
    desk.write("gentle.toml", "[score]\ncomfort_weight = 40\nsafe_gap_m = 3\n");
    desk.expect(0, LEFT);
    desk.expect(0, "bench --planners lane-keep --count 12 --config gentle.toml --out gentle");
    let files = ["left/episodes.parquet", "left/summary.parquet", "left/run.json"];
    let before = files.map(|file| desk.read(file));
    let score = |folder: &str| numbers(&desk.path(folder).join("summary.parquet"), "score");
    assert_ne!(score("left"), score("gentle"));

    desk.expect(0, "report left --config gentle.toml --out by-file");
    desk.expect(0, "report left --score comfort_weight=40,safe_gap_m=3");
    assert_eq!([score("by-file"), score("reports/combined")], [score("gentle"), score("gentle")]);
    assert!(desk.expect(2, "report left gentle").contains("different settings"));
    desk.expect(0, "report left gentle --config gentle.toml");
    desk.expect(2, "report left --config gentle.toml --out left --force");
    assert!(files.map(|file| desk.read(file)) == before);
}

#[test]
fn what_cannot_be_reported_is_refused_with_its_reason() {
    let desk = Desk::new();
    desk.write("slow.toml", "[rates]\nplanner_hz = 5\n");
    desk.expect(0, LEFT);
    for flags in
        ["--seed 1 --out seeded", "--config slow.toml --out slow", "--out mixed", "--out newer"]
    {
        desk.expect(0, &format!("bench --planners apf --count 12 {flags}"));
    }
    desk.write("mixed/episodes.parquet", desk.read("left/episodes.parquet"));
    desk.write("newer/replays.json", r#"{"format_version": 99}"#);
    let cases = [
        ("left seeded", "different scenarios"),
        ("left slow", "different rates"),
        ("left ./left", "named twice"),
        ("mixed", "at row 1"),
        ("newer", "format version 99"),
        ("nowhere", "no folder"),
        ("left --score confort_weight=1", "did you mean `comfort_weight`"),
        ("left --score comfort_weight=nan", "comfort_weight"),
        ("left --config slow.toml", "no [score] table"),
        ("left --out slow", "the results of `lanebench bench`"),
    ];
    for (arguments, reason) in cases {
        let message = desk.expect(2, &format!("report {arguments}"));
        assert!(message.contains(reason), "{arguments}: {message}");
    }
}
