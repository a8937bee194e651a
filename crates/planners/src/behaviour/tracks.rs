//! What is remembered of each vehicle between cycles, to see through the noise of its reports.

use lanebench_core::{Observation, OtherVehicle, lesser};

use super::neighbour::STOPPED_MPS;
use super::speed::grip_mps2;

/// The time constants of place and speed, and of acceleration, which swings widely in recordings.
const LAG_S: f64 = 0.25;
const ACCEL_LAG_S: f64 = 0.4;
/// A report this far from what was expected, in metres or m/s, is a fact and not noise.
const SURPRISE: f64 = 1.2;
/// A vehicle that has stood for less than this may be queuing, and about to move on.
const QUEUING_S: f64 = 3.0;

/// A vehicle's smoothed state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Track {
    id: u32,
    pub s_m: f64,
    pub d_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    /// How long ago it was last seen to move.
    stood_s: f64,
}

impl Track {
    fn new(other: &OtherVehicle) -> Self {
        let OtherVehicle { id, s_m, d_m, s_dot_mps: speed_mps, .. } = *other;
        Self { id, s_m, d_m, speed_mps, accel_mps2: 0.0, stood_s: QUEUING_S }
    }

    pub fn moved_lately(&self) -> bool {
        self.stood_s < QUEUING_S
    }

    /// Each value is carried forward before it is corrected, so exact reports suffer no lag.
    fn updated(self, other: &OtherVehicle, step_s: f64, hard_brake_mps2: f64) -> Self {
        let gain = step_s / (step_s + LAG_S);
        let correct = |expected: f64, reported: f64| {
            let error = reported - expected;
            if error.abs() > SURPRISE { reported } else { expected + gain * error }
        };
        let speed_mps = correct(self.speed_mps + other.accel_mps2 * step_s, other.s_dot_mps);
        let sudden = lesser(other.accel_mps2, self.accel_mps2) < -hard_brake_mps2;
        let accel_gain = if sudden { 1.0 } else { step_s / (step_s + ACCEL_LAG_S) };
        Self {
            id: self.id,
            s_m: correct(self.s_m + 0.5 * (self.speed_mps + speed_mps) * step_s, other.s_m),
            d_m: correct(self.d_m + other.d_dot_mps * step_s, other.d_m),
            speed_mps,
            accel_mps2: self.accel_mps2 + accel_gain * (other.accel_mps2 - self.accel_mps2),
            stood_s: if speed_mps > 1.5 * STOPPED_MPS { 0.0 } else { self.stood_s + step_s },
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Tracks {
    time_s: f64,
    now: Vec<Track>,
    before: Vec<Track>,
}

impl Tracks {
    /// One for each vehicle observed, in the same order. Hard braking is believed at once.
    pub fn update(&mut self, observation: &Observation<'_>) -> &[Track] {
        let step_s = (observation.time_s - self.time_s).max(0.0);
        let hard_brake_mps2 = 0.4 * grip_mps2(observation);
        self.time_s = observation.time_s;
        std::mem::swap(&mut self.now, &mut self.before);
        self.now.clear();
        self.now.extend(observation.others.iter().enumerate().map(|(index, other)| {
            let is_it = |track: &&Track| track.id == other.id;
            match self.before.get(index).filter(is_it).or_else(|| self.before.iter().find(is_it)) {
                Some(track) => track.updated(other, step_s, hard_brake_mps2),
                None => Track::new(other).updated(other, 0.0, hard_brake_mps2),
            }
        }));
        &self.now
    }
}
