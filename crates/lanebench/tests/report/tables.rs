//! The report's Parquet files against figures worked out afresh from the episodes.

use lanebench_study::Row;
use lanebench_study::stats::{discordant_p, holm, paired_difference};

use crate::{Desk, numbers, texts};

#[track_caller]
fn check_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

fn mean(rows: &[&Row], value: impl Fn(&Row) -> f64) -> f64 {
    rows.iter().map(|row| value(row)).sum::<f64>() / rows.len() as f64
}

#[test]
fn the_statistics_follow_from_the_episodes() {
    let desk = Desk::new();
    desk.expect(0, "bench --planners lane-keep,apf,quintic-polynomial --count 90 --out run");
    let rows = desk.rows("run");
    let of = |planner: &str| rows.iter().filter(|row| *row.planner == *planner).collect::<Vec<_>>();
    check_summary(&desk, of);
    check_pairs(&desk, of);
    check_families(&desk, &rows);
}

fn check_summary<'r>(desk: &Desk, of: impl Fn(&str) -> Vec<&'r Row>) {
    type Column = (&'static str, fn(&Row) -> f64);
    let columns: [Column; 7] = [
        ("score", |row| row.score.total),
        ("score_comfort", |row| row.score.comfort),
        ("completed_rate", |row| (row.episode.outcome.name() == "completed").into()),
        ("collision_rate", |row| (row.episode.outcome.name() == "collision").into()),
        ("avoidable_at_fault_rate", |row| row.is_avoidable_at_fault().into()),
        ("fallback_rate", |row| (row.episode.metrics.fallbacks > 0).into()),
        ("mean_fallbacks", |row| row.episode.metrics.fallbacks.into()),
    ];
    let summary = desk.path("run/summary.parquet");
    let planners = texts(&summary, "planner");
    assert_eq!(planners.len(), 3);
    assert!(numbers(&summary, "score").is_sorted_by(|a, b| a >= b));
    for (column, value) in columns {
        let cells = numbers(&summary, column);
        assert!(cells.iter().any(|&cell| cell > 0.0), "{column} is not put to the test");
        planners
            .iter()
            .zip(cells)
            .for_each(|(name, cell)| check_close(cell, mean(&of(name), value)));
    }
}

fn check_pairs<'r>(desk: &Desk, of: impl Fn(&str) -> Vec<&'r Row>) {
    let pairs = desk.path("run/pairs.parquet");
    let (planners, others) = (texts(&pairs, "planner"), texts(&pairs, "other_planner"));
    assert_eq!(planners.len(), 3);
    assert_eq!(numbers(&pairs, "p_holm"), holm(&numbers(&pairs, "p_value")));
    for (index, (own, other)) in planners.iter().zip(&others).enumerate() {
        let (own, other) = (of(own), of(other));
        let scores = |rows: &[&Row]| rows.iter().map(|row| row.score.total).collect::<Vec<_>>();
        let difference = paired_difference(&scores(&own), &scores(&other), 0);
        let both_ways = |test: fn(&Row, &Row) -> bool| {
            let count =
                |a: &[&Row], b: &[&Row]| a.iter().zip(b).filter(|(a, b)| test(a, b)).count();
            (count(&own, &other) as f64, count(&other, &own) as f64)
        };
        let (wins, losses) = both_ways(|a, b| a.score.total > b.score.total + 0.005);
        let alone =
            both_ways(|a, b| a.episode.outcome.is_collision() && !b.episode.outcome.is_collision());
        let expected = [
            ("score_difference", difference.mean.value),
            ("score_difference_low", difference.mean.low),
            ("score_difference_high", difference.mean.high),
            ("p_value", difference.p_value),
            ("wins", wins),
            ("ties", 90.0 - wins - losses),
            ("losses", losses),
            ("collision_only_planner", alone.0),
            ("collision_only_other", alone.1),
            ("collision_p_value", discordant_p(alone.0 as u64, alone.1 as u64)),
        ];
        expected
            .into_iter()
            .for_each(|(name, value)| check_close(numbers(&pairs, name)[index], value));
    }
}

fn check_families(desk: &Desk, rows: &[Row]) {
    let table = desk.path("run/families.parquet");
    for (column, passed) in [("all_pass_share", true), ("all_fail_share", false)] {
        for (family, share) in texts(&table, "family").iter().zip(numbers(&table, column)) {
            let scenarios: Vec<_> =
                rows.chunks(3).filter(|rows| *rows[0].family == **family).collect();
            assert!(
                scenarios.iter().all(|rows| &*rows[0].planner == "lane-keep"),
                "it is left out"
            );
            let alike = scenarios
                .iter()
                .filter(|rows| rows[1..].iter().all(|row| row.is_success() == passed));
            check_close(share, alike.count() as f64 / scenarios.len() as f64);
        }
    }
}
