//! The chosen pair of motions, as it is handed to the tracker and kept for the next cycle.

use lanebench_core::curve::Boundary;
use lanebench_core::{Observation, Trajectory};

use super::motion::{Lateral, Over, Piece, over_distance};
use crate::prediction::centre_line;

/// The plan that is handed to the tracker.
const PLAN_POINTS: u32 = 26;
const PLAN_STEP_S: f64 = 0.12;

#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub time_s: f64,
    pub longitudinal: Piece,
    pub lateral: Lateral,
}

impl Plan {
    /// Its offset from the reference line now, with derivatives by s.
    pub fn path(&self, observation: &Observation<'_>) -> Boundary {
        let (age_s, s_m) = (observation.time_s - self.time_s, observation.ego.s_m);
        let own = match self.lateral.over {
            Over::Time => over_distance(self.lateral.piece.at(age_s), self.longitudinal.at(age_s)),
            Over::Distance => self.lateral.piece.at(s_m - self.longitudinal.at(0.0).value),
        };
        let centre = centre_line(&observation.road.lanes[self.lateral.lane], s_m);
        Boundary { value: own.value + centre.value, first: own.first + centre.first, ..own }
    }

    /// `stretch` is the distance that the ego drives for each metre of s.
    pub fn write(&self, observation: &Observation<'_>, stretch: f64, trajectory: &mut Trajectory) {
        let lane = &observation.road.lanes[self.lateral.lane];
        let mut s_m = observation.ego.s_m;
        for time_s in (0..PLAN_POINTS).map(|index| f64::from(index) * PLAN_STEP_S) {
            let longitudinal = self.longitudinal.at(time_s);
            s_m = s_m.max(longitudinal.value);
            let lateral = self
                .lateral
                .at(time_s, Boundary { value: s_m - observation.ego.s_m, ..longitudinal });
            let speed_mps = longitudinal.first.max(0.0) * stretch;
            trajectory.push(time_s, s_m, lane.centre_m(s_m) + lateral.value, speed_mps);
        }
    }
}
