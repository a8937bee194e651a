//! Condenses a prediction into a QP in the moves alone.
//!
//! Every predicted quantity is linear in the present state, the previewed reference and the moves.
//! So the unconstrained optimum is a fixed gain times the first two, and the rest is bounds.

use std::array::from_fn;

use fearless_simd::{f64x8, prelude::*};
use nalgebra::{RowSVector, SMatrix};

use crate::qp::{Failure, Qp};

/// Room for the states, the previews and the moves of the larger controller.
pub const TERMS: usize = 26;

/// A predicted quantity, as its coefficients on the states, the previews and the moves.
pub type Linear = RowSVector<f64, TERMS>;

/// The most rows, in packs.
const PACKS: usize = 3;

/// Eight numbers that are worked on at once.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Pack([f64; 8]);

impl Pack {
    /// The first eight of `numbers`, and zeros if there are fewer.
    fn of(mut numbers: impl Iterator<Item = f64>) -> Self {
        Self(from_fn(|_| numbers.next().unwrap_or(0.0)))
    }
}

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
    from_fn(|index| Interval {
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
        const { assert!(STATES + PREVIEWS + MOVES <= TERMS && MOVES <= 8 && ROWS <= 8 * PACKS) };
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
        let gain = |term: usize| Pack::of(gain(term).into_iter());
        let effect = |pack: usize, term: usize| {
            Pack::of(self.rows.column(term).iter().copied().skip(8 * pack))
        };
        Program {
            state_gains: from_fn(gain),
            preview_gains: from_fn(|index| gain(STATES + index)),
            row_states: from_fn(|pack| from_fn(|state| effect(pack, state))),
            row_gains: from_fn(|pack| from_fn(|index| effect(pack, Self::FIRST_MOVE + index))),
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
    state_gains: [Pack; STATES],
    preview_gains: [Pack; PREVIEWS],
    /// How each state moves each pack of rows.
    row_states: [[Pack; STATES]; PACKS],
    /// How each move moves each pack of rows.
    row_gains: [[Pack; MOVES]; PACKS],
    /// `None` if the prediction overflowed, as it can for an absurd vehicle.
    qp: Option<Qp<MOVES, ROWS>>,
}

impl<const STATES: usize, const PREVIEWS: usize, const MOVES: usize, const ROWS: usize>
    Program<STATES, PREVIEWS, MOVES, ROWS>
{
    /// The best moves that keep each row within its (lower, upper) `bounds`. If none are found,
    /// the error holds those that would be best with no bounds.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &self,
        simd: S,
        state: &[f64; STATES],
        preview: &[f64; PREVIEWS],
        bounds: impl Fn(usize) -> (f64, f64),
    ) -> Result<[f64; MOVES], [f64; MOVES]> {
        let (moves, holds) = self.unconstrained(simd, state, preview, &bounds);
        if holds { Ok(moves) } else { self.solve_bounded(state, moves, bounds).map_err(|_| moves) }
    }

    /// The best moves if nothing were bounded, and whether they keep the bounds even so.
    #[inline(always)]
    fn unconstrained<S: Simd>(
        &self,
        simd: S,
        state: &[f64; STATES],
        preview: &[f64; PREVIEWS],
        bounds: &impl Fn(usize) -> (f64, f64),
    ) -> ([f64; MOVES], bool) {
        let moves =
            product(simd, &self.state_gains, state) + product(simd, &self.preview_gains, preview);
        let moves = from_fn(|index| moves[index]);
        let mut holds = true;
        for pack in 0..ROWS.div_ceil(8) {
            let values = product(simd, &self.row_states[pack], state)
                + product(simd, &self.row_gains[pack], &moves);
            // The rows that fill the last pack are zero.
            let bounds = |row: usize| if row < ROWS { bounds(row) } else { (0.0, 0.0) };
            let lower = f64x8::from_fn(simd, |row| bounds(8 * pack + row).0);
            let upper = f64x8::from_fn(simd, |row| bounds(8 * pack + row).1);
            holds &= (lower.simd_le(values) & values.simd_le(upper)).all_true();
        }
        (moves, holds)
    }

    /// Most steps break no bound, and never come here.
    #[cold]
    #[inline(never)]
    fn solve_bounded(
        &self,
        state: &[f64; STATES],
        unconstrained: [f64; MOVES],
        bounds: impl Fn(usize) -> (f64, f64),
    ) -> Result<[f64; MOVES], Failure> {
        let at_rest: [f64; ROWS] = from_fn(|row| {
            let effects = self.row_states[row / 8].iter().zip(state);
            effects.map(|(effect, state)| effect.0[row % 8] * state).sum()
        });
        let lower = from_fn(|row| bounds(row).0 - at_rest[row]);
        let upper = from_fn(|row| bounds(row).1 - at_rest[row]);
        self.qp.as_ref().ok_or(Failure::NotFinite)?.solve(unconstrained, &lower, &upper)
    }
}

/// A matrix, given by its columns, times a vector. Each row is summed in order, and nothing is
/// fused, so every instruction set gives the same bits.
#[inline(always)]
fn product<S: Simd, const N: usize>(simd: S, columns: &[Pack; N], vector: &[f64; N]) -> f64x8<S> {
    let mut sum = f64x8::load_array_ref(simd, &columns[0].0) * vector[0];
    for index in 1..N {
        sum += f64x8::load_array_ref(simd, &columns[index].0) * vector[index];
    }
    sum
}
