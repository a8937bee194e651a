use std::collections::BTreeSet;

use lanebench_core::Split;
use lanebench_sim::{Episode, Outcome};
use lanebench_study::tune::{Conclusion, Findings, Side};

use crate::landscape::{Asked, Formula, Landscape, crash, with_progress};

/// A small study of `x` alone.
fn of_x(more: &str) -> String {
    let search = "generations = 12, population = 8, batch = 10, validate_every = 4";
    format!("count = 500\nparameters = 'x'\nsearch = {{ {search} }}\n{more}")
}

fn picked(findings: &Findings, name: &str) -> f64 {
    findings.picked().params[name]
}

/// Best at x = 0.7, gain = 10, cells = 5, edge = 1 and a = 0.6, whatever `idle` is.
fn bowl(asked: &Asked) -> Episode {
    let value = |name: &str| asked.params[name];
    let misses = [
        value("x") - 0.7,
        (value("gain").log10() - 1.0) / 4.0,
        (value("cells") - 5.0) / 6.0,
        value("a") - 0.6,
    ];
    let loss = misses.iter().map(|miss| miss * miss).sum::<f64>() + 0.2 * (1.0 - value("edge"));
    with_progress(1.0 - 0.3 * loss - 0.2 * asked.chance())
}

fn rising(asked: &Asked) -> Episode {
    with_progress(0.2 + 0.5 * asked.params["x"] * (0.5 + asked.chance()))
}

/// `x` buys progress with comfort.
fn hasty(asked: &Asked) -> Episode {
    let mut episode = with_progress(0.2 + 0.8 * asked.params["x"].sqrt());
    episode.metrics.max_lat_accel_mps2 = 3.0 * asked.params["x"];
    episode
}

#[test]
fn finds_a_known_optimum_within_every_kind_of_range() {
    let text = "count = 200\nrandom_search = true\nsearch = { generations = 40, population = 16, batch = 2 }";
    let findings = Landscape::new(bowl).study(text);
    assert_eq!(findings.verdict, Conclusion::GainHolds);
    for (name, best, within) in
        [("x", 0.7, 0.03), ("gain", 10.0, 3.0), ("cells", 5.0, 0.0), ("a", 0.6, 0.03)]
    {
        assert!((picked(&findings, name) - best).abs() <= within, "{:?}", findings.picked());
    }
    let (random, dimensions) =
        (findings.random_search.as_ref().unwrap(), &findings.settings.space.dimensions);
    assert!(random.test.gain.value > 0.0 && random.test.gain.value < findings.test.gain.value);

    let searches = [&findings.search, &random.search];
    let trials = searches.iter().flat_map(|search| &search.generations).flat_map(|one| &one.trials);
    assert_eq!(trials.clone().count(), 2 * 40 * 16);
    for values in trials.map(|trial| &trial.values) {
        assert!(dimensions.iter().zip(values).all(|(d, v)| (d.axis.min..=d.axis.max).contains(v)));
        assert_eq!(values[2].fract(), 0.0);
        assert!((values[5..8].iter().sum::<f64>() - 1.0).abs() < 1e-9, "{values:?}");
    }

    let finding = |name: &str| findings.parameters.iter().find(|one| one.name == name).unwrap();
    assert_eq!((finding("edge").bound, finding("x").bound), (Some(Side::Max), None));
    assert!(finding("idle").importance.unwrap() < 0.002);
    assert!(finding("x").importance.unwrap() > 0.05);
}

#[test]
fn best_keeps_the_start_unless_the_gain_holds() {
    let gone_on_test: Formula =
        |asked| if asked.split() == Split::Test { with_progress(0.5) } else { rising(asked) };
    // Ten collisions in a hundred cost less than the progress gains.
    let reckless: Formula = |asked| match asked.params["x"] {
        x if x > 0.5 && asked.split() == Split::Test && asked.chance() < 0.1 => crash(),
        x => with_progress(x),
    };
    let rough_on_test: Formula = |asked| {
        let mut episode = rising(asked);
        episode.metrics.max_roll_rad = f64::from(asked.split() == Split::Test) * asked.params["x"];
        episode
    };
    let cases: [(Formula, &str, Conclusion); 6] = [
        (rising, "", Conclusion::GainHolds),
        (|_| with_progress(0.5), "", Conclusion::NothingBetterFound),
        (gone_on_test, "", Conclusion::NoClearGain),
        (reckless, "", Conclusion::MoreCollisions),
        (rough_on_test, "limits.max_roll_rad.max = 'start'", Conclusion::BreaksLimit),
        (hasty, "limits.max_lat_accel_mps2.max = 0.3", Conclusion::MeetsLimits),
    ];
    for (formula, more, verdict) in cases {
        let findings = Landscape::new(formula).study(&of_x(more));
        assert_eq!(findings.verdict, verdict);
        assert_eq!(findings.best().name, "bowl-tuned");
        assert_eq!(findings.best().params["x"] == 0.2, !verdict.adopts(), "{verdict:?}");
    }
}

