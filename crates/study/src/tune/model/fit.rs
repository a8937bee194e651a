//! Bayesian linear regression that learns how much each parameter matters (automatic relevance
//! determination: MacKay, "Bayesian Interpolation", 1992).

use nalgebra::{DMatrix, DVector};

use super::{Design, Terms};

/// Each generation goes on from the last one's relevances, so few rounds are needed.
const ROUNDS: usize = 2;
/// How many terms' worth of evidence draws a parameter's relevance towards that of all.
const POOLING: f64 = 0.5;
const LEAST_NOISE_SHARE: f64 = 0.01;

pub struct Fit {
    /// The sums of least squares, with each generation weighted by its precision and its age.
    products: DMatrix<f64>,
    moments: DVector<f64>,
    squares: f64,
    freedom: f64,
    /// Of an episode about its scenario's mean, in recent generations.
    variance: f64,
    /// The share of that which the model does not explain.
    noise_share: f64,
    /// How many episodes count as one.
    discount: f64,
    relevance: Vec<f64>,
    pub coefficients: DVector<f64>,
    covariance: DMatrix<f64>,
}

impl Fit {
    pub fn new(terms: &Terms, discount: f64) -> Self {
        let (square, column) =
            (DMatrix::zeros(terms.len(), terms.len()), DVector::zeros(terms.len()));
        Self {
            products: square.clone(),
            moments: column.clone(),
            squares: 0.0,
            freedom: 0.0,
            variance: 0.0,
            noise_share: 1.0,
            discount,
            relevance: vec![1.0; terms.spans.len()],
            coefficients: column,
            covariance: square,
        }
    }

    /// `deviations` are each episode's from its scenario's mean.
    pub fn add(&mut self, design: &Design, deviations: &[f64]) {
        let squares: f64 = deviations.iter().map(|deviation| deviation * deviation).sum();
        let variance = squares / design.freedom();
        // Smoothed, or a generation without a rare event would outweigh all that had one.
        self.variance =
            if self.variance > 0.0 { self.variance.midpoint(variance) } else { variance };
        if self.variance < 1e-30 {
            return;
        }
        let (kept, weight) = (design.kept, self.variance.recip());
        self.products = &self.products * kept + &design.products * weight;
        self.moments =
            &self.moments * kept + design.terms.tr_mul(&design.sums(deviations)) * weight;
        self.squares = self.squares * kept + squares * weight;
        self.freedom = self.freedom * kept + design.freedom();
    }

    /// The coefficients are expected to lie about `size` times their terms' sizes from `expected`.
    pub fn solve(&mut self, terms: &Terms, size: f64, expected: &DVector<f64>) {
        if self.freedom == 0.0 {
            return;
        }
        let unexpected = &self.moments - &self.products * expected;
        for _ in 0..ROUNDS {
            let noise = self.noise_share * self.discount;
            let mut scales = &terms.sizes * size;
            for (span, relevance) in terms.spans.iter().zip(&self.relevance) {
                span.clone().for_each(|term| scales[term] *= relevance.sqrt());
            }
            // In units of the prior, which keeps the matrix well conditioned.
            let outer = &scales * scales.transpose();
            let precision = self.products.component_mul(&outer) / noise
                + DMatrix::identity(terms.len(), terms.len());
            let Some(inverse) = precision.cholesky().map(|factor| factor.inverse()) else { return };
            let scaled = &inverse * unexpected.component_mul(&scales) / noise;
            self.coefficients = expected + scaled.component_mul(&scales);
            self.covariance = inverse.component_mul(&outer);

            let evidence = |(span, relevance): (&std::ops::Range<usize>, &f64)| {
                let squares: f64 = span.clone().map(|term| scaled[term].powi(2)).sum();
                (squares * relevance, span.clone().map(|term| 1.0 - inverse[(term, term)]).sum())
            };
            let evidence: Vec<_> = terms.spans.iter().zip(&self.relevance).map(evidence).collect();
            self.learn_sizes(&evidence);
        }
    }

    /// From each parameter's squared coefficients, and the number of them that the data determine.
    fn learn_sizes(&mut self, evidence: &[(f64, f64)]) {
        let determined: f64 = evidence.iter().map(|one| one.1).sum();
        let pooled = (evidence.iter().map(|one| one.0).sum::<f64>() + 1.0) / (determined + 1.0);
        let relevance =
            |(squares, count): &(f64, f64)| (squares + POOLING * pooled) / (count + POOLING);
        self.relevance = evidence.iter().map(relevance).collect();
        let fitted = &self.products * &self.coefficients;
        let unexplained = self.squares - self.coefficients.dot(&(2.0 * &self.moments - fitted));
        let spare = (self.freedom - determined).max(self.freedom / 4.0);
        self.noise_share = (unexplained / spare).clamp(LEAST_NOISE_SHARE, 1.0);
    }

    /// The multiple of these coefficients that fits best, if it is expected to be within a half.
    pub fn share_of(&self, coefficients: &DVector<f64>) -> f64 {
        let prior = 4.0 * self.noise_share * self.discount;
        let evidence = coefficients.dot(&(&self.products * coefficients));
        (coefficients.dot(&self.moments) / (evidence + prior)).clamp(-1.0, 1.0)
    }

    /// The variance of an episode that the model does not explain.
    pub fn noise(&self) -> f64 {
        self.variance * self.noise_share
    }

    /// Of the change that a change in the terms makes.
    pub fn variance_of(&self, change: &DVector<f64>) -> f64 {
        let moved: Vec<usize> = (0..change.len()).filter(|&term| change[term] != 0.0).collect();
        let row = |&i: &usize| {
            moved.iter().map(move |&j| change[i] * self.covariance[(i, j)] * change[j])
        };
        moved.iter().flat_map(row).sum::<f64>().max(0.0)
    }
}
