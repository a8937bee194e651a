//! Each method's curves against its paper's figures, or against values worked out by hand.

use lanebench_core::Point;
use lanebench_planners::baselines::bezier_cubic::BezierCubic;
use lanebench_planners::baselines::quintic_polynomial::QuinticPolynomial;
use lanebench_planners::baselines::trapezoidal::Trapezoidal;
use lanebench_planners::papers::bezier_adaptive::BezierAdaptive;
use lanebench_planners::papers::bezier_comfort::BezierComfort;
use lanebench_planners::papers::bezier_optimal::{self, BezierOptimal, Objective, mid_slope};
use lanebench_planners::papers::bezier_risk::{BezierRisk, Bounds, Field};
use lanebench_planners::shape::{Shape, peak_curvature_per_m};
use lanebench_planners::situation::{Nearby, Progress, Situation};

const LANE_M: f64 = 3.5;
const SIXTY_KMH: f64 = 60.0 / 3.6;

#[track_caller]
fn assert_within(share: f64, measured: f64, expected: f64) {
    let close = (measured - expected).abs() <= share * expected.abs();
    assert!(close, "{measured} is not within {share} of {expected}");
}

#[test]
fn comfort_takes_baes_iterations() {
    for (bound, speed_mps, iterations) in
        [(0.5, 10.0, 13), (0.5, 20.0, 26), (0.5, 30.0, 39), (2.0, 10.0, 7)]
    {
        let method = BezierComfort { lateral_accel_mps2: bound, ..Default::default() };
        assert_eq!(method.solve(&Situation::open_road(speed_mps, LANE_M)).iterations, iterations);
    }
}

#[test]
fn comfort_finds_what_the_papers_upward_search_finds() {
    for (bound, step_m) in [(0.2, 5.0), (1.0, 1.0), (1.0, 5.0), (4.0, 2.0), (4.0, 20.0)] {
        let method = BezierComfort {
            lateral_accel_mps2: bound,
            length_step_m: step_m,
            ..Default::default()
        };
        for speed_mps in 4..=40 {
            let situation = Situation::open_road(f64::from(speed_mps), LANE_M);
            let first = (1..).find(|count| method.trial(&situation, *count).1 <= bound);
            assert_eq!(Some(method.solve(&situation).iterations), first);
        }
    }
}

/// Li 2019's Table 1: speed, x1, length, the quintic's peak curvature and its swing angle.
const TABLE_1: [(f64, f64, f64, f64, f64); 3] = [
    (10.0, 6.67, 39.0, 13.07e-3, 10.26),
    (20.0, 13.0, 82.0, 2.85e-3, 4.81),
    (30.0, 20.0, 126.0, 1.21e-3, 3.13),
];

#[test]
fn optimal_curves_give_table_1() {
    for (_, x1_m, length_m, peak_per_m, swing_deg) in TABLE_1 {
        let curve = bezier_optimal::curve(x1_m, 0.5 * length_m, LANE_M);
        assert_within(0.01, peak_curvature_per_m(&curve, 500), peak_per_m);
        assert_within(0.01, mid_slope(&curve).atan().to_degrees(), swing_deg);
    }
}

#[test]
fn optimal_defaults_are_as_long_as_table_1_and_no_sharper() {
    for (speed_mps, _, length_m, peak_per_m, _) in TABLE_1 {
        let situation = Situation::open_road(speed_mps, LANE_M);
        let curve = BezierOptimal::default().solve(&situation, Objective::Scaled).unwrap();
        assert_within(0.07, curve.0[5].x_m, length_m);
        assert!(peak_curvature_per_m(&curve, 500) <= peak_per_m);
    }
}

#[test]
fn the_literal_objective_takes_the_shortest_curve_allowed() {
    for (speed_mps, length_m) in [(10.0, 28.0), (20.0, 56.0), (30.0, 85.0)] {
        let situation = Situation::open_road(speed_mps, LANE_M);
        let curve = BezierOptimal::default().solve(&situation, Objective::Literal).unwrap();
        assert_within(0.02, curve.0[5].x_m, length_m);
        assert_within(0.02, speed_mps * speed_mps * peak_curvature_per_m(&curve, 500), 1.962);
    }
}

