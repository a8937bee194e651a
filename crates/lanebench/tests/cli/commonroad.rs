//! `export`, and `run` and `bench` on CommonRoad files.

use crate::place::{Place, STOPPED_CAR};

#[test]
fn an_export_can_be_driven_and_gives_a_solution() {
    let place = Place::new();
    place.write("stopped.toml", STOPPED_CAR);
    place.check("export stopped.toml --out files/stopped.xml", 0, &["wrote stopped"]);
    place.check("run files/stopped.xml --planner quintic-polynomial --out one", 0, &[]);
    assert!(place.rows("one")[0].episode.goal_reached);
    // Ten seconds in steps of 0.1 s, and the start.
    assert_eq!(place.text("one/solution.xml").matches("<stState>").count(), 101);

    place.check("run stopped.toml --planner quintic-polynomial --out one --force", 0, &[]);
    assert!(!place.path("one/solution.xml").exists());

    place.write("files/old.xml", place.text("files/stopped.xml").replace("2020a", "2017a"));
    place.write("files/default.pb", "\n\u{2}\u{8}\0");
    let bench = "bench --scenarios files --planners lane-keep --out all";
    place.check(bench, 0, &["old.xml", "an older format", "default.pb", "FileFormat.XML"]);
    assert_eq!(place.rows("all").len(), 1);
}

#[test]
fn the_recording_outlasts_a_collision() {
    let place = Place::new();
    // At 60 km/h, neither lane leaves a way past 8 m ahead.
    let blocked =
        STOPPED_CAR.replace("80.0", "8.0") + "[[vehicles]]\nlane = 1\ns = 30.0\nspeed = 10\n";
    place.write("blocked.toml", blocked);
    place.check("export blocked.toml --out blocked.xml", 0, &["ended in `collision`"]);
    // The moving car is at 30 m + 10 m/s × 10 s in the end.
    let text = place.text("blocked.xml");
    assert!(text.rsplit_once("<state>").unwrap().1.contains("<x>130</x>"));
}

#[test]
fn export_replaces_another_file_only_when_forced() {
    let place = Place::new();
    place.write("notes.xml", "mine");
    place.check("export cut-in-v1-0-17 --out notes.xml", 2, &["--force"]);
    assert_eq!(place.text("notes.xml"), "mine");
    place.check("export cut-in-v1-0-17 --out notes.xml --force", 0, &[]);
    place.check("export cut-in-v1-0-17 --out notes.xml", 0, &[]);
    place.check("export notes.xml --out again.xml", 2, &["CommonRoad scenario already"]);
}

#[test]
fn an_export_as_a_scenario_file_drives_as_its_id_does() {
    let place = Place::new();
    place.check("export roadworks-v1-0-3 --out works.toml", 0, &["wrote roadworks-v1-0-3"]);
    place.check("run roadworks-v1-0-3 --planner srn --out by-id", 0, &[]);
    place.check("run works.toml --planner srn --out by-file", 0, &[]);
    assert_eq!(place.rows("by-file")[0].episode, place.rows("by-id")[0].episode);
}
