//! From tracks to scenarios, splits and stored files.

use std::collections::HashSet;

use lanebench_core::Split;
use lanebench_scenarios::ScenarioRef;
use lanebench_scenarios::recordings::Reason;
use rand::{Rng, SeedableRng};

use super::*;

#[test]
fn each_driver_gets_its_own_start_size_task_and_family() {
    let imported = import_file(sample()).unwrap();
    assert_eq!(imported.recordings[0].left_out, [("5".to_owned(), Reason::Brief)]);
    let all = scenarios(&imported);
    let named: Vec<_> =
        all.iter().map(|each| (&each.id[..], &each.family[..], each.task.target_lane)).collect();
    assert_eq!(
        named,
        [
            ("i-80-1113433200-v1", "recorded-lane-change", Some(2)),
            ("i-80-1113433200-v2", "recorded-cut-in", Some(2)),
            ("i-80-1113433200-v3", "recorded-hard-braking", Some(1)),
            ("i-80-1113433200-v4", "recorded-following", Some(0)),
        ]
    );
    let (second, vehicle) = (&all[1], all[1].vehicle.unwrap());
    assert_near(vehicle.length_m, 15.0 * FOOT_M, 1e-6);
    assert_near(second.ego.pose.position.x_m, 300.0 - 7.5 * FOOT_M, 0.01);
    assert_near(second.ego.pose.position.y_m, -1.5 * LANE_M, 0.01);
    assert_near(second.ego.speed_mps, 20.0, 0.01);
    assert_near(second.road.lanes[2].centre_m(0.0), -1.5 * LANE_M, 0.1);
    assert_eq!(
        second.actors.iter().map(|actor| &actor.id[..]).collect::<Vec<_>>(),
        ["1", "3", "4", "5"]
    );
    assert_near(all[2].recorded.as_ref().unwrap().at(7.5).accel_mps2, -4.0, 0.6);
}

#[test]
fn a_ramp_becomes_a_lane_that_ends_and_leaving_it_is_a_merge() {
    let merging = rows(9, 0..151, |t| (100.0 + 15.0 * t, 6.5 - eased(t, 5.0)));
    let all = scenarios(&import_file(sample() + &merging).unwrap());
    let merge = all.iter().find(|each| each.id.ends_with("v9")).unwrap();
    assert_eq!(
        (&merge.family[..], merge.task.target_lane, merge.road.lanes.len()),
        ("recorded-merge", Some(1), 7)
    );
    // The front leaves the ramp after 7 s, and the ramp goes on for 20 m.
    assert_near(merge.road.lanes[0].end_m, 100.0 + 15.0 * 7.0 + 20.0, 2.0);
}

#[test]
fn noise_and_a_stray_row_are_smoothed_away() {
    let random = std::cell::RefCell::new(rand_pcg::Pcg64::seed_from_u64(1));
    let noise_m = || random.borrow_mut().random_range(-0.3..0.3);
    let stray_m = |t: f64| if (t - 7.0).abs() < 0.01 { 80.0 } else { 0.0 };
    let noisy = rows(1, 0..151, |t| (20.0 * t + noise_m() + stray_m(t), 0.5 + noise_m() / LANE_M));
    let all = scenarios(&import_file(noisy).unwrap());
    let states = &all[0].recorded.as_ref().unwrap().states;
    assert_eq!(states.len(), 151);
    // Plain differences would give accelerations of about 40 m/s².
    for state in &states[10..140] {
        assert_near(state.speed_mps, 20.0, 0.3);
        assert!(state.accel_mps2.hypot(state.lateral_accel_mps2) < 0.5, "{state:?}");
    }
}

#[test]
fn drivers_who_cannot_be_driven_are_left_out_with_the_reason() {
    let file = [
        rows(1, 0..100, |t| (10.0 * t, 0.5)),
        rows(2, 0..100, |t| (3.0 + 10.0 * t, 0.5)),
        rows(3, 0..100, |_| (50.0, 1.5)),
        rows(4, 0..100, |t| (10.0 * t, 2.9 + 0.02 * t)),
        rows(5, 0..2, |t| (10.0 * t, 4.5)),
    ];
    let mut left_out = import_file(file.concat()).unwrap().recordings.remove(0).left_out;
    left_out.sort();
    let reasons: Vec<Reason> = left_out.iter().map(|(_, reason)| *reason).collect();
    use Reason::*;
    assert_eq!(reasons, [Overlap, Overlap, Standing, AcrossLanes, TooFewRows]);
}

