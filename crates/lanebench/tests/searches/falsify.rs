use std::collections::BTreeMap;

use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_scenarios::{family, scenario_from_id};
use lanebench_sim::{Episode, Outcome};
use lanebench_study::bench::Config;
use lanebench_study::falsify::{Falsifier, Findings, Method, Reading, Request, needs};
use lanebench_study::optimiser::Evaluator;
use lanebench_study::output::Journal;

use crate::landscape::{Asked, Formula, Landscape, crash, with_progress};

/// Each parameter of a scenario of `cut-in`, as a share of its range.
fn shares(asked: &Asked) -> BTreeMap<&'static str, f64> {
    let scenario = scenario_from_id(&asked.scenario_id).unwrap();
    let values: BTreeMap<String, f64> = scenario.parameters.into_iter().collect();
    let ranges = family("cut-in").unwrap().parameters();
    ranges
        .map(|one| (one.name, (values[one.name] - one.range.min) / (one.range.max - one.range.min)))
        .collect()
}

fn crash_if(fails: bool) -> Episode {
    if fails { crash() } else { with_progress(1.0) }
}

fn search(formula: Formula) -> (Falsifier, Findings) {
    let request = Request {
        planner: PlannerSpec::registered("lane-keep"),
        family: Some(family("cut-in").unwrap()),
        config: Config { count: Some(1280), ..Config::default() },
        apart: 0.2,
        keep: Some(5),
        keep_near_misses: false,
        compare: true,
    };
    let falsifier = Falsifier::new(request, &Registry::default()).unwrap();
    let (folder, landscape) = (tempfile::tempdir().unwrap(), Landscape::new(formula));
    let mut evaluator =
        Evaluator::open(&folder.path().join("journal"), &landscape, &|_| ()).unwrap();
    let findings = falsifier.run(&mut evaluator).unwrap();
    (falsifier, findings)
}

/// Each mode's rules, each as its sorted conditions.
fn rules(findings: &Findings) -> Vec<String> {
    let sorted = |mut texts: Vec<String>| {
        texts.sort();
        texts
    };
    let describe = |mode: &lanebench_study::falsify::Mode| {
        let rules = mode.rules.iter().map(|checked| {
            sorted(checked.rule.0.iter().map(|it| it.parameter.name.to_owned()).collect()).join(" ")
        });
        rules.collect::<Vec<_>>().join(" or ")
    };
    sorted(findings.modes.iter().map(describe).collect())
}

#[test]
fn finds_a_rare_corner_and_names_its_conditions() {
    // One part in 1,000 of the space. The gap shrinks towards there.
    let (falsifier, findings) = search(|asked| {
        let at = shares(asked);
        let shortfalls = [0.9 - at["speed_mps"], 0.9 - at["delay_s"], at["friction"] - 0.1];
        let away: f64 = shortfalls.iter().map(|shortfall| shortfall.max(0.0)).sum();
        let mut episode = crash_if(away == 0.0);
        episode.metrics.min_gap_m = Some(5.0 * away);
        episode
    });
    let failures = |method| findings.of(method).filter(|trial| trial.mode.is_some()).count();
    assert_eq!([Method::Search, Method::Even].map(|it| findings.of(it).count()), [1280; 2]);
    assert!(failures(Method::Even) <= 4 && failures(Method::Search) >= 100);

    assert_eq!(rules(&findings), ["delay_s friction speed_mps"]);
    let mode = &findings.modes[0];
    assert!(mode.rules[0].check.alike >= 12, "{:?}", mode.rules[0].check);
    assert!(mode.examples.len() >= 3);
    for find in &mode.examples {
        let needed = needs(&falsifier.spaces[0], find).into_iter().map(|one| one.0.name);
        assert_eq!(needed.collect::<Vec<_>>(), ["friction", "delay_s"]);
    }
}

#[test]
fn a_common_failure_does_not_crowd_out_a_rare_one() {
    let (_, findings) = search(|asked| {
        let at = shares(asked);
        let leaves_road = at["load_kg"] > 0.9 && at["change_s"] < 0.15;
        match leaves_road {
            true => Episode { outcome: Outcome::OffRoad, ..crash() },
            false => crash_if(at["speed_mps"] > 0.5),
        }
    });
    assert_eq!(rules(&findings), ["change_s load_kg", "speed_mps"]);
    assert!(findings.modes[1].finds.len() >= 100);
}

