//! Whether the ego could still avoid a collision when the episode ended.

use lanebench_core::GRAVITY_MPS2;

use super::{End, Meter, Metrics};
use crate::lanes::braking_needed_mps2;
use crate::traffic::Body;
use crate::world::World;

/// The time until brakes or steering that are not yet applied take effect.
const RESPONSE_S: f64 = 0.2;
/// Stands for "nothing would do", in a form that statistics can use.
const HOPELESS: f64 = 10.0;
/// Anything that closes more slowly than this can be stopped for.
const CLOSING_MPS: f64 = 0.5;
/// A vehicle that slows more than this is braking, and is taken to go on to a stop.
const BRAKING_MPS2: f64 = 1.0;

pub(super) struct Escape;

impl Meter for Escape {
    fn new(_: &World) -> Self {
        Self
    }

    fn judge(&self, end: &End, metrics: &mut Metrics) {
        metrics.final_grip_demand = grip_demand(end.world);
    }
}

/// The share of the grip that braking or steering needs, whichever is less, for the worst hazard.
fn grip_demand(world: &World) -> f64 {
    let (road, ego) = (&world.scenario.road, world.traffic.ego());
    let lane = road.lane(road.any_lane_at(ego.s_m, ego.d_m));
    let (right_m, left_m) = lane.edges_m(lane.end_m);
    let lane_end = Body {
        present: lane.end_m < road.end_m,
        revealed: true,
        s_m: lane.end_m,
        d_m: 0.5 * (right_m + left_m),
        half_span_d_m: 0.5 * (left_m - right_m),
        ..Body::default()
    };
    let hazards = world.traffic.others().iter().chain([&lane_end]).filter(|other| {
        other.present
            && other.revealed
            && other.s_m > ego.s_m
            && other.s_m < road.end_m
            && ego.lateral_gap_m(other) < 0.0
            && ego.s_dot_mps > CLOSING_MPS
            && (ego.s_dot_mps - other.s_dot_mps > CLOSING_MPS || other.accel_mps2 < -BRAKING_MPS2)
    });
    let demand = |other: &Body| {
        let needed_mps2 = [-1.0, 1.0].map(|side| steering_mps2(world, other, side));
        let needed_mps2 = needed_mps2.into_iter().fold(braking_mps2(ego, other), f64::min);
        let friction = 0.5 * (road.friction_at(ego.s_m) + road.friction_at(other.s_m));
        needed_mps2 / (friction * GRAVITY_MPS2)
    };
    hazards.map(demand).fold(0.0, f64::max).min(HOPELESS)
}

/// The steady braking that avoids `other`. One that comes the other way is taken to brake as hard.
fn braking_mps2(ego: &Body, other: &Body) -> f64 {
    let response_s = if ego.accel_mps2 < -BRAKING_MPS2 { 0.0 } else { RESPONSE_S };
    let lost_mps = braking_of_mps2(other) * response_s;
    let later = Body {
        s_m: other.s_m + (other.s_dot_mps - ego.s_dot_mps - 0.5 * lost_mps) * response_s,
        s_dot_mps: (other.s_dot_mps - lost_mps).max(0.0),
        accel_mps2: -braking_of_mps2(other),
        ..*other
    };
    if other.s_dot_mps < 0.0 {
        (ego.s_dot_mps.powi(2) + other.s_dot_mps.powi(2)) / (2.0 * ego.gap_to_m(&later).max(1e-3))
    } else {
        braking_needed_mps2(ego, &later)
    }
}

fn braking_of_mps2(other: &Body) -> f64 {
    if other.s_dot_mps > 0.0 && other.accel_mps2 < -BRAKING_MPS2 { -other.accel_mps2 } else { 0.0 }
}

/// The steady lateral acceleration that passes `other` on one side, if there is room there.
fn steering_mps2(world: &World, other: &Body, side: f64) -> f64 {
    let (road, ego) = (&world.scenario.road, world.traffic.ego());
    let (gap_m, closing_mps) = (ego.gap_to_m(other).max(0.0), ego.s_dot_mps - other.s_dot_mps);
    let final_closing_mps = (closing_mps.powi(2) + 2.0 * braking_of_mps2(other) * gap_m).sqrt();
    let reach_s = 2.0 * gap_m / (closing_mps + final_closing_mps).max(1e-3);
    let half_width_m = ego.footprint.half_width_m;
    // Lane changes and crossings end, so lateral motion is carried on for a short while only.
    let other_d_m = other.d_m + other.d_dot_mps * reach_s.min(1.0);
    let passing_d_m = other_d_m + side * (other.half_span_d_m + half_width_m);
    let shift_m = side * (passing_d_m - ego.d_m - ego.d_dot_mps * reach_s);
    let is_taken = |third: &Body| {
        let mean_mps = third.s_dot_mps - 0.5 * braking_of_mps2(third) * reach_s;
        let gap_m = third.s_m - ego.s_m + (mean_mps - ego.s_dot_mps) * reach_s;
        third.present
            && !std::ptr::eq(third, other)
            && third.covers(passing_d_m - half_width_m, passing_d_m + half_width_m)
            && gap_m.abs() < third.half_span_s_m + 3.0 * ego.half_span_s_m
    };
    let is_off_road = road.off_road_by_m(other.s_m + 1.0, passing_d_m + side * half_width_m) > 0.3;
    if reach_s <= RESPONSE_S || is_off_road || world.traffic.others().iter().any(is_taken) {
        return f64::MAX;
    }
    2.0 * shift_m.max(0.0) / (reach_s - RESPONSE_S).powi(2)
}
