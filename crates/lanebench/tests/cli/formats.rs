//! What users stored with one release must open in every later one. The samples under `stored/v1`
//! were written by 0.1.0, and the others by 0.1.1. No sample is ever to be edited or regenerated.

use std::fs;
use std::path::Path;

use lanebench_runner::execute::JobResult;
use lanebench_study::bench::open_journal;

use crate::place::Place;

/// A copy of the first release's samples.
fn stored() -> Place {
    copy_of("v1")
}

fn copy_of(folder: &str) -> Place {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let (from, to) = (entry.path(), to.join(entry.file_name()));
            if from.is_dir() {
                copy(&from, &to);
            } else {
                fs::copy(from, to).unwrap();
            }
        }
    }
    let place = Place::new();
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/stored").join(folder),
        &place.path(""),
    );
    place
}

#[test]
fn a_run_its_baseline_and_a_history_open() {
    let place = stored();
    let rows = place.rows("run");
    assert_eq!(rows.len(), 4);
    place.check("compare baseline run --config gate.toml", 0, &["PASS", "mine + mpc"]);
    place.check("report run", 0, &["mine", "lane-keep"]);
    assert!(place.text("run/index.html").contains("data-replay="));
    assert_eq!(place.rows("run"), rows);

    place.check("history run --out history --label later", 0, &[]);
    assert!(place.text("history/index.html").contains("first release"));
}

#[test]
fn a_run_with_a_latency_and_a_planners_thinking_opens() {
    let place = copy_of("thinking-and-latency");
    place.check("report .", 0, &["srn"]);
    let page = place.text("index.html");
    for kept in ["each plan is 150 ms late", "--latency 150ms", "current_left", "\"potential\""] {
        assert!(page.contains(kept), "{kept}");
    }
}

#[test]
fn settings_scenarios_and_a_corpus_give_the_stored_scenarios() {
    let place = stored();
    let ids = |folder: &str| {
        place.rows(folder).into_iter().map(|row| row.scenario_id).collect::<Vec<_>>()
    };
    place.check("bench --config bench.toml --out again", 0, &[]);
    assert_eq!(ids("again"), ids("run"));
    // Whether today's planners are better or worse, the runs must be comparable.
    let output = place.command("compare run again").output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");

    place.check("bench --scenarios corpus.parquet --planners lane-keep --out corpus", 0, &[]);
    assert_eq!(ids("corpus"), ["lane-change-v1-0-0".into(), "stopped-obstacle-v1-0-0".into()]);
}

#[test]
fn tuned_planner_files_keep_their_parameters() {
    let bench = "bench --planners tuned-rollout.toml,tuned-frenet.toml --count 1 --out tuned";
    stored().check(bench, 0, &["rollout-tuned", "frenet-tuned"]);
}

#[test]
fn a_stored_run_keeps_its_score_version_when_rescored_or_combined() {
    let place = stored();
    place.write("weights.toml", "[score]\ncomfort_weight = 8\n");
    for flags in ["--config weights.toml", "--score comfort_weight=8"] {
        place.check(&format!("report run {flags} --out rescored"), 0, &[]);
        assert!(place.text("rescored/index.html").contains("this page: version 1"));
    }
    place.check("report run --score version=2 --out rescored", 2, &["run", "version 1"]);

    place.check("bench --config bench.toml --out again", 0, &[]);
    assert!(place.text("again/run.json").contains("\"score_version\": 2"));
    place.check("report again run --out both", 0, &["different score versions"]);
    assert!(place.text("both/index.html").contains("this page: version 1"));
}

/// The built-in planners get better, so a fixed driver stands in for them. The scores are those that
/// the first release's program gives it.
#[test]
fn version_1_gives_the_first_releases_scores() {
    const EASES_OFF: &str = "import lanebench
class EasesOff(lanebench.Planner):
    def plan(self, seen):
        ego = seen.ego
        for t in (0.2 * step for step in range(11)):
            speed = ego.speed_mps * (1 - 0.1 * t)
            yield t, ego.s_m + 0.5 * (ego.speed_mps + speed) * t, ego.d_m, speed
EasesOff.serve()
";
    const SCORES: [f64; 8] = [
        0.910271777608,
        0.855284414086,
        0.835881406418,
        0.856286365052,
        0.851796068968,
        0.867958143465,
        0.835935239962,
        0.0,
    ];
    let place = stored();
    place.write("eases_off.py", EASES_OFF);
    place.write("old.toml", place.text("bench.toml").replace("[score]", "[score]\nversion = 1"));
    let flags = "--planners eases_off.py --count 8 --tracker ideal";
    place.check(&format!("bench --config old.toml {flags} --out again"), 0, &[]);
    let rows = place.rows("again");
    assert_eq!(rows.len(), SCORES.len());
    for (row, score) in rows.iter().zip(SCORES) {
        assert!((row.score.total - score).abs() < 1e-11, "{:?} is not {score}", row.score);
        assert_eq!(row.episode.goal_reached, score > 0.0);
    }
}

#[test]
fn a_journal_gives_the_rows_of_its_run() {
    for place in [stored(), copy_of("v2")] {
        let mut episodes = Vec::new();
        open_journal(&place.path("bench.journal"), |result: JobResult| {
            episodes.extend(result.scenarios.into_iter().flat_map(|scenario| scenario.episodes));
            Ok(())
        })
        .unwrap();
        let rows = place.rows("run");
        assert_eq!(episodes, rows.into_iter().map(|row| row.episode).collect::<Vec<_>>());
    }
}

#[test]
fn a_run_of_highway_and_a_searchs_finds_open() {
    let place = copy_of("v2");
    let rows = place.rows("run");
    assert_eq!(rows.len(), 6);
    place.check("report run", 0, &["rollout", "srn@none"]);
    assert_eq!(place.rows("run"), rows);

    place.check("bench --scenarios finds.parquet --planners lane-keep --out finds", 0, &[]);
    assert_eq!(place.rows("finds").len(), 23);
}

#[test]
fn a_newer_version_of_any_file_is_refused() {
    let cases = [
        ("run/run.json", "report run"),
        ("run/replays.json", "report run"),
        ("run/lanebench.json", "bench --count 1 --out run --force"),
        ("baseline/run.json", "compare baseline run"),
        ("gate.toml", "compare baseline run --config gate.toml"),
        ("bench.toml", "bench --config bench.toml --out new"),
        ("planner.toml", "bench --config bench.toml --out new"),
        ("suite.toml", "bench --config bench.toml --out new"),
        ("vehicle.toml", "bench --config bench.toml --out new"),
        ("scenario.toml", "run scenario.toml --planner lane-keep --out new"),
    ];
    for (file, arguments) in cases {
        let place = stored();
        let text = place.text(file);
        let version = text.find("format_version").unwrap();
        place.write(file, [&text[..version], &text[version..].replacen('1', "2", 1)].concat());
        place.check(arguments, 2, &[file, "version"]);
    }

    let place = stored();
    let mut corpus = place.read("corpus.parquet");
    let key = b"lanebench_format_version";
    // The value follows the key, a field marker and its length.
    let value =
        corpus.windows(key.len()).rposition(|window| window == key).unwrap() + key.len() + 2;
    assert_eq!(std::mem::replace(&mut corpus[value], b'2'), b'1');
    place.write("corpus.parquet", corpus);
    place.check(
        "bench --scenarios corpus.parquet --out new",
        2,
        &["corpus.parquet", "format version 2"],
    );
}
