//! Public scenarios against what esmini played, where a copy of both lies beside the checkout.

use std::fs;
use std::path::{Path, PathBuf};

use lanebench_core::Point;

use super::build::{drive, load};

const TOLERANCE_M: f64 = 0.3;

/// The shallowest file of a name; variation files of that name lie deeper.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut within = fs::read_dir(folder).ok()?.map(|entry| entry.unwrap().path());
    Some(folder.join(name))
        .filter(|it| it.is_file())
        .or_else(|| within.find_map(|it| find(&it, name)))
}

#[test]
fn other_vehicles_keep_to_esminis_traces() {
    let folder = PathBuf::from("../../../shared/openscenario");
    let Ok(traces) = fs::read_dir(folder.join("traces")) else {
        eprintln!("skipped: {} is absent", folder.display());
        return;
    };
    let mut faults = Vec::new();
    for trace in traces.map(|entry| entry.unwrap().path()) {
        let name = trace.file_stem().unwrap().to_str().unwrap();
        let set = load(&find(&folder, &format!("{name}.xosc")).unwrap(), None).unwrap();
        let scenario = set.get(0).resolve().unwrap();
        let drive = drive(&scenario);
        let (mut worst_m, mut last_s) = (0.0_f64, 0.0);
        for line in fs::read_to_string(&trace).unwrap().lines().skip(1) {
            let fields: Vec<&str> = line.split(',').collect();
            let [time_s, x_m, y_m] = [0, 2, 3].map(|index| fields[index].parse::<f64>().unwrap());
            last_s = time_s;
            if let Some(actor) = scenario.actors.iter().position(|actor| actor.id == fields[1])
                && time_s <= drive.end_s()
            {
                let position = drive.others(time_s)[actor].pose.position;
                worst_m = worst_m.max((position - Point::new(x_m, y_m)).length());
            }
        }
        let (outcome, end_s) = (drive.episode.outcome.name(), drive.end_s());
        let has_road_left = drive.episode.metrics.distance_m + 10.0 < scenario.road.end_m;
        // A trace has a row every 0.2 s.
        let ends_otherwise =
            outcome == "completed" && has_road_left && (end_s - last_s).abs() > 0.25;
        let result = format!("{name}: {worst_m:.3} m; {outcome} at {end_s:.2} s of {last_s}");
        println!("{result}");
        if worst_m > TOLERANCE_M || ends_otherwise || !matches!(outcome, "completed" | "collision")
        {
            faults.push(result);
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
