//! What a study drives: its budgets, its repeats and its journal.

use lanebench_core::Split;
use lanebench_sim::{Episode, Outcome};
use lanebench_study::tune::Stop;

use crate::landscape::{Asked, Formula, Landscape, crash, with_progress};
use crate::tune::{of_x, picked, rising};

/// A slight slope in much noise, on which a search is never done.
fn rough(asked: &Asked) -> Episode {
    with_progress(0.05 * asked.params["x"] + 0.9 * asked.noise())
}

#[test]
fn a_budget_of_episodes_is_used_and_never_passed() {
    let pareto = "objective.maximise = ['score', 'score_progress']";
    for (episodes, more) in [(100, ""), (333, ""), (3000, ""), (400, pareto), (3000, pareto)] {
        let landscape = Landscape::new(rough);
        let text =
            format!("count = 3000\nparameters = ['x', 'behaviour']\nepisodes = {episodes}\n{more}");
        let findings = landscape.study(&text);
        assert_eq!(landscape.asked.take().len(), findings.episodes);
        assert!(
            (episodes / 2..=episodes).contains(&findings.episodes),
            "{text}: {}",
            findings.episodes
        );
    }
}

#[test]
fn a_budget_of_time_ends_a_search() {
    let slow: Formula = |asked| {
        std::thread::sleep(std::time::Duration::from_millis(1));
        rough(asked)
    };
    // At most a thousand episodes fit, however fast the machine is.
    let findings = Landscape::new(slow).study("count = 3000\nparameters = 'x'\ntime = '1 s'");
    assert!(findings.episodes <= 1000, "{}", findings.episodes);
}

#[test]
fn a_search_stops_when_nothing_more_is_gained() {
    let findings =
        Landscape::new(rising).study("count = 500\nparameters = 'x'\nepisodes = 1000000");
    assert_eq!((findings.search.stop, picked(&findings, "x")), (Stop::NothingMoreGained, 1.0));
    assert!(findings.episodes < 30_000, "{}", findings.episodes);
}

#[test]
fn an_extended_study_is_the_longer_one_and_drives_only_what_is_new() {
    let text = |episodes: usize| format!("count = 5000\nparameters = 'x'\nepisodes = {episodes}");
    let (folder, landscape) = (tempfile::tempdir().unwrap(), Landscape::new(rough));
    let short = landscape.study_in(folder.path(), &text(3000)).unwrap();
    landscape.asked.take();
    let extended = landscape.study_in(folder.path(), &text(5000)).unwrap();
    assert!(landscape.asked.take().len() < extended.episodes - short.episodes / 2);
    assert_eq!(extended, Landscape::new(rough).study(&text(5000)));
}

#[test]
fn repeats_differ_and_widen_the_interval() {
    let peaked: Formula =
        |asked| with_progress(0.7 - 0.6 * (asked.params["x"] - 0.6).abs() + 0.3 * asked.noise());
    let text = "count = 3000\nparameters = 'x'\nepisodes = 1500\nrepeats = 3";
    let findings = Landscape::new(peaked).study(text);
    let repeats = findings.repeats.as_ref().unwrap();
    assert_eq!(findings.test, repeats.each[repeats.chosen].test);
    let gains: Vec<f64> = repeats.each.iter().map(|one| one.test.gain.value).collect();
    let mean = gains.iter().sum::<f64>() / 3.0;
    let spread = (gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
    assert!(spread > 0.0 && (repeats.spread - spread).abs() < 1e-12);
    // Student's t with two degrees of freedom is 4.303, and the scenarios' error comes on top.
    assert!(repeats.gain.high - mean > 4.303 * spread / 3.0_f64.sqrt());
}

#[test]
fn test_comes_last_and_sees_only_the_start_and_the_pick() {
    let landscape = Landscape::new(rising);
    let findings = landscape.study(&of_x(""));
    let asked = landscape.asked.take();
    let test = &asked[asked.iter().position(|one| one.split() == Split::Test).unwrap()..];
    let tested = [0.2, picked(&findings, "x")];
    assert!(test.iter().all(|one| one.split() == Split::Test && tested.contains(&one.params["x"])));
    let is_stressed =
        |one: &&Asked| one.conditions.friction_scale < 1.0 && one.conditions.extra_load_kg > 0.0;
    assert_eq!(test.iter().filter(is_stressed).count(), 2 * findings.test.scenarios.div_ceil(3));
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
        assert!(landscape.asked.take().len() <= whole.episodes * (7 - sevenths) / 7 + 100);
        assert_eq!(std::fs::read(&path).unwrap(), journal);
    }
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
