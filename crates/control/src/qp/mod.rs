//! A small dense QP solver: the dual active-set method of Goldfarb and Idnani.
//!
//! It minimises ½·xᵀHx + gᵀx subject to lower ≤ Ax ≤ upper. H and A are prepared once, so a solve
//! starts from the unconstrained optimum, costs little when that is feasible, and never allocates.

mod active_set;
mod failure;
mod vector;

use nalgebra::SMatrix;

use active_set::ActiveSet;
pub use failure::Failure;
use vector::{add_product, add_scaled};

/// Rows are scaled to unit length in the Hessian's metric, so one tolerance suits them all.
const TOLERANCE: f64 = 1e-9;

/// The fixed part of a problem with `N` variables and `M` two-sided rows.
#[derive(Clone, Debug)]
pub struct Qp<const N: usize, const M: usize> {
    inverse_hessian: SMatrix<f64, N, N>,
    row_scales: [f64; M],
    /// The columns of the scaled A.
    columns: [[f64; M]; N],
    /// How each row's multiplier moves x: the columns of H⁻¹Aᵀ.
    pushes: [[f64; N]; M],
    /// How each row's multiplier moves every row: A·H⁻¹Aᵀ, with the softness on its diagonal.
    gram: [[f64; M]; M],
}

impl<const N: usize, const M: usize> Qp<N, M> {
    /// A row with a positive `softness` may be broken by s, at a cost of ½·s²/softness.
    /// Gives `None` unless the Hessian is positive definite.
    pub fn new(
        hessian: &SMatrix<f64, N, N>,
        rows: &SMatrix<f64, M, N>,
        softness: &[f64; M],
    ) -> Option<Self> {
        let inverse_hessian = hessian.cholesky()?.inverse();
        let pushes = inverse_hessian * rows.transpose();
        let mut gram = rows * pushes;
        for (row, softness) in softness.iter().enumerate() {
            gram[(row, row)] += softness;
        }
        let scales: [f64; M] = std::array::from_fn(|row| match gram[(row, row)] {
            0.0 => 1.0,
            square => square.sqrt().recip(),
        });
        Some(Self {
            inverse_hessian,
            row_scales: scales,
            columns: rows.map_with_location(|row, _, entry| entry * scales[row]).into(),
            pushes: pushes.map_with_location(|_, row, entry| entry * scales[row]).into(),
            gram: gram.map_with_location(|i, j, entry| entry * scales[i] * scales[j]).into(),
        })
    }

    /// The optimum for the gradient g when no row binds.
    pub fn unconstrained(&self, gradient: [f64; N]) -> [f64; N] {
        (-self.inverse_hessian * SMatrix::<f64, N, 1>::from(gradient)).into()
    }

    /// The optimum within the bounds, which may be infinite, given the optimum without them.
    #[inline]
    pub fn solve(
        &self,
        unconstrained: [f64; N],
        lower: &[f64; M],
        upper: &[f64; M],
    ) -> Result<[f64; N], Failure> {
        let mut values = [0.0; M];
        add_product(&mut values, &self.columns, &unconstrained);
        let bounds = Bounds {
            lower: std::array::from_fn(|row| lower[row] * self.row_scales[row]),
            upper: std::array::from_fn(|row| upper[row] * self.row_scales[row]),
        };
        let all = |holds: &dyn Fn(usize) -> bool| (0..M).fold(true, |all, row| all & holds(row));
        if !all(&|row| values[row].is_finite() & !(lower[row].is_nan() | upper[row].is_nan())) {
            Err(Failure::NotFinite)
        } else if all(&|row| bounds.excess(row, values[row]) <= TOLERANCE) {
            Ok(unconstrained)
        } else if all(&|row| lower[row] <= upper[row]) {
            self.enforce(unconstrained, values, &bounds)
        } else {
            Err(Failure::Infeasible)
        }
    }

    /// Brings the worst row to its bound, again and again, keeping the multipliers optimal.
    fn enforce(
        &self,
        mut solution: [f64; N],
        mut values: [f64; M],
        bounds: &Bounds<M>,
    ) -> Result<[f64; N], Failure> {
        let mut active = ActiveSet::new(&self.gram);
        for _ in 0..8 * M {
            let Some((row, bound)) = bounds.most_broken(&values, &active) else {
                for (row, multiplier) in active.multipliers() {
                    add_scaled(&mut solution, &self.pushes[row], -multiplier);
                }
                return Ok(solution);
            };
            active.bind(row, bound, &mut values)?;
        }
        Err(Failure::IterationLimit)
    }
}

struct Bounds<const M: usize> {
    lower: [f64; M],
    upper: [f64; M],
}

impl<const M: usize> Bounds<M> {
    /// How far a value lies outside its row's bounds; negative inside.
    #[inline]
    fn excess(&self, row: usize, value: f64) -> f64 {
        let (above, below) = (value - self.upper[row], self.lower[row] - value);
        if above > below { above } else { below }
    }

    /// The inactive row that lies furthest outside its bounds, and the bound that it breaks.
    #[inline]
    fn most_broken(&self, values: &[f64; M], active: &ActiveSet<M>) -> Option<(usize, f64)> {
        let (mut worst, mut worst_excess) = (None, TOLERANCE);
        for (row, &value) in values.iter().enumerate() {
            let excess = self.excess(row, value);
            if excess > worst_excess && !active.holds(row) {
                (worst, worst_excess) = (Some(row), excess);
            }
        }
        worst.map(|row| (row, values[row].clamp(self.lower[row], self.upper[row])))
    }
}
