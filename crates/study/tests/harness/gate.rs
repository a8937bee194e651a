//! The gate's rules, on made-up scores: 400 scenarios, of which every fourth is a `cut-in`.

use lanebench_runner::registry::Registry;
use lanebench_study::ScenarioInfo;
use lanebench_study::gate::{
    Check, Ending, EpisodeResult, FailureKind, GateSettings, RunResults, compare,
};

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
        let episode =
            EpisodeResult { ending, score: 0.5 + 0.001 * index as f64 + change, terms: [0.0; 5] };
        results.add(&index.to_string(), "planner", "mpc", episode).unwrap();
    }
    results.entrants[0].median_plan_s = Some(median_plan_s);
    results
}

/// The new run also plans three times as slowly.
#[track_caller]
fn check(settings: &GateSettings, effect: Effect, expected: &[(Check, &str)]) {
    let (base, new) = (results(|_| (Ending::Passed, 0.0), 1.0), results(effect, 3.0));
    let comparison = compare(&base, &new, settings).unwrap();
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
fn families_are_corrected_for_their_number_and_planners_are_not() {
    // In `cut-in`, t = −0.021 / 0.01005 = −2.09, so p = 0.0196 alone. As the smallest of four, in
    // the families' half of the significance, it is eight times that.
    let effect: Effect =
        |i| (Ending::Passed, [-0.121, 0.007, 0.007, 0.007, 0.079, 0.007, 0.007, 0.007][i % 8]);
    check(&GateSettings::default(), effect, &[]);
    let lenient = GateSettings { significance: 0.16, ..GateSettings::default() };
    check(&lenient, effect, &[(Check::Score, "(p = 0.157")]);

    // If no other family changed, it has that half to itself.
    let alone: Effect = |i| (Ending::Passed, [-0.121, 0.0, 0.0, 0.0, 0.079, 0.0, 0.0, 0.0][i % 8]);
    let settings = GateSettings { margin: 0.01, ..GateSettings::default() };
    check(&settings, alone, &[(Check::Score, "(p = 0.039")]);

    let (mut base, mut new) = (results(|_| (Ending::Passed, 0.0), 1.0), results(effect, 1.0));
    for number in 0..13 {
        let mut other = base.entrants[0].clone();
        other.planner = number.to_string();
        base.entrants.push(other.clone());
        new.entrants.push(other);
    }
    let found = compare(&base, &new, &lenient).unwrap().regressions;
    assert!(found.len() == 1 && found[0].sentence.contains("(p = 0.157"), "{found:?}");
}

#[test]
fn flips_both_ways_do_not_drown_a_steady_fall() {
    // Over all scenarios, the mean is −0.004 with a standard error of 0.004.
    let base =
        results(|i| if i < 5 { (Ending::MissedTask, -0.5) } else { (Ending::Passed, 0.0) }, 1.0);
    let effect: Effect = |i| match i {
        5..10 => (Ending::MissedTask, -0.504),
        _ => (Ending::Passed, -0.004),
    };
    let new = results(effect, 1.0);
    let found = compare(&base, &new, &GateSettings::default()).unwrap().regressions;
    assert!(found.len() == 1 && found[0].sentence.contains("overall fell"), "{found:?}");
}

#[test]
fn a_slight_steady_fall_lends_no_support_to_a_chance_flip() {
    // The one flip takes 0.0125 from the mean of `cut-in` and 0.003 from that of all.
    let effect: Effect =
        |i| if i == 0 { (Ending::MissedTask, -1.25) } else { (Ending::Passed, -1e-5) };
    check(&GateSettings::default(), effect, &[]);
}

const CRASH: Ending = Ending::AVOIDABLE_AT_FAULT;
const HIT: Ending = Ending::Collision { at_fault: false, avoidable: true };

/// So many scenarios go from the first ending to the second. No score changes.
type Flips<'f> = &'f [(usize, Ending, Ending)];

fn flipped(flips: Flips) -> (RunResults, RunResults) {
    let mut base = results(|_| (Ending::Passed, 0.0), 1.0);
    let mut new = base.clone();
    let endings = flips.iter().flat_map(|&(count, from, to)| vec![(from, to); count]);
    for (place, (from, to)) in endings.enumerate() {
        base.entrants[0].episodes[place].as_mut().unwrap().ending = from;
        new.entrants[0].episodes[place].as_mut().unwrap().ending = to;
    }
    (base, new)
}

#[track_caller]
fn check_flips(settings: &GateSettings, flips: Flips, expected: &[FailureKind], listed: usize) {
    let (base, new) = flipped(flips);
    let comparison = compare(&base, &new, settings).unwrap();
    let found: Vec<Check> = comparison.regressions.iter().map(|found| found.check).collect();
    assert_eq!(found, expected.iter().copied().map(Check::Failures).collect::<Vec<_>>());
    assert_eq!(comparison.new_failures.iter().flat_map(|found| &found.examples).count(), listed);
}

#[test]
fn every_kind_of_failure_counts() {
    use {Ending::Passed, FailureKind as Kind};
    let settings = &GateSettings::default();
    for (ending, kind) in [
        (HIT, Kind::Collision),
        (Ending::OffRoad, Kind::OffRoad),
        (Ending::GateClosed, Kind::GateClosed),
        (Ending::MissedTask, Kind::MissedTask),
    ] {
        check_flips(settings, &[(13, Passed, ending)], &[kind, Kind::Any], 13);
        check_flips(settings, &[(13, ending, Passed)], &[], 0);
    }
    let spread = [HIT, Ending::OffRoad, Ending::GateClosed, Ending::MissedTask];
    check_flips(settings, &spread.map(|ending| (1, Passed, ending)), &[Kind::Any], 4);
    // A milder failure in place of a collision is no regression, and a graver one is.
    check_flips(settings, &[(13, CRASH, Ending::MissedTask)], &[], 0);
    check_flips(settings, &[(13, HIT, CRASH)], &[Kind::AvoidableAtFault, Kind::Any], 13);
    // The same collision is no regression when a better search finds a way through.
    check_flips(
        settings,
        &[(13, Ending::Collision { at_fault: true, avoidable: false }, CRASH)],
        &[],
        0,
    );
    // Tasks that are now done do not pay for road departures.
    let traded = [(13, Passed, Ending::OffRoad), (60, Ending::MissedTask, Passed)];
    check_flips(settings, &traded, &[Kind::OffRoad], 13);
    let swapped = [(1, Passed, Ending::PlannerError), (1, Ending::PlannerError, Passed)];
    check_flips(settings, &swapped, &[Kind::PlannerError], 1);
}

#[test]
fn flips_are_paired_evidence_and_are_always_listed() {
    use {Ending::Passed, FailureKind as Kind};
    let settings = &GateSettings::default();
    let all = [Kind::AvoidableAtFault, Kind::Collision, Kind::Any];
    // A planner that often crashes gets the plain sign test: 2⁻⁶ is above 0.0125, and 2⁻⁷ below.
    check_flips(settings, &[(60, CRASH, CRASH), (6, Passed, CRASH)], &[], 6);
    check_flips(settings, &[(60, CRASH, CRASH), (7, Passed, CRASH)], &all, 7);
    check_flips(settings, &[(12, Passed, CRASH), (9, CRASH, Passed)], &[], 12);
    // One that never did is granted 400 / 8000 flips, so one has p = 1 − 2^−0.05 = 0.034, and two
    // have p = 1 − 1.025 × 2^−0.05 = 0.0099.
    check_flips(settings, &[(1, Passed, CRASH)], &[], 1);
    check_flips(settings, &[(2, Passed, CRASH)], &all, 2);
    let strict = &GateSettings { strict: true, ..settings.clone() };
    check_flips(strict, &[(1, Passed, CRASH), (5, CRASH, Passed)], &all, 1);
}

#[test]
fn an_allowed_rise_is_a_net_count_and_no_other_rule_overrides_it() {
    use {Ending::Passed, FailureKind as Kind};
    let allowing = |rise| GateSettings {
        allowed_collision_rise: Some(rise),
        allowed_error_rise: Some(rise),
        ..GateSettings::default()
    };
    for (ending, kind) in
        [(CRASH, Kind::AvoidableAtFault), (Ending::PlannerError, Kind::PlannerError)]
    {
        check_flips(&allowing(0), &[(1, Passed, ending)], &[kind], 1);
        check_flips(&allowing(0), &[(1, Passed, ending), (1, ending, Passed)], &[], 1);
        check_flips(&allowing(20), &[(20, Passed, ending)], &[], 20);
        check_flips(&allowing(20), &[(21, Passed, ending)], &[kind], 21);
    }
}

#[test]
fn a_baseline_without_tasks_shows_missed_ones_by_their_progress() {
    for (progress, passes) in [(0.0, true), (-0.4, false)] {
        let (mut base, mut new) = flipped(&[(30, Ending::Passed, Ending::MissedTask)]);
        base.records_tasks = false;
        new.entrants[0].episodes.iter_mut().flatten().take(30).for_each(|e| e.terms[0] = progress);
        let comparison = compare(&base, &new, &GateSettings::default()).unwrap();
        assert_eq!(comparison.passes(), passes);
        assert!(comparison.notes[0].contains("does not record missed tasks"));
    }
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
        base.entrants[0].episodes.iter_mut().flatten().for_each(|episode| episode.terms[1] = fall);
        let new = results(effect, 1.0);
        let found = compare(&base, &new, &GateSettings::default()).unwrap().regressions;
        assert_eq!(found.len(), expected, "{found:?}");
        assert!(
            found.iter().all(|finding| finding.sentence.contains("margin overall fell by 0.020"))
        );
    }
}
