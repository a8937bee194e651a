//! The rows that sit on a bound, with an LDLᵀ factorisation of their block of the Gram matrix.

use super::failure::Failure;
use super::vector::add_scaled;

/// Below this pivot, a row is a combination of the active ones.
const DEPENDENT: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
struct Member {
    row: usize,
    /// +1 on the upper bound and −1 on the lower; the multiplier has this sign.
    side: f64,
    multiplier: f64,
    inverse_pivot: f64,
}

pub struct ActiveSet<'a, const M: usize> {
    gram: &'a [[f64; M]; M],
    members: [Member; M],
    count: usize,
    is_member: [bool; M],
    /// The rows of L, without its unit diagonal.
    factor: [[f64; M]; M],
}

impl<'a, const M: usize> ActiveSet<'a, M> {
    #[inline]
    pub fn new(gram: &'a [[f64; M]; M]) -> Self {
        let members = [Member::default(); M];
        Self { gram, members, count: 0, is_member: [false; M], factor: [[0.0; M]; M] }
    }

    #[inline]
    pub fn holds(&self, row: usize) -> bool {
        self.is_member[row]
    }

    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        self.members[..self.count].iter().map(|member| (member.row, member.multiplier))
    }

    /// Moves `row` to `bound` while the members stay on theirs, and makes it a member.
    /// A member whose multiplier reaches zero on the way is released.
    pub fn bind(&mut self, row: usize, bound: f64, values: &mut [f64; M]) -> Result<(), Failure> {
        let side = (values[row] - bound).signum();
        let mut multiplier = 0.0;
        loop {
            let pivot = self.factorise(self.count, row);
            let inverse_pivot = pivot.recip();
            let shares = self.shares_of_newcomer();
            // The pivot's rounding error grows with the shares.
            let rounding = 1.0 + shares[..self.count].iter().map(|s| s * s).sum::<f64>();
            let full_step = if pivot > DEPENDENT * rounding {
                (values[row] - bound).abs() * inverse_pivot
            } else {
                f64::INFINITY
            };
            let (step, blocker) = self.longest_step(full_step, side, &shares);
            if !step.is_finite() {
                return Err(Failure::Infeasible);
            }
            let change = side * step;
            multiplier += change;
            let mut moved = *values;
            add_scaled(&mut moved, &self.gram[row], -change);
            for (member, share) in self.members[..self.count].iter_mut().zip(&shares) {
                member.multiplier -= change * share;
                add_scaled(&mut moved, &self.gram[member.row], change * share);
            }
            *values = moved;
            let Some(place) = blocker else {
                self.members[self.count] = Member { row, side, multiplier, inverse_pivot };
                self.is_member[row] = true;
                self.count += 1;
                return Ok(());
            };
            self.release(place);
        }
    }

    /// Writes L's row at `place` for the constraint `row`, and returns its pivot.
    #[inline]
    fn factorise(&mut self, place: usize, row: usize) -> f64 {
        let (earlier, rest) = self.factor.split_at_mut(place);
        let mut solved = [0.0; M];
        let mut pivot = self.gram[row][row];
        for (index, (member, factor)) in self.members.iter().zip(earlier).enumerate() {
            let known: f64 = factor[..index].iter().zip(&solved).map(|(a, b)| a * b).sum();
            solved[index] = self.gram[row][member.row] - known;
            rest[0][index] = solved[index] * member.inverse_pivot;
            pivot -= solved[index] * rest[0][index];
        }
        pivot
    }

    /// How much each member's multiplier gives way for a unit of the row factorised last.
    #[inline]
    fn shares_of_newcomer(&self) -> [f64; M] {
        let mut shares = self.factor[self.count];
        for place in (1..self.count).rev() {
            let share = shares[place];
            for (earlier, factor) in shares[..place].iter_mut().zip(&self.factor[place]) {
                *earlier -= factor * share;
            }
        }
        shares
    }

    /// The step, cut short where a member's multiplier would change sign, and that member's place.
    #[inline]
    fn longest_step(&self, full_step: f64, side: f64, shares: &[f64; M]) -> (f64, Option<usize>) {
        let mut longest = (full_step, None);
        for (place, (member, share)) in self.members[..self.count].iter().zip(shares).enumerate() {
            let fall = member.side * side * share;
            if fall > DEPENDENT && member.multiplier.abs() < longest.0 * fall {
                longest = (member.multiplier.abs() / fall, Some(place));
            }
        }
        longest
    }

    fn release(&mut self, place: usize) {
        self.is_member[self.members[place].row] = false;
        self.members.copy_within(place + 1..self.count, place);
        self.count -= 1;
        for later in place..self.count {
            self.members[later].inverse_pivot =
                self.factorise(later, self.members[later].row).recip();
        }
    }
}
