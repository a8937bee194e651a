//! Sixteen candidates at a time, in the widest vector instructions that the processor has.
//!
//! Only operations that round alike in every instruction set are used, so no fused multiply-add
//! and no approximate reciprocal. Functions that take vectors are always inlined, as they would
//! otherwise be compiled for the narrowest set.

pub(crate) use fearless_simd::Level;
pub(crate) use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

/// Runs `$work` with `$simd` bound to the instruction set of `$level`. Each set that is offered is
/// compiled anew, so processors without AVX2 share one.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {
        if let Some($simd) = $level.as_avx512() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            )
        } else if let Some($simd) = $level.as_avx2() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            )
        } else {
            let $simd = $level.as_sse2().expect("every x86-64 has SSE2");
            $simd.vectorize(
                #[inline(always)]
                || $work,
            )
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;

pub(crate) const WIDTH: usize = 16;

pub(crate) type Vector<S> = f32x16<S>;
pub(crate) type Mask<S> = mask32x16<S>;

/// A vector in memory: one number for each candidate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Row(pub [f32; WIDTH]);

impl Row {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    /// The last of `items` fills what is left over.
    #[inline(always)]
    pub fn of<T>(items: &[T], value: impl Fn(&T) -> f32) -> Self {
        Self(std::array::from_fn(|index| value(&items[index.min(items.len() - 1)])))
    }
}

pub(crate) trait Arithmetic<S: Simd>: Sized {
    fn positive(self) -> Self;
    /// Held between 0 and 1.
    fn unit(self) -> Self;
    /// Held between `-limit` and `limit`.
    fn within(self, limit: Self) -> Self;
    fn squared(self) -> Self;
    /// Zero where `mask` is false.
    fn when(self, mask: Mask<S>) -> Self;
    fn row(self) -> Row;
}

impl<S: Simd> Arithmetic<S> for Vector<S> {
    #[inline(always)]
    fn positive(self) -> Self {
        self.max(0.0)
    }

    #[inline(always)]
    fn unit(self) -> Self {
        self.max(0.0).min(1.0)
    }

    #[inline(always)]
    fn within(self, limit: Self) -> Self {
        self.max(-limit).min(limit)
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn when(self, mask: Mask<S>) -> Self {
        mask.select(self, splat(self.simd, 0.0))
    }

    #[inline(always)]
    fn row(self) -> Row {
        Row(self.to_array())
    }
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    Vector::splat(simd, value)
}

/// The instruction sets that this processor has, the narrowest first.
#[cfg(test)]
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let narrower = [best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = [None];
    [Level::baseline()].into_iter().chain(narrower.into_iter().flatten()).chain([best]).collect()
}
