//! Seeded random QPs, and clarabel as the independent solver. The benchmark shares this file.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus};
use lanebench_control::qp::{Failure, Qp};
use nalgebra::{DMatrix, SMatrix};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub struct Problem<const N: usize, const M: usize> {
    pub hessian: SMatrix<f64, N, N>,
    pub gradient: [f64; N],
    pub rows: SMatrix<f64, M, N>,
    pub softness: [f64; M],
    pub lower: [f64; M],
    pub upper: [f64; M],
}

impl<const N: usize, const M: usize> Problem<N, M> {
    /// A feasible problem whose last `soft_rows` rows are soft. Its first two rows are parallel.
    pub fn random(seed: u64, soft_rows: usize) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut draw = |least: f64, greatest: f64| rng.random_range(least..greatest);
        let root = SMatrix::<f64, N, N>::from_fn(|_, _| draw(-1.0, 1.0));
        let mut rows = SMatrix::<f64, M, N>::from_fn(|_, _| draw(-1.0, 1.0));
        rows.set_row(1, &(rows.row(0) * 2.0));
        let inside = rows * SMatrix::<f64, N, 1>::from_fn(|_, _| draw(-1.0, 1.0));
        let is_soft = |row: usize| row + soft_rows >= M;
        Self {
            hessian: root * root.transpose() + SMatrix::identity() * 0.05,
            gradient: std::array::from_fn(|_| draw(-5.0, 5.0)),
            rows,
            softness: std::array::from_fn(|row| if is_soft(row) { draw(0.001, 0.5) } else { 0.0 }),
            lower: std::array::from_fn(|row| inside[row] - draw(0.01, 2.0)),
            upper: std::array::from_fn(|row| inside[row] + draw(0.01, 2.0)),
        }
    }

    pub fn prepare(&self) -> Qp<N, M> {
        Qp::new(&self.hessian, &self.rows, &self.softness).unwrap()
    }

    pub fn solve(&self, qp: &Qp<N, M>) -> Result<[f64; N], Failure> {
        qp.solve(qp.unconstrained(self.gradient), &self.lower, &self.upper)
    }

    /// The same problem in clarabel's form, with a slack variable for each soft row.
    pub fn prepare_clarabel(&self, tolerance: f64) -> DefaultSolver<f64> {
        let soft: Vec<usize> = (0..M).filter(|&row| self.softness[row] > 0.0).collect();
        let size = N + soft.len();
        let (mut hessian, mut rows) = (DMatrix::zeros(size, size), DMatrix::zeros(2 * M, size));
        hessian.view_mut((0, 0), (N, N)).copy_from(&self.hessian.upper_triangle());
        rows.view_mut((0, 0), (M, N)).copy_from(&self.rows);
        rows.view_mut((M, 0), (M, N)).copy_from(&-self.rows);
        for (slack, &row) in (N..).zip(&soft) {
            hessian[(slack, slack)] = self.softness[row].recip();
            (rows[(row, slack)], rows[(M + row, slack)]) = (-1.0, 1.0);
        }
        let mut gradient = self.gradient.to_vec();
        gradient.resize(size, 0.0);
        let bounds = [self.upper, self.lower.map(|lower| -lower)].concat();
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: tolerance,
            tol_gap_rel: tolerance,
            ..DefaultSettings::default()
        };
        let cones = [NonnegativeConeT(2 * M)];
        DefaultSolver::new(&sparse(&hessian), &gradient, &sparse(&rows), &bounds, &cones, settings)
            .unwrap()
    }
}

pub fn solve_with_clarabel(solver: &mut DefaultSolver<f64>) -> Result<&[f64], SolverStatus> {
    solver.solve();
    match solver.solution.status {
        SolverStatus::Solved => Ok(&solver.solution.x),
        status => Err(status),
    }
}

fn sparse(dense: &DMatrix<f64>) -> CscMatrix<f64> {
    let rows: Vec<Vec<f64>> = dense.row_iter().map(|row| row.iter().copied().collect()).collect();
    CscMatrix::from(&rows)
}
