use std::path::Path;

use lanebench_report::table::read_batches;
use lanebench_sim::ScoreSettings;
use lanebench_study::bench::RunRecord;

use crate::place::{Place, STOPPED_CAR};

#[test]
fn rows_are_the_same_at_any_thread_count_and_differ_between_planners() {
    let place = Place::new();
    place.check("bench --count 32 --threads 1 --out one", 0, &["rollout", "index.html"]);
    place.check("bench --count 32 --threads 3 --out three", 0, &[]);
    assert!(place.read("one/episodes.parquet") == place.read("three/episodes.parquet"));

    let rows = place.rows("one");
    let planners = place.check("list planners", 0, &[]).lines().count();
    assert_eq!(rows.len(), 32 * planners);
    let scores = |planner: usize| {
        rows.iter().skip(planner).step_by(planners).map(|row| row.score.total).collect::<Vec<_>>()
    };
    for (first, row) in rows[..planners].iter().enumerate() {
        assert!((0..first).all(|second| scores(first) != scores(second)), "{}", row.planner);
    }
    for row in &rows {
        assert_eq!(
            row.score,
            ScoreSettings::default().score(&row.episode),
            "the columns give the score"
        );
        assert_eq!(row.avoidable.is_some(), row.episode.outcome.is_collision());
    }
}

#[test]
fn a_run_on_default_mentions_its_successor_once() {
    let place = Place::new();
    for (flags, mentions) in
        [("--out a", 1), ("--suite default --out b", 1), ("--suite highway --out c", 0)]
    {
        let said = place.check(&format!("bench --planners lane-keep --count 1 {flags}"), 0, &[]);
        assert_eq!(said.matches("--suite highway").count(), mentions, "{said}");
    }
}

#[test]
fn the_promised_columns_are_there() {
    let place = Place::new();
    place.write("stopped.toml", STOPPED_CAR);
    place.check("run stopped.toml --planner srn --out one", 0, &["replay.html"]);
    let promised = [
        (
            "one/episodes.parquet",
            "scenario_id family split planner tracker outcome at_fault avoidable goal_reached score score_gate \
             score_progress score_margin score_comfort score_rules duration_s distance_m lane_changes min_gap_m \
             min_ttc_s max_lat_accel_mps2 max_tracking_error_m fallbacks",
            1,
        ),
        (
            "one/trace.parquet",
            "time_s vehicle x_m y_m heading_rad speed_mps length_m width_m",
            2 * 201,
        ),
    ];
    for (file, columns, expected_rows) in promised {
        let mut rows = 0;
        read_batches(&place.path(file), &columns.split(' ').collect::<Vec<_>>(), |batch| {
            rows += batch.height();
            Ok(())
        })
        .unwrap();
        assert_eq!(rows, expected_rows);
    }
    assert_eq!(&*place.rows("one")[0].scenario_id, "stopped");
}

#[test]
fn a_suite_its_corpus_and_a_single_id_give_the_same_rows() {
    let place = Place::new();
    place.check("generate --count 20 --seed 7 --out corpus.parquet", 0, &["20 scenarios"]);
    place.check("bench --scenarios corpus.parquet --planners srn --out corpus", 0, &[]);
    place.check("bench --count 25 --seed 7 --planners srn --out suite", 0, &[]);
    let rows = place.rows("suite");
    assert_eq!(place.rows("corpus"), rows[..20]);
    place.check(&format!("run {} --planner srn --out one", rows[23].scenario_id), 0, &[]);
    assert_eq!(place.rows("one"), rows[23..24]);
}

