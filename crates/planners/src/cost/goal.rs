//! How far a motion misses the goal, and when it arrives.

use super::{Costs, Motions};
use crate::outlook::{Outlook, Range};
use crate::vector::*;

const NEVER_S: f32 = 1e4;
/// A miss is counted in metres across the road. These turn the other errors into that.
const PER_ALONG_M: f32 = 0.4;
const PER_SPEED_MPS: f32 = 0.5;
const PER_HEADING: f32 = 8.0;
/// A miss of this much still arrives, as the region has been narrowed.
const ARRIVES_M: f32 = 0.03;

/// How far a value that moves evenly between two rows lies outside `range`, `share` of the way.
#[inline(always)]
fn outside<S: Simd>(range: Range, from: &Row, to: &Row, share: Vector<S>) -> Vector<S> {
    let from = from.load(share.simd);
    let value = from + share * (to.load(share.simd) - from);
    (range.min - value).max(value - range.max).positive()
}

/// Returns the time at which each reaches a goal's place, which ends the episode.
#[inline(always)]
pub(super) fn add<S: Simd>(
    simd: S,
    outlook: &Outlook,
    motions: &Motions,
    costs: &mut Costs,
) -> Vector<S> {
    let mut arrival_s = splat(simd, NEVER_S);
    let Some(goal) = outlook.goal else { return arrival_s };
    let mut least_m = splat(simd, NEVER_S);
    for (step, ends) in outlook.steps.iter().zip(motions.moments.windows(2)) {
        if step.end_s < goal.time_s.min || step.start_s > goal.time_s.max {
            continue;
        }
        let (from, to) = (&ends[0], &ends[1]);
        let first = ((goal.time_s.min - step.start_s) * step.per_duration).max(0.0);
        let last = ((goal.time_s.max - step.start_s) * step.per_duration).min(1.0);
        let start_m = from.s_m.load(simd);
        let per_run = 1.0 / (to.s_m.load(simd) - start_m).max(1e-4);
        for place_m in [goal.s_m.min, goal.s_m.max] {
            let share = ((place_m - start_m) * per_run).max(first).min(last);
            let miss_m = outside(goal.s_m, &from.s_m, &to.s_m, share) * PER_ALONG_M
                + outside(goal.d_m, &from.d_m, &to.d_m, share)
                + outside(goal.speed_mps, &from.speed_mps, &to.speed_mps, share) * PER_SPEED_MPS
                + outside(goal.heading_rad, &from.heading, &to.heading, share) * PER_HEADING;
            least_m = least_m.min(miss_m);
            if goal.has_place() {
                let at_s = share * step.duration_s + step.start_s;
                arrival_s = miss_m.simd_lt(ARRIVES_M).select(arrival_s.min(at_s), arrival_s);
            }
        }
    }
    // A goal that can still be reached after the horizon is not missed.
    if outlook.horizon_s() < goal.time_s.max {
        let ego = &motions.moments[outlook.steps.len()];
        let firm_mps2 = (2.0 * outlook.weights.approach_mps2 as f32).min(0.4 * outlook.grip_mps2);
        let braking_m = (ego.speed_mps.load(simd).squared() - goal.speed_mps.max.powi(2))
            .positive()
            * (0.5 / firm_mps2);
        least_m =
            least_m.min((ego.s_m.load(simd) + braking_m - goal.s_m.max).positive() * PER_ALONG_M);
    }
    // A near miss costs half as much as a wide one, and there is a slope all the way.
    let failure = least_m / (least_m + 0.25) + least_m / (least_m + 6.0);
    costs.add_risk(failure * (0.5 * outlook.weights.goal_cost_s as f32));
    arrival_s
}
