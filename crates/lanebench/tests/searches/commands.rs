use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use lanebench_report::table::{read_batches, read_episodes};

const TUNE: &str = "tune --planner bezier-cubic --generations 3 --population 4 --count 40 --seed 3";
/// It cannot steer round anything, so it often fails here.
const FALSIFY: &str =
    "falsify --planner lane-keep --family evasive-steer --count 100 --keep 3 --compare";

fn lanebench(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lanebench"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// Its standard output and then its standard error.
fn check(folder: &Path, arguments: &str, exit_code: i32) -> String {
    let output = lanebench(folder, arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(exit_code), "{arguments}: {text}");
    text
}

/// Starts it, and kills it once its journal has so many bytes.
fn kill_midway(folder: &Path, arguments: &str, journal: &Path, bytes: u64) {
    let mut command = lanebench(folder, arguments);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while fs::metadata(journal).map_or(0, |file| file.len()) < bytes {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it could be killed");
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_benchmark_repeats_a_studys_test_under_its_conditions() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let study =
        "suite = 'mine.toml'\nvehicle = 'bae'\nscore.comfort_weight = 20\nrates.planner_hz = 5";
    fs::write(folder.join("study.toml"), study).unwrap();
    fs::write(folder.join("mine.toml"), "families = [{ name = 'lane-change' }]").unwrap();
    check(folder, &format!("{TUNE} --config study.toml --out tuned"), 0);
    check(folder, "bench --config tuned/before-after.toml --out again", 0);

    let mut scores = Vec::new();
    read_episodes(&folder.join("again/episodes.parquet"), |rows| {
        let before = rows.into_iter().filter(|row| &*row.planner == "bezier-cubic");
        scores.extend(before.map(|row| row.score.total));
        Ok(())
    })
    .unwrap();
    let study = fs::read(folder.join("tuned/study.json")).unwrap();
    let study: serde_json::Value = serde_json::from_slice(&study).unwrap();
    let mean = scores.iter().sum::<f64>() / scores.len() as f64;
    assert!((mean - study["test"]["before"].as_f64().unwrap()).abs() < 1e-9);
}

#[test]
fn a_study_fails_what_the_gate_fails_and_for_the_same_reasons() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // The limit asks for a long gap to the leader, which costs progress.
    let study = "planner = 'lane-keep'\nparameters = 'behaviour.headway_s'\ntest_count = 80\n\
                 episodes = 700\nlimits.distance_m.max = 0";
    fs::write(folder.join("study.toml"), study).unwrap();
    check(folder, "tune --config study.toml --out tuned", 0);
    let study = fs::read(folder.join("tuned/study.json")).unwrap();
    let study: serde_json::Value = serde_json::from_slice(&study).unwrap();

    let rejected = fs::read_to_string(folder.join("tuned/rejected.toml")).unwrap();
    fs::write(folder.join("new.toml"), rejected.replace("lane-keep-tuned", "lane-keep")).unwrap();
    for (planner, out) in [("lane-keep", "base"), ("new.toml", "new")] {
        check(
            folder,
            &format!("bench --planners {planner} --split test --count 80 --out {out}"),
            0,
        );
    }
    let verdict = check(folder, "compare base new", 1);
    let reasons = study["regressions"].as_array().unwrap();
    assert!(!reasons.is_empty());
    for reason in reasons {
        assert!(verdict.contains(reason.as_str().unwrap()), "{reason} is not in {verdict}");
    }
}

#[test]
fn a_larger_budget_extends_a_finished_study() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let study = "tune --planner lane-keep --tracker ideal --population 4 --count 40";
    check(folder, &format!("{study} --episodes 100 --out grown"), 0);
    assert!(
        check(folder, &format!("{study} --episodes 200 --out grown"), 0).contains("going on from")
    );
    check(folder, &format!("{study} --episodes 200 --out direct"), 0);
    let read = |run: &str| fs::read(folder.join(run).join("study.json")).unwrap();
    assert!(read("grown") == read("direct"));
    check(folder, &format!("{study} --episodes 200 --seed 1 --out grown"), 2);
}

#[test]
fn neither_threads_nor_kills_change_the_result() {
    let cases = [
        (TUNE, &["search.journal", "trials.parquet", "best.toml", "study.json"][..]),
        (FALSIFY, &["search.journal", "trials.parquet"]),
    ];
    for (command, files) in cases {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        check(folder, &format!("{command} --threads 3 --out whole"), 0);
        let length = fs::metadata(folder.join("whole/search.journal")).unwrap().len();

        let again = format!("{command} --threads 1 --out broken");
        for bytes in [length / 8, length / 2] {
            kill_midway(folder, &again, &folder.join("broken/search.journal"), bytes);
        }
        assert!(!folder.join("broken/index.html").exists());
        assert!(check(folder, &again, 0).contains("going on from"));
        for file in files {
            let read = |run: &str| fs::read(folder.join(run).join(file)).unwrap();
            assert!(read("whole") == read("broken"), "{command}: {file} differs");
        }
    }
}

