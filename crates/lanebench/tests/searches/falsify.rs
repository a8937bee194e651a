use std::collections::BTreeMap;

use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_scenarios::{family, scenario_from_id};
use lanebench_sim::Episode;
use lanebench_study::bench::Config;
use lanebench_study::falsify::{Ending, Falsifier, Request, needs};
use lanebench_study::optimiser::Evaluator;

use crate::landscape::{Asked, Landscape, crash, with_progress};

/// Fails in the top quarter of speed and of delay and the bottom quarter of friction: in one of 64
/// parts of the space. The gap shrinks towards there.
fn corner(asked: &Asked) -> Episode {
    let scenario = scenario_from_id(&asked.scenario_id).unwrap();
    let values: BTreeMap<String, f64> = scenario.parameters.into_iter().collect();
    let ranges = family("cut-in").unwrap().parameters();
    let shares: BTreeMap<&str, f64> = ranges
        .map(|one| (one.name, (values[one.name] - one.range.min) / (one.range.max - one.range.min)))
        .collect();
    let shortfalls =
        [0.75 - shares["speed_mps"], 0.75 - shares["delay_s"], shares["friction"] - 0.25];
    let away: f64 = shortfalls.iter().map(|shortfall| shortfall.max(0.0)).sum();
    let mut episode = if away == 0.0 { crash() } else { with_progress(1.0) };
    episode.metrics.min_gap_m = Some(5.0 * away);
    episode
}

#[test]
fn finds_a_rare_corner_far_more_often_than_even_sampling_and_names_its_cause() {
    let request = Request {
        planner: PlannerSpec::registered("lane-keep"),
        family: Some(family("cut-in").unwrap()),
        config: Config { count: Some(1280), ..Config::default() },
        apart: 0.2,
        keep: 5,
        keep_near_misses: false,
        compare: true,
    };
    let falsifier = Falsifier::new(request, &Registry::default()).unwrap();
    let (folder, landscape) = (tempfile::tempdir().unwrap(), Landscape::new(corner));
    let mut evaluator =
        Evaluator::open(&folder.path().join("journal"), &landscape, &|_| ()).unwrap();
    let findings = falsifier.run(&mut evaluator).unwrap();

    let even = findings.even.unwrap();
    assert_eq!((findings.search.probes.len(), even.probes.len()), (1280, 1280));
    assert!(even.count(Ending::Failure).abs_diff(1280 / 64) <= 4);
    let found = findings.search.distinct_count(Ending::Failure);
    assert!(found >= 5 * even.count(Ending::Failure), "{found}");

    assert!(findings.kept.len() >= 3);
    for find in &findings.kept {
        let needed: Vec<&str> =
            needs(&falsifier.space, find).iter().map(|one| one.0.name).collect();
        assert_eq!(needed, ["friction", "delay_s"]);
    }
}
