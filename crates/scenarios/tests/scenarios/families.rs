use lanebench_core::actor::{Driver, Motion, Temper};
use lanebench_core::{Footprint, Scenario};
use lanebench_scenarios::{
    ScenarioSet, Suite, families, parse_scenario, scenario_from_id, scenario_to_toml, suites,
};
use proptest::prelude::*;

/// Reading refuses contact at the start, NaN and lanes that do not exist, so this checks them too.
fn check_rebuilds(scenario: &Scenario) {
    assert_eq!(scenario_from_id(&scenario.id).unwrap(), *scenario);
    let text = scenario_to_toml(scenario).unwrap();
    assert_eq!(parse_scenario(format!("{}.toml", scenario.id).as_ref(), &text).unwrap(), *scenario);
    assert!(scenario.id.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)));
    assert!(scenario.id.len() < 200, "{}", scenario.id);
}

fn first(suite: &str, count: usize) -> Vec<Scenario> {
    let set = ScenarioSet::from_suite(&Suite::load(suite).unwrap(), 0, Some(count), None).unwrap();
    set.iter().map(|scenario| (*scenario.resolve().unwrap()).clone()).collect()
}

fn values(scenarios: &[Scenario], name: &str) -> Vec<f64> {
    let parameters = scenarios.iter().flat_map(|scenario| &scenario.parameters);
    parameters.filter(|(key, _)| key == name).map(|(_, value)| *value).collect()
}

#[test]
fn built_in_suites_use_the_built_in_ranges_and_every_family() {
    let mut used = Vec::new();
    for name in ["default", "highway", "manoeuvres", "nightly", "standards", "throughput"] {
        assert!(suites().iter().any(|suite| suite.name == name));
        for scenario in first(name, 64) {
            assert!(!scenario.id.contains('_'), "{name} differs from the family: {}", scenario.id);
            check_rebuilds(&scenario);
            used.push(scenario.id);
        }
    }
    for family in families() {
        let head = format!("{}-v{}-", family.name, family.revision);
        assert!(used.iter().any(|id| id.starts_with(&head)), "{} is in no suite", family.label());
        assert!(family.parameters().count() <= 26, "ids have one letter for each parameter");
    }
}

#[test]
fn nothing_starts_in_contact() {
    for scenario in first("default", 10_000).iter().chain(&first("standards", 1000)) {
        let mut footprints = vec![Footprint::new(scenario.ego.pose, 4.7, 1.85)];
        for actor in &scenario.actors {
            let Motion::Simulated(start) = &actor.motion else { panic!("not simulated") };
            let d_m = scenario.road.lanes[start.lane].centre_m(start.s_m) + start.offset_m;
            let pose = scenario.road.to_world(start.s_m, d_m);
            let footprint = Footprint::new(pose, actor.length_m, actor.width_m);
            let clear = footprints.iter().all(|other| other.distance_m(&footprint) > 0.3);
            assert!(clear, "{} in {}", actor.id, scenario.id);
            footprints.push(footprint);
        }
    }
}

#[test]
fn the_default_suite_covers_the_promised_conditions() {
    let scenarios = first("default", 2000);
    let spans = [
        ("speed_mps", 0.0, 39.5),
        ("lanes", 2.0, 5.0),
        ("friction", 0.22, 0.98),
        ("other_kind", 0.0, 2.0),
        ("curvature_per_m", -0.005, 0.005),
        ("load_kg", 0.0, 450.0),
        ("noise_m", 0.0, 0.25),
        ("delay_s", 0.0, 0.25),
    ];
    for (name, low, high) in spans {
        let values = values(&scenarios, name);
        assert!(values.iter().any(|v| *v <= low) && values.iter().any(|v| *v >= high), "{name}");
    }
}

#[test]
fn sixty_four_scenarios_put_one_in_each_cell_of_an_eight_by_eight_grid() {
    let scenarios: Vec<_> = (0..64)
        .map(|index| scenario_from_id(&format!("lane-change-v1-3-{index}")).unwrap())
        .collect();
    let pairs = values(&scenarios, "speed_mps").into_iter().zip(values(&scenarios, "gap_s"));
    let cell = |value: f64, min: f64, max: f64| ((value - min) / (max - min) * 8.0) as u8;
    let cells: std::collections::BTreeSet<_> =
        pairs.map(|(speed, gap)| (cell(speed, 5.0, 40.0), cell(gap, 1.2, 3.5))).collect();
    assert_eq!(cells.len(), 64);
}

