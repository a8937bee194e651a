//! Version 1 first, and then version 2.

use lanebench_sim::{Collision, Episode, Fault, Metrics, Outcome, ScoreSettings};

use crate::stage::assert_near;

fn middling() -> Metrics {
    Metrics {
        distance_m: 149.0,
        free_distance_m: 199.0,
        task_completion: 0.6,
        min_ttc_s: Some(1.5),
        min_gap_m: Some(0.5),
        headway_shortfall: 0.2,
        max_lat_accel_mps2: 3.0,
        max_brake_mps2: 8.0,
        rms_lat_jerk_mps3: 1.0,
        rms_lon_jerk_mps3: 2.0,
        mean_speeding_mps: 0.6,
        straddle_share: 0.625,
        needless_lane_changes: 1,
        imposed_braking_mps2: 3.0,
        ..Metrics::default()
    }
}

fn score(outcome: Outcome, metrics: Metrics) -> lanebench_sim::Score {
    ScoreSettings::version_1().score(&Episode { outcome, goal_reached: false, metrics })
}

fn collision(fault: Fault) -> Outcome {
    Outcome::Collision(Collision {
        other: "1".to_owned(),
        fault,
        v1_fault: fault,
        impact_speed_mps: 1.0,
    })
}

#[test]
fn each_term_has_its_worked_value() {
    let score = score(Outcome::Completed, middling());
    assert_near(score.progress, 0.75 * 0.8, 1e-12);
    assert_near(score.margin, 0.5 * 0.8, 1e-12);
    assert_near(score.comfort, (0.5 + 0.2 + 0.8 + 0.5) / 4.0, 1e-12);
    assert_near(score.rules, 0.8 * 0.5 * 0.5 * 0.75, 1e-12);
    assert_near(score.total, (3.0 + 2.0 + 2.0 + 0.3) / 16.0, 1e-12);
}

#[test]
fn the_gate_closes_on_each_failure() {
    let cases = [
        (collision(Fault::HitWithFront), 0.0, 0.0),
        (Outcome::OffRoad, 0.0, 0.0),
        (Outcome::PlannerError(lanebench_core::PlanError::new("")), 0.0, 0.0),
        (Outcome::Completed, 4.1, 0.0),
        (Outcome::Completed, 3.9, 1.0),
        (collision(Fault::HitFromBehind), 0.0, 1.0),
    ];
    for (outcome, stalled_s, gate) in cases {
        let score = score(outcome, Metrics { stalled_s, ..middling() });
        assert_eq!((score.gate, score.total > 0.0), (gate, gate > 0.0));
    }
}

#[test]
fn being_hit_never_beats_driving_on_however_badly() {
    let flawless = Metrics {
        distance_m: 150.0,
        free_distance_m: 200.0,
        task_completion: 1.0,
        ..Metrics::default()
    };
    let wretched = Metrics {
        task_completion: 0.0,
        min_gap_m: Some(0.0),
        max_lat_accel_mps2: 50.0,
        max_brake_mps2: 50.0,
        rms_lat_jerk_mps3: 50.0,
        rms_lon_jerk_mps3: 50.0,
        straddle_share: 1.0,
        ..flawless
    };
    assert!(
        score(collision(Fault::HitFromBehind), flawless).total
            <= score(Outcome::Completed, wretched).total
    );
}

fn version_2(metrics: Metrics, changes: &[(&str, f64)]) -> lanebench_sim::Score {
    let changes: Vec<_> = changes.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    let episode = Episode { outcome: Outcome::Completed, goal_reached: true, metrics };
    ScoreSettings::default().with(&changes).unwrap().score(&episode)
}

/// The worked example of docs/score.md.
fn example() -> Metrics {
    Metrics {
        duration_s: 15.0,
        attainable_duration_s: 15.0,
        distance_m: 359.0,
        attainable_distance_m: 399.0,
        task_completion: 1.0,
        min_follower_gap_s: Some(0.65),
        max_lat_accel_mps2: 1.5,
        max_brake_mps2: 2.0,
        rms_lat_jerk_mps3: 1.0,
        rms_lon_jerk_mps3: 1.0,
        ..Metrics::default()
    }
}

#[test]
fn version_2_has_its_worked_value() {
    let score = version_2(example(), &[]);
    assert_eq!((score.gate, score.task, score.progress, score.rules), (1.0, 1.0, 0.9, 1.0));
    assert_near(score.margin, 0.75, 1e-12);
    assert_near(score.comfort, 0.8, 1e-12);
    // 0.9 × 0.7625^(5/12) × 0.81^(3/12)
    assert_near(score.total, 0.9 * 0.8932 * 0.9487, 1e-4);
}

#[test]
fn each_new_measure_lowers_its_term_by_its_worked_value() {
    type Case = (fn(&mut Metrics), fn(&lanebench_sim::Score) -> f64, f64);
    let cases: [Case; 13] = [
        (|m| m.excess_distance_m = 40.0, |s| s.progress, 0.8),
        (|m| m.max_headway_shortfall = 0.2, |s| s.margin, 0.6),
        (|m| m.min_follower_gap_s = Some(0.2), |s| s.margin, 0.0),
        (|m| m.task_completion = 0.0, |s| s.task, 0.4),
        (|m| m.task_completion = 0.9, |s| s.task, 0.49),
        (|m| m.attainable_duration_s = 7.0, |s| s.progress, 0.45),
        (|m| m.trapped_by_m = 5.0, |s| s.progress, 355.0 / 400.0 / 1.25),
        (|m| m.min_clearance_share = Some(0.4), |s| s.margin, 0.3),
        (|m| m.final_grip_demand = 0.75, |s| s.margin, 0.375),
        (|m| m.final_grip_demand = 1.01, |s| s.gate, 0.0),
        (|m| m.max_jump_mps2 = 5.0, |s| s.margin, 0.75 * 0.75),
        (|m| m.solid_line_crossings = 2, |s| s.rules, 0.25),
        (|m| m.needless_oncoming_s = 4.0, |s| s.rules, 0.6),
    ];
    for (change, term, expected) in cases {
        let mut metrics = example();
        change(&mut metrics);
        assert_near(term(&version_2(metrics, &[])), expected, 1e-12);
    }
}

#[test]
fn settings_keep_their_meaning_in_version_2() {
    let only_comfort = [("progress_weight", 0.0), ("margin_weight", 0.0), ("rules_weight", 0.0)];
    assert_near(version_2(example(), &only_comfort).total, 0.81, 1e-12);
    let doubled = [
        ("progress_weight", 10.0),
        ("margin_weight", 10.0),
        ("comfort_weight", 6.0),
        ("rules_weight", 8.0),
    ];
    assert_eq!(version_2(example(), &doubled), version_2(example(), &[]));
    let missed = Metrics { task_completion: 0.0, ..example() };
    assert_eq!(version_2(missed, &[("missed_task_cost", 0.25)]).task, 0.75);
    let undertaking = Metrics { inside_passes: 1, ..example() };
    assert_eq!(version_2(undertaking, &[]).rules, 1.0);
    assert_eq!(version_2(undertaking, &[("inside_pass_cost", 0.25)]).rules, 0.75);
    let old = [("version".to_owned(), 1.0), ("inside_pass_cost".to_owned(), 0.5)];
    assert!(ScoreSettings::default().with(&old).is_err());
    assert_eq!(ScoreSettings::default().with(&old[..1]), Ok(ScoreSettings::version_1()));
}
