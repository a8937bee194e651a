//! How far the ego got, against how far it could have.

use lanebench_core::{GRAVITY_MPS2, Goal};

use super::{Meter, Metrics, Sample};
use crate::world::World;

/// The free drive reaches its cruise speed at this rate, or at half the grip if that is less.
const FREE_ACCEL_MPS2: f64 = 1.5;
const STANDING_MPS: f64 = 0.5;
/// A way on is a lane that is open for at least this much further.
const WAY_ON_M: f64 = 25.0;
/// Nearer than this to what blocks it, the ego cannot steer round without reversing.
const PULL_OUT_ROOM_M: f64 = 4.0;
/// A lane is open behind if its follower is this far back, plus `FOLLOWER_TIME_S` at its speed.
const FOLLOWER_ROOM_M: f64 = 10.0;
const FOLLOWER_TIME_S: f64 = 6.0;

pub(super) struct Progress {
    start_s_m: f64,
    free_distance_m: f64,
}

impl Meter for Progress {
    fn new(world: &World) -> Self {
        let (scenario, ego) = (world.scenario, world.traffic.ego());
        let cruise_mps = scenario.task.cruise_speed_mps(&scenario.road);
        let accel_mps2 = FREE_ACCEL_MPS2.min(0.5 * scenario.road.friction * GRAVITY_MPS2);
        let change_mps = cruise_mps - ego.speed_mps;
        let ramp_s = (change_mps.abs() / accel_mps2).min(scenario.duration_s);
        let ramp_m = ramp_s * (ego.speed_mps + 0.5 * accel_mps2.copysign(change_mps) * ramp_s);
        let driven_m = ramp_m + cruise_mps * (scenario.duration_s - ramp_s);

        let places_m = scenario.task.goals.iter().filter_map(|goal| Some(goal.s_m?.min));
        let stop_m = places_m.fold(scenario.road.end_m - ego.half_span_s_m, f64::min);
        Self { start_s_m: ego.s_m, free_distance_m: driven_m.min(stop_m - ego.s_m).max(0.0) }
    }

    #[inline]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        if sample.world.ego.speed_mps < STANDING_MPS && could_go_on(sample.world) {
            metrics.stalled_s += sample.elapsed_s;
        }
    }

    fn finish(&self, world: &World, metrics: &mut Metrics) {
        metrics.distance_m = world.ego.s_m - self.start_s_m;
        metrics.free_distance_m = self.free_distance_m;
    }
}

fn could_go_on(world: &World) -> bool {
    let (road, task, ego) = (&world.scenario.road, &world.scenario.task, &world.ego);
    let is_awaited = |goal: &Goal| {
        goal.s_m.is_some_and(|place| world.time_s < goal.time_s.min || ego.s_m > place.min)
            || goal.speed_mps.is_some_and(|speed| speed.min < STANDING_MPS)
    };
    if task.cruise_speed_mps(road) < 2.0 * STANDING_MPS || task.goals.iter().any(is_awaited) {
        return false;
    }
    let (own_room_m, _) = room_in(world, ego.lane);
    let can_pull_out_to = |lane: usize| {
        road.can_cross(ego.lane, lane, ego.s_m) && {
            let (room_m, open_behind) = room_in(world, lane);
            open_behind && room_m > own_room_m + WAY_ON_M
        }
    };
    own_room_m > WAY_ON_M
        || (own_room_m > PULL_OUT_ROOM_M
            && (can_pull_out_to(ego.lane.wrapping_sub(1)) || can_pull_out_to(ego.lane + 1)))
}

/// The open road ahead of the ego in a lane, and whether nothing is coming from behind.
fn room_in(world: &World, lane: usize) -> (f64, bool) {
    let (road, ego) = (&world.scenario.road, world.traffic.ego());
    let lane = &road.lanes[lane];
    let mut room_m = lane.end_m.min(road.end_m) - ego.s_m - ego.half_span_s_m;
    let mut open_behind = true;
    for other in world.traffic.others().iter().filter(|body| body.present) {
        let (right_m, left_m) = lane.edges_m(other.s_m);
        if !other.covers(right_m, left_m) {
            continue;
        }
        if other.s_m > ego.s_m {
            room_m = room_m.min(ego.gap_to_m(other));
        } else {
            open_behind &=
                other.gap_to_m(ego) > FOLLOWER_ROOM_M + FOLLOWER_TIME_S * other.s_dot_mps;
        }
    }
    (room_m, open_behind)
}
