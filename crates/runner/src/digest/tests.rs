use std::path::Path;

use lanebench_core::actor::{Motion, Occupancy, RecordedState};
use lanebench_core::geometry::{Outline, Part};
use lanebench_core::{Actor, ActorKind, Goal, Point, Pose};
use lanebench_scenarios::parse_scenario;
use serde::Serialize;
use toml::Value;

use super::*;

fn sample_file() -> Scenario {
    parse_scenario(Path::new("sample.toml"), include_str!("sample.toml")).unwrap()
}

/// With the parts that only an imported scenario has.
fn sample() -> Scenario {
    let outline = Some(Outline(vec![Part::Circle { centre: Point::default(), radius_m: 0.5 }]));
    let occupancy = Some(Occupancy { length_m: 2.0, width_m: 1.0, outline: outline.clone() });
    let state = RecordedState { time_s: 0.0, pose: Pose::default(), speed_mps: 3.0, occupancy };
    let mut actor = Actor::new("recorded", ActorKind::Truck, Motion::Replayed(vec![state]));
    let mut goal = Goal::default();
    (actor.outline, goal.area) = (outline.clone(), outline);
    let mut scenario = sample_file();
    scenario.actors.push(actor);
    scenario.task.goals.push(goal);
    scenario
}

/// Copies of `value` with one number or flag changed, each with the path to it.
fn edits(value: &Value) -> Vec<(String, Value)> {
    let edit = |edited| vec![(String::new(), edited)];
    let within = |key: String, part: &Value, put: &dyn Fn(&mut Value, Value)| -> Vec<_> {
        let whole = |(path, edited)| {
            let mut whole = value.clone();
            put(&mut whole, edited);
            (format!(".{key}{path}"), whole)
        };
        edits(part).into_iter().map(whole).collect()
    };
    match value {
        Value::Float(number) => edit((number.clamp(-1e9, 1e9) + 0.001).into()),
        Value::Integer(number) => edit((number + 1).into()),
        Value::Boolean(flag) => edit((!flag).into()),
        Value::Array(items) => (items.iter().enumerate().take(3))
            .flat_map(|(i, item)| within(i.to_string(), item, &|whole, new| whole[i] = new))
            .collect(),
        Value::Table(table) => (table.iter())
            .flat_map(|(key, item)| within(key.clone(), item, &|whole, new| whole[key] = new))
            .collect(),
        _ => Vec::new(),
    }
}

#[test]
fn every_number_of_a_scenario_counts() {
    let (scenario, mut paths) = (sample(), String::new());
    for (path, edited) in edits(&Value::try_from(&scenario).unwrap()) {
        let edited: Scenario = edited.try_into().unwrap();
        assert!(!digests_match(digest(&scenario), digest(&edited), DIGEST_VERSION), "{path}");
        paths += &path;
    }
    for part in ["vehicle.steer_lag_s", "2.outline", "occupancy", "area", "yaw_inertia", "driver"] {
        assert!(paths.contains(part), "{part} was not tried");
    }
}

#[test]
fn labels_and_rounding_do_not_count() {
    let mut other = sample();
    (other.id, other.family) = ("renamed".to_owned(), "regrouped".to_owned());
    other.road.friction += 1e-12;
    other.ego.slip_angle_rad = -1e-12;
    assert_eq!(digest(&other), digest(&sample()));
}

#[test]
fn a_new_field_counts_only_once_it_is_used() {
    #[derive(Serialize)]
    struct Before {
        speed_mps: f64,
    }
    #[derive(Default, Serialize)]
    enum Mode {
        #[default]
        Usual,
        Other,
    }
    #[derive(Default, Serialize)]
    struct After {
        lane: Option<usize>,
        speed_mps: f64,
        times_s: Vec<f64>,
        mode: Mode,
        delay_s: f64,
    }
    let before = content::hash(&Before { speed_mps: 3.0 });
    let after = || After { speed_mps: 3.0, ..After::default() };
    assert_eq!(content::hash(&after()), before);
    for used in [
        After { lane: Some(0), ..after() },
        After { times_s: vec![0.0], ..after() },
        After { mode: Mode::Other, ..after() },
        After { delay_s: 3.0, ..After::default() },
    ] {
        assert_ne!(content::hash(&used), before);
    }
}

#[test]
fn stored_digests_still_pair() {
    // What `lanebench generate` 0.1.0 wrote for the file.
    let stored = 0x75c7_4efa_e61b_aec0;
    assert_eq!(version_1::digest(&sample_file()), stored);
    assert!(digests_match(stored, digest(&sample_file()), 1));
    let longer = Scenario { duration_s: 13.0, ..sample_file() };
    assert!(!digests_match(stored, digest(&longer), 1));
    assert_eq!(
        digest(&sample()),
        0xf09f_461c_478f_4f66,
        "stored digests would no longer pair: keep the names of serialised fields and variants, \
         and put a new field whose default is not blank into LATER_DEFAULTS"
    );
}