#[test]
fn optimal_keeps_equation_11_whatever_the_weights() {
    for (peak_curvature_weight, swing_weight, duration_weight) in [
        (0.05, 20.0, 0.05),
        (0.05, 20.0, 20.0),
        (0.05, 20.0, 5.0),
        (0.05, 1.0, 1.0),
        (20.0, 0.05, 0.05),
    ] {
        let method = BezierOptimal {
            peak_curvature_weight,
            swing_weight,
            duration_weight,
            ..Default::default()
        };
        for speed_mps in [10.0, 20.0, 40.0] {
            let situation = Situation::open_road(speed_mps, LANE_M);
            let curve = method.solve(&situation, Objective::Scaled).unwrap();
            let accel_mps2 = speed_mps * speed_mps * peak_curvature_per_m(&curve, 5000);
            assert!(accel_mps2 < 1.01 * 1.962, "{accel_mps2} at {speed_mps} m/s with {method:?}");
        }
    }
}

#[test]
fn optimal_shortens_for_a_car_ahead_and_then_refuses() {
    let length_m = |leader_m: f64| {
        let situation = Situation::open_road(20.0, LANE_M).behind(Nearby::car(leader_m, 0.0));
        BezierOptimal::default().solve(&situation, Objective::Scaled).map(|curve| curve.0[5].x_m)
    };
    assert!(length_m(42.0).unwrap() < 0.9 * length_m(100.0).unwrap());
    // The shortest curve within 0.2 g is half over after 28 m, and not yet clear.
    assert_eq!(length_m(30.0), None);
}

#[test]
fn cubic_curves_give_table_1() {
    for (length_m, start_per_m, peak_per_m) in
        [(38.0, 6.45e-3, 13.09e-3), (82.0, 1.38e-3, 2.86e-3), (126.0, 0.59e-3, 1.22e-3)]
    {
        let curve = BezierCubic::default().curve(length_m, LANE_M);
        assert_within(0.01, curve.curvature_per_m(0.0), start_per_m);
        assert_within(0.01, peak_curvature_per_m(&curve, 500), peak_per_m);
    }
}

#[test]
fn the_timed_baselines_end_in_the_lane_with_the_expected_peak() {
    let situation = Situation::open_road(20.0, LANE_M);
    let quintic = QuinticPolynomial::default().path(&situation);
    for (shape, peak_per_m) in
        [(quintic, 3.0e-3), (Trapezoidal::default().path(&situation), 3.4e-3)]
    {
        assert_within(1e-9, shape.length_m(), 82.0);
        assert_within(1e-6, shape.at(81.999).value, LANE_M);
        assert_within(1e-9, shape.at(41.0).value, 0.5 * LANE_M);
        assert_within(0.01, shape.peak_curvature_per_m(), peak_per_m);
    }
}

#[test]
fn adaptive_asks_for_what_table_1_implies() {
    for (d1_m, accel_mps2) in [(40.0, 6.0), (20.0, 45.0)] {
        let situation = Situation {
            follower: Some(Nearby::car(-15.0, 0.0)),
            ..Situation::open_road(SIXTY_KMH, LANE_M).behind(Nearby::car(d1_m, 0.0))
        };
        let curve = BezierAdaptive::default().first_curve(&situation);
        assert_within(1e-9, curve.0[2].x_m, 0.5 * (d1_m - 15.0));
        assert_within(0.02, SIXTY_KMH * SIXTY_KMH * peak_curvature_per_m(&curve, 500), accel_mps2);
    }
}

#[test]
fn adaptive_never_crosses_sooner_for_a_nearer_follower() {
    let crossings_m = [-100.0, -40.0, -30.0, -20.0, -10.0, -2.0].map(|d2_m| {
        let follower = Some(Nearby::car(d2_m, 20.0));
        let situation = Situation { follower, ..Situation::open_road(20.0, LANE_M) };
        BezierAdaptive::default().first_curve(&situation).point(0.5).x_m
    });
    assert!(crossings_m.is_sorted() && crossings_m[3] < crossings_m[5], "{crossings_m:?}");
}