#[test]
fn a_limit_holds_the_search_back() {
    assert!(picked(&Landscape::new(hasty).study(&of_x("")), "x") > 0.9);
    let limited = Landscape::new(hasty).study(&of_x("limits.max_lat_accel_mps2.max = 1.5"));
    assert!((0.35..=0.5).contains(&picked(&limited, "x")), "{:?}", limited.picked());
}

#[test]
fn the_tail_and_the_mean_pull_apart() {
    // `x` helps four scenarios in five, and harms the others as much.
    let uneven: Formula = |asked| {
        let sign = if asked.chance() < 0.2 { -1.0 } else { 1.0 };
        with_progress(0.5 + 0.4 * sign * asked.params["x"])
    };
    assert!(picked(&Landscape::new(uneven).study(&of_x("")), "x") > 0.9);
    assert!(picked(&Landscape::new(uneven).study(&of_x("objective.worst_share = 0.1")), "x") < 0.1);
}

#[test]
fn a_sweep_trades_progress_for_comfort() {
    let front = Landscape::new(hasty).study(&of_x("sweep = 5")).front.unwrap();
    let [all_progress, .., all_comfort] = &front.points[..] else { panic!("five points") };
    assert!(all_progress.tradeoff.progress > 0.99 && all_comfort.tradeoff.comfort > 0.99);
    assert!(front.points.is_sorted_by(|a, b| a.tradeoff.comfort <= b.tradeoff.comfort + 0.005));
}

#[test]
fn restarts_find_a_better_peak_than_the_nearest() {
    let two_peaks: Formula = |asked| {
        let x = asked.params["x"];
        with_progress(f64::max(0.5 - (x - 0.2).abs(), 0.9 - 2.0 * (x - 0.8).abs()))
    };
    let search = "generations = 60, population = 8, batch = 1, step_size = 0.03";
    let text = format!("count = 50\nparameters = 'x'\nsearch = {{ {search} }}");
    let findings = Landscape::new(two_peaks).study(&text);
    let first_runs_end = findings.search.generations.iter().find(|one| one.ends_run).unwrap();
    assert!((first_runs_end.centre.as_ref().unwrap()[0] - 0.2).abs() < 0.05);
    assert!((picked(&findings, "x") - 0.8).abs() < 0.05);
}

#[test]
fn candidates_share_their_scenarios_and_test_comes_last() {
    let landscape = Landscape::new(rising);
    let findings = landscape.study(&of_x(""));
    let asked = landscape.asked.take();
    assert_eq!(asked.len(), findings.settings.planned_episodes());

    let train: Vec<&Asked> = asked.iter().filter(|one| one.split() == Split::Train).collect();
    let mut seen = BTreeSet::new();
    for generation in train.chunks((8 + 1) * 10) {
        let ids: BTreeSet<&str> = generation.iter().map(|one| one.scenario_id.as_str()).collect();
        assert_eq!(ids.len(), 10);
        assert!(ids.into_iter().all(|id| seen.insert(id)));
    }
    let test = &asked[asked.iter().position(|one| one.split() == Split::Test).unwrap()..];
    let tested = [0.2, picked(&findings, "x")];
    assert!(test.iter().all(|one| one.split() == Split::Test && tested.contains(&one.params["x"])));
    let is_stressed =
        |one: &&Asked| one.conditions.friction_scale < 1.0 && one.conditions.extra_load_kg > 0.0;
    assert_eq!(test.iter().filter(is_stressed).count(), test.len() / 2);
}

#[test]
fn a_journal_cut_anywhere_leads_to_the_same_findings() {
    let (folder, text) = (tempfile::tempdir().unwrap(), of_x("random_search = true"));
    let whole = Landscape::new(rising).study_in(folder.path(), &text).unwrap();
    let path = folder.path().join("journal");
    let journal = std::fs::read(&path).unwrap();
    for (sevenths, episodes_per_job) in [(0, 1), (1, 1000), (3, 9), (6, 32), (7, 32)] {
        std::fs::write(&path, &journal[..journal.len() * sevenths / 7]).unwrap();
        let mut landscape = Landscape::new(rising);
        landscape.episodes_per_job = episodes_per_job;
        assert_eq!(landscape.study_in(folder.path(), &text).unwrap(), whole);
        assert!(landscape.asked.take().len() <= whole.episodes * (7 - sevenths) / 7 + 2);
        assert_eq!(std::fs::read(&path).unwrap(), journal);
    }
    let other = Landscape::new(rising).study_in(folder.path(), &of_x("seed = 1"));
    assert!(other.unwrap_err().to_string().contains("the journal of another search"));
}

#[test]
fn a_planner_that_never_plans_is_refused_and_leaves_no_journal() {
    let broken: Formula = |_| Episode {
        outcome: Outcome::PlannerError(lanebench::PlanError::new("typo")),
        ..crash()
    };
    let folder = tempfile::tempdir().unwrap();
    let error = Landscape::new(broken).study_in(folder.path(), &of_x("")).unwrap_err();
    assert!(error.to_string().ends_with("episodes: typo"), "{error}");
    assert!(!folder.path().join("journal").exists());
}
