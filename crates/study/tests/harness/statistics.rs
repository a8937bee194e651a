//! Expected values are from scipy 1.17: `binomtest`, `ttest_rel`, `ttest_1samp` and `bootstrap`.

use lanebench_study::stats::{
    Estimate, Sample, discordant_p, discordant_p_of_rise, holm, paired_difference, wilson,
};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

#[track_caller]
fn check_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{found} is not {expected}");
}

#[test]
fn wilson_intervals_match_scipy() {
    let cases = [
        (0, 20, 0.0, 0.161125158),
        (1, 10, 0.0178762131, 0.404150027),
        (81, 263, 0.255288520, 0.366209577),
        (20, 20, 0.838874842, 1.0),
        (3, 100_000, 1.02027585e-5, 8.82080493e-5),
    ];
    for (events, trials, low, high) in cases {
        check_close(wilson(events, trials).low, low);
        check_close(wilson(events, trials).high, high);
    }
}

#[test]
fn the_exact_test_matches_scipy() {
    let cases = [
        (0, 5, 0.0625, 0.03125),
        (3, 12, 0.03515625, 0.017578125),
        (10, 10, 1.0, 0.588098526),
        (40, 65, 0.0187409154, 0.00937045770),
        (4800, 5200, 6.59351560e-5, 3.29675780e-5),
    ];
    for (fewer, more, two_sided, one_sided) in cases {
        check_close(discordant_p(fewer, more), two_sided);
        check_close(discordant_p(more, fewer), two_sided);
        check_close(discordant_p_of_rise(fewer, more), one_sided);
    }
    assert_eq!(discordant_p(0, 0), 1.0);
}

#[test]
fn holm_matches_a_hand_calculation() {
    // In rising order: 5 × 0.005, 4 × 0.01, 3 × 0.03, 2 × 0.04 raised to the 0.09 before it, 1 × 0.6.
    let adjusted = holm(&[0.01, 0.04, 0.03, 0.005, 0.6]);
    adjusted.into_iter().zip([0.04, 0.09, 0.09, 0.025, 0.6]).for_each(|(a, b)| check_close(a, b));
    assert_eq!(holm(&[0.7, 0.8]), [1.0, 1.0]);
}

#[test]
fn paired_differences_match_scipy() {
    // The last has more scenarios than there are buckets.
    let cases = [
        (40, 0.0, [0.0548920455, -0.05913, 0.16743], 0.356403338, 0.223863734),
        (300, 0.0, [0.0485924242, 0.00368, 0.09341], 0.0337533563, 0.0123842088),
        (20_000, 0.045, [0.00492759091, -0.00050, 0.01025], 0.0758013575, 0.0),
    ];
    for (count, shift, [mean, low, high], p_value, p_below_a_tenth) in cases {
        let first: Vec<f64> = (0..count).map(|i| f64::from(i * 37 % 101) / 100.0).collect();
        let second: Vec<f64> =
            (0..count).map(|i| f64::from(i * 53 % 89) / 88.0 * 0.9 + shift).collect();
        let difference = paired_difference(&first, &second, 1);
        check_close(difference.mean.value, mean);
        check_close(difference.p_value, p_value);
        // Both bootstraps are random, and this one is widened by 4% for a sample of 40.
        let tolerance = 0.06 * (high - low);
        assert!((difference.mean.low - low).abs() < tolerance, "{difference:?}");
        assert!((difference.mean.high - high).abs() < tolerance, "{difference:?}");
        assert_eq!(difference, paired_difference(&first, &second, 1));

        let sample: Sample = first.iter().zip(&second).map(|(a, b)| a - b).collect();
        assert!((sample.moments().p_below(0.1) - p_below_a_tenth).abs() < 1e-8);
    }
}

#[test]
fn little_or_no_evidence_is_never_significant() {
    let cases: [(&[f64], f64); 4] =
        [(&[], 1.0), (&[0.9], 1.0), (&[0.0; 50], 1.0), (&[0.3, 0.3, 0.3], 0.25)];
    for (differences, p_value) in cases {
        let found = paired_difference(differences, &vec![0.0; differences.len()], 0);
        assert_eq!(found.p_value, p_value, "{differences:?}");
        assert!(found.mean.low.is_finite() && found.mean.high.is_finite());
    }
}

/// Coverage must be within three standard errors of 95%.
fn check_coverage(name: &str, trials: u32, truth: f64, mut draw: impl FnMut(u64) -> Estimate) {
    let covers = |estimate: Estimate| (estimate.low..=estimate.high).contains(&truth);
    let covered = (0..trials).filter(|&trial| covers(draw(trial.into()))).count();
    let share = covered as f64 / f64::from(trials);
    println!("{name}: {share:.3} of {trials} intervals hold the truth");
    assert!((share - 0.95).abs() < 3.0 * (0.95 * 0.05 / f64::from(trials)).sqrt(), "{name}");
}

#[test]
fn intervals_cover_about_95_percent() {
    let mut random = Pcg64Mcg::seed_from_u64(7);
    for (scenarios, trials) in [(30, 1000), (200, 500), (5000, 200)] {
        check_coverage(&format!("{scenarios} scenarios"), trials, (0.9 - 0.85) * 0.8, |seed| {
            // Like real scores: a shared difficulty, some noise, and now and then a zero.
            let differences = (0..scenarios).map(|_| {
                let ease = random.random_range(0.7..0.9);
                let [first, second] = [0.9, 0.85].map(|passes| {
                    f64::from(random.random_bool(passes)) * (ease + random.random_range(-0.1..0.1))
                });
                first - second
            });
            differences.collect::<Sample>().estimate(seed)
        });
    }
    check_coverage("a rate", 2000, 0.1, |_| {
        wilson((0..400).filter(|_| random.random_bool(0.1)).count() as u64, 400)
    });
}
