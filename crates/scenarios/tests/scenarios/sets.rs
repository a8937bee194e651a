use std::collections::HashSet;
use std::path::Path;

use lanebench_core::Split;
use lanebench_scenarios::input::{InputError, read_text};
use lanebench_scenarios::{ScenarioRef, ScenarioSet, Suite};
use tempfile::tempdir;

use crate::{MINIMAL, check_refused, write};

fn default_set(seed: u64, count: usize, split: Option<Split>) -> ScenarioSet {
    ScenarioSet::from_suite(&Suite::load("default").unwrap(), seed, Some(count), split).unwrap()
}

/// These tests' corpora are lists of ids.
fn from_paths(paths: &[&Path]) -> Result<ScenarioSet, InputError> {
    ScenarioSet::from_paths(paths, None, None, &|path, visit| {
        read_text(path)?.lines().try_for_each(visit)
    })
}

fn ids(set: &ScenarioSet) -> Vec<String> {
    (0..set.len()).map(|index| set.get(index).id().to_owned()).collect()
}

#[test]
fn a_larger_count_extends_a_set_and_a_split_filters_it() {
    let all = ids(&default_set(1, 3000, None));
    assert_eq!(all.iter().collect::<HashSet<_>>().len(), 3000);
    assert_eq!(ids(&default_set(1, 77, None)), all[..77]);
    for split in Split::ALL {
        let expected: Vec<_> =
            all.iter().filter(|id| Split::of(id) == split).take(333).cloned().collect();
        assert_eq!(ids(&default_set(1, 333, Some(split))), expected);
    }
}

#[test]
fn a_large_set_is_not_built_until_asked_for() {
    let last = default_set(0, 100_000_000, None).get(99_999_999);
    assert_eq!(last.resolve().unwrap().id, last.id());
}

#[test]
fn a_corpus_is_the_same_set_as_its_suite() {
    let (folder, set) = (tempdir().unwrap(), default_set(1, 40, None));
    let corpus = write(folder.path(), "corpus.parquet", ids(&set).join("\n"));
    let part = write(folder.path(), "part.parquet", ids(&set)[..9].join("\n"));
    let read = from_paths(&[&corpus, &part]).unwrap();
    assert_eq!(read.fingerprint(), set.fingerprint());
    assert_eq!(read.parameter_names(), set.parameter_names());
    assert!(read.warnings()[0].starts_with("9 scenarios"));
    for other in [default_set(2, 40, None), default_set(1, 41, None)] {
        assert_ne!(other.fingerprint(), set.fingerprint());
    }
    for (name, _) in &set.get(7).resolve().unwrap().parameters {
        assert!(set.parameter_names().contains(name));
    }
}

#[test]
fn a_fingerprint_follows_the_content_and_not_the_place() {
    let folder = tempdir().unwrap();
    let of =
        |name, text: &str| from_paths(&[&write(folder.path(), name, text)]).unwrap().fingerprint();
    assert_eq!(of("a/x.toml", MINIMAL), of("b/x.toml", &format!("# moved\n{MINIMAL}")));
    assert_ne!(of("a/x.toml", MINIMAL), of("a/x.toml", &MINIMAL.replace("80", "81")));
}

#[test]
fn a_folder_gives_all_its_scenarios_once_and_names_what_it_skips() {
    let folder = tempdir().unwrap();
    let root = folder.path();
    let first = write(root, "dry/case.toml", MINIMAL);
    write(root, "wet/case.TOML", MINIMAL.replace("10.0\n[road]", "12.0\n[road]"));
    write(root, "wet/._case.toml", "junk");
    write(root, "notes.txt", "junk");
    write(root, "broken.xml", "<commonRoad");
    #[cfg(unix)]
    std::os::unix::fs::symlink(root, root.join("loop")).unwrap();
    let set = from_paths(&[root, &first]).unwrap();
    assert_eq!(ids(&set), ["case@dry", "case@wet"]);
    assert_eq!([0, 1].map(|index| set.get(index).resolve().unwrap().duration_s), [10.0, 12.0]);
    assert!(matches!(set.skipped(), [skipped] if skipped.file.ends_with("broken.xml")));
}

#[test]
fn a_searchs_folder_stands_for_its_finds() {
    let (folder, tried) = (tempdir().unwrap(), ["cut-in-v1-0-0", "cut-in-v1-0-1"]);
    let root = folder.path();
    let read = || {
        let set = from_paths(&[root]).unwrap();
        (ids(&set), set.warnings().join("\n"))
    };
    write(root, "found/lanebench.json", r#"{"format_version": 1, "command": "falsify"}"#);
    let trials = write(root, "found/trials.parquet", tried.join("\n"));
    assert!(read().0 == tried && read().1.contains("kept no failure"));

    // As the first release left it.
    write(root, "found/failures/crash.toml", MINIMAL);
    write(root, "found/near-misses/close.toml", MINIMAL);
    assert!(read().0 == ["crash"] && read().1.contains("trials.parquet"));

    write(root, "found/finds.parquet", tried[1]);
    write(root, "found/mine.toml", MINIMAL);
    assert!(read().0 == [tried[1], "mine"] && read().1.is_empty());
    assert_eq!(from_paths(&[root, &trials]).unwrap().len(), 3);
}

#[test]
fn unusable_paths_are_errors() {
    let folder = tempdir().unwrap();
    let root = folder.path();
    write(root, "bad/good.toml", MINIMAL);
    write(root, "bad/typo.toml", "\nduraton = 1");
    for (path, line, cause) in [
        (root.join("bad"), Some(2), "did you mean `duration`"),
        (root.join("gone.xml"), None, "cannot be read"),
        (write(root, "a.txt", ""), None, "ends in .toml"),
        (write(root, "a.xml", "<a"), None, "no usable scenario\n"),
        (write(root, "a.parquet", "cut-in-v9-0-0"), None, "upgrade lanebench"),
    ] {
        check_refused(from_paths(&[&path]), line, cause);
    }
}

#[test]
fn a_reference_survives_the_trip_to_a_worker() {
    let set = default_set(0, 100, None);
    let mut scenarios = set.iter().map(|id| id.resolve().unwrap());
    let bent = scenarios.find(|scenario| !scenario.road.line.is_straight()).unwrap();
    let sent = ScenarioRef::Loaded {
        scenario: lanebench_scenarios::Kept::new((*bent).clone()),
        path: None,
    };
    let json = serde_json::to_string(&sent).unwrap();
    assert_eq!(serde_json::from_str::<ScenarioRef>(&json).unwrap(), sent);
}

#[test]
fn a_file_over_a_limit_is_skipped_and_a_mistaken_one_is_not() {
    let folder = tempdir().unwrap();
    let lasting =
        |seconds| format!("duration = {seconds}\n[road]\nlanes = 2\n[ego]\nlane = 0\nspeed = 9\n");
    write(folder.path(), "crowded.toml", lasting(1) + &"[[vehicles]]\n".repeat(1001));
    write(folder.path(), "fine.toml", lasting(3600));
    write(folder.path(), "large.toml", lasting(1) + &"#".repeat(4 << 20));
    write(folder.path(), "long.toml", lasting(3601));
    let set = from_paths(&[folder.path()]).unwrap();
    assert_eq!((set.len(), set.get(0).id(), set.skipped().len()), (1, "fine", 3));
    for (skipped, limit) in set.skipped().iter().zip(["1000", "4 MiB", "3600"]) {
        assert!(skipped.reason.contains(limit), "{}", skipped.reason);
    }
    write(folder.path(), "mistaken.toml", lasting(-1));
    check_refused(from_paths(&[folder.path()]), Some(1), "duration");
}
