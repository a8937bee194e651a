//! What the ego perceives of the traffic: limited in range, late and noisy.

use std::collections::VecDeque;

use lanebench_core::{OtherVehicle, Pose};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::traffic::Body;
use crate::world::World;

/// A centre this far beyond the outer lane's edge still counts as in that lane.
const SHOULDER_M: f64 = 0.2;

pub(crate) struct Perception {
    delay_steps: u32,
    steps_per_plan: u32,
    /// What was in view at the times that coming plans will be told about, oldest first.
    in_transit: VecDeque<(f64, Vec<OtherVehicle>)>,
    others: Vec<OtherVehicle>,
}

impl Perception {
    pub fn new(world: &World, steps_per_plan: u32) -> Self {
        let delay_steps = (world.scenario.sensor.delay_s / world.step_s).round() as u32;
        let mut perception =
            Self { delay_steps, steps_per_plan, in_transit: VecDeque::new(), others: Vec::new() };
        // Plans made before the delay has passed are told about the start.
        for _ in 0..delay_steps.div_ceil(steps_per_plan) {
            perception.capture(world);
        }
        perception
    }

    /// To be called at every step, before [`Self::others`].
    #[inline]
    pub fn watch(&mut self, world: &World) {
        if (world.steps + self.delay_steps).is_multiple_of(self.steps_per_plan) {
            self.capture(world);
        }
    }

    fn capture(&mut self, world: &World) {
        let mut seen = std::mem::take(&mut self.others);
        seen.clear();
        let (scenario, bodies) = (world.scenario, world.traffic.others());
        for index in world.traffic.by_s() {
            let body = &bodies[index];
            let offset = body.footprint.centre - world.ego.pose.position;
            let reach_m = scenario.sensor.range_m + body.footprint.half_length_m;
            if body.present && body.revealed && offset.dot(offset) <= reach_m * reach_m {
                seen.push(report(world, index, body));
            }
        }
        self.in_transit.push_back((world.time_s, seen));
    }

    /// To be called once at each step that plans.
    pub fn others(&mut self, world: &World) -> &[OtherVehicle] {
        let (seen_at_s, seen) = self.in_transit.pop_front().unwrap_or_default();
        self.others = seen;
        let (road, sensor) = (&world.scenario.road, &world.scenario.sensor);
        let age_s = world.time_s - seen_at_s;
        let noisy = sensor.position_noise_m > 0.0 || sensor.speed_noise_mps > 0.0;
        if noisy || age_s > 0.0 {
            for other in &mut self.others {
                let true_place = road.to_world(other.s_m, other.d_m).position;
                other.s_m += other.s_dot_mps * age_s;
                other.d_m += other.d_dot_mps * age_s;
                if noisy {
                    add_noise(other, world);
                }
                let shift = road.to_world(other.s_m, other.d_m).position - true_place;
                other.pose.position = other.pose.position + shift;
            }
            self.others.sort_unstable_by(|a, b| a.s_m.total_cmp(&b.s_m));
        }
        for other in &mut self.others {
            let (lane, outside_m) = road.nearest_lane(other.s_m, other.d_m);
            other.lane = (outside_m <= SHOULDER_M).then_some(lane);
        }
        &self.others
    }
}

#[inline]
fn report(world: &World, index: usize, body: &Body) -> OtherVehicle {
    let mut other = OtherVehicle::default();
    other.id = index as u32;
    other.kind = world.scenario.actors[index].kind;
    other.pose = Pose { position: body.footprint.centre, heading_rad: body.heading_rad };
    other.length_m = 2.0 * body.footprint.half_length_m;
    other.width_m = 2.0 * body.footprint.half_width_m;
    other.s_m = body.s_m;
    other.d_m = body.d_m;
    other.s_dot_mps = body.s_dot_mps;
    other.d_dot_mps = body.d_dot_mps;
    other.accel_mps2 = body.accel_mps2;
    other.relative_heading_rad = body.relative_heading_rad;
    other.half_span_s_m = body.half_span_s_m;
    other.half_span_d_m = body.half_span_d_m;
    other
}

/// The draw depends on the scenario, the step and the vehicle alone, so every planner meets it.
fn add_noise(other: &mut OtherVehicle, world: &World) {
    let occasion = u64::from(world.steps) << 32 | u64::from(other.id);
    let mut rng = Pcg64Mcg::seed_from_u64(world.scenario.noise_seed ^ occasion);
    let mut draw = |deviation: f64| deviation * rng.sample::<f64, _>(StandardNormal);
    let sensor = &world.scenario.sensor;
    other.s_m += draw(sensor.position_noise_m);
    other.d_m += draw(0.5 * sensor.position_noise_m);
    other.s_dot_mps += draw(sensor.speed_noise_mps);
    other.d_dot_mps += draw(0.5 * sensor.speed_noise_mps);
}
