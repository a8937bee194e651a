//! Parameters, catalogues, and files that must be refused.

use lanebench_core::ActorKind;
use lanebench_scenarios::ScenarioSet;

use super::build::*;

pub fn parameters(declared: &[(&str, &str, &str)]) -> String {
    let one = |(name, kind, value): &(&str, &str, &str)| {
        format!(
            "<ParameterDeclaration name='{name}' parameterType='{kind}' value='{value}'></ParameterDeclaration>"
        )
    };
    format!(
        "<ParameterDeclarations>{}</ParameterDeclarations>",
        declared.iter().map(one).collect::<String>()
    )
}

fn with_parameter(value: &str) -> Files {
    let top =
        parameters(&[("a", "double", "4"), ("yes", "boolean", "true"), ("b", "string", value)]);
    Files { top, ..Files::default() }
}

#[test]
fn expressions_follow_the_usual_order() {
    let cases = [
        ("1 + 2 * $a - 6 / 4 / 3", 8.5),
        ("-$a * -(1.5e+1 % $a)", 12.0),
        ("pow(sqrt($a), 3) + max(-1, sign(-3)) + round(2.5) + floor(-0.5)", 9.0),
        ("cos(pi) * abs(min(1, -2))", -2.0),
    ];
    for (text, expected) in cases {
        assert_eq!(
            with_parameter(&format!("${{{text}}}")).scenario().parameters[1],
            ("b".into(), expected)
        );
    }
    assert_eq!(with_parameter("${not $yes and false or $yes}").scenario().labels[1].1, "true");
}

#[test]
fn a_catalogue_entry_takes_its_parameters_from_the_reference() {
    let sized = CAR
        .replace("length='4'", "length='$length'")
        .replace("Category='car'>", "Category='bus'>#");
    let files = Files {
        top: parameters(&[("length", "double", "5")]),
        catalogue: sized.replace('#', &parameters(&[("length", "double", "7")])),
        car: "<CatalogReference catalogName='things' entryName='car'><ParameterAssignments><ParameterAssignment \
              parameterRef='length' value='${2 * $length}'/></ParameterAssignments></CatalogReference>"
            .into(),
        ..Files::default()
    };
    let scenario = files.scenario();
    assert_eq!((scenario.actors[0].length_m, scenario.actors[0].kind), (10.0, ActorKind::Truck));
    assert_eq!(scenario.vehicle.map(|ego| (ego.length_m, ego.width_m)), Some((4.0, 2.0)));
}

