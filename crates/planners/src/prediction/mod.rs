//! The prediction that all the planners share: steady estimates of the others from noisy reports,
//! a memory of those that have gone out of sight, and the motion that each is expected to make.

mod motion;
mod noise;
mod params;
mod sight;
#[cfg(test)]
mod tests;
mod track;

use lanebench_core::{Observation, ParamSpec, Params, Profile, Road};

use self::motion::Predictor;
pub use self::motion::{Motion, PredictedState};
use self::noise::Noise;
pub(crate) use self::params::PredictionParams;
use self::track::Cycle;
pub use self::track::Track;
use crate::vector::*;

/// Slower than this, with no acceleration, is the noise on something that stands.
pub(crate) const STANDING_MPS: f64 = 0.4;

const TEACHERS: usize = 3;

/// Tracks and predicts the other road users. Keep one for an episode, and update it every cycle.
#[derive(Debug, Default)]
pub struct Prediction {
    params: PredictionParams,
    tracks: Vec<Track>,
    earlier: Vec<Track>,
    noise: Noise,
    /// The first of the tracks that last taught the noise.
    turn: usize,
    time_s: f64,
}

impl Prediction {
    /// Its parameters, whose names start with `prediction.`. A planner that adds them to its own can
    /// have them set and tuned; one that does not takes [`Self::default`].
    pub fn specs() -> Vec<ParamSpec> {
        PredictionParams::specs()
    }

    /// One with the values that `params` has for [`Self::specs`].
    ///
    /// # Panics
    /// If those were not declared.
    pub fn read(params: &Params) -> Self {
        Self::with(PredictionParams::read(params))
    }

    pub(crate) fn with(params: PredictionParams) -> Self {
        Self { params, ..Self::default() }
    }

    /// Everything that is in sight or remembered, in order along the road.
    #[inline]
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// Takes in this cycle's reports.
    pub fn update(&mut self, observation: &Observation<'_>) {
        dispatch!(Level::new(), _simd => self.predict(observation));
    }

    #[inline(always)]
    fn predict(&mut self, observation: &Observation<'_>) {
        let step_s = (observation.time_s - self.time_s).max(1e-3);
        self.time_s = observation.time_s;
        self.take_reports(observation, step_s);
        let Self { params, noise, tracks, .. } = self;
        let mut predictor =
            Predictor { observation, params, noise, lanes_vary: lanes_vary(observation.road) };
        // From the front backwards, so that each can be expected to brake for those ahead of it.
        for index in (0..tracks.len()).rev() {
            tracks[index].motion = predictor.motion(&tracks[index], &tracks[index + 1..]);
        }
    }

    #[inline(always)]
    fn take_reports(&mut self, observation: &Observation<'_>, step_s: f64) {
        let Self { params, tracks, earlier, noise, turn, .. } = self;
        noise.begin_cycle();
        // A few tracks at a time, in turn, tell enough about the noise.
        let (cycle, count) = (Cycle::new(step_s), observation.others.len());
        *turn = if *turn + TEACHERS < count { *turn + TEACHERS } else { 0 };
        let teachers = *turn..*turn + TEACHERS;
        // Reports come in nearly the same order each time, so each track is looked for from its place on.
        for (index, report) in observation.others.iter().enumerate() {
            match tracks[index..].iter().position(|track| track.vehicle.id == report.id) {
                Some(further) => {
                    if further > 0 {
                        tracks.swap(index, index + further);
                    }
                    tracks[index].correct(report, cycle, noise, teachers.contains(&index));
                }
                None => tracks.insert(index, Track::new(report)),
            }
        }
        earlier.extend(tracks.drain(observation.others.len()..));
        for mut lost in earlier.drain(..) {
            lost.coast(observation.road, step_s);
            if lost.unseen_s <= params.memory_s
                && sight::may_be_there(observation, &lost.vehicle, lost.unseen_s)
            {
                let place = tracks.partition_point(|track| track.vehicle.s_m < lost.vehicle.s_m);
                tracks.insert(place, lost);
            }
        }
    }
}

/// Whether any lane's offset changes along the road.
pub(crate) fn lanes_vary(road: &Road) -> bool {
    !road.all_lanes().all(|lane| {
        matches!((&lane.right, &lane.left), (Profile::Constant(_), Profile::Constant(_)))
    })
}
