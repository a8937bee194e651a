//! `frenet`'s work on a fixed grid with nothing skipped, to compare its speed with other samplers'.

use lanebench_core::Observation;

use super::checks::{Candidate, FAILED_S};
use super::context::SamplingContext;
use super::motion::{POINTS, Piece, TIMES_S};
use super::params::Settings;
use super::sampling::cost_in_lane_s;
use crate::prediction::Prediction;

/// The end states to sample: every combination is one trajectory of 31 points, 0.2 s apart.
#[derive(Clone, Debug)]
pub struct Grid {
    pub end_times_s: Vec<f64>,
    pub end_speeds_mps: Vec<f64>,
    /// From the road's reference line.
    pub end_offsets_m: Vec<f64>,
}

/// One trajectory of a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ranked {
    pub end_time_s: f64,
    pub end_speed_mps: f64,
    pub end_offset_m: f64,
    pub cost_s: f64,
    /// Whether the vehicle can drive it and it stays on the road.
    pub is_drivable: bool,
    pub collides: bool,
}

/// Ranks grids with the planner's default settings, in reused memory.
pub struct Batch {
    settings: Settings,
    prediction: Prediction<POINTS>,
    ranked: Vec<Ranked>,
}

impl Default for Batch {
    fn default() -> Self {
        let settings = Settings::default();
        let prediction = Prediction::new(TIMES_S, settings.bend_accel_mps2);
        Self { settings, prediction, ranked: Vec::new() }
    }
}

impl Batch {
    /// Predicts the traffic; generates, checks and costs every trajectory against every vehicle in
    /// reach; and sorts them, the cheapest first. Trajectories share no work.
    pub fn rank(&mut self, observation: &Observation<'_>, grid: &Grid) -> &[Ranked] {
        self.prediction.update(observation);
        let context = SamplingContext::new(observation, &self.prediction, &self.settings, None);
        let (road, s_m) = (observation.road, observation.ego.s_m);
        self.ranked.clear();
        for &end_time_s in &grid.end_times_s {
            for &end_speed_mps in &grid.end_speeds_mps {
                for &end_offset_m in &grid.end_offsets_m {
                    let lane = road.lane_at(s_m, end_offset_m);
                    let offset_m = end_offset_m - road.lanes[lane].centre_m(s_m);
                    let lateral = context.lateral(lane, offset_m, end_time_s);
                    let longitudinal = context.longitudinal(Piece::quartic(
                        context.longitudinal,
                        end_speed_mps,
                        end_time_s,
                    ));
                    let candidate = Candidate::new(&context, &longitudinal, &lateral);
                    let driving_s =
                        candidate.kinematic_cost_s(&context) + candidate.road_edge_cost_s(&context);
                    let others = context.prediction.others.iter();
                    let traffic_s: f64 =
                        others.map(|other| candidate.traffic_cost_s(&context, other)).sum();
                    self.ranked.push(Ranked {
                        end_time_s,
                        end_speed_mps,
                        end_offset_m,
                        cost_s: lateral.cost_s
                            + cost_in_lane_s(&context, &longitudinal, lane)
                            + candidate.goal_cost_s(&context)
                            + candidate.shortfall_cost_s(&context)
                            + driving_s
                            + traffic_s,
                        is_drivable: driving_s < FAILED_S,
                        collides: traffic_s >= FAILED_S,
                    });
                }
            }
        }
        self.ranked.sort_unstable_by(|a, b| a.cost_s.total_cmp(&b.cost_s));
        &self.ranked
    }

    /// How many vehicles and lane ends the last ranking checked each trajectory against.
    pub fn others_checked(&self) -> usize {
        self.prediction.others.len()
    }
}
