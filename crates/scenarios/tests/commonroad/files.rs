//! Encodings, formats, limits and reasons for skipping.

use crate::build::*;

fn plain() -> String {
    file(&[&two_lanes(), &five_seconds()])
}

#[test]
fn a_file_reads_the_same_however_it_is_saved() {
    let text = plain().replace("ZAM_Test", "ZAM_Straße");
    let declared = |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>\n{text}");
    let utf16 =
        |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 10] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf16(format!("\u{feff}{}", declared("UTF-16")), u16::to_le_bytes),
        utf16(format!("\u{feff}{}", declared("UTF-8")), u16::to_be_bytes),
        utf16(declared("UTF-16"), u16::to_le_bytes),
        declared("ISO-8859-1").chars().map(|letter| letter as u8).collect(),
        declared("utf-16").into(),
        text.replace("<x>", "<x>\n <!-- <a><b> --> ").into(),
        text.replace("<commonRoad ", "<commonRoad xmlns='urn:example' ").into(),
        format!("\n\n{}", declared("UTF-8")).into(),
    ];
    let expected = load(&text).unwrap().scenarios;
    assert_eq!(expected[0].commonroad.as_ref().unwrap().benchmark_id, "ZAM_Straße-1_1_T-1");
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(load(bytes).unwrap().scenarios, expected, "variant {index}");
    }
}

#[test]
fn both_formats_give_the_same_scenario() {
    let parked =
        |tag, role| obstacle(tag, &rectangle(4.0, 2.0, 0.0, 0.0), &state(0, 60.0, 0.0, ""), role);
    let road = |tags| lanelet(1, &[(-50.0, 0.0), (300.0, 0.0)], tags);
    let sign = "<trafficSign id='5'><trafficSignElement><trafficSignID>274</trafficSignID>\
        <additionalValue>25</additionalValue></trafficSignElement></trafficSign>";
    let new = scenario(&[
        &road("<trafficSignRef ref='5'/>"),
        sign,
        &parked("staticObstacle", ""),
        &five_seconds(),
    ]);
    let old = file(&[
        &road("<speedLimit>25</speedLimit>"),
        &parked("obstacle", "<role>static</role>"),
        &five_seconds(),
    ]);
    let old = load(old.replace("2020a", "2018b")).unwrap().scenarios.remove(0);
    assert_eq!((new.id.as_str(), new.family.as_str()), ("sample", "commonroad"));
    assert_eq!((new.road.speed_limit_mps, new.actors.len()), (Some(25.0), 1));
    assert_eq!(new.vehicle.unwrap().length_m, 4.508);
    assert_eq!((old.road, old.actors), (new.road, new.actors));
}

#[test]
fn an_unusable_file_is_refused_with_its_line_and_cause() {
    let with_goal = |goal: String| file(&[&two_lanes(), &problem(&goal)]);
    let starting = |heading, speed| {
        file(&[&two_lanes(), &problem_from(9, &state(0, 0.0, 0.0, &moving(heading, speed)), "")])
    };
    let approach = lanelet(1, &[(-50.0, 0.0), (30.0, 0.0)], "");
    let turn = bend(2, 30.0, 10.0, 1.57);
    let crowd = car(&state(0, 50.0, 0.0, ""), &[]).repeat(10_001);
    let cases = [
        (String::new(), Some(1), "malformed XML"),
        (plain().replace("</commonRoad>\n", ""), Some(4), "malformed XML"),
        (plain().replacen("<x>300</x>", "<x>NaN</x>", 1), Some(2), "<x> must be a number"),
        (plain().replace("<y>6</y>", "<y>6,5</y>"), Some(3), "not `6,5`"),
        (plain().replace("velocity", "speed"), Some(4), "<initialState> has no <velocity>"),
        (plain().replace("id='2'", "id='1'"), Some(3), "a second lanelet"),
        (plain().replace("'0.1'", "'0'"), Some(1), "timeStepSize"),
        (plain().replace("commonRoad ", "osm ").replace("/commonRoad", "/osm"), Some(1), "<osm>"),
        (plain().replace("2020a", "2017a"), None, "an older format, 2017a"),
        (format!("<?xml version='1.0' encoding='runes'?>{}", plain()), Some(1), "unknown encoding"),
        ("<a b='/>'>".repeat(100_000), Some(1), "nested more than 64"),
        (file(&[&crowd]), Some(10_002), "more than 10000 obstacles"),
        (file(&[&two_lanes()]), None, "no planning problem"),
        (with_goal(goal(0, 50, "<lanelet ref='8'/>", "")), Some(4), "lanelet 8 does not exist"),
        (with_goal(goal(0, 50, &rectangle(-4.0, 2.0, 0.0, 0.0), "")), Some(4), "must be positive"),
        (with_goal(goal(50, 40, "", "")), Some(4), "starts at 50, after 40"),
        (with_goal(goal(7000, 7001, "", "")), None, "after the longest episode"),
        (with_goal(goal(0, 50, &rectangle(4.0, 2.0, 50.0, -8.0), "")), None, "parking"),
        (
            with_goal(goal(0, 50, "<lanelet ref='1'/>", &range("orientation", 1.5, 1.6))),
            None,
            "parking",
        ),
        (starting(1.57, 1.0), None, "parking"),
        (starting(0.0, -2.0), None, "reverse"),
        (
            file(&[&approach, &turn, &problem(&goal(0, 50, &rectangle(2.0, 2.0, 40.0, 9.0), ""))]),
            None,
            "turns at a junction",
        ),
        (file(&[&approach, &turn, &five_seconds()]), None, "turns at a junction"),
    ];
    for (text, line, cause) in cases {
        let error = load(text).expect_err(cause);
        assert!(
            error.cause.contains(cause) && error.line == line,
            "{error} lacks {line:?}, {cause}"
        );
    }
}

#[test]
fn bytes_outside_the_declared_encoding_are_not_guessed_at() {
    let error = load(b"<commonRoad>\n<!-- Stra\xdfe -->\n</commonRoad>").unwrap_err();
    assert_eq!((error.line, error.cause.contains("not valid UTF-8")), (Some(2), true));
}

#[test]
fn each_planning_problem_is_a_scenario_or_a_warning() {
    let other = |id, heading| problem_from(id, &state(0, 0.0, 4.0, &moving(heading, 5.0)), "");
    let loaded =
        load(file(&[&two_lanes(), &five_seconds(), &other(31, 3.0), &other(32, 0.0)])).unwrap();
    let ids: Vec<&str> = loaded.scenarios.iter().map(|scenario| scenario.id.as_str()).collect();
    assert_eq!(ids, ["sample", "sample-problem-32"]);
    assert!(loaded.warnings[0].starts_with("planning problem 31 is skipped"));
}

#[test]
fn protobuf_is_named_as_such_whatever_the_file_is_called() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.pb");
    std::fs::write(&path, b"").unwrap();
    let misnamed = load(b"\x0a\x0b\x0a\x09\x08\x00\x12\x052020a");
    for error in [lanebench_scenarios::commonroad::read(&path), misnamed].map(Result::unwrap_err) {
        assert!(error.cause.contains("file_format=FileFormat.XML"), "{error}");
    }
}
