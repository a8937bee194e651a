//! Everything around the ego, and who leads and follows in each lane.

use lanebench_core::{FAR_M, Lane, Observation, OtherVehicle};

use super::neighbour::Neighbour;
use crate::prediction::{Prediction, PredictionParams, lanes_vary};

/// Everything that the ego must not hit. Updating it reuses its memory.
#[derive(Debug, Default)]
pub(crate) struct Traffic {
    neighbours: Vec<Neighbour>,
    prediction: Prediction,
    has_obstacles: bool,
    lanes_vary: bool,
    /// Each lane that ends before the map does, with where it becomes too narrow to drive in.
    lane_ends: Option<Vec<(usize, f64)>>,
}

impl Traffic {
    pub fn new(params: PredictionParams) -> Self {
        Self { prediction: Prediction::with(params), ..Self::default() }
    }

    pub fn update(&mut self, observation: &Observation<'_>) {
        if self.lane_ends.is_none() {
            self.lanes_vary = lanes_vary(observation.road);
        }
        self.neighbours.clear();
        self.prediction.update(observation);
        let tracks = self.prediction.tracks().iter();
        self.neighbours.extend(tracks.map(|track| Neighbour::of_track(observation, track)));
        for &(lane, end_m) in self.lane_ends.get_or_insert_with(|| lane_ends(observation)).iter() {
            if end_m > observation.ego.s_m {
                let lane = &observation.road.lanes[lane];
                self.neighbours.push(Neighbour::of_lane_end(observation, lane, end_m));
            }
        }
        self.has_obstacles = self.neighbours.iter().any(Neighbour::is_obstacle);
    }

    pub fn lanes_vary(&self) -> bool {
        self.lanes_vary
    }

    pub fn has_obstacles(&self) -> bool {
        self.has_obstacles
    }

    /// The road users and obstacles, in sight or remembered, each with its estimated state.
    pub fn vehicles(&self) -> impl Iterator<Item = (&OtherVehicle, &Neighbour)> {
        self.prediction.tracks().iter().map(|track| &track.vehicle).zip(&self.neighbours)
    }

    /// The lanes that end before the map does, each with the last place at which it can be driven.
    pub fn lane_ends(&self) -> &[(usize, f64)] {
        self.lane_ends.as_deref().unwrap_or_default()
    }

    pub fn all(&self) -> impl Iterator<Item = &Neighbour> {
        self.neighbours.iter()
    }

    /// Those whose centre is ahead of the ego's.
    pub fn ahead(&self) -> impl Iterator<Item = &Neighbour> {
        self.all().filter(|neighbour| neighbour.offset_m > 0.0)
    }

    /// The nearest ahead in a lane.
    pub fn leader(&self, observation: &Observation<'_>, lane: usize) -> Option<&Neighbour> {
        let in_lane = self.ahead().filter(|neighbour| neighbour.is_in(observation, lane));
        in_lane.min_by(|a, b| a.ahead_m.total_cmp(&b.ahead_m))
    }

    /// The nearest behind in a lane.
    pub fn follower(&self, observation: &Observation<'_>, lane: usize) -> Option<&Neighbour> {
        let in_lane = self.all().filter(|n| n.offset_m <= 0.0 && n.is_in(observation, lane));
        in_lane.min_by(|a, b| a.behind_m.total_cmp(&b.behind_m))
    }
}

pub(crate) fn lane_ends(observation: &Observation<'_>) -> Vec<(usize, f64)> {
    /// Mapped lanes stop raggedly at the edge of the map.
    const MAP_EDGE_M: f64 = 10.0;
    const LONGEST_TAPER_M: usize = 300;
    let road = observation.road;
    let usable_end_m = |lane: &Lane| {
        let wide_enough = |s_m: &f64| lane.width_m(*s_m) > observation.vehicle.width_m + 0.6;
        let mut places = (0..LONGEST_TAPER_M).map(|back_m| lane.end_m - back_m as f64);
        places.find(wide_enough).unwrap_or(lane.end_m)
    };
    (road.lanes.iter().enumerate())
        .filter(|(_, lane)| lane.end_m < road.end_m.min(FAR_M) - MAP_EDGE_M)
        .map(|(index, lane)| (index, usable_end_m(lane)))
        .collect()
}
