//! The price of a rise in failures, which the gate rejects whatever the score gains.

use nalgebra::DVector;

use super::guide::soft_excess;
use super::model::{Design, Response, Terms};
use super::reading::Reading;
use crate::gate::FailureKind;

/// The kinds that an episode can have and still score. The score itself prices the others.
const KINDS: [FailureKind; 2] = [FailureKind::Collision, FailureKind::MissedTask];
/// The rise, as a share of the episodes, that the gate puts down to chance in a test of usual size.
const TOLERATED: f64 = 0.002;
const SOFTNESS: f64 = 0.001;
/// What each failure beyond that costs, in score.
const PRICE: f64 = 1.5;

/// For each kind, a model of the share of episodes that are spared it.
pub(super) struct Failures([Response; KINDS.len()]);

impl Failures {
    pub fn new(terms: &Terms) -> Self {
        Self(KINDS.map(|_| Response::new(terms, false)))
    }

    /// As at the gate, a failure counts only where other values did better on its scenario.
    pub fn learn(&mut self, terms: &Terms, design: &Design, readings: &[Reading]) {
        let endings: Vec<_> = readings.iter().map(|one| one.for_gate().ending).collect();
        for (kind, response) in KINDS.into_iter().zip(&mut self.0) {
            let spared = design.by_heat(&endings).flat_map(|(heat, endings)| {
                endings.iter().map(move |&own| {
                    let is_new = endings.iter().any(|&other| kind.is_new(other, own));
                    f64::from(!(is_new && heat.family.is_some()))
                })
            });
            response.learn(terms, design, &spared.collect::<Vec<_>>());
        }
    }

    /// In score, for values with these terms.
    pub fn price(&self, at: &DVector<f64>) -> f64 {
        let excess = |spared: &Response| soft_excess(-spared.gain(at) - TOLERATED, SOFTNESS);
        PRICE * self.0.iter().map(excess).sum::<f64>()
    }
}
