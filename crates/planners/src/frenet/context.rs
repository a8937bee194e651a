//! What all the candidates of one planning cycle share.

use lanebench_core::Observation;
use lanebench_core::curve::Boundary;

use super::motion::POINTS;
use super::params::Settings;
use super::plan::Plan;
use crate::prediction::{Prediction, driven_path};

/// Further than this from its last plan, the ego plans from where it is.
const REPLAN_ERROR_M: f64 = 0.5;

pub(super) struct SamplingContext<'a> {
    pub observation: &'a Observation<'a>,
    pub prediction: &'a Prediction<POINTS>,
    pub settings: &'a Settings,
    /// Where every candidate starts: s with its rates, and d with its derivatives by s.
    pub longitudinal: Boundary,
    pub path: Boundary,
    pub last_lane: usize,
    /// The radius at full lock.
    pub tightest_turn_m: f64,
}

impl<'a> SamplingContext<'a> {
    /// Candidates start on the last plan, so that the tracker's errors do not bend the next one.
    pub fn new(
        observation: &'a Observation<'a>,
        prediction: &'a Prediction<POINTS>,
        settings: &'a Settings,
        last: Option<&Plan>,
    ) -> Self {
        let (ego, vehicle) = (&observation.ego, observation.vehicle);
        let planned_mps2 = last.map_or(ego.accel_mps2, |last| {
            last.longitudinal.at(observation.time_s - last.time_s).second
        });
        let accel_mps2 =
            if prediction.speed_mps < 0.05 { planned_mps2.max(0.0) } else { planned_mps2 };
        let planned_path = last.map(|last| last.path(observation));
        Self {
            observation,
            prediction,
            settings,
            longitudinal: Boundary {
                value: ego.s_m,
                first: prediction.speed_mps,
                second: accel_mps2,
            },
            path: planned_path
                .filter(|path| (path.value - ego.d_m).abs() < REPLAN_ERROR_M)
                .unwrap_or_else(|| driven_path(observation)),
            last_lane: last.map_or(ego.lane, |last| last.lateral.lane),
            tightest_turn_m: vehicle.wheelbase_m() / vehicle.max_steer_rad.min(1.5).tan(),
        }
    }
}
