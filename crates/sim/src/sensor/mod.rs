//! What the ego perceives of the traffic: limited in range and sight, late, noisy and patchy.

mod noise;
mod sight;

use std::collections::VecDeque;

use lanebench_core::{OtherVehicle, Point, Pose, Sensor};

use self::sight::{Height, Sight};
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
    /// The memory of the list before, for the next.
    spare: Vec<OtherVehicle>,
    sight: Sight,
    /// For each actor, the id of its track once it has one.
    track_ids: Vec<Option<u32>>,
    track_count: u32,
}

impl Perception {
    pub fn new(world: &mut World, steps_per_plan: u32) -> Self {
        let delay_steps = (world.scenario.sensor.delay_s / world.step_s).round() as u32;
        let mut perception = Self {
            delay_steps,
            steps_per_plan,
            in_transit: VecDeque::new(),
            others: Vec::new(),
            spare: Vec::new(),
            sight: Sight::default(),
            track_ids: Vec::new(),
            track_count: 0,
        };
        // Plans made before the delay has passed are told about the start.
        for _ in 0..delay_steps.div_ceil(steps_per_plan) {
            perception.capture(world);
        }
        perception
    }

    /// To be called at every step, before [`Self::deliver`].
    #[inline]
    pub fn watch(&mut self, world: &mut World) {
        if (world.steps + self.delay_steps).is_multiple_of(self.steps_per_plan) {
            self.capture(world);
        }
    }

    fn capture(&mut self, world: &mut World) {
        let sensor = &world.scenario.sensor;
        if sensor.occlusion || sensor.dropout > 0.0 {
            self.mark_missed(world);
        }
        let mut seen = std::mem::take(&mut self.spare);
        seen.clear();
        let bodies = world.traffic.others();
        for index in world.traffic.by_s() {
            let body = &bodies[index];
            if sees(world, body) {
                report(world, index, body, seen.push_mut(OtherVehicle::default()));
            }
        }
        self.in_transit.push_back((world.time_s, seen));
    }

    fn mark_missed(&mut self, world: &mut World) {
        let (scenario, eye) = (world.scenario, world.ego.pose.position);
        let (sensor, bodies) = (&scenario.sensor, world.traffic.others_mut());
        for (index, body) in bodies.iter_mut().enumerate() {
            body.missed = sensor.dropout > 0.0 && noise::is_lost(scenario, index, world.time_s);
        }
        if sensor.occlusion {
            let near = (bodies.iter().zip(&scenario.actors).enumerate())
                .filter(|(_, (body, _))| body.present && is_in_range(body, eye, sensor))
                .map(|(index, (body, actor))| {
                    (index, body.footprint, Height::of(actor.kind, &body.footprint))
                });
            self.sight.look(eye, near);
            self.sight.hidden().for_each(|index| bodies[index].missed = true);
        }
    }

    /// What the planner is told, as of the last [`Self::deliver`].
    #[inline]
    pub fn others(&self) -> &[OtherVehicle] {
        &self.others
    }

    /// To be called once at each step that plans.
    pub fn deliver(&mut self, world: &World) {
        let (seen_at_s, seen) = self.in_transit.pop_front().unwrap_or_default();
        self.spare = std::mem::replace(&mut self.others, seen);
        let (road, sensor) = (&world.scenario.road, &world.scenario.sensor);
        let age_s = world.time_s - seen_at_s;
        let noisy = noise::is_noisy(sensor);
        if noisy || age_s > 0.0 {
            for other in &mut self.others {
                let true_place = road.to_world(other.s_m, other.d_m).position;
                other.s_m += other.s_dot_mps * age_s;
                other.d_m += other.d_dot_mps * age_s;
                if noisy {
                    noise::add_noise(other, world.scenario, world.steps);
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
        if sensor.occlusion {
            self.number_tracks(world);
        }
    }

    /// Turns actors' indices into the ids that a planner is told. With occlusion, tracks are
    /// numbered as they are first seen, as a gap among the ids would betray a hidden actor.
    fn number_tracks(&mut self, world: &World) {
        self.track_ids.resize(world.scenario.actors.len(), None);
        for other in &mut self.others {
            other.id = *self.track_ids[other.id as usize].get_or_insert_with(|| {
                self.track_count += 1;
                self.track_count - 1
            });
        }
    }
}

#[inline]
pub(crate) fn sees(world: &World, body: &Body) -> bool {
    body.is_seen() && is_in_range(body, world.ego.pose.position, &world.scenario.sensor)
}

#[inline]
fn is_in_range(body: &Body, eye: Point, sensor: &Sensor) -> bool {
    let (offset, reach_m) =
        (body.footprint.centre - eye, sensor.range_m + body.footprint.half_length_m);
    offset.dot(offset) <= reach_m * reach_m
}

#[inline]
fn report(world: &World, index: usize, body: &Body, other: &mut OtherVehicle) {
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
}
