//! What every planner in the registry must do on the default suite, whatever its parameters.

use std::sync::Arc;

use lanebench_core::Scenario;
use lanebench_scenarios::{ScenarioSet, Suite};
use lanebench_sim::{Episode, Outcome};

use crate::harness::drive_scenario;

fn scenarios() -> Vec<Arc<Scenario>> {
    scenarios_of("default")
}

fn scenarios_of(suite: &str) -> Vec<Arc<Scenario>> {
    let set = ScenarioSet::from_suite(&Suite::load(suite).unwrap(), 0, Some(64), None).unwrap();
    set.iter().map(|scenario| scenario.resolve().unwrap()).collect()
}

#[test]
fn no_two_planners_drive_alike_and_none_lives_on_the_fallback() {
    let scenarios = scenarios();
    let mut seen: Vec<(&str, Vec<Episode>)> = Vec::new();
    let planners = lanebench_planners::planners();
    for planner in planners.iter().map(|planner| planner.name()) {
        let episodes: Vec<_> =
            scenarios.iter().map(|s| drive_scenario(planner, &[], s).episode).collect();
        let changes: u32 = episodes.iter().map(|episode| episode.metrics.lane_changes).sum();
        let stand_ins: u32 = episodes.iter().map(|episode| episode.metrics.fallback_paths).sum();
        // An obstacle dead ahead is a local minimum for `apf`, which only a stand-in gets it past.
        let allowed = if planner == "apf" { changes } else { changes / 2 };
        assert!(stand_ins <= allowed, "{planner}: {stand_ins} stand-ins, {changes} changes");
        for (other, others) in &seen {
            let differing = episodes.iter().zip(others).filter(|(a, b)| a != b).count();
            assert!(2 * differing > episodes.len(), "{planner} and {other} differ in {differing}");
        }
        seen.push((planner, episodes));
    }
}

#[test]
fn every_parameter_that_is_tuned_by_default_acts_on_the_driving() {
    let scenarios = [scenarios(), scenarios_of("highway")].concat();
    for definition in &lanebench_planners::planners() {
        let planner = definition.name();
        for (spec, _) in definition.defaults().iter().filter(|(spec, _)| spec.tuned_by_default) {
            let acts = scenarios.iter().any(|scenario| {
                let [least, most] = [spec.min, spec.max]
                    .map(|value| drive_scenario(planner, &[(&spec.name, value)], scenario).episode);
                least != most
            });
            assert!(acts, "{planner}: {}", spec.name);
        }
    }
}

#[test]
fn no_corner_of_the_parameter_ranges_makes_a_planner_fail() {
    let scenarios = scenarios();
    for definition in &lanebench_planners::planners() {
        for scenario in &scenarios {
            let corner: Vec<_> = (definition.defaults().iter())
                .map(|(spec, _)| {
                    let low = lanebench_core::seed::derive(scenario.noise_seed, &spec.name)
                        .is_multiple_of(2);
                    (spec.name.as_str(), if low { spec.min } else { spec.max })
                })
                .collect();
            let outcome = drive_scenario(definition.name(), &corner, scenario).episode.outcome;
            assert!(
                !matches!(outcome, Outcome::PlannerError(_)),
                "{outcome:?} in {} with {corner:?}",
                scenario.id
            );
        }
    }
}

#[test]
fn every_declaration_is_sound_and_says_what_it_does() {
    for definition in lanebench_planners::planners() {
        definition.defaults().check_declarations().unwrap();
        for (spec, _) in definition.defaults().iter() {
            assert!(spec.meaning.ends_with('.'), "{}: {}", definition.name(), spec.name);
        }
    }
}

/// Doubling is exact in floating point, so the drives must be the very same.
#[test]
fn gains_that_act_only_together_are_not_all_tuned() {
    let resistances = [
        ("base_resistance", 1.0),
        ("lane_line_gain", 1.0),
        ("obstacle_gain", 120.0),
        ("off_target_resistance", 2.0),
    ];
    let product = [("obstacle_gain", 120.0), ("repulsion_gain", 5.0)];
    let forces = [
        ("lane_line_gain", 1.0),
        ("road_edge_gain", 1.0),
        ("goal_gain", 1.0),
        ("repulsion_gain", 20.0),
    ];
    let planners = lanebench_planners::planners();
    for (planner, scaled) in [("srn", &resistances[..]), ("apf", &product), ("apf", &forces)] {
        for scenario in &scenarios()[..16] {
            let [own, same] = [&[], scaled].map(|it| drive_scenario(planner, it, scenario).episode);
            assert!(own == same, "{planner} in {}", scenario.id);
        }
        let params = planners.iter().find(|it| it.name() == planner).unwrap().defaults();
        let (held, _) = params.iter().find(|(spec, _)| spec.name == scaled[0].0).unwrap();
        assert!(!held.tuned_by_default, "{planner}: {}", held.name);
    }
}
