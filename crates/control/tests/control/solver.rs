//! The QP solver against clarabel and against problems solved by hand.

use clarabel::solver::SolverStatus;
use lanebench_control::qp::{Failure, Qp};
use nalgebra::{Matrix2, SVector};

use crate::random_qp::{Problem, solve_with_clarabel};

fn check_against_clarabel<const N: usize, const M: usize>(soft_rows: usize) {
    const PROBLEMS: u64 = 200;
    let mut active_rows = 0;
    for seed in 0..PROBLEMS {
        let problem = Problem::<N, M>::random(seed, soft_rows);
        let own = problem.solve(&problem.prepare()).unwrap();
        let mut clarabel = problem.prepare_clarabel(1e-11);
        for (own, expected) in own.iter().zip(solve_with_clarabel(&mut clarabel).unwrap()) {
            assert!((own - expected).abs() < 1e-5, "seed {seed}: {own} against {expected}");
        }
        let values = problem.rows * SVector::from(own);
        let room =
            |row: usize| (problem.upper[row] - values[row]).min(values[row] - problem.lower[row]);
        active_rows += (0..M).filter(|&row| room(row) < 1e-7).count();
    }
    assert!(2 * active_rows > N * PROBLEMS as usize, "only {active_rows} rows were active");
}

#[test]
fn agrees_with_clarabel_when_rows_are_active() {
    check_against_clarabel::<6, 24>(0);
    check_against_clarabel::<6, 24>(12);
    check_against_clarabel::<6, 24>(24);
    check_against_clarabel::<3, 6>(0);
}

#[test]
fn agrees_with_clarabel_on_what_is_infeasible() {
    let mut infeasible = 0;
    for seed in 0..100 {
        let mut problem = Problem::<6, 24>::random(seed, 0);
        problem.lower[5] += 1.2;
        problem.upper[5] += 1.2;
        let expected = match solve_with_clarabel(&mut problem.prepare_clarabel(1e-8)) {
            Ok(_) => None,
            Err(SolverStatus::PrimalInfeasible) => Some(Failure::Infeasible),
            Err(status) => panic!("seed {seed}: clarabel gave {status:?}"),
        };
        assert_eq!(problem.solve(&problem.prepare()).err(), expected, "seed {seed}");
        infeasible += usize::from(expected.is_some());
    }
    assert!((10..=90).contains(&infeasible), "{infeasible} of 100 were infeasible");
}

/// The point nearest to (2, 2) with x + y and x bounded above.
fn nearest(upper: [f64; 2], softness: [f64; 2]) -> Result<[f64; 2], Failure> {
    let qp = Qp::new(&Matrix2::identity(), &Matrix2::new(1.0, 1.0, 1.0, 0.0), &softness).unwrap();
    qp.solve([2.0, 2.0], &[-10.0, f64::NEG_INFINITY], &upper)
}

#[test]
fn matches_projections_worked_by_hand() {
    let cases = [
        ([5.0, f64::INFINITY], [0.0, 0.0], [2.0, 2.0]),
        ([2.0, 5.0], [0.0, 0.0], [1.0, 1.0]),
        ([2.0, 0.5], [0.0, 0.0], [0.5, 1.5]),
        // ½(x − 2)² + ½x² is least at 1.
        ([5.0, 0.0], [0.0, 1.0], [1.0, 2.0]),
    ];
    for (upper, softness, expected) in cases {
        let [x, y] = nearest(upper, softness).unwrap();
        assert!((x - expected[0]).hypot(y - expected[1]) < 1e-12, "{upper:?} gave {x}, {y}");
    }
}

#[test]
fn names_bad_problems() {
    assert_eq!(nearest([f64::NAN, 0.0], [0.0; 2]), Err(Failure::NotFinite));
    assert_eq!(nearest([-11.0, 0.0], [0.0; 2]), Err(Failure::Infeasible));
    assert!(Qp::new(&-Matrix2::identity(), &Matrix2::identity(), &[0.0; 2]).is_none());
}
