//! The gate's rules, on made-up scores: 400 scenarios, of which every fourth is a `cut-in`.

use lanebench_runner::registry::Registry;
use lanebench_study::ScenarioInfo;
use lanebench_study::gate::{Check, Ending, GateSettings, Mark, RunResults, compare};

/// Gives a scenario's ending and the change in its score.
type Effect = fn(usize) -> (Ending, f64);

fn results(effect: Effect, median_plan_s: f64) -> RunResults {
    let (bench, rows) = crate::bench(Registry::default(), &["lane-keep"], 1);
    let scenario = |index: usize| ScenarioInfo {
        id: index.to_string().into(),
        family: ["cut-in", "b", "c", "d"][index % 4].into(),
        ..rows[0].scenario.clone()
    };
    let mut results =
        RunResults::new(String::new(), bench.record, (0..400).map(scenario).collect());
    for index in 0..400 {
        let (ending, change) = effect(index);
        let mark = Mark { ending, score: 0.5 + 0.001 * index as f64 + change, terms: [0.0; 4] };
        results.add(&index.to_string(), "planner", "mpc", mark).unwrap();
    }
    results.entrants[0].median_plan_s = Some(median_plan_s);
    results
}

/// The new run also plans three times as slowly.
#[track_caller]
fn check(settings: &GateSettings, effect: Effect, expected: &[(Check, &str)]) {
    let comparison =
        compare(&results(|_| (Ending::Passed, 0.0), 1.0), &results(effect, 3.0), settings).unwrap();
    assert_eq!(comparison.regressions.len(), expected.len(), "{:#?}", comparison.regressions);
    for (found, (check, text)) in comparison.regressions.iter().zip(expected) {
        assert!(found.check == *check && found.sentence.contains(text), "{found:?}");
    }
}

#[test]
fn a_fall_in_score_needs_both_size_and_support() {
    let settings = GateSettings::default();
    check(&settings, |_| (Ending::Passed, 0.0), &[]);
    check(&settings, |_| (Ending::Passed, 0.05), &[]);
    // Certain, and under the margin of 0.002; then over it.
    check(&settings, |_| (Ending::Passed, -0.0015), &[]);
    check(
        &settings,
        |_| (Ending::Passed, -0.003),
        &[(Check::Score, "overall fell from 0.6995 to 0.6965")],
    );
    // A mean of −0.005 with a standard error of 0.01.
    check(&settings, |i| (Ending::Passed, if i % 8 < 4 { -0.205 } else { 0.195 }), &[]);
    // The overall mean is unchanged.
    check(
        &settings,
        |i| (Ending::Passed, if i % 4 == 0 { -0.03 } else { 0.01 }),
        &[(Check::Score, "in cut-in fell")],
    );
}

#[test]
fn tests_are_corrected_for_their_number() {
    // In `cut-in`, t = −0.021 / 0.01005 = −2.09, so p = 0.020 alone and 0.196 as the least of ten.
    let effect: Effect =
        |i| (Ending::Passed, [-0.121, 0.007, 0.007, 0.007, 0.079, 0.007, 0.007, 0.007][i % 8]);
    check(&GateSettings::default(), effect, &[]);
    check(
        &GateSettings { significance: 0.21, ..GateSettings::default() },
        effect,
        &[(Check::Score, "(p = 0.19")],
    );
}

#[test]
fn one_more_collision_or_error_fails_unless_allowed() {
    fn once(index: usize, ending: Ending) -> (Ending, f64) {
        if index == 7 { (ending, -0.507) } else { (Ending::Passed, 0.0) }
    }
    let settings = GateSettings::default();
    check(
        &settings,
        |i| once(i, Ending::AVOIDABLE_AT_FAULT),
        &[(Check::Collisions, "rose from 0 to 1")],
    );
    check(&settings, |i| once(i, Ending::PlannerError), &[(Check::Errors, "rose from 0 to 1")]);
    check(&settings, |i| once(i, Ending::Collision { at_fault: true, avoidable: false }), &[]);
    check(
        &GateSettings { allowed_collision_rise: 1, ..settings },
        |i| once(i, Ending::AVOIDABLE_AT_FAULT),
        &[],
    );
}

#[test]
fn planning_time_gates_only_on_request() {
    for (max_slowdown, expected) in
        [(None, &[][..]), (Some(4.0), &[]), (Some(2.0), &[(Check::PlanningTime, "3.00 times")])]
    {
        check(
            &GateSettings { max_slowdown, ..GateSettings::default() },
            |_| (Ending::Passed, 0.0),
            expected,
        );
    }
}

#[test]
fn safety_may_be_traded_only_for_a_better_score() {
    let cases: [(Effect, f32, usize); 3] = [
        (|_| (Ending::Passed, 0.0), 0.02, 1),
        (|_| (Ending::Passed, 0.0), 0.004, 0),
        (|_| (Ending::Passed, 0.005), 0.02, 0),
    ];
    for (effect, fall, expected) in cases {
        let mut base = results(|_| (Ending::Passed, 0.0), 1.0);
        base.entrants[0].marks.iter_mut().flatten().for_each(|mark| mark.terms[1] = fall);
        let found =
            compare(&base, &results(effect, 1.0), &GateSettings::default()).unwrap().regressions;
        assert_eq!(found.len(), expected, "{found:?}");
        assert!(
            found.iter().all(|finding| finding.sentence.contains("margin overall fell by 0.020"))
        );
    }
}
