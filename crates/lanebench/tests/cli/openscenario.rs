//! The commands on the OpenSCENARIO example.

use std::path::Path;

use lanebench_report::table::read_scenarios;

use crate::place::Place;

/// The example in the folder `files`, with its ego named `Hero`.
fn example() -> Place {
    let (place, folder) = (Place::new(), Path::new("../../examples/openscenario"));
    for name in ["cut-in.xosc", "cut-ins.xosc", "motorway.xodr"] {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        place.write(&format!("files/{name}"), text.replace("\"Ego\"", "\"Hero\""));
    }
    place
}

#[test]
fn a_variation_file_gives_columns_and_rows_that_can_be_driven_again() {
    let place = example();
    let bench = "bench --scenarios files/cut-ins.xosc --planners lane-keep --count 6 --out all";
    place.check(bench, 2, &["cut-in.xosc:", "--ego"]);
    place.check(&format!("{bench} --ego Hero"), 0, &[]);
    let mut scenarios = Vec::new();
    read_scenarios(&place.path("all/scenarios.parquet"), |batch| {
        scenarios.extend(batch);
        Ok(())
    })
    .unwrap();
    let last = &scenarios[5];
    assert_eq!((last.parameters[1].0.as_str(), last.labels[0].0.as_str()), ("Gap_m", "Shape"));
    let file = last.file.as_ref().unwrap();
    place.check(&format!("run '{file}' --planner lane-keep --ego Hero --out one"), 0, &[]);
    assert_eq!(place.rows("one")[0], place.rows("all")[5]);
    assert!(place.text("one/replay.html").contains("--ego Hero"));
    place.write("suite.toml", "scenarios = ['files/cut-ins.xosc']\ncount = 6\n");
    place.check("bench --suite suite.toml --planners lane-keep --ego Hero --out suite", 0, &[]);
    assert_eq!(place.rows("suite"), place.rows("all"));
    place.check("report all", 0, &[]);
    place.check("export files/cut-in.xosc --ego Hero --out cut-in.xml", 0, &[]);
}

#[test]
fn falsify_searches_a_variation_files_ranges_within_its_constraints() {
    let place = example();
    let flags = "--ego Hero --out found --count 60 --keep 2";
    place.check(
        &format!("falsify --planner lane-keep --family files/cut-ins.xosc {flags}"),
        0,
        &[],
    );
    place.check(
        "bench --scenarios found/failures --planners lane-keep --ego Hero --out again",
        0,
        &[],
    );
    assert!(place.rows("again").iter().all(|row| row.is_avoidable_collision()));
    let single = format!("falsify --planner lane-keep --scenarios files/cut-in.xosc {flags}");
    place.check(&single, 2, &["needs ranges"]);
}