#[test]
fn a_flag_beats_the_config_file_which_beats_the_default() {
    let place = Place::new();
    place.write(
        "settings/mine.toml",
        "name = 'Mine'\nplanner = 'SRN'\n[params]\nmpc.lateral_jerk_weight = 0.01\n",
    );
    place.write(
        "settings/bench.toml",
        "count = 3\nseed = 5\nplanners = ['mine.toml', 'lane-keep']\ntracker = ['mpc', 'ideal']\n[score]\ncomfort_weight = 8\n",
    );
    place.check("bench --config settings/bench.toml --count 2 --out out", 0, &[]);
    let record = RunRecord::read(&place.path("out")).unwrap();
    assert_eq!(
        (record.settings.scenarios.count, record.seed, record.settings.score.common.comfort_weight),
        (2, 5, 8.0)
    );
    assert_eq!(record.settings.resolved_params["Mine"]["mpc.lateral_jerk_weight"], 0.01);
    let rows = place.rows("out");
    let order: Vec<_> =
        rows[..4].iter().map(|row| format!("{} {}", row.planner, row.tracker)).collect();
    assert_eq!(order, ["Mine mpc", "Mine ideal", "lane-keep mpc", "lane-keep ideal"]);

    let rerun = record.rerun_command(&rows[5].scenario_id, "Mine", "ideal");
    place.check(rerun.strip_prefix("lanebench ").unwrap(), 0, &[]);
    assert_eq!(place.rows(&format!("replays/{}/Mine-ideal", rows[5].scenario_id)), rows[5..6]);
}

#[test]
fn bad_input_exits_2_with_its_place_and_cause_and_writes_nothing() {
    let place = Place::new();
    place.write("planner.toml", "planner = 'srn'\n[params]\nobstacle_gian = 3\n");
    place.write("range.toml", "planner = 'srn'\n\n[params]\nobstacle_gain = -3\n");
    place.write("config.toml", "count = 4\ntraker = 'mpc'\n");
    place.write("rates.toml", "[rates]\ntracker_hz = 30\n");
    place.write("newer.toml", "format_version = 2\n");
    place.write("scenario.toml", STOPPED_CAR.replace("lane = 0\ns", "lane = 5\ns"));
    place.write("corpus.parquet", "not a table");
    let cases: [(&str, &[&str]); 12] = [
        ("bench --planners snr", &["did you mean `srn`"]),
        ("bench --planners srn,SRN", &["used twice"]),
        ("bench --planners planner.toml", &["planner.toml:3", "did you mean `obstacle_gain`"]),
        ("bench --planners range.toml", &["range.toml:4", "obstacle_gain"]),
        ("bench --planners absent.toml", &["absent.toml"]),
        ("bench --config config.toml", &["config.toml:2", "did you mean `tracker`"]),
        ("bench --config rates.toml", &["rates.toml:1", "multiple"]),
        ("bench --config newer.toml", &["newer.toml:1", "version"]),
        ("bench --count 0", &["--count"]),
        ("bench --scenarios corpus.parquet", &["corpus.parquet", "Parquet"]),
        ("run scenario.toml --planner srn", &["scenario.toml:5", "lane"]),
        ("run no-such-id --planner srn", &["no-such-id"]),
    ];
    for (arguments, printed) in cases {
        place.check(&format!("{arguments} --out out"), 2, printed);
        assert!(!place.path("out").exists(), "{arguments}");
    }
}

#[test]
fn an_unusable_commonroad_file_is_named_and_the_rest_run() {
    let place = Place::new();
    place.write("mixed/stopped.toml", STOPPED_CAR);
    place.write("mixed/broken.xml", "<commonRoad");
    place.check(
        "bench --scenarios mixed --planners lane-keep --out out",
        0,
        &["skipped", "broken.xml"],
    );
    let skipped = RunRecord::read(&place.path("out")).unwrap().skipped;
    assert_eq!((skipped.len(), place.rows("out").len()), (1, 1));
}

#[test]
fn every_help_has_an_example() {
    let place = Place::new();
    let help = place.check("--help", 0, &["Example"]);
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = commands.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"bench"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        place.check(&format!("{command} --help"), 0, &["Example", &format!("lanebench {command}")]);
    }
}

#[test]
fn the_shipped_bench_configs_run() {
    let place = Place::new();
    let configs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../configs/bench");
    let mut ran = 0;
    for entry in std::fs::read_dir(configs).unwrap() {
        let output = place
            .command("bench --count 1 --out out --force --config")
            .arg(entry.unwrap().path())
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        ran += 1;
    }
    assert!(ran > 0);
}
