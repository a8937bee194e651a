//! What a motion costs on an empty road: progress, comfort, the vehicle's limits, the road's edges
//! and lines, and the task's lane.

use super::{Costs, Ego, Motions, Peak, Style};
use crate::outlook::{Body, Outlook};
use crate::vector::*;

/// The cost per second of asking for twice what the tyres or the steering can give.
const SKID_WEIGHT: f32 = 3000.0;
/// A path may ask for this many times the steering's rate, as the tracker rounds its corners off.
const STEERING_ALLOWANCE: f32 = 2.0;
/// Likewise the lock: the centre can curve more sharply for a moment than the rear axle does.
const LOCK_ALLOWANCE: f32 = 1.1;
/// Below this speed trackers steer more slowly, down to half the rate.
const ROLLING_MPS: f32 = 3.0;
/// Nearer than this to the road's edge has a cost; this far over it is as bad as a contact.
const EDGE_ROOM_M: f32 = 0.2;
const OFF_ROAD_M: f32 = 0.3;
/// Less than this above it is the rounding of the road's table.
const SPEEDING_MPS: f32 = 0.15;
/// The oncoming side costs this many times as much with nothing to pass.
const NEEDLESSLY: f32 = 10.0;
/// The time that each metre of a lane change may spend across the line at no cost.
const CROSSING_S_PER_M: f32 = 0.65;

/// Comfort costs level off, so that they cannot outweigh safety in an emergency.
#[inline(always)]
fn saturated<S: Simd>(square: Vector<S>, half: f32) -> Vector<S> {
    square * half / (square + half)
}

/// How fast the curvature of the path can be changed.
#[inline(always)]
pub(crate) fn steering_per_m_s<S: Simd>(body: &Body, speed_mps: Vector<S>) -> Vector<S> {
    (speed_mps * (1.0 / ROLLING_MPS)).max(0.5).min(1.0) * body.steering_per_m_s
}

/// The curvature of the path, less the road's.
#[inline(always)]
fn own_curvature_per_m<S: Simd>(simd: S, outlook: &Outlook, ego: &Ego) -> Vector<S> {
    let (path_per_m, road_per_m) =
        (ego.curvature_per_m.load(simd), ego.road.curvature_per_m.load(simd));
    if outlook.road.is_uniform() {
        return path_per_m;
    }
    path_per_m - road_per_m / (1.0 - road_per_m * ego.d_m.load(simd)).max(0.25)
}

/// Time counts until `arrival_s`. Returns the right and left edges of the road that the centres cover.
#[inline(always)]
pub(super) fn add<S: Simd>(
    simd: S,
    outlook: &Outlook,
    motions: &Motions,
    style: Style,
    arrival_s: Vector<S>,
    costs: &mut Costs,
) -> (f32, f32) {
    let (weights, body, zero) = (&outlook.weights, &outlook.body, splat(simd, 0.0));
    let (jerk_weight, grip_share) = (weights.jerk_weight as f32, weights.grip_share as f32);
    let first = &motions.moments[0];
    let mut curvature_before = first.curvature_per_m.load(simd);
    let (mut accel_before, mut own_before) =
        (first.accel_mps2.load(simd), own_curvature_per_m(simd, outlook, first));
    let mut lateral_before = curvature_before * first.speed_mps.load(simd).squared();
    let (mut right_m, mut left_m) = (first.d_m.load(simd), first.d_m.load(simd));
    let (mut lost_m, mut jerk_s, mut excess_s, mut near_edge) = (zero, zero, zero, Peak::new(simd));
    let (mut peak_accel, mut peak_lateral, mut overhang) = (zero, zero, Peak::new(simd));

    for (step, ego) in outlook.steps.iter().zip(&motions.moments[1..]) {
        let (speed_mps, accel_mps2) = (ego.speed_mps.load(simd), ego.accel_mps2.load(simd));
        let (curvature_per_m, d_m) = (ego.curvature_per_m.load(simd), ego.d_m.load(simd));
        let (allowed_mps, grip_mps2) =
            (ego.road.allowed_mps.load(simd), ego.road.grip_mps2.load(simd));
        let short_mps = outlook.fastest_mps - speed_mps;
        // Going faster than desired gains nothing, and faster than the road allows is a fault.
        let lost_mps = short_mps.max(short_mps * -0.5)
            + (speed_mps - allowed_mps - SPEEDING_MPS).positive() * weights.speeding_weight as f32;
        lost_m += lost_mps * (arrival_s - step.start_s).positive().min(step.duration_s);

        let lateral_mps2 = curvature_per_m * speed_mps.squared();
        let accel_mps2 = accel_mps2.when(speed_mps.simd_gt(0.0) | accel_mps2.simd_gt(0.0));
        peak_accel = peak_accel.max(accel_mps2.squared());
        peak_lateral = peak_lateral.max(lateral_mps2.squared());
        let changes = (accel_mps2 - accel_before).squared() * jerk_weight
            + (lateral_mps2 - lateral_before).squared() * style.lateral_jerk_weight;
        jerk_s += saturated(changes * step.per_duration.min(4.0), 1.0);

        let per_grip = 1.0 / grip_mps2;
        // Trackers see the road's own bends coming, and round them off.
        let own_per_m = own_curvature_per_m(simd, outlook, ego);
        let steering =
            (own_per_m - own_before).abs().min((curvature_per_m - curvature_before).abs())
                * (step.per_duration / STEERING_ALLOWANCE)
                / steering_per_m_s(body, speed_mps);
        let pushed =
            accel_mps2 * (speed_mps * (1.0 / body.power_w_per_kg)).max(1.0 / body.max_accel_mps2);
        let shares = ((accel_mps2.squared() + lateral_mps2.squared()) * per_grip.squared())
            .max(lateral_mps2.abs() * per_grip * (1.0 / grip_share))
            .max(curvature_per_m.abs() * (1.0 / (LOCK_ALLOWANCE * body.lock_per_m)))
            .max(pushed.max(accel_mps2 * (-1.0 / body.max_brake_mps2)))
            .max(steering * (speed_mps * (1.0 / ROLLING_MPS)).min(1.0));
        excess_s += (shares - 1.03).positive().squared() * step.duration_s;
        (accel_before, lateral_before) = (accel_mps2, lateral_mps2);
        (own_before, curvature_before) = (own_per_m, curvature_per_m);

        // The corners, where the road has curved away from each end of the body.
        let swing_m = ego.heading.load(simd) * body.half_length_m;
        let (nose_m, tail_m) =
            (swing_m - ego.road.nose_bend_m.load(simd), -swing_m - ego.road.tail_bend_m.load(simd));
        let over_m = (ego.road.right_m.load(simd) - d_m - nose_m.min(tail_m))
            .max(d_m + nose_m.max(tail_m) - ego.road.left_m.load(simd))
            + super::unsure_m(outlook, ego, own_per_m) * ((speed_mps - ROLLING_MPS) * 0.25).unit()
            + body.half_width_m;
        near_edge.note(
            (over_m * (1.0 / EDGE_ROOM_M) + 1.0).positive().min(2.0).squared(),
            step.duration_s,
        );
        let off_road = over_m.positive() * (1.0 / OFF_ROAD_M);
        let certainty = super::traffic::certainty(outlook, step);
        overhang.note(
            (off_road.min(1.0).squared().squared() + (off_road - 1.0).positive() * 0.3) * certainty,
            step.duration_s,
        );
        (right_m, left_m) = (right_m.min(d_m), left_m.max(d_m));
    }

    let undrivable_s =
        excess_s * SKID_WEIGHT + overhang.total() * (2.0 * weights.contact_cost_s as f32);
    costs.undrivable_s = undrivable_s.row();
    costs.add_risk(undrivable_s);
    costs.add(
        lost_m * (outlook.pace_s_per_m * style.speed_weight)
            + saturated(peak_accel, 25.0) * weights.accel_weight as f32
            + saturated(peak_lateral, 16.0) * weights.lateral_accel_weight as f32
            + jerk_s
            + near_edge.total() * weights.edge_cost_s as f32
            + lane_cost_s(simd, outlook, motions, arrival_s),
    );
    (right_m.reduce_min(), left_m.reduce_max())
}

