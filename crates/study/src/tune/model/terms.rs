//! The terms of the model: a curve for each number, and a level for each name of a choice.

use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::DVector;

use crate::tune::space::Space;

/// How large a number's terms are expected to be, in standard deviations of an episode's noise: a
/// slope, a bend, and three waves, which let a curve level off or fall over a cliff.
const NUMBER_SIZES: [f64; 5] = [0.2, 0.27, 0.03, 0.015, 0.01];
const CHOICE_SIZE: f64 = 0.1;
/// Somebody chose the starting values, so a curve is expected to bend down on both sides of them.
const EXPECTED_BEND: f64 = -0.2;

/// Every term is zero at the starting values.
pub struct Terms {
    home: Vec<f64>,
    /// Each dimension's terms.
    pub spans: Vec<Range<usize>>,
    /// For each dimension, how many names it chooses between; none for a number.
    options: Vec<usize>,
    pub sizes: DVector<f64>,
    pub expected: DVector<f64>,
    /// The slopes and the levels, which may differ between families.
    pub leading: Vec<usize>,
}

impl Terms {
    pub fn new(space: &Space) -> Self {
        let options: Vec<usize> = space.dimensions.iter().map(|one| one.options().len()).collect();
        let (mut spans, mut sizes, mut expected, mut leading) = (vec![], vec![], vec![], vec![]);
        for &count in &options {
            let first = sizes.len();
            if count == 0 {
                sizes.extend(NUMBER_SIZES);
                expected.extend([0.0, EXPECTED_BEND]);
            } else {
                sizes.resize(first + count, CHOICE_SIZE);
            }
            expected.resize(sizes.len(), 0.0);
            leading.extend(first..first + count.max(1));
            spans.push(first..sizes.len());
        }
        let (home, sizes, expected) = (space.home.clone(), sizes.into(), expected.into());
        Self { home, spans, options, sizes, expected, leading }
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    pub fn at(&self, place: &[f64]) -> DVector<f64> {
        let mut terms = Vec::with_capacity(self.len());
        for ((&own, &home), &count) in place.iter().zip(&self.home).zip(&self.options) {
            if count == 0 {
                let wave = |halves: f64| (PI * halves * own).cos() - (PI * halves * home).cos();
                terms.extend([own - home, (own - home).powi(2), wave(2.0), wave(3.0), wave(4.0)]);
            }
            let is_at = |place: f64, option| f64::from((place * count as f64) as usize == option);
            terms.extend((0..count).map(|option| is_at(own, option) - is_at(home, option)));
        }
        terms.into()
    }
}
