//! The scenario that a family arranges.
//!
//! Hazards are placed by the share of the road's grip that they demand, not by distance. So a
//! family stays as hard, and as survivable, at every speed and friction.

use std::f64::consts::PI;

use lanebench_core::{
    ActorKind, EgoStart, GRAVITY_MPS2, ReferenceLine, Road, Scenario, Segment, Sensor, seed,
};
use rand::RngCore;
use rand_pcg::Pcg64Mcg;

use super::Vehicle;
use super::conditions::Conditions;

/// From seeing a hazard to full braking or steering, without the sensors' delay.
const RESPONSE_S: f64 = 0.3;
/// Brakes give no more than this, whatever the road.
const MOST_GRIP_MPS2: f64 = 9.5;
const SHARPEST_CURVATURE_PER_M: f64 = 0.01;
/// With this the road never comes near itself.
const LONGEST_ARC_RAD: f64 = 0.8;
const LONGEST_EPISODE_S: f64 = 40.0;
const MOST_SENSOR_RANGE_M: f64 = 5000.0;

/// What a scenario draws beside its family's own values.
pub(crate) struct Setting {
    pub(super) conditions: Conditions,
    pub(super) seed: u64,
}

pub(crate) struct Stage {
    pub ego_lane: usize,
    /// The lane beside the ego's that takes part in the scene.
    pub side_lane: usize,
    pub speed_mps: f64,
    pub desired_speed_mps: f64,
    pub target_lane: Option<usize>,
    pub duration_s: f64,
    pub(super) conditions: Conditions,
    pub(super) vehicles: Vec<Vehicle>,
    ego_lane_end_m: Option<f64>,
    seed: u64,
    layout: Pcg64Mcg,
}

impl Stage {
    pub fn new(Setting { conditions, seed }: Setting, speed_mps: f64) -> Self {
        let pairs = conditions.lanes - 1.0;
        let right_lane = (conditions.lane_place * pairs).min(pairs - 1.0) as usize;
        let to_left = conditions.to_left as usize;
        Self {
            ego_lane: right_lane + 1 - to_left,
            side_lane: right_lane + to_left,
            speed_mps,
            desired_speed_mps: speed_mps,
            target_lane: None,
            duration_s: 15.0,
            conditions,
            vehicles: Vec::new(),
            ego_lane_end_m: None,
            seed,
            layout: Pcg64Mcg::new(u128::from(seed::derive(seed, "layout")) << 64 | 1),
        }
    }

    pub fn lanes(&self) -> std::ops::Range<usize> {
        0..self.conditions.lanes as usize
    }

    /// Every lane but the ego's.
    pub fn other_lanes(&self) -> impl Iterator<Item = usize> + use<> {
        let ego_lane = self.ego_lane;
        self.lanes().filter(move |lane| *lane != ego_lane)
    }

    /// How long another vehicle's lane change takes, if it peaks at this speed sideways.
    pub fn lane_change_s(&self, lateral_mps: f64) -> f64 {
        0.5 * PI * self.lane_width_m() / lateral_mps
    }

    /// `change_s`, or longer if another vehicle's lane change would need more grip than there is.
    pub fn within_grip_s(&self, change_s: f64) -> f64 {
        change_s.max(PI * (0.5 * self.lane_width_m() / self.grip_mps2()).sqrt())
    }

    pub fn delay_s(&self) -> f64 {
        self.conditions.delay_s
    }

    pub fn vehicle_count(&self) -> usize {
        self.vehicles.len()
    }

    pub fn lane_width_m(&self) -> f64 {
        self.conditions.lane_width_m
    }

    /// 1 if the side lane is to the left, and -1 if to the right.
    pub fn side(&self) -> f64 {
        2.0 * self.conditions.to_left - 1.0
    }

    /// What the main other vehicle is.
    pub fn kind(&self) -> ActorKind {
        [ActorKind::Car, ActorKind::Truck, ActorKind::Motorcycle]
            [self.conditions.other_kind as usize]
    }

    pub fn grip_mps2(&self) -> f64 {
        (self.conditions.friction * GRAVITY_MPS2).min(MOST_GRIP_MPS2)
    }

    /// How long a prompt planner needs to act on something new.
    pub fn response_s(&self) -> f64 {
        RESPONSE_S + self.conditions.delay_s
    }

    /// The gap in which a prompt planner sheds `closing_mps` with `demand` of the grip, with a
    /// metre to spare.
    pub fn braking_gap_m(&self, closing_mps: f64, demand: f64) -> f64 {
        let braking_s = closing_mps / (demand * self.grip_mps2());
        1.0 + closing_mps * (self.response_s() + 0.5 * braking_s)
    }

