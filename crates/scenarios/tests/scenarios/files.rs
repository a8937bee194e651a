use lanebench_core::actor::{Action, Event, Motion, Trigger};
use lanebench_core::{ActorKind, Interval, Pose, Scenario, vehicle_presets};
use lanebench_scenarios::input::InputError;
use lanebench_scenarios::{built_in_files, parse_scenario, scenario_to_toml};
use proptest::prelude::*;

use crate::{MINIMAL, check_refused};

const FULL: &str = r#"
format_version = 1
family = "a \"family\"\n"
duration = "0.5 min"
parameters = { "größe m" = 1.5, b = 2 }
sensor = { range = 90, position_noise = 0.1, speed_noise = 0.2, delay = 0.3, seed = 7 }
goals = [{ lane = 1, s = [100, 200], time = [5, 9], speed = [1, 9], heading = [-1, 1] }]

[road]
lanes = 3
lane_width = 3.7
friction = 0.4
speed_limit = "54 km/h"
length = 900
segments = [{ length = 100 }, { length = 50, end_radius = -200 }, { length = 99, curvature = -0.005 }]
partial_lanes = [{ lane = 0, start = 50, end = 300 }]

[ego]
lane = 2
offset = -0.3
heading = "2 deg"
speed = 10
desired_speed = 12
load = 80
vehicle = { mass = 2000 }

[[vehicles]]
id = "卡车"
kind = "Truck"
length = 16.5
lane = 1
offset = 0.2
s = 30
speed = 8
hidden_until = { gap = 20 }
driver = { headway = 2, changes_lanes = true }
events = [
  { time = 1, speed = 0, rate = 3 },
  { ego_changes_lane = true, delay = 0.5, lane = 2, offset = -1, duration = 3 },
  { gap = 5, amplitude = 2, period = 6 },
]
"#;

fn parse(text: &str) -> Result<Scenario, InputError> {
    parse_scenario("folder/case.toml".as_ref(), text)
}

#[test]
fn every_key_reaches_the_scenario() {
    let scenario = parse(FULL).unwrap();
    let Scenario { road, ego, task, sensor, .. } = &scenario;
    assert_eq!((&*scenario.id, scenario.duration_s, scenario.load_kg), ("case", 30.0, 80.0));
    assert_eq!((road.friction, road.speed_limit_mps, road.end_m), (0.4, Some(15.0), 900.0));
    assert_eq!((road.lanes[0].start_m, road.lanes[0].end_m), (50.0, 300.0));
    for (s_m, curvature) in [(60.0, 0.0), (125.0, -0.0025), (200.0, -0.005)] {
        assert!((road.curvature_per_m(s_m) - curvature).abs() < 1e-12);
    }
    assert!((ego.pose.position.y_m - 7.1).abs() < 1e-12);
    assert!((ego.pose.heading_rad - 0.034_906_585).abs() < 1e-9);
    assert_eq!((task.desired_speed_mps, task.target_lane), (12.0, Some(1)));
    assert_eq!(task.goals[0].d_m, Some(Interval::new(0.5 * 3.7, 1.5 * 3.7)));
    assert_eq!((sensor.range_m, sensor.delay_s, scenario.noise_seed), (90.0, 0.3, 7));
    assert_eq!(scenario.vehicle.unwrap().mass_kg, 2000.0);

    let truck = &scenario.actors[0];
    assert_eq!((&*truck.id, truck.kind), ("卡车", ActorKind::Truck));
    assert_eq!((truck.length_m, truck.width_m), (16.5, 2.5));
    assert_eq!(truck.hidden_until, Some(Trigger::GapBelow(20.0)));
    let Motion::Simulated(motion) = &truck.motion else { panic!("not simulated") };
    let driver = motion.driver.unwrap();
    assert_eq!(
        (driver.desired_speed_mps, driver.headway_s, driver.changes_lanes),
        (8.0, 2.0, true)
    );
    let action = Action::ChangeLane { lane: 2, offset_m: -1.0, duration_s: 3.0 };
    assert_eq!(motion.events[1], Event { trigger: Trigger::EgoChangesLane, delay_s: 0.5, action });
}

#[test]
fn written_files_read_back_the_same() {
    let mut scenarios = vec![parse(FULL).unwrap()];
    for (path, text) in [built_in_files("scenarios"), built_in_files("papers")].concat() {
        scenarios.push(Scenario { id: "case".into(), ..parse_scenario(path, text).unwrap() });
    }
    for (_, _, mut vehicle) in vehicle_presets().iter().copied() {
        vehicle.mass_kg += 0.1;
        scenarios.push(Scenario { vehicle: Some(vehicle), ..parse(MINIMAL).unwrap() });
    }
    for scenario in scenarios {
        assert_eq!(parse(&scenario_to_toml(&scenario).unwrap()).unwrap(), scenario);
    }
}

