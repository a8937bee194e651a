//! The scenario that a family arranges.
//!
//! Hazards are placed by the share of the road's grip that they demand, not by distance. So a
//! family stays as hard, and as survivable, at every speed and friction.

use std::f64::consts::PI;

use lanebench_core::{
    ActorKind, EgoStart, GRAVITY_MPS2, Goal, Interval, LaneCommand, Scenario, Sensor, seed,
};
use rand::RngCore;
use rand_pcg::Pcg64Mcg;

use super::Vehicle;
use super::conditions::{Conditions, Realism};
use super::road::RoadPlan;
use super::vehicle::make_room;

/// From seeing a hazard to full braking or steering, without the sensors' delay.
const RESPONSE_S: f64 = 0.3;
/// Brakes give no more than this, whatever the road.
const MOST_GRIP_MPS2: f64 = 9.5;
const LONGEST_EPISODE_S: f64 = 40.0;
/// A longer loss at the wrong moment would leave no way out of a late hazard.
const DROPOUT_S: f64 = 0.2;
const MOST_SENSOR_RANGE_M: f64 = 5000.0;

/// What a scenario draws beside its family's own values.
pub(crate) struct Setting {
    pub(super) conditions: Conditions,
    /// The families of the first release have none.
    pub(super) realism: Option<Realism>,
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
    pub least_sensor_range_m: f64,
    pub road: RoadPlan,
    pub(super) conditions: Conditions,
    pub(super) realism: Option<Realism>,
    pub(super) vehicles: Vec<Vehicle>,
    /// Parameters whose drawn value may not be the one that is driven, with the one that is.
    pub driven: Vec<(&'static str, f64)>,
    lane_commands: Vec<LaneCommand>,
    goal_s_m: Option<Interval>,
    seed: u64,
    layout: Pcg64Mcg,
}

impl Stage {
    pub fn new(Setting { conditions, realism, seed }: Setting, speed_mps: f64) -> Self {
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
            least_sensor_range_m: Sensor::default().range_m,
            road: RoadPlan::new(conditions),
            conditions,
            realism,
            vehicles: Vec::new(),
            driven: Vec::new(),
            lane_commands: Vec::new(),
            goal_s_m: None,
            seed,
            layout: stream(seed, "layout"),
        }
    }

    /// Those that run the ego's way.
    pub fn lanes(&self) -> std::ops::Range<usize> {
        0..self.road.layout.widths_m.len()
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

    /// The same, but a car in place of a motorcycle, which would hide and block too little.
    pub fn wide_kind(&self) -> ActorKind {
        if self.kind() == ActorKind::Truck { ActorKind::Truck } else { ActorKind::Car }
    }

    pub fn friction(&self) -> f64 {
        self.conditions.friction
    }

    /// The share of the grip that the bends take.
    pub fn bend(&self) -> f64 {
        self.conditions.bend.abs()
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

    /// The gap in which a prompt planner gets `sideways_m` across with `demand` of the grip.
    pub fn steering_gap_m(&self, closing_mps: f64, sideways_m: f64, demand: f64) -> f64 {
        let swerve_s = (2.0 * sideways_m / (demand * self.grip_mps2())).sqrt();
        closing_mps * (self.response_s() + swerve_s)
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

    /// Commands a change to `lane`, at the start or later.
    pub fn command(&mut self, time_s: f64, lane: usize) {
        if time_s > 0.0 {
            self.lane_commands.push(LaneCommand { time_s, lane });
        } else {
            self.target_lane = Some(lane);
        }
    }

    /// Sets the task of being in `lane` somewhere along `s_m` before the time is up.
    pub fn set_goal(&mut self, lane: usize, s_m: Interval) {
        (self.target_lane, self.goal_s_m) = (Some(lane), Some(s_m));
    }

    pub(super) fn start_gap_m(&self) -> f64 {
        self.vehicles.first().map_or(0.0, Vehicle::gap_m)
    }

    pub(super) fn top_speed_mps(&self) -> f64 {
        self.speed_mps.max(self.desired_speed_mps).max(1.0)
    }

    pub(super) fn into_scenario(mut self, id: &str, family: &str) -> Scenario {
        if self.realism.is_some() {
            // Or the background would tell how many draws the twist took.
            self.layout = stream(self.seed, "background");
        }
        self.add_background();
        let road = self.build_road();
        let ego = EgoStart::in_lane(&road, self.ego_lane, 0.0, self.speed_mps);
        let duration_s = self.duration_s.ceil().min(LONGEST_EPISODE_S);
        let mut scenario = Scenario::new(id, family, duration_s, road, ego);
        scenario.task.desired_speed_mps = self.desired_speed_mps;
        scenario.task.target_lane = self.target_lane;
        if let (Some(lane), Some(s_m)) = (self.target_lane, self.goal_s_m) {
            let (right_m, left_m) = scenario.road.lanes[lane].edges_m(s_m.min);
            let mut goal = Goal::default();
            goal.time_s = Interval::new(0.0, duration_s);
            (goal.s_m, goal.d_m) = (Some(s_m), Some(Interval::new(right_m, left_m)));
            scenario.task.goals.push(goal);
        }
        scenario.sensor = self.sensor();
        scenario.load_kg = self.conditions.load_kg;
        scenario.noise_seed = self.seed >> 1;
        scenario.lane_commands = self.lane_commands;
        scenario.lane_commands.retain(|command| command.time_s < duration_s);
        if self.realism.is_some() {
            make_room(&mut self.vehicles, &scenario);
        }
        scenario.actors = self.vehicles.into_iter().map(Vehicle::into_actor).collect();
        scenario
    }

    pub fn sensor_range_m(&self) -> f64 {
        // On ice the usual range would be too short to stop in.
        let sight_m = self.braking_gap_m(self.top_speed_mps(), 0.6).ceil();
        sight_m.clamp(self.least_sensor_range_m, MOST_SENSOR_RANGE_M)
    }

    fn sensor(&self) -> Sensor {
        let Conditions { noise_m, delay_s, .. } = self.conditions;
        let plain = Sensor {
            range_m: self.sensor_range_m(),
            position_noise_m: noise_m,
            speed_noise_mps: noise_m,
            delay_s,
            ..Sensor::default()
        };
        self.realism.map_or(plain, |realism| Sensor {
            accel_noise_mps2: 2.0 * noise_m,
            heading_noise_rad: 0.1 * noise_m,
            size_noise_m: 0.5 * noise_m,
            occlusion: realism.occlusion > 0.0,
            dropout: realism.dropout,
            dropout_s: DROPOUT_S,
            friction_error: realism.friction_error,
            ..plain
        })
    }
}

fn stream(seed: u64, purpose: &str) -> Pcg64Mcg {
    Pcg64Mcg::new(u128::from(seed::derive(seed, purpose)) << 64 | 1)
}
