//! `frenet`'s work on a fixed grid with nothing skipped, to compare its speed with other samplers'.

use lanebench_core::{Observation, Params};

use super::motion::{Candidate, Lateral, Longitudinal, join};
use super::params::Settings;
use crate::cost::{Costs, Motions, Waypoint};
use crate::outlook::{Line, Outlook, Step, steps};
use crate::vector::{Row, WIDTH};

/// Every 0.2 s for 6 s.
const STEPS: [Step; 30] = steps({
    let (mut ends_s, mut index) = ([0.0; 30], 0);
    while index < ends_s.len() {
        ends_s[index] = 0.2 * (index + 1) as f32;
        index += 1;
    }
    ends_s
});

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
    outlook: Outlook,
    motions: Motions,
    ranked: Vec<Ranked>,
}

impl Default for Batch {
    fn default() -> Self {
        let outlook = Outlook::new(&STEPS, &Params::defaults(super::specs()));
        Self { outlook, motions: Motions::default(), ranked: Vec::new() }
    }
}

impl Batch {
    /// Predicts the traffic; generates, checks and costs every trajectory against every vehicle in
    /// reach; and sorts them, the cheapest first. Trajectories share no work.
    pub fn rank(&mut self, observation: &Observation<'_>, grid: &Grid) -> &[Ranked] {
        self.outlook.observe(observation);
        self.outlook.update(observation);
        let (outlook, style) = (&self.outlook, Settings::default().style());
        let start = Waypoint::start(outlook, observation, None);
        self.ranked.clear();
        for &end_time_s in &grid.end_times_s {
            for &end_speed_mps in &grid.end_speeds_mps {
                self.ranked.extend(grid.end_offsets_m.iter().map(|&end_offset_m| Ranked {
                    end_time_s,
                    end_speed_mps,
                    end_offset_m,
                    cost_s: 0.0,
                    is_drivable: false,
                    collides: false,
                }));
            }
        }
        let candidate = |ends: &Ranked| {
            let lane = observation.road.lane_at(observation.ego.s_m, ends.end_offset_m);
            let line = Line {
                lane,
                offset_m: ends.end_offset_m as f32 - outlook.lanes.all[lane].centre_m,
            };
            let in_s = ends.end_time_s as f32;
            Candidate {
                longitudinal: Longitudinal::Speed { speed_mps: ends.end_speed_mps as f32, in_s },
                lateral: Lateral { line, wait_s: 0.0, duration_s: in_s },
                is_over_distance: false,
            }
        };
        for chunk in self.ranked.chunks_mut(WIDTH) {
            let candidates: [_; WIDTH] =
                std::array::from_fn(|slot| candidate(&chunk[slot.min(chunk.len() - 1)]));
            join(outlook, (start, start.course), &candidates, &mut self.motions);
            let costs = Costs::of(outlook, &self.motions, style, &Row::default(), f32::MAX);
            for (slot, ranked) in chunk.iter_mut().enumerate() {
                let cost = costs.one(slot);
                (ranked.cost_s, ranked.is_drivable, ranked.collides) =
                    (cost.total_s.into(), cost.is_drivable, cost.touches);
            }
        }
        self.ranked.sort_unstable_by(|a, b| a.cost_s.total_cmp(&b.cost_s));
        &self.ranked
    }

    /// How many vehicles and lane ends the last ranking checked each trajectory against.
    pub fn others_checked(&self) -> usize {
        self.outlook.others().len()
    }
}