#[test]
fn best_goes_into_bench_and_a_label_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let planner = "name = '<b>mine'\nplanner = 'bezier-cubic'\nparams.behaviour.headway_s = 1.1";
    fs::write(folder.join("mine.toml"), planner).unwrap();
    let tune = TUNE.replace("bezier-cubic", "mine.toml");
    check(folder, &format!("{tune} --random-search --sweep 2 --out tuned"), 0);

    let read = |file: &str| fs::read_to_string(folder.join("tuned").join(file)).unwrap();
    assert!(read("best.toml").contains("behaviour.headway_s = 1.1"));
    assert!(
        read("index.html").contains("&lt;b&gt;mine") && !read("index.html").contains("<b>mine")
    );
    let planners = "mine.toml,tuned/best.toml,tuned/comfort-100.toml";
    let results = check(folder, &format!("bench --planners {planners} --count 2 --out results"), 0);
    assert!(results.contains("<b>mine-tuned") && results.contains("<b>mine-comfort-100"));
}

#[test]
fn each_written_failure_fails_again_under_run() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    check(folder, &format!("{FALSIFY} --out found"), 0);
    let files: Vec<_> = folder.join("found/failures").read_dir().unwrap().flatten().collect();
    assert!((1..=3).contains(&files.len()));
    for file in files {
        let stem = file.path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert!(folder.join(format!("found/replays/{stem}.html")).exists());
        check(
            folder,
            &format!("run found/failures/{stem}.toml --planner lane-keep --out {stem}"),
            0,
        );
        let mut verdicts = Vec::new();
        read_episodes(&folder.join(stem).join("episodes.parquet"), |rows| {
            verdicts
                .extend(rows.iter().map(|row| !row.is_success() && row.avoidable != Some(false)));
            Ok(())
        })
        .unwrap();
        assert_eq!(verdicts, [true]);
    }
}

#[test]
fn a_suites_failures_are_named_for_what_happened_and_make_a_corpus() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // What must become of a planner that never steers, and cannot brake in time.
    let expected = [
        ("drifting-neighbour", "hit-from-side"),
        ("evasive-steer", "runs-into-standing"),
        ("lane-change", "stays-in-lane"),
    ];
    let suite = expected.map(|(family, _)| format!("[[families]]\nname = '{family}'\n")).concat();
    fs::write(folder.join("mine.toml"), suite).unwrap();
    check(
        folder,
        "falsify --planner lane-keep --suite mine.toml --count 150 --keep 1 --out found",
        0,
    );

    let mut found = Vec::new();
    read_batches(&folder.join("found/trials.parquet"), &["family", "mode"], |batch| {
        let pairs = batch.texts("family")?.into_iter().zip(batch.texts("mode")?);
        found.extend(pairs.filter_map(|(family, mode)| Some(format!("{} {}", family?, mode?))));
        Ok(())
    })
    .unwrap();
    for (family, mode) in expected {
        assert!(found.iter().any(|it| it.starts_with(&format!("{family} {mode}"))), "{found:?}");
    }

    check(folder, "bench --scenarios found/finds.parquet --planners lane-keep --out again", 0);
    let mut successes = Vec::new();
    read_episodes(&folder.join("again/episodes.parquet"), |rows| {
        successes.extend(rows.iter().map(|row| row.is_success()));
        Ok(())
    })
    .unwrap();
    assert_eq!(successes, vec![false; found.len()]);
}

#[test]
fn bad_requests_get_exit_2_and_write_nothing() {
    let cases = [
        ("tune --planner lane-keep --params own", "no parameters of its own"),
        ("tune --planner srn --params bias", "did you mean `bias_s`?"),
        ("tune --planner srn --time 0", "a second or more"),
        ("tune --planner srn --also nowhere/", "nowhere"),
        ("tune --planner srn --split test", "takes no --split"),
        ("tune --planner srn --tracker mpc,ideal", "one tracker"),
        ("falsify --planner srn", "needs ranges: a --suite, a --family"),
        ("falsify --planner srn --suite papers", "nothing to search"),
        ("falsify --planner srn --family cutin", "did you mean `cut-in`?"),
        ("falsify --planner srn --scenarios imported/us101", "no ranges to search"),
        ("falsify --planner srn --scenarios mine.toml", "no ranges to search"),
        ("falsify --planner srn --scenarios cut-in-v1-0-3", "no ranges to search"),
        ("falsify --planner srn --family cut-in --suite throughput", "does not hold the family"),
        ("falsify --planner srn --family cut-in --apart NaN", "above 0 and at most 1"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (command, expected) in cases {
        let text = check(folder.path(), &format!("{command} --out out"), 2);
        assert!(text.contains(expected), "{command}: {text}");
        assert!(!folder.path().join("out").exists());
    }
}
