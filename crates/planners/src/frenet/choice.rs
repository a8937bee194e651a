//! Finding the cheapest trajectory without looking at most of them.
//!
//! What the two motions cost by themselves is a lower bound on what they cost together. Pairs are
//! checked in order of that bound, until it passes the cheapest whole cost found.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::checks::Candidate;
use super::context::SamplingContext;
use super::motion::{Lateral, Longitudinal, Piece};
use super::sampling::cost_in_lane_s;

/// Its memory is reused from cycle to cycle.
#[derive(Default)]
pub(super) struct Chooser {
    pub lateral: Vec<Lateral>,
    pub longitudinal: Vec<Longitudinal>,
    /// For each of three neighbouring lanes: the longitudinal motions, cheapest first there.
    ranks: [Vec<(f64, usize)>; 3],
    /// For each lateral motion: the bits of its next bound, its index, and the rank of its next pair.
    queue: BinaryHeap<Reverse<(u64, usize, usize)>>,
}

pub(super) struct Choice {
    pub longitudinal: Piece,
    pub is_emergency: bool,
    pub lateral: Lateral,
    pub cost_s: f64,
}

impl Chooser {
    /// The cheapest pair, if one costs less than `to_beat_s`.
    pub fn cheapest(&mut self, context: &SamplingContext, mut to_beat_s: f64) -> Option<Choice> {
        self.ranks.iter_mut().for_each(Vec::clear);
        self.queue.clear();
        for (index, lateral) in self.lateral.iter().enumerate() {
            let ranks = &mut self.ranks[lateral.lane % 3];
            if ranks.is_empty() {
                let costs_s = self
                    .longitudinal
                    .iter()
                    .map(|longitudinal| cost_in_lane_s(context, longitudinal, lateral.lane));
                ranks.extend(costs_s.zip(0..));
                ranks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            }
            self.queue.push(Reverse(((lateral.cost_s + ranks[0].0).to_bits(), index, 0)));
        }

        let mut best = None;
        // The bits of positive numbers sort as the numbers do.
        while let Some(Reverse((bits, index, rank))) = self.queue.pop() {
            let bound_s = f64::from_bits(bits);
            if bound_s >= to_beat_s {
                break;
            }
            let lateral = &self.lateral[index];
            let ranks = &self.ranks[lateral.lane % 3];
            let longitudinal = &self.longitudinal[ranks[rank].1];
            if let Some(extra_s) = joint_cost_s(context, longitudinal, lateral, to_beat_s - bound_s)
            {
                to_beat_s = bound_s + extra_s;
                let Longitudinal { piece, is_emergency, .. } = *longitudinal;
                best = Some(Choice {
                    longitudinal: piece,
                    is_emergency,
                    lateral: *lateral,
                    cost_s: to_beat_s,
                });
            }
            if let Some((cost_s, _)) = ranks.get(rank + 1) {
                self.queue.push(Reverse(((lateral.cost_s + cost_s).to_bits(), index, rank + 1)));
            }
        }
        best
    }
}

/// What the pair costs on top of its two motions, unless that reaches `bound_s`.
fn joint_cost_s(
    context: &SamplingContext,
    longitudinal: &Longitudinal,
    lateral: &Lateral,
    bound_s: f64,
) -> Option<f64> {
    let candidate = Candidate::new(context, longitudinal, lateral);
    let within = |cost_s: f64| (cost_s < bound_s).then_some(cost_s);
    let mut cost_s = within(candidate.goal_cost_s(context) + candidate.shortfall_cost_s(context))?;
    for other in context.prediction.others.iter().rev() {
        if candidate.shares_road_with(context, other) {
            cost_s = within(cost_s + candidate.traffic_cost_s(context, other))?;
        }
    }
    cost_s = within(cost_s + candidate.kinematic_cost_s(context))?;
    within(cost_s + candidate.road_edge_cost_s(context))
}