#[test]
fn adaptive_keeps_its_curve_in_steady_traffic_and_shortens_it_for_a_braking_leader() {
    let method = BezierAdaptive::default();
    let follower = Some(Nearby::car(-15.0, 20.0));
    let start = Situation { follower, ..Situation::open_road(20.0, LANE_M) };
    let first = Shape::of_bezier(&method.first_curve(&start));
    let here = first.at(25.0);
    let progress =
        Progress { covered_m: 25.0, remaining_m: 75.0, shifted_m: here.value, slope: here.first };
    let later = Situation { shift_m: LANE_M - here.value, ..start };

    let rest = Shape::of_bezier(&method.rebuilt_curve(&later, progress).unwrap());
    for x_m in [10.0, 30.0, 60.0] {
        assert_within(1e-3, here.value + rest.at(x_m).value, first.at(25.0 + x_m).value);
    }
    // Braking at 5 m/s² from the ego's speed, it loses 22.5 m in 3 s, while the ego covers 60 m.
    let braking = later.behind(Nearby { brake_mps2: 5.0, ..Nearby::car(22.5, 20.0) });
    let rest = Shape::of_bezier(&method.rebuilt_curve(&braking, progress).unwrap());
    assert_within(1e-9, rest.length_m(), 60.0);
    assert_within(1e-9, rest.at(0.0).first, here.first);
}

fn yangs_scene(leader_mps: f64) -> Situation {
    Situation::open_road(SIXTY_KMH, 4.0).behind(Nearby::car(50.0, leader_mps))
}

#[test]
fn risk_keeps_yangs_orderings() {
    let curve =
        |method: BezierRisk, leader_mps| method.solve(&yangs_scene(leader_mps)).unwrap().curve;
    let scenes = [0.0, 40.0 / 3.6].map(|leader_mps| {
        let normal = curve(BezierRisk::default(), leader_mps);
        let aggressive = curve(BezierRisk::aggressive(), leader_mps);
        assert!(mid_slope(&aggressive) > mid_slope(&normal));
        (aggressive.0[5].x_m, normal.0[5].x_m)
    });
    let [(static_aggressive, static_normal), (dynamic_aggressive, dynamic_normal)] = scenes;
    assert!(static_aggressive < static_normal && dynamic_aggressive < dynamic_normal, "{scenes:?}");
    assert!(static_aggressive < dynamic_aggressive && static_normal < dynamic_normal, "{scenes:?}");
}

#[test]
fn risk_fields_and_bounds_match_hand_values() {
    let (method, situation) = (BezierRisk::default(), yangs_scene(0.0));
    let field = Field::new(&method, &situation);
    // 0.5 × 1600 × 16.67² / (4 × 2800) + 0.35 × 16.67
    assert_within(1e-3, field.safe_distance_m(), 25.67);
    assert_within(1e-9, field.obstacle(Point::new(50.0, 0.0)), 1.0);
    // Beside it the field's half width is 6 m, so 3 m out it is (0.01^¼ - 0.01) / 0.99.
    assert_within(1e-3, field.obstacle(Point::new(50.0, 3.0)), 0.3093);
    assert_eq!(field.obstacle(Point::new(20.0, 0.0)), 0.0);
    assert_within(1e-3, field.road(Point::new(-10.0, 2.0)), 0.5);
    assert_within(1e-3, field.road(Point::new(50.0, -2.0)), 1.0);
    // 1 m off centre, and 125 m short of the middle of a 250 m search.
    assert_within(1e-9, field.total(Point::new(0.0, 1.0)), 2.51);

    let bounds = Bounds::new(&method, &situation, field.safe_distance_m());
    assert_within(1e-3, bounds.longest_straight_m, 50.0 - 2.3 - 2.35 - 25.67);
    // An unturned ellipse of 2.35 by 2 m reaches 1.96 m ahead, 1.1 m off its axis.
    assert_within(0.005, bounds.midpoint_m.max, 47.7 - 1.96);
}

#[test]
fn the_risk_field_peaks_where_a_braking_leader_will_be() {
    // From 10 m/s at 5 m/s² it is 7.5 m on after 1 s, and stands 10 m on from 2 s.
    for (offset_m, meeting_m) in [(12.5, 20.0), (50.0, 60.0)] {
        let leader = Nearby { brake_mps2: 5.0, ..Nearby::car(offset_m, 10.0) };
        let situation = Situation::open_road(20.0, LANE_M).behind(leader);
        let field = Field::new(&BezierRisk::default(), &situation);
        assert_within(1e-9, field.obstacle(Point::new(meeting_m, 0.0)), 1.0);
    }
}

#[test]
fn risk_refuses_above_its_threshold_and_inside_the_safe_distance() {
    let strict = BezierRisk { risk_threshold: 0.01, ..Default::default() };
    assert!(!strict.cluster(&yangs_scene(0.0)).is_empty());
    assert!(strict.solve(&yangs_scene(0.0)).is_none());
    let close = Situation::open_road(SIXTY_KMH, 4.0).behind(Nearby::car(29.0, 0.0));
    assert!(BezierRisk::default().cluster(&close).is_empty());
}
