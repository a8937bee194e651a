//! Condenses a prediction into a QP in the moves alone.
//!
//! Every predicted quantity is linear in the present state, the previewed reference and the moves.
//! So the unconstrained optimum is a fixed gain times the first two, and the rest is bounds.

use nalgebra::{RowSVector, SMatrix};

use crate::qp::{Failure, Qp, add_product};

/// Room for the states, the previews and the moves of the larger controller.
pub const TERMS: usize = 26;

/// A predicted quantity, as its coefficients on the states, the previews and the moves.
pub type Linear = RowSVector<f64, TERMS>;

/// One stretch of the horizon, over which the command is constant.
#[derive(Clone, Copy)]
pub struct Interval {
    pub duration_s: f64,
    /// The move that sets the command's rate here.
    pub block: usize,
    /// The time over which that rate builds the increment at this interval's start.
    pub ramp_s: f64,
    /// Bounds are checked at the end of each block.
    pub ends_block: bool,
}

/// Lays out (duration, block) pairs. The first lasts one tracker step, and none lasts less.
pub fn horizon<const N: usize>(layout: [(f64, usize); N], step_s: f64) -> [Interval; N] {
    let duration_s = |index: usize| if index == 0 { step_s } else { layout[index].0.max(step_s) };
    std::array::from_fn(|index| Interval {
        duration_s: duration_s(index),
        block: layout[index].1,
        ramp_s: 0.5 * (duration_s(index.saturating_sub(1)) + duration_s(index)),
        ends_block: layout.get(index + 1).is_none_or(|next| next.1 != layout[index].1),
    })
}

/// Collects costs and bounded rows.
pub struct ProgramBuilder<
    const STATES: usize,
    const PREVIEWS: usize,
    const MOVES: usize,
    const ROWS: usize,
> {
    /// The cost's gradient in the moves.
    gradient: SMatrix<f64, MOVES, TERMS>,
    rows: SMatrix<f64, ROWS, TERMS>,
    softness: [f64; ROWS],
}

impl<const STATES: usize, const PREVIEWS: usize, const MOVES: usize, const ROWS: usize>
    ProgramBuilder<STATES, PREVIEWS, MOVES, ROWS>
{
    const FIRST_MOVE: usize = STATES + PREVIEWS;

    pub fn new() -> Self {
        const { assert!(STATES + PREVIEWS + MOVES <= TERMS) };
        Self { gradient: SMatrix::zeros(), rows: SMatrix::zeros(), softness: [0.0; ROWS] }
    }

    pub fn state(&self, index: usize) -> Linear {
        Linear::from_fn(|_, term| f64::from(term == index))
    }

    pub fn preview(&self, index: usize) -> Linear {
        self.state(STATES + index)
    }

    pub fn rate(&self, block: usize) -> Linear {
        self.state(Self::FIRST_MOVE + block)
    }

    /// Adds ½·weight·quantity² to the cost.
    pub fn penalise(&mut self, quantity: Linear, weight: f64) {
        let by_moves = quantity.fixed_columns::<MOVES>(Self::FIRST_MOVE).transpose();
        self.gradient += by_moves * weight * quantity;
    }

    /// Makes a quantity, which must not depend on the previews, a row with hard bounds.
    pub fn bound(&mut self, row: usize, quantity: Linear) {
        self.rows.set_row(row, &quantity);
    }

    /// The same with bounds that may be broken, at ½·weight·excess².
    pub fn bound_softly(&mut self, row: usize, quantity: Linear, weight: f64) {
        self.bound(row, quantity);
        self.softness[row] = weight.recip();
    }

    pub fn finish(self) -> Program<STATES, PREVIEWS, MOVES, ROWS> {
        let hessian = self.gradient.fixed_columns::<MOVES>(Self::FIRST_MOVE).into_owned();
        let rows = self.rows.fixed_columns::<MOVES>(Self::FIRST_MOVE).into_owned();
        let qp = Qp::new(&hessian, &rows, &self.softness);
        let gain = |term: usize| match &qp {
            Some(qp) => qp.unconstrained(self.gradient.column(term).into()),
            None => [f64::NAN; MOVES],
        };
        Program {
            state_gains: std::array::from_fn(gain),
            preview_gains: std::array::from_fn(|index| gain(STATES + index)),
            row_states: self.rows.fixed_columns::<STATES>(0).into(),
            row_gains: rows.into(),
            qp,
        }
    }
}

/// A condensed problem, ready to solve for any state, reference and bounds.
pub struct Program<
    const STATES: usize,
    const PREVIEWS: usize,
    const MOVES: usize,
    const ROWS: usize,
> {
    state_gains: [[f64; MOVES]; STATES],
    preview_gains: [[f64; MOVES]; PREVIEWS],
    /// How each state moves the rows.
    row_states: [[f64; ROWS]; STATES],
    /// How each move moves the rows.
    row_gains: [[f64; ROWS]; MOVES],
    /// `None` if the prediction overflowed, as it can for an absurd vehicle.
    qp: Option<Qp<MOVES, ROWS>>,
}

impl<const STATES: usize, const PREVIEWS: usize, const MOVES: usize, const ROWS: usize>
    Program<STATES, PREVIEWS, MOVES, ROWS>
{
    /// The best moves if nothing were bounded.
    #[inline]
    pub fn unconstrained(&self, state: &[f64; STATES], preview: &[f64; PREVIEWS]) -> [f64; MOVES] {
        let mut moves = [0.0; MOVES];
        add_product(&mut moves, &self.state_gains, state);
        add_product(&mut moves, &self.preview_gains, preview);
        moves
    }

    /// The best moves that keep each row within its (lower, upper) `bounds`.
    #[inline]
    pub fn solve(
        &self,
        state: &[f64; STATES],
        unconstrained: [f64; MOVES],
        bounds: impl Fn(usize) -> (f64, f64),
    ) -> Result<[f64; MOVES], Failure> {
        let mut values = [0.0; ROWS];
        add_product(&mut values, &self.row_states, state);
        add_product(&mut values, &self.row_gains, &unconstrained);
        let holds = |row: usize| (bounds(row).0 <= values[row]) & (values[row] <= bounds(row).1);
        if (0..ROWS).fold(true, |all, row| all & holds(row)) {
            return Ok(unconstrained);
        }
        self.solve_bounded(state, unconstrained, bounds)
    }

    /// Most steps break no bound, and never come here.
    #[cold]
    fn solve_bounded(
        &self,
        state: &[f64; STATES],
        unconstrained: [f64; MOVES],
        bounds: impl Fn(usize) -> (f64, f64),
    ) -> Result<[f64; MOVES], Failure> {
        let mut at_rest = [0.0; ROWS];
        add_product(&mut at_rest, &self.row_states, state);
        let lower = std::array::from_fn(|row| bounds(row).0 - at_rest[row]);
        let upper = std::array::from_fn(|row| bounds(row).1 - at_rest[row]);
        self.qp.as_ref().ok_or(Failure::NotFinite)?.solve(unconstrained, &lower, &upper)
    }
}
