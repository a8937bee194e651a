//! What all the rollouts of one planning cycle share.

use lanebench_core::Observation;

use super::grid::POINTS;
use super::params::Settings;
use crate::prediction::Prediction;

pub(super) struct RolloutContext<'a> {
    pub observation: &'a Observation<'a>,
    pub prediction: &'a Prediction<POINTS>,
    pub settings: &'a Settings,
    /// The acceleration that the last plan asked for.
    pub accel_mps2: f64,
    /// The time since that plan.
    pub cycle_s: f64,
}
