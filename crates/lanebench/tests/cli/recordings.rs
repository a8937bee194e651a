//! `import`, and the other commands on what it writes.

use crate::place::Place;

/// Five recordings, in each of which two cars drive at 40 ft/s for 8 s, 30 ft apart in lane 1.
fn imported() -> Place {
    let mut file = "Vehicle_ID,Frame_ID,Global_Time,Local_X,Local_Y,v_Length,v_Width\n".to_owned();
    for (period, car) in (0..5).flat_map(|period| [(period, 1), (period, 2)]) {
        for frame in 0..=80_i64 {
            let (time_ms, y) = (1_000_000 * period + 100 * frame, 4 * frame + 45 * car);
            file += &format!("{car},{frame},{time_ms},6,{y},15,6\n");
        }
    }
    let place = Place::new();
    place.write("cars.csv", file + "3,0,0,6,900,15,6\n");
    place.check(
        "import cars.csv --out cars",
        0,
        &["Wrote 10 scenarios", "recorded-following", "1  fewer than three"],
    );
    place
}

#[test]
fn the_human_is_a_row_of_the_report_and_the_ghost_of_a_replay() {
    let place = imported();
    place.check("bench --scenarios cars --planners human,lane-keep --out all", 0, &["human"]);
    let rows = place.rows("all");
    let (human, planner) = (&rows[0].episode, &rows[1].episode);
    assert_eq!(
        (&*rows[0].scenario_id, &*rows[0].planner, human.goal_reached),
        ("ngsim-0-v1", "human", true)
    );
    assert!(human.metrics.human_distance_m.unwrap() < 1e-6);
    assert!((human.metrics.mean_gap_m.unwrap() - 30.0 * 0.3048).abs() < 0.01);
    assert!((human.metrics.mean_headway_s.unwrap() - 0.75).abs() < 0.001);
    // It wants a longer gap than that, so it drops back.
    assert!(planner.metrics.human_distance_m.unwrap() > 1.0);
    let page = place.text("all/index.html");
    assert!(page.contains("Beside the humans") && page.contains("ngsim-0-v1 --planner lane-keep"));

    place.check("run cars/ngsim-0-v1 --planner lane-keep --out one", 0, &["human, score"]);
    assert_eq!(place.rows("one")[0].episode, *planner);
    place.check("bench --count 2 --planners human --out other", 2, &["no recorded driver"]);
}

#[test]
fn traffic_reacts_unless_the_import_or_the_run_says_replay() {
    let place = imported();
    place.write("drops-back.toml", "planner = 'lane-keep'\n[params]\nbehaviour.headway_s = 3\n");
    // A third car follows the first, which drops back from the second.
    let third =
        (0..=80).map(|frame| format!("4,{frame},{},6,{},15,6\n", 100 * frame, 4 * frame + 20));
    place.write("cars.csv", place.text("cars.csv") + &third.collect::<String>());
    place.check("import cars.csv --out cars", 2, &["--force"]);
    place.check("import cars.csv --out cars --force", 0, &[]);
    place.check("import cars.csv --out replayed --traffic replay", 0, &[]);
    for (folder, flag, outcome) in [
        ("cars", "", "completed"),
        ("cars", "--traffic replay", "collision"),
        ("replayed", "", "collision"),
        ("replayed", "--traffic reactive", "completed"),
    ] {
        place.check(
            &format!("run {folder}/ngsim-0-v1 --planner drops-back.toml {flag} --force --out one"),
            0,
            &[],
        );
        assert_eq!(place.rows("one")[0].episode.outcome.name(), outcome, "{folder} {flag}");
        assert!(place.text("one/replay.html").contains(flag));
    }
}

#[test]
fn a_study_brings_a_planner_nearer_to_the_humans() {
    let place = imported();
    let study =
        "tune --planner lane-keep --params behaviour.headway_s --generations 3 --population 6";
    place.check(
        &format!("{study} --scenarios cars --minimise human_distance_m --out fit"),
        0,
        &["human_distance_m"],
    );
    let findings: serde_json::Value =
        serde_json::from_slice(&place.read("fit/study.json")).unwrap();
    let [before, after] = ["before", "after"].map(|key| findings["test"][key].as_f64().unwrap());
    assert!(0.0 < after && after < before, "{before} to {after}");
    assert!((findings["test"]["gain"]["value"].as_f64().unwrap() - (before - after)).abs() < 1e-9);
    assert!(findings["limits"].to_string().contains("\"collision\""));
    let generated = format!("{study} --count 30 --minimise human_distance_m --out none");
    place.check(&generated, 2, &["no episode on validation has `human_distance_m`"]);
}
