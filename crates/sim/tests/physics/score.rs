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
    ScoreSettings::default().score(&Episode { outcome, goal_reached: false, metrics })
}

fn collision(fault: Fault) -> Outcome {
    Outcome::Collision(Collision { other: "1".to_owned(), fault, impact_speed_mps: 1.0 })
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
