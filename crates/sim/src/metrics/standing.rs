//! Standing on an open road, and ending up behind an obstacle that had a way round.

use lanebench_core::{Actor, Goal};

use super::{End, Meter, Metrics, Sample};
use crate::attainable::pull_out_room_m;
use crate::traffic::Body;
use crate::world::World;

pub(super) const STANDING_MPS: f64 = 0.5;
/// The road is open if nothing is in line with the ego for this far.
const OPEN_ROAD_M: f64 = 50.0;
/// It is not open either if what is in line stands or comes nearer, within this distance.
const CLOSED_ROAD_M: f64 = 200.0;
/// A body with less lateral gap than this is in the ego's way.
const IN_THE_WAY_M: f64 = 0.5;
/// It is right to wait for a person this near sideways.
const PERSON_NEAR_M: f64 = 6.0;
/// It is right to wait this long for a vehicle that has only just stopped.
const PATIENCE_S: f64 = 5.0;

pub(super) struct Standing;

impl Meter for Standing {
    fn new(_: &World) -> Self {
        Self
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let world = sample.world;
        if world.ego.speed_mps < STANDING_MPS && !is_asked_to_wait(world) && is_open(world) {
            metrics.stalled_s += sample.elapsed_s;
        }
    }

    /// Being stuck is judged by the end alone, so that creeping up to an obstacle is no better
    /// than standing.
    fn judge(&self, &End { world, encounters, .. }: &End, metrics: &mut Metrics) {
        let start_s_m = world.ego.s_m - metrics.distance_m;
        let (road, ego) = (&world.scenario.road, world.traffic.ego());
        let standing = world.traffic.others().iter().enumerate().filter(|(actor, other)| {
            other.present
                && other.speed_mps.abs() < STANDING_MPS
                && is_in_the_way(ego, other)
                && !world.scenario.actors[*actor].kind.is_vulnerable()
        });
        let obstacles = standing.map(|(actor, other)| {
            let stood_s = encounters.of(actor).last_moved_s.map(|at_s| world.time_s - at_s);
            (other.s_m - other.half_span_s_m, stood_s.map_or(f64::MAX, |s| s - PATIENCE_S))
        });
        let lane_end = (road.lanes[world.ego.lane].end_m, f64::MAX);
        let (rear_m, waited_s) = obstacles.fold(lane_end, |a, b| if b.0 < a.0 { b } else { a });

        let beyond_m = start_s_m + metrics.attainable_distance_m - rear_m;
        if beyond_m > 0.0 {
            let cruise_mps = world.cruise_speed_mps().max(STANDING_MPS);
            metrics.stuck_s = (beyond_m / cruise_mps).min(waited_s).max(0.0);
            let gap_m = |s_m: f64| rear_m - s_m - ego.half_span_s_m;
            let room_m = pull_out_room_m(ego).min(gap_m(start_s_m));
            metrics.trapped_by_m = (room_m - gap_m(ego.s_m).max(0.0)).max(0.0);
        }
    }
}

/// Whether the task or the limit here allows no speed, or a goal may need a stop.
pub(super) fn is_asked_to_wait(world: &World) -> bool {
    let is_awaited = |goal: &Goal| {
        goal.s_m.is_some_and(|place| world.time_s < goal.time_s.min || world.ego.s_m > place.min)
            || goal.speed_mps.is_some_and(|speed| speed.min < STANDING_MPS)
    };
    world.cruise_speed_mps() < 2.0 * STANDING_MPS
        || world.scenario.task.goals.iter().any(is_awaited)
}

fn is_in_the_way(ego: &Body, other: &Body) -> bool {
    other.s_m > ego.s_m && ego.lateral_gap_m(other) < IN_THE_WAY_M
}

fn is_open(world: &World) -> bool {
    let (road, ego) = (&world.scenario.road, world.traffic.ego());
    let is_worth_waiting_for = |(other, actor): (&Body, &Actor)| {
        let is_near = (-2.0 * ego.half_span_s_m..OPEN_ROAD_M).contains(&ego.gap_to_m(other));
        let is_crossing = actor.kind.is_vulnerable() || other.d_dot_mps.abs() > STANDING_MPS;
        let open_m = if other.s_dot_mps < STANDING_MPS { CLOSED_ROAD_M } else { OPEN_ROAD_M };
        other.present
            && (is_in_the_way(ego, other) && ego.gap_to_m(other) < open_m
                || is_crossing && is_near && ego.lateral_gap_m(other) < PERSON_NEAR_M)
    };
    road.lanes[world.ego.lane].end_m.min(road.end_m) - ego.s_m > OPEN_ROAD_M
        && !world.traffic.others().iter().zip(&world.scenario.actors).any(is_worth_waiting_for)
}
