//! Named choices, the levels of assists, and the manoeuvre study.

use crate::place::Place;

const BARE: &str = "planner = 'srn'\n[params]\nbehaviour.assists = 'None'\n";

#[test]
fn a_choice_is_listed_stored_and_set_beside_the_other_levels() {
    let place = Place::new();
    place.write("bare.toml", BARE);
    let listed = place.check("list params bare.toml", 0, &["none|gap|full"]);
    let line = listed.lines().find(|line| line.starts_with("behaviour.assists")).unwrap();
    assert_eq!(line.split_whitespace().nth(1), Some("none"));

    place.check("bench --planners bare.toml,srn@none,srn --count 16 --out run", 0, &[]);
    assert!(place.text("run/run.json").contains(r#""behaviour.assists": "none""#));
    let rows = place.rows("run");
    assert!(rows.chunks(3).all(|rows| rows[0].episode == rows[1].episode));
    assert!(rows.chunks(3).any(|rows| rows[2].episode.metrics.overrides > 0));
    let page = place.text("run/index.html");
    assert!(
        page.contains(">none</th>") && page.contains(">full</th>") && !page.contains(">gap</th>")
    );
}

#[test]
fn a_wrong_choice_is_refused_with_the_right_ones() {
    let place = Place::new();
    for value in ["'some'", "0", "false"] {
        place.write("wrong.toml", BARE.replace("'None'", value));
        place.check("list params wrong.toml", 2, &["wrong.toml", "none", "gap", "full"]);
    }
    place.check("bench --planners srn@ful --out run", 2, &["`full`"]);
    place.check("bench --planners frenet@none --out run", 2, &["has no assists"]);
}

#[test]
fn a_study_holds_the_assists_fixed_and_the_bias_within_the_papers_range() {
    let place = Place::new();
    place.write("bare.toml", format!("{BARE}bias_s = 1.45\n"));
    place.check(
        "tune --planner bare.toml --params bias_s,behaviour --generations 1 --count 20 --out study",
        0,
        &[],
    );
    assert!(place.text("study/best.toml").contains("behaviour.assists = \"none\""));
    let mut biases_s = Vec::new();
    lanebench_report::table::read_batches(
        &place.path("study/trials.parquet"),
        &["param_bias_s"],
        |batch| {
            biases_s.extend(batch.numbers("param_bias_s")?.into_iter().flatten());
            Ok(())
        },
    )
    .unwrap();
    assert!(biases_s.len() > 4 && biases_s.iter().all(|bias_s| *bias_s > 0.0 && *bias_s <= 1.5));
}

#[test]
fn the_manoeuvres_suite_is_driven_unassisted_and_its_control_matches_itself() {
    let place = Place::new();
    place.check(
        "bench --suite manoeuvres --planners quintic-polynomial --count 30 --out run",
        0,
        &[],
    );
    assert!(place.rows("run").iter().all(|row| row.episode.metrics.overrides == 0));
    let page = place.text("run/index.html");
    assert!(page.contains(r#"href="manoeuvres.html""#) && page.contains("quintic-polynomial@none"));
    assert!(place.text("run/manoeuvres.html").contains("<svg"));

    let study: serde_json::Value =
        serde_json::from_str(&place.text("run/manoeuvres.json")).unwrap();
    let number = |path: &str| study["methods"][0].pointer(path).unwrap().as_f64().unwrap();
    assert!((number("/against_control/lateral_accel_ratio/value") - 1.0).abs() < 0.02);
    // Passing with 0.3 m to spare takes 2.125 m of the 3.5 m shift, which the quintic reaches at
    // 56% of its 82 m. The ego's front is there 2.35 m sooner.
    let nearest_m = number("/envelopes/over_speed/2/nearest_at_speed_m");
    assert!((41.0..48.0).contains(&nearest_m), "{nearest_m}");
}