/// For straddling and crossing lines, the oncoming side, and being out of the task's lane.
#[inline(always)]
fn lane_cost_s<S: Simd>(
    simd: S,
    outlook: &Outlook,
    motions: &Motions,
    arrival_s: Vector<S>,
) -> Vector<S> {
    let (weights, lanes, zero) = (&outlook.weights, &outlook.lanes, splat(simd, 0.0));
    let (mut straddled_s, mut off_task_s, mut oncoming_s, mut crossings) = (zero, zero, zero, zero);
    let mut before_m = motions.moments[0].lane_d_m.load(simd);
    for (step, ego) in outlook.steps.iter().zip(&motions.moments[1..]) {
        let d_m = ego.lane_d_m.load(simd);
        let mut nearest_m = splat(simd, f32::MAX);
        for line_m in &lanes.lines_m {
            nearest_m = nearest_m.min((d_m - *line_m).abs());
        }
        let over = ((outlook.body.half_width_m - nearest_m).max(0.0) * 2.0).min(1.0);
        let free_s = (d_m - before_m).abs() * (2.0 * CROSSING_S_PER_M);
        straddled_s += over * (step.duration_s - free_s).positive();
        for line in &lanes.solid_lines {
            let s_m = ego.s_m.load(simd);
            let crosses = ((d_m - line.d_m) * line.side).simd_gt(0.0)
                & ((before_m - line.d_m) * line.side).simd_le(0.0)
                & s_m.simd_gt(line.from_m - 2.0)
                & (s_m - ego.s_dot_mps.load(simd) * step.duration_s).simd_lt(line.to_m + 2.0);
            crossings += splat(simd, 1.0).when(crosses);
        }
        if let Some(oncoming) = lanes.oncoming {
            let over_m = (d_m - oncoming.divider_m) * oncoming.side + outlook.body.half_width_m;
            oncoming_s +=
                over_m.unit() * step.duration_s * if oncoming.is_needed { 1.0 } else { NEEDLESSLY };
        }
        if let Some(task) = &outlook.task {
            let counted_s = (arrival_s - step.start_s).positive().min(step.duration_s);
            off_task_s += task.lanes_off(d_m) * counted_s;
        }
        before_m = d_m;
    }
    let urgency = outlook.task.map_or(0.0, |task| task.urgency);
    straddled_s * weights.straddle_weight as f32
        + crossings * weights.solid_line_cost_s as f32
        + oncoming_s * weights.oncoming_weight as f32
        + off_task_s * (urgency * weights.task_weight as f32)
}