#[test]
fn highway_drivers_differ_in_temper_and_reaction_time() {
    let scenarios = first("highway", 300);
    let motions = scenarios.iter().flat_map(|scenario| &scenario.actors).map(|actor| &actor.motion);
    let drivers: Vec<Driver> = motions
        .filter_map(
            |motion| if let Motion::Simulated(start) = motion { start.driver } else { None },
        )
        .collect();
    for temper in Temper::ALL {
        let count = drivers.iter().filter(|driver| driver.temper == temper).count();
        assert!(5 * count > drivers.len(), "{count} of {} are {temper:?}", drivers.len());
    }
    assert!(drivers.iter().all(|driver| (0.26..1.34).contains(&driver.reaction_s)));
    assert!(drivers.iter().any(|driver| driver.reaction_s < 0.35));
    assert!(drivers.iter().any(|driver| driver.reaction_s > 1.2));
}

#[test]
fn throughput_is_as_stated() {
    for scenario in first("throughput", 20) {
        assert!(scenario.road.line.is_straight());
        assert_eq!((scenario.road.lanes.len(), scenario.duration_s), (3, 20.0));
        let reactive =
            |motion: &Motion| matches!(motion, Motion::Simulated(m) if m.driver.is_some());
        assert_eq!(scenario.actors.iter().filter(|actor| reactive(&actor.motion)).count(), 8);
    }
    assert_eq!(scenario_from_id("throughput-v1-0-0_b300").unwrap().actors.len(), 300);
}

#[test]
fn bad_ids_are_refused_with_the_cause() {
    for (id, cause) in [
        ("cut-in", "ids look like"),
        ("cut-inn-v1-0-0", "did you mean `cut-in`"),
        ("cut-in-v99-0-0", "upgrade lanebench"),
        ("cut-in-v1-0-0_z1", "`z1` is not a range"),
        ("cut-in-v1-0-0_é", "is not a range"),
        ("cut-in-v1-0-0_anan", "`speed_mps` must"),
        ("cut-in-v1-0-0_a20t10", "`speed_mps` must"),
    ] {
        let error = scenario_from_id(id).unwrap_err().to_string();
        assert!(error.contains(cause), "{id}: {error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn any_values_within_the_limits_give_a_sound_scenario(
        family in prop::sample::select(families()),
        shares in prop::collection::vec(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0], 26),
    ) {
        let values: Vec<f64> = (family.parameters().zip(shares))
            .map(|(parameter, share)| {
                let most = parameter.limits.max.min(parameter.limits.min + if parameter.whole { 6.0 } else { 1e4 });
                parameter.rounded(parameter.limits.min + share * (most - parameter.limits.min))
            })
            .collect();
        let scenario = family.build(&values).unwrap();
        let reported: Vec<f64> = scenario.parameters.iter().map(|(_, value)| *value).collect();
        // The standards' families report a value as they limit it.
        let is_standard = ["r157-", "ncap-"].iter().any(|start| family.name.starts_with(start));
        prop_assert!(is_standard || reported[..values.len()] == values, "{:?}", reported);
        check_rebuilds(&scenario);
    }

    #[test]
    fn no_id_panics(id in "(cut-in|throughput|é)-v[12]-[0-9]{1,21}-[0-9]{1,21}(_[a-z][0-9mpteé]{0,4}){0,3}") {
        if let Ok(scenario) = scenario_from_id(&id) {
            prop_assert_eq!(scenario_from_id(&scenario.id).unwrap(), scenario);
        }
    }
}

#[test]
fn standards_reports_the_values_that_are_driven() {
    use lanebench_core::actor::Motion;
    for scenario in first("standards", 232) {
        let reported = |name| scenario.parameters.iter().find(|(key, _)| key == name).unwrap().1;
        let start = |index: usize| match &scenario.actors[index].motion {
            Motion::Simulated(start) => (start.s_m, start.speed_mps),
            other => panic!("{other:?}"),
        };
        let (reported, driven) = match &*scenario.family {
            "r157-cut-in" => (reported("closing_mps"), scenario.ego.speed_mps - start(0).1),
            // The leader, 4.6 m long like the stopped car, cuts out after 1 s.
            "r157-cut-out" => (reported("gap_m"), start(1).0 - start(0).0 - 4.6 - start(0).1),
            "r157-lead-braking" => (reported("brake_mps2"), reported("brake_mps2").min(0.9 * 9.81)),
            _ => continue,
        };
        assert!((reported - driven).abs() < 1e-3, "{}: {reported}, not {driven}", scenario.id);
    }
}
