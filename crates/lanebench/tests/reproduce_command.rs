//! `lanebench reproduce`, and the `papers` suite.

use std::fs;
use std::process::Command;

use lanebench_report::table::read_batches;
use lanebench_scenarios::{ScenarioSet, Suite};
use lanebench_study::reproduce::{Agreement, Claim, Kind, Relation, reproduce};

#[test]
fn every_claim_that_should_hold_does_and_two_runs_agree() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["first", "second"].map(|name| {
        let out = folder.path().join(name);
        let mut command = Command::new(env!("CARGO_BIN_EXE_lanebench"));
        let output = command.args(["reproduce", "--out"]).arg(&out).output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{}", String::from_utf8_lossy(&output.stdout));
        out
    });
    let claims = first.join("claims.parquet");
    assert!(fs::read(&claims).unwrap() == fs::read(second.join("claims.parquet")).unwrap());

    let columns =
        ["paper", "claim", "published", "measured", "tolerance", "verdict", "reason", "kind"];
    let mut rows = 0;
    read_batches(&claims, &columns, |batch| {
        rows += batch.height();
        Ok(())
    })
    .unwrap();
    assert!(rows >= 40, "only {rows} claims");
    let page = fs::read_to_string(first.join("index.html")).unwrap();
    assert_eq!(page.matches("<tr data-verdict=").count(), rows);
}

#[test]
fn the_manual_gives_every_cause() {
    let manual = include_str!("../../../docs/reproduce.md");
    let papers = reproduce().unwrap();
    for cause in papers.iter().flat_map(|paper| &paper.claims).filter_map(|c| c.known_cause) {
        assert!(manual.contains(&format!("**{}.**", cause.name)), "{} is missing", cause.name);
    }
}

#[test]
fn only_claims_that_differ_are_excused() {
    for claim in reproduce().unwrap().iter().flat_map(|paper| &paper.claims) {
        assert!(
            claim.known_cause.is_none() || claim.verdict() != Agreement::Reproduced,
            "{claim:?}"
        );
    }
}

#[test]
fn a_claim_outside_its_tolerance_is_broken() {
    let cases = [
        (Relation::Near, 10.9, true),
        (Relation::Near, 8.9, false),
        (Relation::Near, f64::NAN, false),
        (Relation::AtMost, 2.0, true),
        (Relation::AtMost, 11.1, false),
        (Relation::AtLeast, 9.1, true),
        (Relation::AtLeast, 8.9, false),
        (Relation::Below, 8.9, true),
        (Relation::Below, 9.5, false),
        (Relation::Above, 11.1, true),
        (Relation::Above, 10.5, false),
    ];
    for (relation, measured, holds) in cases {
        let (text, unit, published, tolerance) = (String::new(), "", 10.0, 1.0);
        let claim = Claim {
            text,
            kind: Kind::Independent,
            unit,
            relation,
            published,
            measured,
            tolerance,
            known_cause: None,
        };
        let expected = if holds { Agreement::Reproduced } else { Agreement::Broken };
        assert_eq!(claim.verdict(), expected, "{claim:?}");
    }
}

#[test]
fn the_papers_suite_has_scenarios_of_each_paper() {
    let scenarios =
        ScenarioSet::from_suite(&Suite::load("papers").unwrap(), 0, None, None).unwrap();
    let mut families: Vec<_> =
        scenarios.iter().map(|scenario| scenario.resolve().unwrap().family.clone()).collect();
    families.dedup();
    assert_eq!(families, ["bae", "huang-2022", "li-2019", "li-2025", "yang-2022"]);
}