#[test]
fn one_symptom_is_split_only_where_it_has_separate_causes() {
    let cases: [(Formula, usize); 4] = [
        (|asked| crash_if(shares(asked)["speed_mps"] > 0.8 || shares(asked)["friction"] < 0.2), 2),
        (|asked| crash_if(!(0.15..0.85).contains(&shares(asked)["speed_mps"])), 2),
        // One slanting boundary, which takes several rules to cover.
        (|asked| crash_if(shares(asked)["speed_mps"] + shares(asked)["brake_demand"] > 1.4), 1),
        (|asked| crash_if(asked.chance() < 0.3), 1),
    ];
    for (index, (formula, modes)) in cases.into_iter().enumerate() {
        let (_, findings) = search(formula);
        assert_eq!(findings.modes.len(), modes, "case {index}: {:?}", rules(&findings));
    }
}

/// Half of the ordinary draws are straight, and then this is 0.
fn bend(asked: &Asked) -> f64 {
    2.0 * shares(asked)["bend"] - 1.0
}

#[test]
fn a_bend_to_either_side_is_one_condition() {
    let cases: [(Formula, &str); 4] = [
        (|asked| crash_if(bend(asked).abs() > 0.5), "|bend| ≥ 0."),
        (|asked| crash_if(bend(asked) != 0.0), "|bend| ≥ 0.0"),
        (|asked| crash_if(bend(asked) > 0.5), "bend ≥ 0."),
        // Not `bend ≤ 0`, as a straight road passes.
        (|asked| crash_if(bend(asked) < 0.0), "bend ≤ -0.0"),
    ];
    for (formula, expected) in cases {
        let (_, findings) = search(formula);
        let ([mode], all) = (&findings.modes[..], rules(&findings)) else {
            panic!("{expected}: {:?}", rules(&findings))
        };
        assert_eq!(all, ["bend"], "{expected}");
        let checked = &mode.rules[0];
        assert!(checked.rule.to_string().starts_with(expected), "{}", checked.rule);
        assert!(checked.check.alike >= 18, "{expected}: {:?}", checked.check);
    }
}

#[test]
fn a_rule_that_no_fresh_scenario_confirms_is_not_offered() {
    // Five parameters must be extreme together, and a rule names three at most.
    let (_, findings) = search(|asked| {
        let at = shares(asked);
        let names = ["speed_mps", "delay_s", "load_kg", "change_s", "brake_demand"];
        let away: f64 = names.iter().map(|name| (0.88 - at[name]).max(0.0)).sum();
        let mut episode = crash_if(away == 0.0);
        episode.metrics.min_gap_m = Some(2.0 * away);
        episode
    });
    assert!(findings.modes[0].finds.len() >= 20);
    assert_eq!(rules(&findings), [""]);
}

#[test]
fn failures_by_chance_are_given_no_condition() {
    assert_eq!(rules(&search(|asked| crash_if(asked.chance() < 0.1)).1), [""]);
}

#[test]
fn a_task_that_no_planner_does_is_no_failure() {
    let (_, findings) = search(|_| Episode { goal_reached: false, ..with_progress(1.0) });
    assert!(findings.modes.is_empty());
    assert!(findings.trials.iter().all(|it| it.probe.reading.detail.avoidable == Some(false)));
}

/// The sample must never be written again. Its search tried six scenarios, and reported two
/// failures of one mode.
#[test]
fn a_stored_journal_keeps_its_symptoms() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    std::fs::write(&path, include_bytes!("samples/falsify-modes.journal")).unwrap();
    let mut symptoms = Vec::new();
    Journal::open(&path, |(_, reading): (u64, Reading)| {
        symptoms.push(reading.failure().map(|symptom| symptom.wording().name));
        Ok(())
    })
    .unwrap();
    assert!(symptoms[..6].iter().flatten().eq(["hit-from-side/no-braking"; 2]));
}
