//! `compare`, `baseline` and `history`.

use crate::place::{Place, STOPPED_CAR};

const BENCH: &str = "bench --count 64 --planners";
const AWKWARD: &str = "<b>`a|b`</b> & ü";

#[test]
fn the_gate_passes_the_same_and_fails_the_worse() {
    let place = Place::new();
    place.write("good.toml", format!("name = '{AWKWARD}'\nplanner = 'quintic-polynomial'\n"));
    place.write("bad one.toml", format!("name = '{AWKWARD}'\nplanner = 'lane-keep'\n"));
    place.check(&format!("{BENCH} good.toml,srn --out good"), 0, &[]);
    place.check(&format!("{BENCH} 'bad one.toml,srn' --out bad"), 0, &[]);
    place.check("baseline good --out kept", 0, &[]);
    place.check("baseline good --out good --force", 2, &["which this command reads"]);

    place.check("compare good good", 0, &["PASS"]);
    place.check("compare kept good", 0, &["PASS"]);
    place.check("compare bad good --margin 0", 0, &["Better", "score overall rose"]);
    let printed =
        place.check("compare kept bad --out verdict", 1, &["FAIL", AWKWARD, "score overall fell"]);
    assert!(!printed.contains("srn + mpc:"), "{printed}");
    assert!(printed.contains("missed tasks rose") && printed.contains("New failures"), "{printed}");
    let replay = printed.lines().find_map(|line| line.trim().strip_prefix("lanebench ")).unwrap();
    place.check(replay, 0, &[]);
    assert!(
        place.rows("bad").contains(&place.rows(&shlex::split(replay).unwrap().pop().unwrap())[0])
    );

    let junit = place.text("verdict/junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let failed: Vec<_> = junit.descendants().filter(|node| node.has_tag_name("failure")).collect();
    assert!(!failed.is_empty());
    for failure in failed {
        assert_eq!(
            failure.parent().unwrap().attribute("classname").unwrap(),
            format!("{AWKWARD} + mpc")
        );
    }
    assert!(place.text("verdict/verdict.md").contains(r"| \<b\>\`a\|b\`\</b\> \& ü + mpc |"));

    for (run, label) in [("good", "monday"), ("bad", "tuesday"), ("bad", "tuesday")] {
        place.check(&format!("history {run} --out history --label {label}"), 0, &["index.html"]);
    }
    let history = place.text("history/index.html");
    assert!(history.contains("monday") && history.contains("The latest is run 2: tuesday"));
    assert!(!history.contains("<b>`") && !place.text("verdict/index.html").contains("<b>`"));
}

#[test]
fn what_is_missing_fails_and_what_is_not_comparable_is_refused() {
    let place = Place::new();
    place.write("weights.toml", "[score]\ncomfort_weight = 9\n");
    let runs = [
        ("base", "--count 6 --planners lane-keep,srn"),
        ("fewer", "--count 4 --planners lane-keep,srn"),
        ("alone", "--count 6 --planners srn"),
        ("reseeded", "--count 6 --planners lane-keep,srn --seed 1"),
        ("reweighted", "--count 6 --planners lane-keep,srn --config weights.toml"),
    ];
    for (out, flags) in runs {
        place.check(&format!("bench {flags} --out {out}"), 0, &[]);
    }
    place.check("compare base fewer", 1, &["2 of the base's scenarios are missing"]);
    place.check("compare base fewer --subset", 0, &[]);
    place.check("compare fewer base", 0, &["2 scenarios are new"]);
    place.check("compare base alone --out verdict", 1, &["lane-keep + mpc: it is missing"]);
    let junit = place.text("verdict/junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let passed = |entrant: &str| -> Vec<&str> {
        let own = junit.descendants().filter(|node| node.attribute("classname") == Some(entrant));
        own.filter(|case| !case.has_children()).filter_map(|case| case.attribute("name")).collect()
    };
    assert_eq!(passed("lane-keep + mpc"), [""; 0]);
    assert!(passed("srn + mpc").contains(&"road departures"));
    assert!(!passed("srn + mpc").contains(&"planning time"));
    place.check("compare base reseeded", 2, &["different corpora", "seed 1"]);
    place.check("compare base reweighted", 2, &["different weights"]);
    place.check("compare base nowhere", 2, &["nowhere"]);

    let record = place.text("fewer/run.json");
    place.write("fewer/run.json", record.replace("\"score_version\": 2", "\"score_version\": 7"));
    place.check("compare base fewer", 2, &["score versions 2 and 7"]);
    place
        .write("fewer/run.json", record.replace("\"format_version\": 1", "\"format_version\": 99"));
    place.check("compare base fewer", 2, &["run.json", "format version 99", "upgrade"]);
}

#[test]
fn pinned_scenarios_must_pass_and_must_be_the_same() {
    let place = Place::new();
    // Only a swerve avoids it: at 60 km/h on this road, stopping takes 94 m.
    place.write("ice.toml", STOPPED_CAR.replace("lanes = 2", "lanes = 2\nfriction = 0.15"));
    place.write("free.toml", STOPPED_CAR.replace("s = 80.0", "s = 800.0"));
    let bench = "bench --scenarios ice.toml free.toml --planners lane-keep --out";
    place.check(&format!("{bench} base"), 0, &[]);
    place.write("gate.toml", "must_pass = [{ scenario = 'ice', planners = ['lane-keep'] }]\n");
    place.write("misspelt.toml", "must_pass = [{ scenario = 'ice', planners = ['lane-kep'] }]\n");
    place.check("compare base base --must-pass free", 0, &[]);
    place.check(
        "compare base base --config gate.toml",
        1,
        &["must-pass scenario ice fails", "lanebench run ice.toml"],
    );
    place.check("compare base base --must-pass absent", 1, &["absent was not run"]);
    place.check("compare base base --config misspelt.toml", 2, &["did you mean `lane-keep`"]);

    place.write("ice.toml", STOPPED_CAR);
    place.check(&format!("{bench} new"), 0, &[]);
    place.check("compare base new", 2, &["`ice` has changed"]);
}

#[test]
fn a_new_run_is_judged_under_an_old_baselines_version_and_weights() {
    let place = Place::new();
    place.write("old.toml", "[score]\nversion = 1\ncomfort_weight = 9\n");
    place.write("lazy.toml", "name = 'srn'\nplanner = 'lane-keep'\n");
    place.check("bench --count 32 --planners srn --config old.toml --out old", 0, &[]);
    place.check("baseline old --out kept", 0, &[]);
    place.check("bench --count 32 --planners srn --out same", 0, &[]);
    place.check("bench --count 32 --planners lazy.toml --out lazy", 0, &[]);
    let unchanged = ["judged under version 1", "+0.0000 (+0.0000 to +0.0000)"];
    place.check("compare kept same --strict", 0, &unchanged);
    place.check("compare same old --strict", 0, &unchanged);
    place.check("compare kept lazy", 1, &["judged under version 1", "missed tasks rose"]);
    place.check("baseline same --out new", 0, &[]);
    place.check("compare new same --strict", 0, &unchanged[1..]);
    place.check("compare new old", 2, &["name its run folder"]);
}
