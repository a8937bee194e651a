//! highD, on files that are made from the format's description.

use super::*;

/// A car of 4 by 2 m on the lower carriageway moves from the outer lane to the inner at 30 m/s, and
/// a truck of 12 by 2.5 m keeps the outer lane of the upper one at 22 m/s.
fn write(folder: &Path) {
    let mut tracks = "frame,id,x,y,width,height,xVelocity,laneId\n".to_owned();
    for frame in 1..=301 {
        let time_s = f64::from(frame) / 25.0;
        let (x, y) = (10.0 + 30.0 * time_s, 26.0 - 4.0 * eased(time_s, 3.0));
        tracks += &format!("{frame},1,{x:.2},{y:.2},4.00,2.00,30,6\n");
        tracks += &format!("{frame},2,{:.2},8.75,12.00,2.50,-22,2\n", 400.0 - 22.0 * time_s);
    }
    let vehicles =
        "id,initialFrame,finalFrame,class,drivingDirection\n1,1,301,Car,2\n2,1,301,Truck,1\n";
    let recording = "id,frameRate,locationId,speedLimit,upperLaneMarkings,lowerLaneMarkings\n\
        7,25,2,33.33,8.00;12.00;16.00,21.00;25.00;29.00\n";
    for (name, content) in
        [("tracks", &tracks[..]), ("tracksMeta", vehicles), ("recordingMeta", recording)]
    {
        fs::write(folder.join(format!("07_{name}.csv")), content).unwrap();
    }
}

#[test]
fn both_carriageways_are_turned_to_run_forwards_with_lane_0_on_the_right() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path());
    let [car, truck] = &scenarios(&import_paths(&[folder.path().into()]).unwrap())[..] else {
        panic!()
    };
    let start_lane = |each: &Scenario| each.road.lane_at(0.0, each.ego.pose.position.y_m);
    assert_eq!(
        (&car.id[..], start_lane(car), car.task.target_lane),
        ("highd-07-lower-v1", 0, Some(1))
    );
    assert_eq!(
        (&truck.id[..], start_lane(truck), truck.task.target_lane),
        ("highd-07-upper-v2", 0, Some(0))
    );
    assert_eq!((car.road.speed_limit_mps, truck.vehicle.unwrap().length_m), (Some(33.33), 12.0));
    // Scenarios start at a whole tenth of a second, and at the box's centre.
    assert_near(car.ego.pose.position.x_m, 10.0 + 3.0 + 2.0, 0.02);
    assert_near(car.ego.pose.position.y_m, -27.0, 0.1);
    assert_near(truck.ego.pose.position.x_m, -(400.0 - 2.2 + 6.0), 0.02);
    assert_near(truck.ego.speed_mps, 22.0, 0.02);
}

#[test]
fn any_of_the_three_files_names_the_recording_and_a_missing_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path());
    let paths = ["07_recordingMeta.csv", "07_tracks.csv"].map(|name| folder.path().join(name));
    assert_eq!(import_paths(&paths[..1]).unwrap().recordings.len(), 2);
    fs::remove_file(&paths[0]).unwrap();
    let fault = import_paths(&paths[1..]).err().unwrap();
    assert!(fault.file == paths[0] && fault.cause.contains("missing"), "{fault}");
}
