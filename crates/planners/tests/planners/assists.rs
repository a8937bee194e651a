//! The levels of `behaviour.assists`, and the count of the help given.

use std::path::Path;

use lanebench_planners::Assists;
use lanebench_scenarios::{ScenarioSet, Suite, parse_scenario};
use lanebench_sim::{Episode, Outcome};

use crate::harness::{drive_scenario, level};

/// Every planner that has assists and changes lanes.
fn methods() -> Vec<String> {
    let planners = lanebench_planners::planners().into_iter();
    let assisted = planners.filter(|planner| Assists::of(planner.defaults()).is_some());
    assisted.map(|planner| planner.name().to_owned()).filter(|name| name != "lane-keep").collect()
}

/// Twenty seconds on two lanes; each argument is the inside of an inline table or array.
fn drive(planner: &str, assists: Assists, [road, ego, vehicles]: [&str; 3]) -> Episode {
    let text = format!(
        "duration = 20\nroad = {{ lanes = 2, {road} }}\nego = {{ lane = 0, {ego} }}\nvehicles = [{vehicles}]"
    );
    let scenario = parse_scenario(Path::new("case.toml"), &text).unwrap();
    drive_scenario(planner, &[level(assists)], &scenario).episode
}

const DRY: &str = "friction = 0.9";
const COMMANDED: &str = "speed = 20, target_lane = 1";

#[test]
fn all_the_papers_planners_and_baselines_have_assists() {
    assert_eq!(methods().len(), 11, "{:?}", methods());
}

#[test]
fn below_full_no_path_stands_in_and_unassisted_nothing_is_overridden() {
    for suite in ["default", "manoeuvres"] {
        let set = ScenarioSet::from_suite(&Suite::load(suite).unwrap(), 0, Some(32), None).unwrap();
        for scenario in set.iter().map(|scenario| scenario.resolve().unwrap()) {
            for planner in methods() {
                let [none, gap] = [Assists::None, Assists::Gap]
                    .map(|it| drive_scenario(&planner, &[level(it)], &scenario).episode);
                let case = format!("{planner} in {}", scenario.id);
                assert!(!matches!(none.outcome, Outcome::PlannerError(_)), "{case}");
                assert_eq!(
                    (none.metrics.fallback_paths, gap.metrics.fallback_paths),
                    (0, 0),
                    "{case}"
                );
                assert_eq!(none.metrics.overrides, 0, "{case}");
                assert!(none.metrics.own_path_share.is_none_or(|share| share == 1.0), "{case}");
            }
        }
    }
}

#[test]
fn a_change_that_needs_no_help_is_the_same_at_every_level() {
    // Yang's cluster starts at the limit of handling, which the grip moves.
    for planner in methods().iter().filter(|name| *name != "bezier-risk") {
        let [none, gap, full] = Assists::ALL.map(|it| drive(planner, it, [DRY, COMMANDED, ""]));
        assert!(none == gap && gap == full, "{planner}");
        assert_eq!(
            (full.metrics.overrides, full.metrics.own_path_share),
            (0, Some(1.0)),
            "{planner}"
        );
    }
}

/// The car is 50 m behind and 15 m/s faster, so it arrives as the ego enters its lane.
#[test]
fn only_the_test_of_a_gap_lets_a_fast_car_by_and_that_is_one_override() {
    let case = [DRY, COMMANDED, "{ lane = 1, s = -50, speed = 35 }"];
    // Yang's method minds a faster follower itself.
    for planner in methods().iter().filter(|name| *name != "bezier-risk") {
        // The car's own field pushes `apf` back in time.
        let collides = drive(planner, Assists::None, case).outcome.is_collision();
        assert_eq!(collides, planner != "apf", "{planner}");
        let Episode { outcome, goal_reached, metrics } = drive(planner, Assists::Gap, case);
        assert_eq!(
            (outcome, goal_reached, metrics.overrides),
            (Outcome::Completed, true, 1),
            "{planner}"
        );
    }
}

#[test]
fn only_full_assists_drop_back_for_a_car_that_keeps_pace() {
    let case = [DRY, COMMANDED, "{ lane = 1, s = 0, speed = 20 }"];
    for planner in methods() {
        let [gap, full] = [Assists::Gap, Assists::Full].map(|it| drive(&planner, it, case));
        assert_eq!((gap.outcome, gap.metrics.lane_changes), (Outcome::Completed, 0), "{planner}");
        assert!(full.goal_reached, "{planner}");
    }
}

/// Stopping from 30 m/s takes 51 m. Neither planner's own path gets past within 45 m.
#[test]
fn a_swerve_is_an_override_and_none_of_the_methods_own_path() {
    let case = [DRY, "speed = 30", "{ lane = 0, s = 45, speed = 0 }"];
    for planner in ["bezier-comfort", "apf"] {
        assert!(drive(planner, Assists::Gap, case).outcome.is_collision(), "{planner}");
        let Episode { outcome, metrics, .. } = drive(planner, Assists::Full, case);
        assert_eq!((outcome, metrics.fallback_paths), (Outcome::Completed, 1), "{planner}");
        assert!(
            metrics.overrides >= 1 && metrics.own_path_share.unwrap() < 0.1,
            "{planner}: {metrics:?}"
        );
    }
}

/// A change of 4.1 s peaks at 1.0 to 1.4 m/s², and the layer allows 0.56 · 0.15 · 9.81 = 0.82.
#[test]
fn a_path_that_is_lengthened_for_ice_is_an_override_but_no_fallback() {
    for planner in ["quintic-polynomial", "bezier-cubic", "trapezoidal"] {
        let metrics = drive(planner, Assists::Full, ["friction = 0.15", COMMANDED, ""]).metrics;
        assert_eq!((metrics.overrides, metrics.fallback_paths), (1, 0), "{planner}");
        assert!(metrics.own_path_share.unwrap() < 0.05, "{planner}");
    }
}

/// The car is 35 m ahead, and `srn`'s cell is 82 m long.
#[test]
fn a_shortened_edge_is_an_override() {
    let case = [DRY, COMMANDED, "{ lane = 0, s = 40, speed = 0 }"];
    let metrics = drive("srn", Assists::Full, case).metrics;
    assert_eq!((metrics.overrides, metrics.fallback_paths, metrics.lane_changes), (1, 0, 1));
    assert!(metrics.own_path_share.unwrap() < 0.05);
}
