//! Finding the cheapest trajectory without looking at most of them.
//!
//! What the two motions cost by themselves is a lower bound on what they cost together. Pairs are
//! checked in order of that bound, until it passes the cheapest whole cost found.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Scene;
use super::checks::Candidate;
use super::motion::{Across, Along, POINTS, Piece};

/// Its memory is reused from cycle to cycle.
#[derive(Default)]
pub(super) struct Chooser {
    pub across: Vec<Across>,
    pub along: Vec<Along>,
    /// For each of three neighbouring lanes: the motions along the road, cheapest first there.
    ranks: [Vec<(f64, usize)>; 3],
    /// For each motion across: the bits of its next bound, its index, and the rank of its next pair.
    queue: BinaryHeap<Reverse<(u64, usize, usize)>>,
}

pub(super) struct Choice {
    pub along: Piece,
    pub is_emergency: bool,
    pub across: Across,
    pub cost_s: f64,
}

impl Chooser {
    /// The cheapest pair, if one costs less than `to_beat_s`.
    pub fn cheapest(&mut self, scene: &Scene, mut to_beat_s: f64) -> Option<Choice> {
        self.ranks.iter_mut().for_each(Vec::clear);
        self.queue.clear();
        for (index, across) in self.across.iter().enumerate() {
            let ranks = &mut self.ranks[across.lane % 3];
            if ranks.is_empty() {
                let costs_s =
                    self.along.iter().map(|along| cost_in_lane_s(scene, along, across.lane));
                ranks.extend(costs_s.zip(0..));
                ranks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            }
            self.queue.push(Reverse(((across.cost_s + ranks[0].0).to_bits(), index, 0)));
        }

        let mut best = None;
        // The bits of positive numbers sort as the numbers do.
        while let Some(Reverse((bits, index, rank))) = self.queue.pop() {
            let bound_s = f64::from_bits(bits);
            if bound_s >= to_beat_s {
                break;
            }
            let across = &self.across[index];
            let ranks = &self.ranks[across.lane % 3];
            let along = &self.along[ranks[rank].1];
            if let Some(extra_s) = joint_cost_s(scene, along, across, to_beat_s - bound_s) {
                to_beat_s = bound_s + extra_s;
                let Along { piece, is_emergency, .. } = *along;
                best =
                    Some(Choice { along: piece, is_emergency, across: *across, cost_s: to_beat_s });
            }
            if let Some((cost_s, _)) = ranks.get(rank + 1) {
                self.queue.push(Reverse(((across.cost_s + cost_s).to_bits(), index, rank + 1)));
            }
        }
        best
    }
}

/// A motion's own cost, and the time that it loses beyond the horizon by ending in `lane`.
pub(super) fn cost_in_lane_s(scene: &Scene, along: &Along, lane: usize) -> f64 {
    let (s_m, speed_mps) = (along.samples.value[POINTS - 1], along.samples.rate[POINTS - 1]);
    let lane_count = scene.observation.road.lanes.len();
    along.cost_s
        + scene.settings.speed_weight
            * scene.settings.beyond_weight
            * scene.outlook.loss_beyond_s(lane_count, lane, s_m, speed_mps)
}

/// What the pair costs on top of its two motions, unless that reaches `bound_s`.
fn joint_cost_s(scene: &Scene, along: &Along, across: &Across, bound_s: f64) -> Option<f64> {
    let candidate = Candidate::new(scene, along, across);
    let within = |cost_s: f64| (cost_s < bound_s).then_some(cost_s);
    let mut cost_s = within(candidate.goal_cost_s(scene) + candidate.shortfall_cost_s(scene))?;
    for other in scene.outlook.others.iter().rev() {
        if candidate.shares_road_with(scene, other) {
            cost_s = within(cost_s + candidate.traffic_cost_s(scene, other))?;
        }
    }
    cost_s = within(cost_s + candidate.kinematic_cost_s(scene))?;
    within(cost_s + candidate.verge_cost_s(scene))
}
