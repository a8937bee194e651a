//! No input panics or hangs, and what is accepted can be sent to a worker and driven.

use std::fs;
use std::path::Path;

use lanebench_core::Scenario;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::build::{drive, load};

const FILES: [&str; 3] = ["cut-in.xosc", "cut-ins.xosc", "motorway.xodr"];
const VALUES: [&str; 18] = [
    "0", "-0", "1", "-1", "2.5", "40", "-300", "1e-9", "1e-320", "1e9", "-1e9", "6000", "inf",
    "NaN", "", "Ego", "$Gap_m", "${0 / 0}",
];

/// Returns how many scenarios the example gives with one of its files changed.
fn check(file: &str, change: impl Fn(String) -> Vec<u8>) -> usize {
    let (example, folder) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/openscenario"),
        tempfile::tempdir().unwrap(),
    );
    for name in FILES {
        let text = fs::read_to_string(example.join(name)).unwrap();
        fs::write(folder.path().join(name), if name == file { change(text) } else { text.into() })
            .unwrap();
    }
    let path = folder.path().join(if file == FILES[1] { file } else { FILES[0] });
    let Ok(set) = load(&path, Some(2)) else { return 0 };
    for scenario in set.iter().map(|reference| reference.resolve().unwrap()) {
        // JSON has no infinity or NaN, so they would not read back.
        let mut sent: Scenario =
            serde_json::from_str(&serde_json::to_string(&scenario).unwrap()).unwrap();
        assert_eq!(sent, *scenario);
        sent.duration_s = sent.duration_s.min(6.0);
        for other in drive(&sent).trace.frames.iter().flat_map(|frame| &frame.others) {
            assert!((other.pose.position.length() + other.speed_mps + other.s_m).is_finite());
        }
    }
    set.len()
}

#[test]
fn the_example_is_valid_before_it_is_damaged() {
    assert_eq!(FILES.map(|file| check(file, String::into_bytes)), [1, 2, 1]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn with_any_values(file in select(&FILES), changes in prop::collection::vec((any::<Index>(), select(&VALUES)), 1..3)) {
        check(file, |text| {
            let mut pieces: Vec<&str> = text.split('"').collect();
            let values: Vec<usize> = (5..pieces.len()).step_by(2).collect();
            changes.iter().for_each(|(place, value)| pieces[*place.get(&values)] = value);
            pieces.join("\"").into()
        });
    }

    #[test]
    fn with_any_line_missing_or_repeated(file in select(&FILES), place: Index, times in select(&[0_usize, 2][..])) {
        check(file, |text| {
            let mut lines: Vec<String> = text.lines().map(String::from).collect();
            let line = place.get_mut(&mut lines);
            *line = line.repeat(times);
            lines.join("\n").into()
        });
    }

    #[test]
    fn with_any_bytes(file in select(&FILES), place: Index, length in 0..40_usize, noise in prop::collection::vec(any::<u8>(), 0..8)) {
        check(file, |text| {
            let mut bytes = text.into_bytes();
            let start = place.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len()), noise.clone());
            bytes
        });
    }
}
