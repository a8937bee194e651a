//! What the end of a motion costs after the horizon: time lost behind others, no room to get round
//! them, a pass that cannot be finished, and lanes still to cross.

use super::{Costs, Motions, Style};
use crate::outlook::{FOLLOWING_S, IN_THE_WAY_M, JUDGED_S, OUTSIDE_SHARE, Outlook, Role};
use crate::vector::*;

/// The rate at which speed is expected to be regained.
const REGAIN_MPS2: f32 = 1.5;
/// The time that it takes to get out of the way of oncoming traffic.
const DODGING_S: f32 = 2.5;
/// Stopping at 30° to the road is as bad as being trapped, as there is no reverse gear.
const SKEWED: f32 = 4.0;
/// A lane change takes this much road, and this long.
const CHANGE_M: f32 = 10.0;
const CHANGE_S: f32 = 3.0;

#[inline(always)]
pub(super) fn add<S: Simd>(
    simd: S,
    outlook: &Outlook,
    motions: &Motions,
    style: Style,
    arrival_s: Vector<S>,
    costs: &mut Costs,
) {
    let (weights, body, lanes, zero) =
        (&outlook.weights, &outlook.body, &outlook.lanes, splat(simd, 0.0));
    let (ego, horizon_s) = (&motions.moments[outlook.steps.len()], outlook.horizon_s());
    let (s_m, d_m, speed_mps) =
        (ego.s_m.load(simd), ego.lane_d_m.load(simd), ego.speed_mps.load(simd));
    let free_mps = splat(simd, outlook.last_free_mps);
    let beyond_s = JUDGED_S - horizon_s;
    let deficit_mps = (free_mps - speed_mps).positive();
    let regain_s = (deficit_mps * (1.0 / REGAIN_MPS2)).min(beyond_s);
    let regain_m = regain_s * (deficit_mps - regain_s * (0.5 * REGAIN_MPS2));
    let mut lost_m = regain_m;

    let (mut needed_s, mut cost_s) = (splat(simd, DODGING_S), zero);
    if let Some(oncoming) = lanes.oncoming {
        let is_out = ((d_m - oncoming.divider_m) * oncoming.side).simd_gt(-0.5 * body.half_width_m);
        let gain_mps = ((speed_mps + free_mps) * 0.5 - oncoming.passed_mps).max(0.5);
        let passing_s = ((oncoming.clear_m - s_m).positive() / gain_mps).when(is_out);
        needed_s += passing_s;
        cost_s += needed_s.when(is_out) * weights.oncoming_weight as f32
            + (passing_s - weights.longest_pass_s as f32).positive();
    }
    let goal = outlook.goal.filter(|goal| goal.has_place());
    let left_s = goal.map_or(0.0, |goal| (goal.time_s.max - horizon_s).max(0.0));
    let mut furthest_m = s_m + (free_mps + 2.0) * left_s;
    let (mut conflict, mut trapped) = (zero, zero);
    let crossed_m = (d_m - lanes.all[lanes.own].centre_m) * lanes.crossing_per_m;
    let crossing_m = (crossed_m + lanes.crossing_m).positive().min(lanes.crossing_m);
    for other in outlook.others() {
        let last = &other.moments[outlook.steps.len()];
        let reach_m = body.half_width_m + IN_THE_WAY_M;
        let holds_up = (d_m + reach_m).simd_gt(last.way_right_m)
            & (d_m - reach_m).simd_lt(last.way_left_m)
            & s_m.simd_lt(last.s_m);
        let stop_m = last.s_m - other.half_length_m - body.half_length_m;
        let gap_m = stop_m - s_m;
        if last.speed_mps < -1.0 {
            let meets_in_s = gap_m / ((speed_mps + free_mps) * 0.5 - last.speed_mps);
            let spare_s = weights.passing_spare_s as f32;
            conflict = conflict
                .max((1.0 - (meets_in_s - needed_s) * (1.0 / spare_s)).unit().when(holds_up));
            continue;
        }
        // A queue in the task's lane is to be joined, and is taken to move on.
        if other.is_unsettled
            && outlook.task.is_some_and(|task| last.is_in_line(task.centre_m, reach_m))
        {
            continue;
        }
        let its_mps = if other.is_unsettled {
            last.speed_mps
        } else {
            0.5 * (last.speed_mps + other.lasting_mps)
        }
        .max(0.0);
        let mut held_m = free_mps * beyond_s - gap_m - its_mps * (beyond_s - FOLLOWING_S);
        if goal.is_some_and(|goal| goal.s_m.min < stop_m + its_mps * left_s.min(beyond_s))
            && its_mps < 0.5
        {
            continue;
        }
        if its_mps < 0.1 {
            // Measured from the present, so that hanging back gains nothing.
            let whole_m = (outlook.free_mps * JUDGED_S - stop_m).max(0.0);
            let sooner_m = whole_m.min(outlook.free_mps * beyond_s);
            if other.is_parked && other.role == Role::Parked {
                // There may be a way past it, so hanging back loses time, and the nearer of two
                // costs more. After a while, so does being slow.
                let slow_m = regain_m * (outlook.impatience - 0.5).clamp(0.0, 1.0);
                held_m += ((sooner_m - held_m).positive() + slow_m + (whole_m - sooner_m))
                    * weights.advancing_share as f32;
            }
            held_m += weights.standing_share as f32 * sooner_m;
            if other.role != Role::Person {
                let room_m = crossing_m + 2.6 * body.half_length_m;
                trapped = trapped.max((1.0 - gap_m / room_m).unit().when(holds_up));
            }
        }
        lost_m = lost_m.max(held_m.when(holds_up));
        if !other.is_unsettled {
            let followed_m = stop_m + its_mps * (left_s - FOLLOWING_S).max(0.0);
            furthest_m = holds_up.select(furthest_m.min(followed_m), furthest_m);
        }
    }

    let (own, best) = (lanes.all[lanes.own], lanes.all[lanes.best]);
    let approach_s = weights.approach_weight as f32 * (own.loss_s - best.loss_s).max(0.0);
    cost_s += lost_m * (outlook.pace_s_per_m * weights.beyond_weight as f32 * style.speed_weight)
        + ((d_m - best.centre_m).abs() - best.half_width_m).positive() * approach_s
        + (trapped + ego.heading.load(simd).squared() * SKEWED * (deficit_mps / free_mps.max(0.1)))
            * weights.trapped_cost_s as f32;
    let mut lanes_off = zero;
    if let Some(task) = &outlook.task {
        lanes_off = task.lanes_off(d_m);
        cost_s += lanes_off * (task.urgency * weights.task_cost_s as f32);
        if let Some(room_m) = task.room_m {
            // Squeezing into the column saves nothing of this, or it would be a reason to.
            let (short_m, out) = ((s_m - room_m).positive(), (lanes_off / OUTSIDE_SHARE).min(1.0));
            let whole_m = (outlook.free_mps * horizon_s - room_m).max(0.0);
            let squeezed_m = (short_m / body.half_length_m).min(1.0) * whole_m;
            cost_s += (squeezed_m + out * (short_m - squeezed_m))
                * (outlook.pace_s_per_m * weights.dropping_weight as f32);
        }
    }
    if let Some(goal) = goal.filter(|_| left_s > 0.0) {
        // Too late to get there behind what is ahead, or too near to cross the lanes that are left.
        let late = ((goal.s_m.min - furthest_m) * 0.1).unit();
        let crossing_m = lanes_off * (speed_mps * CHANGE_S + CHANGE_M);
        let near = ((s_m + crossing_m - goal.s_m.max) / crossing_m.max(CHANGE_M)).unit();
        cost_s += (late + near) * (0.3 * weights.goal_cost_s as f32);
    }
    costs.add(cost_s.when(arrival_s.simd_gt(horizon_s)));
    costs.add_risk(conflict * (weights.conflict_share as f32 * weights.contact_cost_s as f32));
}
