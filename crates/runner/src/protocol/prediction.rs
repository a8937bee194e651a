//! The shared prediction, run here for a planner whose `hello` asks for it. The planner gets the
//! predicted states and not the model, so it has the very numbers that a Rust planner would.

use lanebench_core::{Observation, Params};
use lanebench_planners::prediction::Prediction;
use serde::Deserialize;

use super::request::Track;

const MOST_TIMES: usize = 100;
const LATEST_S: f64 = 60.0;

/// What `hello` asks for.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Wanted {
    times_s: Times,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Times(Vec<f64>);

impl TryFrom<Vec<f64>> for Times {
    type Error = String;

    fn try_from(times_s: Vec<f64>) -> Result<Self, String> {
        if times_s.len() > MOST_TIMES {
            let count = times_s.len();
            return Err(format!("the prediction takes at most {MOST_TIMES} times, not {count}"));
        }
        match times_s.iter().find(|time_s| !(0.0..=LATEST_S).contains(*time_s)) {
            Some(time_s) => {
                Err(format!("the prediction's times must be from 0 to {LATEST_S} s, not {time_s}"))
            }
            None => Ok(Self(times_s)),
        }
    }
}

/// One episode's prediction.
pub(super) struct Predictor {
    prediction: Prediction,
    times_s: Vec<f64>,
}

impl Predictor {
    pub fn new(wanted: &Wanted, params: &Params) -> Self {
        Self { prediction: Prediction::read(params), times_s: wanted.times_s.0.clone() }
    }

    pub fn update(&mut self, observation: &Observation) -> Vec<Track> {
        self.prediction.update(observation);
        let tracks = self.prediction.tracks().iter();
        tracks.map(|track| Track::new(track, observation.road, &self.times_s)).collect()
    }
}
