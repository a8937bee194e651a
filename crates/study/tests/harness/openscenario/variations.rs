//! Variation files as corpora.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use lanebench_scenarios::{ScenarioRef, ScenarioSet};

use super::build::*;
use super::files::parameters;

/// The scenario has the numbers `a`, `b` and `c`, of which `b` must not exceed `a`, and `word`.
fn varied(
    definition: &str,
    count: Option<usize>,
) -> (tempfile::TempDir, Result<ScenarioSet, String>) {
    let top = parameters(&[
        ("a", "double", "1e6"),
        ("b", "double", "0"),
        ("c", "int", "0"),
        ("word", "string", "x"),
    ]);
    let limit = "value='0'><ConstraintGroup><ValueConstraint rule='lessOrEqual' value='$a'/></ConstraintGroup>";
    let files = Files { top: top.replacen("value='0'>", limit, 1), ..Files::default() };
    let folder = files.write(files.text());
    let inside = format!(
        "<ParameterValueDistribution><ScenarioFile filepath='scenario.xosc'/>{definition}</ParameterValueDistribution>"
    );
    fs::write(folder.path().join("many.xosc"), document(&inside)).unwrap();
    let set = load(&folder.path().join("many.xosc"), count);
    (folder, set)
}

fn single(name: &str, inside: &str) -> String {
    format!(
        "<DeterministicSingleParameterDistribution parameterName='{name}'>{inside}</DeterministicSingleParameterDistribution>"
    )
}

fn steps(name: &str, last: f64, step: f64) -> String {
    single(
        name,
        &format!(
            "<DistributionRange stepWidth='{step}'><Range lowerLimit='0' upperLimit='{last}'/></DistributionRange>"
        ),
    )
}

fn grid(distributions: &[String], count: Option<usize>) -> ScenarioSet {
    varied(&format!("<Deterministic>{}</Deterministic>", distributions.concat()), count).1.unwrap()
}

fn ids(set: &ScenarioSet) -> HashSet<String> {
    set.iter().map(|scenario| scenario.id().to_owned()).collect()
}

fn column(set: &ScenarioSet, index: usize) -> Vec<f64> {
    set.iter().map(|scenario| scenario.resolve().unwrap().parameters[index].1).collect()
}

#[test]
fn every_valid_combination_comes_once_and_keeps_its_id() {
    let words = single(
        "word",
        "<DistributionSet><Element value='p'/><Element value='q'/><Element value='p'/></DistributionSet>",
    );
    let set = grid(&[steps("a", 0.3, 0.1), steps("b", 0.3, 0.1), words.clone()], None);
    // 4 + 3 + 2 + 1 pairs, and two words.
    assert_eq!((set.len(), ids(&set).len()), (20, 20));
    assert_eq!(
        (set.parameter_names(), set.label_names()),
        (vec!["a".into(), "b".into(), "c".into()], vec!["word".into()])
    );
    assert!(
        ids(&set)
            .is_subset(&ids(&grid(&[words, steps("b", 0.5, 0.05), steps("a", 0.5, 0.1)], None)))
    );
}

#[test]
fn a_count_takes_an_even_sample_of_any_number_of_combinations() {
    let distributions = [steps("a", 999_999.0, 1.0), steps("c", 9.0, 1.0), steps("b", 0.99, 0.01)];
    let set = grid(&distributions, Some(200));
    for (index, size) in [(0, 1e6), (1, 1.0), (2, 10.0)] {
        let mut tenths = BTreeMap::new();
        column(&set, index)
            .iter()
            .for_each(|it| *tenths.entry((it / size * 10.0 + 1e-9) as u32).or_insert(0) += 1);
        // By chance alone, a tenth of 200 would be 20 ± 4.2.
        assert!(
            tenths.len() == 10 && tenths.values().all(|count| (16..=24).contains(count)),
            "{tenths:?}"
        );
    }
    assert!(ids(&grid(&distributions, Some(50))).is_subset(&ids(&set)));
    let whole =
        varied(&format!("<Deterministic>{}</Deterministic>", distributions.concat()), None).1;
    assert!(whole.unwrap_err().contains("1000000000 combinations; choose some with --count"));
}

#[test]
fn stochastic_runs_follow_their_distribution_within_the_constraints() {
    let draws = |name: &str, law: &str| {
        let definition = format!(
            "<Stochastic numberOfTestRuns='500' randomSeed='3'><StochasticDistribution parameterName='{name}'>{law}\
             </StochasticDistribution></Stochastic>"
        );
        column(&varied(&definition, None).1.unwrap(), if name == "a" { 0 } else { 2 })
    };
    let range = |min: i32, max: i32| format!("<Range lowerLimit='{min}' upperLimit='{max}'/>");
    let cases = [
        // The constraint leaves the half above zero.
        ("a", format!("<UniformDistribution>{}</UniformDistribution>", range(-6, 6)), 3.0, 3.0),
        ("a", "<NormalDistribution expectedValue='20' variance='4'/>".into(), 20.0, 4.0),
        // A half-normal distribution.
        ("a", format!("<NormalDistribution expectedValue='5' variance='1'>{}</NormalDistribution>", range(5, 99)), 5.798, 0.363),
        ("a", "<LogNormalDistribution expectedValue='10' variance='4'/>".into(), 10.0, 4.0),
        ("c", "<PoissonDistribution expectedValue='3'/>".into(), 3.0, 3.0),
        ("c", format!("<UniformDistribution>{}</UniformDistribution>", range(1, 3)), 2.0, 2.0 / 3.0),
        ("a", format!("<Histogram><Bin weight='3'>{}</Bin><Bin weight='1'>{}</Bin></Histogram>", range(0, 2), range(8, 10)), 3.0, 12.333),
        ("c", "<ProbabilityDistributionSet><Element value='0' weight='1'/><Element value='4' weight='3'/></ProbabilityDistributionSet>".into(), 3.0, 3.0),
    ];
    for (name, law, mean, variance) in cases {
        let values = draws(name, &law);
        assert_eq!(values.len(), 500);
        assert_near(values.iter().sum::<f64>() / 500.0, mean, 3.5 * f64::sqrt(variance / 500.0));
        assert_near(
            values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / 500.0,
            variance,
            0.25 * variance,
        );
    }
}

#[test]
fn a_scenarios_address_gives_it_again() {
    let words = single("word", "<DistributionSet><Element value='a,b#c=50%'/></DistributionSet>");
    let (_folder, set) =
        varied(&format!("<Deterministic>{}{words}</Deterministic>", steps("a", 2.0, 1.0)), None);
    let ScenarioRef::Loaded { scenario, path: Some(path) } = set.unwrap().get(2) else { panic!() };
    assert!(path.to_str().unwrap().ends_with("many.xosc#a=2,word=a%2Cb%23c=50%25"));
    assert_eq!(load(&path, None).unwrap().get(0).resolve(), scenario.get());
}

#[test]
fn faulty_combinations_are_named_and_the_others_run() {
    let set = grid(&[steps("c", 1.0, 0.5)], None);
    assert_eq!(set.len(), 2);
    assert!(set.skipped()[0].reason.contains("0.5 is not a whole number (in 1 of 3 combinations)"));
    let error = varied(&format!("<Deterministic>{}</Deterministic>", steps("d", 1.0, 1.0)), None)
        .1
        .unwrap_err();
    assert!(error.contains("line 2: ") && error.contains("declares no such parameter"), "{error}");
}
