//! How far the ego got, against how far it could have.

use lanebench_core::{GRAVITY_MPS2, Point};

use super::{End, Meter, Metrics, Sample};
use crate::attainable::finish_line;
use crate::traffic::Body;
use crate::world::{World, ego_body};

/// The free drive reaches its cruise speed at this rate, or at half the grip if that is less.
const FREE_ACCEL_MPS2: f64 = 1.5;

pub(super) struct Progress {
    start: Body<'static>,
}

impl Meter for Progress {
    fn new(world: &World) -> Self {
        let facing = Point::unit(world.ego.relative_heading_rad);
        let mut start = ego_body(&world.vehicle, &world.ego, facing);
        start.half_span_s_m = world.traffic.ego().half_span_s_m;
        Self { start }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (world, ego) = (sample.world, &sample.world.ego);
        let slowing_mps = self.start.speed_mps - FREE_ACCEL_MPS2 * world.time_s;
        let allowed_mps = world.cruise_speed_mps().max(slowing_mps);
        metrics.excess_distance_m += (ego.speed_mps - allowed_mps).max(0.0) * sample.elapsed_s;
    }

    fn finish(&self, world: &World, metrics: &mut Metrics) {
        metrics.distance_m = world.ego.s_m - self.start.s_m;
        metrics.free_distance_m = self.free_distance_m(world, horizon_s(world));
    }

    fn judge(&self, &End { world, reference_drive, .. }: &End, metrics: &mut Metrics) {
        let reference = reference_drive.attainable(world.scenario, self.start, horizon_s(world));
        metrics.attainable_distance_m = reference.s_m - self.start.s_m;
        metrics.attainable_duration_s = reference.time_s;
    }
}

/// Where a storyboard ends the episode, the duration is only a bound.
fn horizon_s(world: &World) -> f64 {
    if world.traffic.has_stopped() { world.time_s } else { world.scenario.duration_s }
}

impl Progress {
    fn free_distance_m(&self, world: &World, horizon_s: f64) -> f64 {
        let (scenario, ego) = (world.scenario, &self.start);
        let cruise_mps = scenario.task.cruise_speed_mps(&scenario.road);
        let accel_mps2 = FREE_ACCEL_MPS2.min(0.5 * scenario.road.friction * GRAVITY_MPS2);
        let change_mps = cruise_mps - ego.speed_mps;
        let ramp_s = (change_mps.abs() / accel_mps2).min(horizon_s);
        let ramp_m = ramp_s * (ego.speed_mps + 0.5 * accel_mps2.copysign(change_mps) * ramp_s);
        let driven_m = ramp_m + cruise_mps * (horizon_s - ramp_s);

        let (stop_m, _) = finish_line(scenario, ego);
        driven_m.min(stop_m - ego.s_m).max(0.0)
    }
}
