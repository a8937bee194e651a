use std::path::{Path, PathBuf};

use lanebench_runner::registry::Registry;
use lanebench_study::optimiser::Evaluator;
use lanebench_study::tune::{Request, Study};
use lanebench_study::{falsify, tune};

use crate::landscape::{Landscape, crash, read_study};

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn parameters_are_chosen_by_name_part_or_range() {
    let cases = [
        ("", "x gain cells edge idle a b c behaviour.gap"),
        ("parameters = 'all'", "x gain cells edge idle a b c rare style behaviour.gap part.one"),
        ("parameters = 'x'\nranges.style = ['Shy', 'bold']", "x style"),
        ("parameters = ['RARE', 'x']", "x rare"),
        ("parameters = ['part.*', 'mpc.offset_weight']", "part.one mpc.offset_weight"),
        ("parameters = ['own', 'part']", "x gain cells edge idle a b c part.one"),
        ("parameters = 'x'\nranges.part.one = [0.2, 0.4]", "x part.one"),
        ("parameters = 'x'\nsum_to_one = ['edge', 'idle']", "x edge idle"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (text, expected) in cases {
        let space =
            read_study(folder.path(), &format!("count = 50\n{text}")).unwrap().settings.space;
        let names: Vec<_> = space.dimensions.into_iter().map(|one| one.name).collect();
        assert_eq!(names.join(" "), expected);
    }
}

#[test]
fn a_bad_study_is_refused_with_its_place_and_cause() {
    let cases = [
        ("parameters = ['gian']", "study.toml:2: unknown parameter `gian`; did you mean `gain`?"),
        ("parameters = []", "study.toml:2: `parameters` is empty"),
        ("tracker = 'ideal'\nparameters = 'mpc.*'", "study.toml:3: unknown parameter `mpc.*`"),
        ("[ranges]\nx = [0, 2]", "study.toml:3: `x` must be from 0 to 1 m/s, not 2"),
        ("[ranges]\nx = [0.6, 0.4]", "study.toml:3: `x` must run from a lesser value"),
        ("[ranges]\nx = 0.5", "study.toml:3: `x` must be [min, max]"),
        ("[ranges]\ncells = [1.5, 4]", "study.toml:3: `cells` must be a whole number"),
        ("[ranges]\na = [0.6, 0.8]\nb = [0.6, 0.8]", "the ranges do not allow that"),
        ("parameters = 'a'", "cannot move alone"),
        ("[search]\npopulation = 1", "study.toml:3: `population` must be from 4 to 1000"),
        ("[search]\nstep_size = nan", "study.toml:3: `step_size` must be a finite number"),
        ("[limits]\nat_falt = { max = 0 }", "did you mean `at_fault`?"),
        ("[limits]\nat_fault = 0", "study.toml:3: `at_fault` must be such as { max"),
        ("[limits]\nat_fault = { max = 5 }", "study.toml:3: `max` must be from 0 to 1"),
        (
            "ranges.style = ['bold', 'bold']",
            "study.toml:2: `style` must be two or more of its choices",
        ),
        ("ranges.style = ['bold', 'whild']", "did you mean `wild`?"),
        ("time = 'soon'", "study.toml:2: `time` cannot be `soon`"),
        ("episodes = 500\nsearch.episodes = 600", "study.toml:3: `episodes` is given twice"),
        ("count = 900\nepisodes = 500\ntest_count = 150", "500 episodes leave too few"),
        ("gate.margn = 0.1", "did you mean `margin`?"),
        ("also_share = 0.3", "needs scenarios to train on"),
        (
            "[objective]\nminimise = 'score'\nmaximise = 'score'",
            "study.toml:4: `score` is named twice",
        ),
        (
            "objective.minimise = ['score', 'collision', 'at_fault', 'off_road']",
            "three columns at most",
        ),
        (
            "repeats = 2\nobjective.maximise = ['score', 'score_comfort']",
            "a Pareto search has several",
        ),
        ("count = 2", "a study needs all three splits"),
        ("format_version = 2", "upgrade lanebench"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (text, expected) in cases {
        let error = read_study(folder.path(), text).err().expect(text).to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

/// The samples were written by release 0.1, and must never be written again.
#[test]
fn the_first_releases_study_file_and_journals_open() {
    let registry = Registry::default();
    let request = Request::read(&in_crate("tests/searches/samples/study.toml"), &registry).unwrap();
    let study = Study::new(&request, &registry, &|config| config.scenarios(&|_, _| unreachable!()));
    let settings = study.unwrap().settings;
    assert_eq!((settings.space.dimensions.len(), settings.objective.limits.len()), (2, 2));

    let (folder, executor) = (tempfile::tempdir().unwrap(), Landscape::new(|_| crash()));
    let copy = |name: &str| {
        let path = folder.path().join(name);
        std::fs::copy(in_crate("tests/searches/samples").join(name), &path).unwrap();
        path
    };
    let tuning = Evaluator::<tune::Reading>::open(&copy("tune.journal"), &executor, &|_| ());
    assert_eq!(tuning.unwrap().journalled(), 44);
    let search = Evaluator::<falsify::Reading>::open(&copy("falsify.journal"), &executor, &|_| ());
    assert_eq!(search.unwrap().journalled(), 23);

    let newer = folder.path().join("newer.journal");
    std::fs::write(&newer, "lanebench journal 2\n").unwrap();
    let refusal = Evaluator::<tune::Reading>::open(&newer, &executor, &|_| ()).err().unwrap();
    assert!(refusal.to_string().contains("a newer lanebench wrote it"));
}

#[test]
fn the_shipped_studies_are_valid() {
    let registry = Registry::default();
    let files: Vec<_> = in_crate("../../configs/studies").read_dir().unwrap().flatten().collect();
    assert!(!files.is_empty());
    for file in files {
        let request = Request::read(&file.path(), &registry).unwrap();
        Study::new(&request, &registry, &|config| config.scenarios(&|_, _| unreachable!()))
            .unwrap();
    }
}
