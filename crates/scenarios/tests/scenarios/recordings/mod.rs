//! Recorded traffic, on files that are made here from motions whose answers are known.

mod highd;
mod mining;
mod saved;

use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};

use lanebench_core::Scenario;
use lanebench_core::recorded::TrafficMode;
use lanebench_scenarios::ScenarioSet;
use lanebench_scenarios::input::InputError;
use lanebench_scenarios::recordings::{Import, import};

const FOOT_M: f64 = 0.3048;
const LANE_M: f64 = 12.0 * FOOT_M;
/// On the day that I-80 was filmed.
const START_MS: i64 = 1_113_433_200_000;
const HEADER: &str = "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,\
    v_Length,v_Width,v_Class,v_Vel,v_Acc,Lane_ID,Preceding,Following,Space_Headway,Time_Headway";

/// NGSIM's rows for a car of 15 by 6 feet. `front` gives metres along the road, and lanes from its
/// left edge, for the seconds since it came into view.
fn rows(id: u32, frames: std::ops::Range<i64>, front: impl Fn(f64) -> (f64, f64)) -> String {
    let row = |frame: i64| {
        let time_s = 0.1 * (frame - frames.start) as f64;
        let ((along_m, lanes), time_ms) = (front(time_s), START_MS + 100 * frame);
        let (x, y) = (12.0 * lanes, along_m / FOOT_M);
        let speed = (front(time_s + 0.1).0 - along_m) / 0.1 / FOOT_M;
        format!(
            "{id},{frame},1,{time_ms},{x:.3},{y:.3},0,0,15.0,6.0,2,{speed:.2},0,{},0,0,0,0\n",
            lanes.ceil()
        )
    };
    frames.clone().map(row).collect()
}

/// From 0 to 1 along a half cosine, in the 4 s after `start_s`.
fn eased(time_s: f64, start_s: f64) -> f64 {
    0.5 - 0.5 * (PI * ((time_s - start_s) / 4.0).clamp(0.0, 1.0)).cos()
}

/// At 20 m/s for 15 s, car 1 moves from lane 1 to lane 2, 25 m ahead of car 2. Car 3 in lane 3
/// brakes at 4 m/s² from 6 s to 9 s, car 4 keeps lane 4, and car 5 is seen for 3 s.
fn sample() -> String {
    let braked_m = |t: f64| 2.0 * ((t - 6.0).max(0.0).powi(2) - (t - 9.0).max(0.0).powi(2));
    [
        rows(1, 0..151, |t| (325.0 + 20.0 * t, 0.5 + eased(t, 5.0))),
        rows(2, 0..151, |t| (300.0 + 20.0 * t, 1.5)),
        rows(3, 0..151, |t| (310.0 + 20.0 * t - braked_m(t), 2.5)),
        rows(4, 0..151, |t| (305.0 + 20.0 * t, 3.5)),
        rows(5, 30..60, |t| (330.0 + 20.0 * t, 3.5)),
    ]
    .concat()
}

fn import_paths(paths: &[PathBuf]) -> Result<Import, InputError> {
    import(paths, TrafficMode::Reactive, &mut |_, _, _| true)
}

fn import_file(content: impl AsRef<[u8]>) -> Result<Import, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cut.csv");
    fs::write(&path, content).unwrap();
    import_paths(&[path])
}

fn open(path: &Path) -> Result<ScenarioSet, InputError> {
    ScenarioSet::from_paths(&[path], None, None, &|_, _| unreachable!("there is no corpus"))
}

/// By way of the stored files.
fn scenarios(imported: &Import) -> Vec<Scenario> {
    let folder = tempfile::tempdir().unwrap();
    for each in &imported.recordings {
        fs::write(folder.path().join(each.recording.file_name()), each.recording.to_bytes())
            .unwrap();
    }
    open(folder.path()).unwrap().iter().map(|each| (*each.resolve().unwrap()).clone()).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}