    /// The gap of a driver who follows at the ego's speed.
    pub fn following_gap_m(&self, headway_s: f64) -> f64 {
        2.0 + headway_s * self.speed_mps
    }

    /// How long the ego's speed takes to shed with all of the grip.
    pub fn stopping_s(&self) -> f64 {
        self.speed_mps / self.grip_mps2()
    }

    /// Ends the episode soon after the ego could have stopped behind a vehicle `gap_m` ahead that
    /// brakes from the ego's speed. Stopping is then a full answer, and never counts as standing about.
    pub fn end_after_stop(&mut self, wait_s: f64, gap_m: f64, brake_mps2: f64) {
        let braking_s = self.stopping_s().max(self.speed_mps / brake_mps2);
        let reach_s = gap_m / self.speed_mps + 0.5 * braking_s;
        self.duration_s = wait_s + braking_s.max(reach_s) + 3.0;
    }

    /// For details that are no parameter, such as the spacing of background traffic.
    pub fn random(&mut self, min: f64, max: f64) -> f64 {
        let share = (self.layout.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        min + (max - min) * share
    }

    /// The main other vehicle comes first.
    pub fn add(&mut self, vehicle: Vehicle) {
        self.vehicles.push(vehicle);
    }

    /// Moves the ego to the road's edge, in a lane that ends at `end_m`. Call it before `add`.
    pub fn end_ego_lane(&mut self, end_m: f64) {
        let last = self.lanes().end - 1;
        (self.ego_lane, self.side_lane) = if self.side() > 0.0 { (0, 1) } else { (last, last - 1) };
        self.ego_lane_end_m = Some(end_m);
    }

    pub(super) fn start_gap_m(&self) -> f64 {
        self.vehicles.first().map_or(0.0, Vehicle::gap_m)
    }

    pub(super) fn curvature_per_m(&self) -> f64 {
        let speed_mps = self.top_speed_mps();
        let curvature_per_m = self.conditions.bend * self.grip_mps2() / (speed_mps * speed_mps);
        curvature_per_m.clamp(-SHARPEST_CURVATURE_PER_M, SHARPEST_CURVATURE_PER_M)
    }

    fn top_speed_mps(&self) -> f64 {
        self.speed_mps.max(self.desired_speed_mps).max(1.0)
    }

    pub(super) fn into_scenario(mut self, id: &str, family: &str) -> Scenario {
        self.add_background();
        let Conditions { load_kg, noise_m, delay_s, .. } = self.conditions;
        let road = self.road();
        let ego = EgoStart::in_lane(&road, self.ego_lane, 0.0, self.speed_mps);
        let duration_s = self.duration_s.ceil().min(LONGEST_EPISODE_S);
        let mut scenario = Scenario::new(id, family, duration_s, road, ego);
        scenario.task.desired_speed_mps = self.desired_speed_mps;
        scenario.task.target_lane = self.target_lane;
        // On ice the usual range would be too short to stop in.
        let sight_m = self.braking_gap_m(self.top_speed_mps(), 0.6).ceil();
        let range_m = sight_m.clamp(Sensor::default().range_m, MOST_SENSOR_RANGE_M);
        scenario.sensor = Sensor {
            range_m,
            position_noise_m: noise_m,
            speed_noise_mps: noise_m,
            delay_s,
            ..Sensor::default()
        };
        scenario.load_kg = load_kg;
        scenario.noise_seed = self.seed >> 1;
        scenario.actors = self.vehicles.into_iter().map(Vehicle::into_actor).collect();
        scenario
    }

    fn road(&self) -> Road {
        let mut road = Road::uniform(self.line(), self.lanes().end, self.lane_width_m());
        road.friction = self.conditions.friction;
        road.speed_limit_mps = Some((1.15 * self.top_speed_mps() + 1.0).ceil());
        if let Some(end_m) = self.ego_lane_end_m {
            road.lanes[self.ego_lane].end_m = end_m;
        }
        road
    }

    /// An S-bend: two opposite arcs, with clothoids before, between and after.
    fn line(&self) -> ReferenceLine {
        let (curvature, speed_mps) = (self.curvature_per_m(), self.top_speed_mps());
        let easing_m = (2.0 * speed_mps).max(20.0);
        let arc_m = (7.0 * speed_mps).min(LONGEST_ARC_RAD / curvature.abs());
        let segments = [
            (easing_m, 0.0, curvature),
            (arc_m, curvature, curvature),
            (2.0 * easing_m, curvature, -curvature),
            (arc_m, -curvature, -curvature),
            (easing_m, -curvature, 0.0),
        ];
        ReferenceLine::from_segments(&segments.map(|(length_m, start, end)| Segment {
            length_m,
            start_curvature_per_m: start,
            end_curvature_per_m: end,
        }))
    }
}
