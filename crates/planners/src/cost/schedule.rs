//! When to plan anew, and when to look for other paths than the one being driven.

use lanebench_core::Observation;

use super::{Chosen, Cost};
use crate::outlook::Outlook;
use crate::prediction::Track;

/// A plan that has got this much worse since the last search starts a new one.
const WORSE_BY_S: f32 = 1.0;
const ROUNDING_S: f64 = 0.01;
/// A plan whose risk costs less than this may be kept without a new look.
const CALM_S: f32 = 1.0;
/// A plan that a new look has confirmed is kept this many times as long.
const CONFIRMED_FACTOR: f64 = 2.0;
/// It is dropped when the ego is this far from it, or when the place that someone was expected at
/// `EXPECTED_S` after it was made has moved by this much, along or across the road.
const OFF_PATH_M: f32 = 0.12;
const EXPECTED_S: f64 = 2.5;
const ALONG_M: f64 = 0.8;
const ACROSS_M: f64 = 0.2;
/// Those two grow by their own size with each of these distances from the ego.
const FAR_ALONG_M: f64 = 20.0;
const FAR_ACROSS_M: f64 = 4.0;
/// At risk, searches are this share of the usual time apart.
const URGENT_SHARE: f64 = 1.0 / 3.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    searched_s: Option<f64>,
    /// The least cost since the last search.
    least_s: f32,
    /// What the last plan counted on: the task's lane, and each track's s and its two edges.
    target_lane: Option<usize>,
    expected: Vec<(u32, [f64; 3])>,
    kept_until_s: f64,
}

impl Schedule {
    /// Whether the last plan still holds, as it is calm and nothing unexpected has happened.
    pub fn keeps(&self, observation: &Observation<'_>, outlook: &Outlook, plan: &Chosen) -> bool {
        let (ego, age_s) = (&observation.ego, observation.time_s - plan.time_s);
        let is_as_expected = |track: &Track| {
            let Some((_, before)) = self.expected.iter().find(|(id, _)| *id == track.vehicle.id)
            else {
                return false;
            };
            let now = place(track, (EXPECTED_S - age_s).max(0.0));
            let beside_m = ((track.vehicle.d_m - ego.d_m).abs() - FAR_ACROSS_M).max(0.0);
            let distance = 1.0 + (track.vehicle.s_m - ego.s_m).abs() / FAR_ALONG_M + beside_m;
            (now[0] - before[0]).abs() < ALONG_M * distance
                && (now[1] - before[1]).abs().max((now[2] - before[2]).abs())
                    < ACROSS_M * (1.0 + beside_m)
        };
        observation.time_s < self.kept_until_s
            && observation.task.target_lane == self.target_lane
            && (plan.after(outlook, age_s as f32).d_m - ego.d_m as f32).abs() < OFF_PATH_M
            && outlook.tracks(observation).all(is_as_expected)
    }

    /// Whether a search is due, given the cost of going on as planned. If so, it counts as made.
    pub fn is_search_due(
        &mut self,
        observation: &Observation<'_>,
        outlook: &Outlook,
        cost: Cost,
    ) -> bool {
        let is_at_risk = cost.risk_s > outlook.weights.risk_s as f32;
        let every_s = outlook.weights.search_every_s * if is_at_risk { URGENT_SHARE } else { 1.0 };
        let is_due = self
            .searched_s
            .is_none_or(|then_s| observation.time_s - then_s >= every_s - ROUNDING_S)
            || cost.total_s > self.least_s + WORSE_BY_S
            || cost.touches;
        if is_due {
            self.searched_s = Some(observation.time_s);
            self.least_s = f32::MAX;
        }
        is_due
    }

    /// To be told of each new plan. It `is_confirmed` if nothing beat going on as planned.
    pub fn note(
        &mut self,
        observation: &Observation<'_>,
        outlook: &Outlook,
        cost: Cost,
        is_confirmed: bool,
    ) {
        self.least_s = self.least_s.min(cost.total_s);
        self.target_lane = observation.task.target_lane;
        self.expected.clear();
        self.kept_until_s = observation.time_s;
        if cost.risk_s < CALM_S {
            let trust = if is_confirmed { CONFIRMED_FACTOR } else { 1.0 };
            self.kept_until_s += trust * outlook.weights.replan_every_s - ROUNDING_S;
            self.expected.extend(
                outlook
                    .tracks(observation)
                    .map(|track| (track.vehicle.id, place(track, EXPECTED_S))),
            );
        }
    }
}

fn place(track: &Track, time_s: f64) -> [f64; 3] {
    let state = track.motion().at(&track.vehicle, time_s);
    [state.s_m, state.right_m, state.left_m]
}