#[test]
fn what_a_file_cannot_hold_is_not_written() {
    let mut scenario = parse(MINIMAL).unwrap();
    scenario.actors[0].motion = Motion::Fixed(Pose::new(80.0, 0.0, 0.3));
    check_refused(scenario_to_toml(&scenario), None, "cannot be written");
}

#[test]
fn other_spellings_read_alike() {
    for (from, to) in [
        ("duration = 10.0", "Duration = 10"),
        ("[road]", "[ROAD]"),
        ("lanes = 2", "lanes = 2.0\nLane-Width = '350 cm'"),
        ("speed = 10.0", "speed = '36 Km/H'"),
        ("[[vehicles]]", "[Vehicles]\nid = 1\nkind = 'CAR'\ndriver = false"),
    ] {
        assert_eq!(parse(&MINIMAL.replace(from, to)), parse(MINIMAL), "{to}");
    }
}

#[test]
fn faults_are_placed_and_explained() {
    let event = |keys: &str| format!("speed = 0.0\n[[vehicles.events]]\n{keys}");
    for (from, to, line, cause) in [
        ("duration", "duraton", Some(1), "did you mean `duration`"),
        ("duration = 10.0", "", None, "`duration` is missing"),
        ("duration = 10.0", "duration = 1e9", Some(1), "to 3600 s"),
        ("lanes = 2", "lanes = 2.5", Some(3), "whole number"),
        ("lanes = 2", "lanes = 2\nLanes = 3", Some(4), "given twice"),
        ("lanes = 2", "lanes = 2\nlane_width = -3.5", Some(4), "not -3.5"),
        (
            "lanes = 2",
            "lanes = 2\nsegments = [{ length = 9, radius = 0 }]",
            Some(4),
            "at least 10 m",
        ),
        ("lanes = 2", "lanes = 2\npartial_lanes = { lane = 0, end = 50 }", Some(9), "at s = 80"),
        ("lane = 0\nspeed", "lane = 2\nspeed", Some(5), "lane 2 does not exist; did you mean 1?"),
        ("lane = 0\ns =", "lane = -1\ns =", Some(8), "did you mean 0?"),
        ("speed = 10.0", "speed = nan", Some(6), "finite"),
        ("speed = 10.0", "", Some(4), "`speed` is missing from `ego`"),
        ("speed = 10.0", "speed = 1\n[[goals]]\ns = [9, 1]", Some(8), "least value first"),
        ("s = 80.0", "s = 4.6", Some(7), "starts in contact with `ego`"),
        ("s = 80.0", "s = 80\nkind = 'trukc'", Some(10), "did you mean `truck`"),
        ("s = 80.0", "s = 80\nid = 'Ego'", Some(10), "other than `ego`"),
        ("speed = 0.0", &event("speed = 1\nrate = 1"), Some(11), "one trigger"),
        ("speed = 0.0", &event("time = 1\nspeed = 1"), Some(11), "`rate` is missing"),
        ("speed = 0.0", &event("time = 1\nspeed = 1\nlane = 1"), Some(11), "one action"),
    ] {
        check_refused(parse(&MINIMAL.replace(from, to)), line, cause);
    }
    let crowd = MINIMAL.to_owned() + &"[[vehicles]]\n".repeat(1000);
    check_refused(parse(&crowd), Some(1010), "limit of 1000");
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn no_edit_panics_and_what_is_read_can_be_written(
        place in any::<prop::sample::Index>(),
        length in 0..4usize,
        insert in r#"[-0-9.e]{0,4}|[\[\]{}="',\n#]|nan|inf|1e308|99999999999999999999|\PC"#,
    ) {
        let mut characters: Vec<char> = FULL.chars().collect();
        let start = place.index(characters.len() - length);
        characters.splice(start..start + length, insert.chars());
        if let Ok(scenario) = parse(&String::from_iter(characters)) {
            prop_assert_eq!(parse(&scenario_to_toml(&scenario).unwrap()).unwrap(), scenario);
        }
    }

    #[test]
    fn no_bytes_panic(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        let folder = tempfile::tempdir().unwrap();
        let path = crate::write(folder.path(), "noise.toml", bytes);
        prop_assert!(lanebench_scenarios::read_scenario(path).is_err());
    }
}
