use lanebench_scenarios::input::InputError;
use lanebench_scenarios::{ScenarioSet, Suite, built_in_files, scenario_from_id, suites};
use tempfile::tempdir;

use crate::{MINIMAL, check_refused, write};

fn ids(text: &str) -> Result<Vec<String>, InputError> {
    let folder = tempdir().unwrap();
    write(folder.path(), "cases/one.toml", MINIMAL);
    let suite = Suite::load(write(folder.path(), "mine.toml", text))?;
    let set = ScenarioSet::from_suite(&suite, 5, None, None)?;
    Ok(set.iter().map(|scenario| scenario.id().to_owned()).collect())
}

#[test]
fn every_built_in_suite_is_listed_and_loads() {
    assert_eq!(suites().len(), built_in_files("suites").len());
    for suite in suites() {
        let suite = Suite::load(suite.name.to_uppercase()).unwrap();
        assert_eq!(ScenarioSet::from_suite(&suite, 0, None, None).unwrap().len(), suite.count);
    }
}

#[test]
fn suite_files_give_these_ids() {
    let cases: [(&str, &[&str]); 6] = [
        ("scenarios = 'cases'", &["one"]),
        (
            "count = 3\nfamilies = [{ name = 'cut-in' }, { name = 'Cut_In_V2' }, { name = 'exit-v1' }]",
            &["cut-in-v1-5-0", "cut-in-v2-5-0", "exit-v1-5-0"],
        ),
        (
            "count = 2\nscenarios = ['cases\\one.toml']\n[[families]]\nname = 'Cut_In'",
            &["one", "cut-in-v1-5-0"],
        ),
        (
            "count = 4\nfamilies = [{ name = 'cut-in', weight = 2 }, { name = 'cut-out' }]",
            &["cut-in-v1-5-0", "cut-out-v1-5-0", "cut-in-v1-5-1", "cut-in-v1-5-2"],
        ),
        (
            "count = 1\ninclude = 'throughput'\nranges = { Vehicles = 80, bend = [-0.1, 0] }",
            &["throughput-v1-5-0_b80_gm0p1t0"],
        ),
        (
            "count = 1\nranges.speed = 9\n[families]\nname = 'cut-in'\nspeed = ['36 km/h', '60 km/h']",
            &["cut-in-v1-5-0_a10t16p667"],
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(ids(text).unwrap(), expected);
    }
}

#[test]
fn a_changed_range_is_kept_to_and_changes_no_other_value() {
    for index in 0..50 {
        let usual = scenario_from_id(&format!("cut-in-v1-0-{index}")).unwrap();
        let slow = scenario_from_id(&format!("cut-in-v1-0-{index}_a5t6")).unwrap();
        assert!((5.0..=6.0).contains(&slow.ego.speed_mps));
        let drawn = 1..usual.parameters.len() - 2;
        assert_eq!(slow.parameters[drawn.clone()], usual.parameters[drawn]);
    }
}

#[test]
fn faults_are_placed_and_explained() {
    let cut_in = |keys: &str| format!("[[families]]\nname = 'cut-in'\n{keys}");
    for (text, line, cause) in [
        ("count = 5", None, "the suite is empty"),
        ("\n[[families]]\nname = 'cutin'", Some(3), "did you mean `cut-in`"),
        ("[[families]]\nname = 'cut-in-v3'", Some(2), "did you mean `cut-in-v2`"),
        ("[[families]]\nspeed = 3", Some(1), "`name` is missing"),
        ("include = 'defualt'", Some(1), "did you mean `default`"),
        ("scenarios = 'gone.toml'", Some(1), "no file or folder"),
        ("include = 'throughput'\nranges.headway = 1", Some(2), "unknown key `headway`"),
        ("include = 'throughput'\ncount = 0", Some(2), "from 1 to"),
        (&cut_in("sped = 3"), Some(3), "did you mean `speed`"),
        (&cut_in("speed = [20, 10]"), Some(3), "least value first"),
        (&cut_in("speed = [1, 2, 3]"), Some(3), "[least, greatest]"),
        (&cut_in("speed = [10, nan]"), Some(3), "finite"),
        (&cut_in("lane_width = -3"), Some(3), "from 3 to 5 m"),
        (&cut_in("lanes = 2.5"), Some(3), "whole number"),
        (&cut_in(&cut_in("")), Some(3), "already in the suite"),
    ] {
        check_refused(ids(text), line, cause);
    }
    check_refused(Suite::load("nightyl"), None, "did you mean `nightly`");
}

#[test]
fn a_plain_name_finds_the_revision_that_a_suite_holds() {
    let revision = |suite: &str, label: &str| {
        let entry =
            Suite::load(suite).unwrap().entry_of(lanebench_scenarios::family(label).unwrap());
        entry.map(|(family, _)| family.revision)
    };
    assert_eq!(revision("default", "cut-in"), Some(1));
    assert_eq!(revision("highway", "cut-in"), Some(2));
    assert_eq!(revision("highway", "cut-in-v2"), Some(2));
    assert_eq!(revision("default", "cut-in-v2"), None);
}