fn assert_train_and_test_are_apart(all: &[Scenario], vehicles: impl Fn(&Scenario) -> Vec<String>) {
    let of = |split| {
        all.iter().filter(|each| each.split() == split).flat_map(&vehicles).collect::<HashSet<_>>()
    };
    assert!(Split::ALL.iter().all(|&split| !of(split).is_empty()));
    assert!(of(Split::Train).is_disjoint(&of(Split::Test)));
}

#[test]
fn a_long_recording_is_split_by_time() {
    // A queue in which each car is in view for 70 s, so that traffic outlasts the validation stretch.
    let car = |id: u32| rows(id, 100 * i64::from(id)..100 * i64::from(id) + 700, |t| (t, 0.5));
    let all = scenarios(&import_file((0..30).map(car).collect::<String>()).unwrap());
    assert_eq!(all.len(), 30);
    assert!(
        all[24].split() == Split::Validation,
        "it is in the last fifth, but meets a car of train"
    );
    assert_train_and_test_are_apart(&all, |each| {
        let driver = each.id.rsplit_once("-v").unwrap().1.to_owned();
        each.actors.iter().map(|actor| actor.id.clone()).chain([driver]).collect()
    });
}

#[test]
fn periods_that_repeat_ids_are_recordings_of_their_own() {
    let period = |number: i64| sample().replace(",11134332", &format!(",1113433{}", 2 + number));
    let all = scenarios(&import_file((0..5).map(period).collect::<String>()).unwrap());
    assert_eq!(all.len(), 20);
    assert_train_and_test_are_apart(&all, |each| {
        vec![each.id.rsplit_once("-v").unwrap().0.to_owned()]
    });
}

#[test]
fn the_public_recordings_give_enough_scenarios_and_share_no_vehicle_between_train_and_test() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let Ok(files) = fs::read_dir(shared.join("commonroad/scenarios")) else {
        return eprintln!("skipped: {} is absent", shared.display());
    };
    let files = files.map(|entry| entry.unwrap().path());
    let us101: Vec<_> = files.filter(|path| path.to_string_lossy().contains("US101")).collect();
    let all = scenarios(&import_paths(&us101).unwrap());
    assert!(all.len() >= 150, "{}", all.len());
    let identity = |actor: &lanebench_core::Actor| format!("{} {:.2}", actor.id, actor.length_m);
    assert_train_and_test_are_apart(&all, |each| each.actors.iter().map(identity).collect());
    for street in ["commonroad/scenarios/USA_Peach-3_1_T-1.xml", "ngsim/portal-export.csv"] {
        assert!(
            import_paths(&[shared.join(street)]).err().unwrap().cause.contains("an urban site")
        );
    }
    assert!(
        scenarios(&import_paths(&[shared.join("ngsim/i80-one-minute.csv")]).unwrap()).len() >= 50
    );
}

/// `stored` is [`sample`] as format version 1 holds it.
#[test]
fn a_stored_recording_opens_and_one_of_its_scenarios_can_be_named_and_sent() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenarios/recordings/stored");
    assert_eq!(open(&stored).unwrap().len(), 4);
    let one = open(&stored.join("i-80-1113433200-v2")).unwrap().get(0);
    let scenario = one.resolve().unwrap();
    assert_eq!(
        (&scenario.family[..], scenario.actors.len(), scenario.duration_s),
        ("recorded-cut-in", 4, 15.0)
    );
    assert_near(scenario.recorded.as_ref().unwrap().at(10.0).s_m, 500.0 - 7.5 * FOOT_M, 0.01);
    let sent: ScenarioRef = postcard::from_bytes(&postcard::to_stdvec(&one).unwrap()).unwrap();
    assert_eq!(sent.resolve().unwrap(), scenario);
    assert!(
        open(&stored.join("i-80-1113433200-v5"))
            .unwrap_err()
            .cause
            .contains("has a scenario of this id")
    );
}

#[test]
fn a_newer_or_damaged_recording_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.recording");
    let bytes = import_file(sample()).unwrap().recordings[0].recording.to_bytes();
    let changed = |at: usize, byte: u8| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
    for (content, cause) in [
        (changed("lanebench recording ".len(), b'2'), "format version 2"),
        (changed(500, !bytes[500]), "damaged"),
        (bytes[..bytes.len() / 2].to_vec(), "damaged"),
        (Vec::new(), "did not write it"),
    ] {
        fs::write(&path, content).unwrap();
        assert!(open(folder.path()).unwrap_err().cause.contains(cause), "{cause}");
    }
}
