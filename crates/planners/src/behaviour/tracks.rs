//! What is remembered of each vehicle between cycles, to see through the noise of its reports.

use lanebench_core::{Observation, OtherVehicle, lesser};

use super::limits::{STOPPED_MPS, grip_mps2};

/// The time constants of place and speed, and of acceleration, which swings widely in recordings.
const LAG_S: f64 = 0.25;
const ACCEL_LAG_S: f64 = 0.4;
/// A report this far from what was expected, in metres or m/s, is taken as it is, unsmoothed.
const JUMP_THRESHOLD: f64 = 1.2;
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
            if error.abs() > JUMP_THRESHOLD { reported } else { expected + gain * error }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{World, assert_near, car};

    /// The track after `report(step, time_s)` has been seen at 10 Hz for `steps` steps.
    fn tracked(steps: u32, report: impl Fn(u32, f64) -> OtherVehicle) -> Track {
        let (world, mut tracks) = (World::new(), Tracks::default());
        for step in 0..=steps {
            let time_s = 0.1 * f64::from(step);
            tracks.update(&world.observe(time_s, &[report(step, time_s)]));
        }
        tracks.now[0]
    }

    #[test]
    fn exact_reports_of_steady_acceleration_suffer_no_lag() {
        let track = tracked(20, |_, t| car(1, 0, 30.0 + 10.0 * t + 0.5 * t * t, 10.0 + t, 1.0));
        assert_near(track.s_m, 52.0, 1e-9);
        assert_near(track.speed_mps, 12.0, 1e-9);
    }

    /// With the gain g = 0.1 / 0.35, alternating noise is left with g / (2 − g) = 1/6 of its size.
    #[test]
    fn alternating_noise_is_cut_to_a_sixth() {
        let noise = |step: u32| if step.is_multiple_of(2) { 0.3 } else { -0.3 };
        let track = tracked(60, |step, t| car(1, 0, 10.0 * t, 10.0 + noise(step), 0.0));
        assert_near(track.speed_mps, 10.05, 1e-6);
    }

    #[test]
    fn a_jump_is_taken_as_it_is() {
        let track = tracked(5, |step, _| car(1, 0, if step < 5 { 30.0 } else { 32.0 }, 0.0, 0.0));
        assert_eq!(track.s_m, 32.0);
    }

    /// Gentle braking comes through with the gain 0.1 / 0.5.
    #[test]
    fn only_hard_braking_is_believed_at_once() {
        let after = |accel_mps2: f64| {
            tracked(1, |step, t| car(1, 0, 10.0 * t, 10.0, f64::from(step) * accel_mps2)).accel_mps2
        };
        assert_near(after(-2.0), -0.4, 1e-12);
        assert_eq!(after(-6.0), -6.0);
    }

    #[test]
    fn a_stopped_vehicle_may_be_queuing_for_three_seconds() {
        let stops = |step: u32, _| car(1, 0, 30.0, if step == 0 { 5.0 } else { 0.0 }, 0.0);
        assert!(tracked(25, stops).moved_lately());
        assert!(!tracked(35, stops).moved_lately());
        assert!(!tracked(0, |_, _| car(1, 0, 30.0, 0.0, 0.0)).moved_lately());
    }

    #[test]
    fn tracks_follow_ids_when_the_order_changes() {
        let (world, mut tracks) = (World::new(), Tracks::default());
        tracks.update(
            &world.observe(0.0, &[car(1, 0, 30.0, 10.5, 0.0), car(2, 1, 30.01, 10.0, 0.0)]),
        );
        let swapped = [car(2, 1, 31.01, 10.0, 0.0), car(1, 0, 31.05, 10.5, 0.0)];
        let now = tracks.update(&world.observe(0.1, &swapped));
        assert_eq!([now[0].speed_mps, now[1].speed_mps], [10.0, 10.5]);
    }
}
