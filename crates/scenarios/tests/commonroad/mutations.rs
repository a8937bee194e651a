//! No input panics or hangs, and what is accepted is fit to drive.

use lanebench_core::Scenario;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::build::*;

const NUMBERS: [&str; 14] =
    ["0", "-0", "1", "-1", "2.5", "40", "-300", "1e-9", "1e-320", "1e9", "-1e9", "6000", "inf", ""];

fn sample() -> String {
    let later: Vec<_> =
        (1..3).map(|step| state(step, 30.0 + f64::from(step), 4.0, &moving(0.0, 10.0))).collect();
    let triangle =
        format!("<polygon>{}{}{}</polygon>", point(80.0, -1.0), point(90.0, 0.0), point(80.0, 1.0));
    let set = format!(
        "<occupancySet><occupancy><shape>{triangle}</shape>{}</occupancy></occupancySet>",
        range("time", 1.0, 4.0)
    );
    file(&[
        &lanelet(1, &[(-20.0, 0.0), (10.0, 0.0), (60.0, 0.0)], "<successor ref='3'/>"),
        &lanelet(2, &[(-20.0, 4.0), (60.0, 4.0)], "<adjacentRight ref='1' drivingDir='same'/>"),
        &lanelet(3, &[(60.0, 0.0), (120.0, 1.0)], "<speedLimit>30</speedLimit>"),
        &car(&state(0, 30.0, 4.0, ""), &later),
        &obstacle(
            "dynamicObstacle",
            "<circle><radius>1</radius></circle>",
            &state(0, 80.0, 0.0, ""),
            &set,
        ),
        &problem(
            &(goal(10, 50, "<lanelet ref='3'/>", &range("velocity", 5.0, 25.0))
                + &goal(0, 20, &triangle, "")),
        ),
    ])
}

fn check(bytes: impl AsRef<[u8]>) {
    for scenario in load(bytes).map_or(Vec::new(), |loaded| loaded.scenarios) {
        let Scenario { road, task, duration_s, .. } = &scenario;
        assert!(*duration_s > 0.0 && *duration_s <= 610.0 && task.desired_speed_mps > 0.0);
        assert!(
            !road.lanes.is_empty() && task.target_lane.is_none_or(|lane| lane < road.lanes.len())
        );
        // JSON has no infinity or NaN, so it would not read back.
        let json = serde_json::to_string(&scenario).unwrap();
        assert_eq!(serde_json::from_str::<Scenario>(&json).unwrap(), scenario);
    }
}

#[test]
fn the_sample_is_valid_before_it_is_damaged() {
    assert_eq!(load(sample()).unwrap().scenarios[0].actors.len(), 2);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn with_any_numbers(changes in prop::collection::vec((any::<Index>(), select(&NUMBERS)), 1..5)) {
        let mut pieces: Vec<String> = sample().split_inclusive('>').map(String::from).collect();
        let numbers: Vec<usize> = (0..pieces.len()).filter(|&i| !pieces[i].trim_start().starts_with('<')).collect();
        for (place, number) in changes {
            let piece = &mut pieces[*place.get(&numbers)];
            piece.replace_range(..piece.find('<').unwrap_or(0), number);
        }
        check(pieces.concat());
    }

    #[test]
    fn with_any_element_missing(place: Index) {
        let text = sample();
        let document = roxmltree::Document::parse(&text).unwrap();
        let ranges: Vec<_> = document.descendants().map(|node| node.range()).collect();
        let mut damaged = text.clone();
        damaged.replace_range(place.get(&ranges).clone(), "");
        check(damaged);
    }

    #[test]
    fn with_any_bytes(place: Index, length in 0..40_usize, noise in prop::collection::vec(any::<u8>(), 0..8)) {
        let mut bytes = sample().into_bytes();
        let start = place.index(bytes.len());
        bytes.splice(start..(start + length).min(bytes.len()), noise);
        check(bytes);
    }
}