#[test]
fn what_cannot_be_played_is_refused_with_its_element_and_line() {
    let base = Files::default;
    let acting = |action: &str| Files::with_events(&[event("it", "parallel", action, &at(1.0))]);
    let placed = |position: &str| Files { car_init: teleport(position), ..base() };
    let road = |from: &str, to: &str| Files { roads: base().roads.replace(from, to), ..base() };
    let follow_self = "<PrivateAction><RoutingAction><FollowTrajectoryAction><CatalogReference catalogName='things' \
        entryName='m'/><TimeReference/></FollowTrajectoryAction></RoutingAction></PrivateAction>";
    let circular = Files {
        catalogue: format!(
            "<Maneuver name='m'>{}</Maneuver>",
            event("it", "skip", follow_self, &at(1.0))
        ),
        events:
            "</Maneuver><CatalogReference catalogName='things' entryName='m'/><Maneuver name='n'>"
                .into(),
        ..base()
    };
    let controlled = Files {
        car: format!("{CAR}<ObjectController><Controller name='theirs'/></ObjectController>"),
        ..acting("<PrivateAction><ActivateControllerAction longitudinal='true'/></PrivateAction>")
    };
    let cases = [
        (
            acting("<PrivateAction><SynchronizeAction/></PrivateAction>"),
            "line 6: <SynchronizeAction> is not supported",
        ),
        (acting("<GlobalAction><TrafficAction/></GlobalAction>"), "line 6: <TrafficAction>"),
        (acting(&speed(3, "wavy time 1")), "line 6: <SpeedActionDynamics dynamicsShape=\"wavy\">"),
        (
            acting(&lane_change("<AbsoluteTargetLane value='-4'/>", "linear time 1")),
            "no road has a lane -4",
        ),
        (controlled, "line 6: <ActivateControllerAction>"),
        (
            Files { events: "<Evnt/>".into(), ..base() },
            "line 6: <Evnt> is not supported in <Maneuver>",
        ),
        (
            Files { stop: condition("none", 0.0, &by_value("<TimeOfDayCondition/>")), ..base() },
            "line 7: <TimeOfDayCondition>",
        ),
        (
            Files {
                stop: condition("none", 0.0, &state("event", "lost", "runningState")),
                ..base()
            },
            "no event has this name",
        ),
        (placed("<GeoPosition/>"), "line 5: <GeoPosition>"),
        (placed(&in_lane(-1, 1001.0)), "line 5: <LanePosition>: road `1` runs from 0 to 1000 m"),
        (
            placed("<RelativeLanePosition entityRef='Ego' dLane='-1' ds='9'/>"),
            "line 5: <RelativeLanePosition>",
        ),
        (
            placed("<RelativeRoadPosition entityRef='Car' ds='9' dt='0'/>"),
            "line 5: this action depends",
        ),
        (
            with_parameter("${$b + 1}"),
            "line 2: the parameter `b`: `$b` is not declared before here; a parameter cannot refer to itself",
        ),
        (with_parameter("${1 / (4 - $a)}"), "it divides by zero"),
        (with_parameter(&format!("${{{}1}}", "-(".repeat(50_000))), "nested more than 64 deep"),
        (circular, "any.xosc:2: the entry `m` refers to itself"),
        (
            Files {
                car: "<CatalogReference catalogName='things' entryName='van'/>".into(),
                ..base()
            },
            "line 3: the catalogue `things` has no entry `van`",
        ),
        (road("junction='-1'", "junction='3'"), "road.xodr:2: <road> is part of a junction"),
        (road("<line/>", "<spline/>"), "road.xodr:2: <geometry> holds none of"),
        (
            Files { roads: base().roads + &base().roads.replace("id='1' j", "id='2' j"), ..base() },
            "road.xodr:3: <road> is not linked",
        ),
    ];
    for (files, expected) in cases {
        let error = files.load_as(files.text()).unwrap_err();
        assert!(error.contains(expected), "{error}\nlacks: {expected}");
    }
}

#[test]
fn lights_and_weather_get_one_warning_and_friction_counts() {
    let lights =
        "<PrivateAction><AppearanceAction><LightStateAction/></AppearanceAction></PrivateAction>";
    let wet = "<Actions><GlobalAction><EnvironmentAction><Environment name='wet'><Weather/>\
        <RoadCondition frictionScaleFactor='0.5'/></Environment></EnvironmentAction></GlobalAction>";
    let files = Files::with_events(&[
        event("a", "skip", lights, &at(1.0)),
        event("b", "skip", lights, &at(2.0)),
    ]);
    let set = load(files.write(files.text().replace("<Actions>", wet)).path(), None).unwrap();
    assert!(
        matches!(set.warnings(), [one] if one.ends_with("passed over: lights, weather and daylight"))
    );
    assert_eq!((set.len(), set.skipped().len()), (1, 0));
    assert_eq!(set.get(0).resolve().unwrap().road.friction, 0.45);
}

#[test]
fn the_ego_is_the_entity_that_is_named_for_it() {
    let files = Files::default();
    let folder = files.write(files.text().replace("'Ego'", "'Hero'"));
    assert!(load(folder.path(), None).unwrap_err().contains("--ego (entities: Hero, Car)"));
    let set = ScenarioSet::from_paths_with_ego(
        &[folder.path()],
        None,
        None,
        Some("Car"),
        &|_, _| unreachable!(),
    );
    let scenario = set.unwrap().get(0).resolve().unwrap();
    assert_eq!((scenario.actors[0].id.as_str(), scenario.ego.pose.position.y_m), ("Hero", -1.75));
}

#[test]
fn a_file_reads_alike_however_it_is_saved() {
    let files = Files::default();
    let text = files.text().replace("'Car'", "'Bärbel'");
    let utf_16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let latin_1: Vec<u8> = declared.chars().map(|letter| letter as u8).collect();
    let windows = text.replace('\n', "\r\n").replace("'road.xodr'", "'.\\road.xodr'").into_bytes();
    for bytes in [utf_16, latin_1, windows] {
        assert_eq!(files.load_as(bytes), files.load_as(&text));
    }
    assert_eq!(files.load_as(text).unwrap().actors[0].id, "Bärbel");
}
