//! Two-way roads, zones, solid lines, people and commands in scenario files.

use std::f64::consts::PI;
use std::path::Path;

use lanebench_core::Scenario;
use lanebench_core::actor::{Motion, Simulated};
use lanebench_scenarios::input::InputError;
use lanebench_scenarios::{parse_scenario, scenario_to_toml};

use crate::check_refused;

const COUNTRY_ROAD: &str = include_str!("../../datasets/scenarios/country-road.toml");
const ROADWORKS: &str = include_str!("../../datasets/scenarios/roadworks.toml");

/// Two lanes each way. `road` is on line 3, and `rest` on line 5.
fn parse(road: &str, rest: &str) -> Result<Scenario, InputError> {
    let text = format!(
        "duration = 10\nroad.lanes = 2\nroad.{road}\nroad.oncoming_lanes = 2\n{rest}\nego.lane = 0\nego.speed = 20"
    );
    parse_scenario(Path::new("test.toml"), &text)
}

fn motion(scenario: &Scenario, index: usize) -> &Simulated {
    let Motion::Simulated(motion) = &scenario.actors[index].motion else { panic!("not simulated") };
    motion
}

#[test]
fn everything_is_written_back() {
    let odd = parse(
        "oncoming_side = 'right'",
        "road.solid_lines = [{ from = 0, to = 2, end = 50 }, { between = [3, 2], start = 5 }]
        road.partial_lanes = [{ lane = 3, end = 300 }]
        road.zones = [{ start = 9, speed_limit = 'None' }]
        vehicles = [
            { lane = 2, s = 50, heading = 0, speed = -2, events = [{ time = 1, heading = 1, duration = 2 }] },
            { lane = 1, s = 90, heading = '180 deg', speed = 9, driver = { temper = 'assertive' } },
        ]",
    );
    let examples =
        [COUNTRY_ROAD, ROADWORKS].map(|text| parse_scenario(Path::new("test.toml"), text));
    for scenario in examples.into_iter().chain([odd]).map(Result::unwrap) {
        let text = scenario_to_toml(&scenario).unwrap();
        assert_eq!(parse_scenario(Path::new("test.toml"), &text).unwrap(), scenario);
    }
}

#[test]
fn a_vehicle_faces_the_way_of_its_lane_unless_told_otherwise() {
    let scenario = parse_scenario(Path::new(""), COUNTRY_ROAD).unwrap();
    assert_eq!([0, 1, 2].map(|index| motion(&scenario, index).heading_rad), [0.0, PI, PI / 2.0]);
}

#[test]
fn of_overlapping_zones_the_later_holds_whatever_their_order_in_the_file() {
    let zones = "zones = [{ start = 150, end = 160, friction = 0.2 }, { start = 300, speed_limit = 9 }, \
        { start = 100, end = 200, friction = 0.5, speed_limit = 20 }]";
    let road = parse(zones, "").unwrap().road;
    let places_m = [0.0, 120.0, 155.0, 170.0, 250.0, 900.0];
    assert_eq!(places_m.map(|s_m| road.friction_at(s_m)), [0.9, 0.5, 0.2, 0.5, 0.9, 0.9]);
    let limits_mps = places_m.map(|s_m| road.speed_limit_at_mps(s_m).unwrap_or(0.0));
    assert_eq!(limits_mps, [0.0, 20.0, 20.0, 20.0, 0.0, 9.0]);
}

#[test]
fn faults_are_named_with_their_line() {
    for (road, cause) in [
        ("lane_width = [3, 4]", "one for each of the 4 lanes"),
        ("oncoming_side = 'lft'", "did you mean `left`"),
        ("zones = [{ start = 5 }]", "needs a `speed_limit` or a `friction`"),
        ("zones = [{ start = 5, end = 5, friction = 1 }]", "must `end` after its `start`"),
        ("solid_lines = [{ between = [0, 2] }]", "do not lie side by side"),
        ("solid_lines = [{ between = 1 }]", "give two lanes"),
        ("solid_lines = [{ from = 3, to = 4 }]", "lane 4 does not exist"),
        (
            "width_changes = [{ lane = 1, start = 0, width = 3 }, { lane = 1, start = 40, width = 4 }]",
            "ends, at 50 m",
        ),
        ("segments = [{ length = 9, radius = 15 }]", "too tight for a road 14 m wide"),
    ] {
        check_refused(parse(road, ""), Some(3), cause);
    }
    for (rest, cause) in [
        ("ego.target_lane = 2", "is an oncoming lane"),
        ("ego.commands = [{ time = 11, target_lane = 1 }]", "from 0 to 10 s"),
        (
            "ego.commands = [{ time = 1, target_lane = 1 }, { time = 1, target_lane = 0 }]",
            "already",
        ),
        ("vehicles = [{ lane = 1, s = 50, speed = -25 }]", "180 deg"),
        ("vehicles = [{ lane = 1, s = 50, speed = 1, heading = 90 }]", "90 deg"),
        ("vehicles = [{ lane = 1, s = 0, speed = 0, heading = 1.5, length = 6 }]", "in contact"),
    ] {
        check_refused(parse("friction = 1", rest), Some(5), cause);
    }
}
