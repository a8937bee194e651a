//! Digest version 1, which stored runs and baselines hold. It covers only a part of a scenario, and
//! must never change: whatever scenarios have gained since is left out.

use lanebench_core::actor::{Action, Event, Motion, Trigger};
use lanebench_core::{Actor, Interval, Pose, Road, Scenario, Task, seed};

use super::rounded;

/// The road is sampled this far apart, from the ego's start.
const ROAD_STEP_M: f64 = 25.0;
const ROAD_SAMPLES: u32 = 80;

#[derive(Default)]
struct Digest(Vec<u8>);

pub(super) fn digest(scenario: &Scenario) -> u64 {
    let Scenario { ego, sensor, .. } = scenario;
    let mut digest = Digest::default();
    digest.add(&[
        scenario.duration_s,
        scenario.load_kg,
        ego.speed_mps,
        (scenario.noise_seed % 1_000_003) as f64,
    ]);
    digest.add(&[sensor.range_m, sensor.position_noise_m, sensor.speed_noise_mps, sensor.delay_s]);
    let faults = [
        sensor.accel_noise_mps2,
        sensor.heading_noise_rad,
        sensor.size_noise_m,
        sensor.occlusion.into(),
        sensor.dropout,
        sensor.dropout * sensor.dropout_s,
        sensor.friction_error,
    ];
    if faults.iter().any(|fault| *fault != 0.0) {
        digest.add(&faults);
    }
    if let Some(vehicle) = &scenario.vehicle {
        digest.add(&[vehicle.length_m, vehicle.width_m, vehicle.mass_kg, vehicle.max_brake_mps2]);
    }
    digest.pose(ego.pose);
    digest.road(&scenario.road, scenario.road.to_frame(ego.pose.position).s_m);
    digest.task(&scenario.task);
    scenario.actors.iter().for_each(|actor| digest.actor(actor));
    seed::fingerprint(&digest.0)
}

#[allow(unreachable_patterns, reason = "variants that are added later must not matter here")]
impl Digest {
    fn add(&mut self, numbers: &[f64]) {
        self.0.push(numbers.len() as u8);
        self.0.extend(numbers.iter().flat_map(|number| rounded(*number).to_le_bytes()));
    }

    fn pose(&mut self, pose: Pose) {
        self.add(&[pose.position.x_m, pose.position.y_m, pose.heading_rad]);
    }

    fn road(&mut self, road: &Road, start_m: f64) {
        self.add(&[road.friction, road.speed_limit_mps.unwrap_or(-1.0), road.end_m]);
        road.lanes
            .iter()
            .for_each(|lane| self.add(&[lane.start_m, lane.end_m, lane.width_m(start_m)]));
        (0..ROAD_SAMPLES).for_each(|step| {
            self.pose(road.to_world(start_m + f64::from(step) * ROAD_STEP_M, 0.0))
        });
    }

    fn task(&mut self, task: &Task) {
        self.add(&[task.desired_speed_mps, task.target_lane.map_or(-1.0, |lane| lane as f64)]);
        for goal in &task.goals {
            for range in [Some(goal.time_s), goal.s_m, goal.d_m, goal.speed_mps, goal.heading_rad] {
                let Interval { min, max } = range.unwrap_or(Interval::new(1.0, -1.0));
                self.add(&[min, max]);
            }
        }
    }

    fn actor(&mut self, actor: &Actor) {
        let kind = match actor.kind.name() {
            "pedestrian" => "obstacle",
            "cyclist" => "motorcycle",
            name => name,
        };
        self.0.extend(kind.bytes());
        self.add(&[actor.length_m, actor.width_m]);
        actor.hidden_until.into_iter().for_each(|trigger| self.trigger(trigger));
        match &actor.motion {
            Motion::Fixed(pose) => self.pose(*pose),
            Motion::Directed => {}
            Motion::Replayed(states) => states.iter().for_each(|state| {
                self.add(&[state.time_s, state.speed_mps]);
                self.pose(state.pose);
            }),
            Motion::Simulated(start) => {
                self.add(&[start.lane as f64, start.offset_m, start.s_m, start.speed_mps]);
                if let Some(d) = start.driver {
                    self.add(&[d.desired_speed_mps, d.headway_s, d.standstill_gap_m, d.accel_mps2]);
                    self.add(&[
                        d.comfortable_brake_mps2,
                        d.max_brake_mps2,
                        d.changes_lanes.into(),
                        d.politeness,
                    ]);
                }
                start.events.iter().for_each(|event| self.event(event));
            }
            _ => {}
        }
    }

    fn trigger(&mut self, trigger: Trigger) {
        self.add(&match trigger {
            Trigger::Time(time_s) => [0.0, time_s],
            Trigger::GapBelow(gap_m) => [1.0, gap_m],
            Trigger::EgoChangesLane => [2.0, 0.0],
            _ => [3.0, 0.0],
        });
    }

    fn event(&mut self, event: &Event) {
        self.trigger(event.trigger);
        self.add(&[event.delay_s]);
        match event.action {
            Action::Speed { target_mps, rate_mps2 } => self.add(&[0.0, target_mps, rate_mps2]),
            Action::ChangeLane { lane, offset_m, duration_s } => {
                self.add(&[1.0, lane as f64, offset_m, duration_s])
            }
            Action::SpeedWave { amplitude_mps, period_s } => {
                self.add(&[2.0, amplitude_mps, period_s])
            }
            _ => {}
        }
    }
}
