//! Everything that defines an episode but the planner, the tracker and the settings.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::recorded::{RecordedDrive, TrafficMode};
use crate::storyboard::Storyboard;
use crate::{Actor, Pose, Road, Sensor, Task, VehicleParams, seed};

/// The part of a corpus that a scenario belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Split {
    Train,
    Validation,
    Test,
}

impl Split {
    pub const ALL: [Self; 3] = [Self::Train, Self::Validation, Self::Test];

    /// Three in five ids are for training, one for validation and one for testing.
    pub fn of(scenario_id: &str) -> Self {
        match seed::derive(0x5b11, scenario_id) % 5 {
            0..=2 => Self::Train,
            3 => Self::Validation,
            _ => Self::Test,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Train => "train",
            Self::Validation => "validation",
            Self::Test => "test",
        }
    }
}

/// The ego at time zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EgoStart {
    /// The footprint's centre in the world frame.
    pub pose: Pose,
    pub speed_mps: f64,
    /// `None` starts in a steady turn along the road, with `pose` giving the direction of travel.
    pub yaw_rate_radps: Option<f64>,
    /// The angle from the heading to the direction of travel; used with a given yaw rate.
    pub slip_angle_rad: f64,
}

impl EgoStart {
    /// Driving along the road at s = 0, `offset_m` left of a lane's centre.
    pub fn in_lane(road: &Road, lane: usize, offset_m: f64, speed_mps: f64) -> Self {
        let pose = road.to_world(0.0, road.lane(lane).centre_m(0.0) + offset_m);
        Self { pose, speed_mps, ..Self::default() }
    }
}

/// A new target lane, of which the planner learns only when its time comes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LaneCommand {
    pub time_s: f64,
    /// One of the road's `lanes`.
    pub lane: usize,
}

/// What a CommonRoad solution must say about the file that it solves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CommonRoadOrigin {
    pub benchmark_id: String,
    pub format_version: String,
    pub problem_id: String,
    /// The file's time step. Goals are judged at its multiples only.
    pub step_s: f64,
    /// The file's step at which the episode starts.
    pub first_step: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    /// Also the source of its split, unless it is recorded.
    pub id: String,
    pub family: String,
    pub duration_s: f64,
    pub road: Road,
    pub ego: EgoStart,
    /// As it stands at the start.
    pub task: Task,
    /// In order of time.
    #[serde(default)]
    pub lane_commands: Vec<LaneCommand>,
    pub actors: Vec<Actor>,
    pub sensor: Sensor,
    /// The ego vehicle, unless the run's settings name one.
    pub vehicle: Option<VehicleParams>,
    /// Mass on top of the vehicle's own, which planners and trackers are not told.
    pub load_kg: f64,
    /// Seeds the sensor noise. It starts as a hash of the id, and survives a renaming.
    pub noise_seed: u64,
    /// The values that a generator drew, named with their units.
    pub parameters: Vec<(String, f64)>,
    /// Those of its parameters that are text.
    #[serde(default)]
    pub labels: Vec<(String, String)>,
    pub commonroad: Option<CommonRoadOrigin>,
    /// It moves all the actors, and may end the episode before `duration_s`.
    #[serde(default)]
    pub storyboard: Option<Arc<Storyboard>>,
    /// What its replayed actors do about the ego.
    #[serde(default)]
    pub traffic: TrafficMode,
    /// The drive of the human whose place the ego takes.
    #[serde(default)]
    pub recorded: Option<RecordedDrive>,
}

impl Scenario {
    /// An empty road, perfect sensors, and the task of keeping the starting speed.
    pub fn new(id: &str, family: &str, duration_s: f64, road: Road, ego: EgoStart) -> Self {
        Self {
            id: id.to_owned(),
            family: family.to_owned(),
            duration_s,
            road,
            task: Task::cruise(ego.speed_mps),
            lane_commands: Vec::new(),
            ego,
            actors: Vec::new(),
            sensor: Sensor::default(),
            vehicle: None,
            load_kg: 0.0,
            // Shifted so that it fits the signed integers of TOML and Parquet.
            noise_seed: seed::derive(0, id) >> 1,
            parameters: Vec::new(),
            labels: Vec::new(),
            commonroad: None,
            storyboard: None,
            traffic: TrafficMode::Replay,
            recorded: None,
        }
    }

    /// The target lane in force.
    #[inline]
    pub fn target_lane_at(&self, time_s: f64) -> Option<usize> {
        self.command_at(time_s).map(|command| command.lane).or(self.task.target_lane)
    }

    /// When the target lane in force was commanded.
    #[inline]
    pub fn commanded_at_s(&self, time_s: f64) -> f64 {
        self.command_at(time_s).map_or(0.0, |command| command.time_s)
    }

    #[inline]
    fn command_at(&self, time_s: f64) -> Option<&LaneCommand> {
        const CLOCK_ROUNDING_S: f64 = 1e-6;
        self.lane_commands.iter().rfind(|command| command.time_s <= time_s + CLOCK_ROUNDING_S)
    }

    pub fn split(&self) -> Split {
        self.recorded.as_ref().map_or_else(|| Split::of(&self.id), |drive| drive.split)
    }
}
