//! The CommonRoad project's own files, where a copy lies beside the checkout.

use std::path::Path;

use lanebench_scenarios::commonroad::read;

#[test]
fn every_highway_and_two_way_file_can_be_driven() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/commonroad");
    let Ok(index) = std::fs::read_to_string(folder.join("index.tsv")) else {
        eprintln!("skipped: {} is absent", folder.display());
        return;
    };
    for row in index.lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        let (name, class, oddities) = (fields[0], fields[1], fields[6]);
        match read(&folder.join("scenarios").join(name)) {
            Ok(loaded) => {
                let scenario = &loaded.scenarios[0];
                let start = scenario.road.to_frame(scenario.ego.pose.position);
                assert!(scenario.road.off_road_by_m(start.s_m, start.d_m) < 0.01, "{name}");
                let dropped = loaded.warnings.iter().any(|warning| warning.contains("is dropped"));
                assert_eq!(dropped, oddities.contains("ego_overlaps"), "{name}");
            }
            Err(error) if class == "no-problem" => {
                assert!(error.cause.contains("no planning problem"))
            }
            Err(error) => assert!(class == "urban" && error.cause.contains("junction"), "{error}"),
        }
    }
}
