//! A recording with the drives that were found in it, and the scenario that each makes.

use std::ops::RangeInclusive;

use lanebench_core::actor::{Motion, RecordedState};
use lanebench_core::recorded::{HumanState, RecordedDrive, TrafficMode};
use lanebench_core::{Actor, EgoStart, Road, Scenario, Split, VehicleParams};
use serde::{Deserialize, Serialize};

use super::track::{Track, Vehicle, seconds};

/// A scenario's traffic is what comes this near to its driver, or as near as it drives in `NEAR_S`.
const NEAR_M: f64 = 80.0;
const NEAR_S: f64 = 6.0;

/// What happens in a drive. The first that applies names it. Their order is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Manoeuvre {
    Merge,
    LaneChange,
    CutIn,
    HardBraking,
    Following,
}

impl Manoeuvre {
    pub fn family(self) -> &'static str {
        match self {
            Self::Merge => "recorded-merge",
            Self::LaneChange => "recorded-lane-change",
            Self::CutIn => "recorded-cut-in",
            Self::HardBraking => "recorded-hard-braking",
            Self::Following => "recorded-following",
        }
    }
}

/// A stretch of one track that makes a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drive {
    /// An index into the recording's tracks.
    pub driver: usize,
    pub first_step: i64,
    pub last_step: i64,
    pub manoeuvre: Manoeuvre,
    pub target_lane: Option<usize>,
    pub desired_speed_mps: f64,
    pub split: Split,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    pub(super) name: String,
    pub(super) road: Road,
    pub(super) traffic: TrafficMode,
    /// In order of their first step.
    pub(super) tracks: Vec<Track>,
    pub(super) drives: Vec<Drive>,
    /// The steps of the longest track, which bounds the search for a drive's traffic.
    longest: i64,
}

impl Recording {
    pub(super) fn new(
        name: String,
        road: Road,
        traffic: TrafficMode,
        tracks: Vec<Track>,
        drives: Vec<Drive>,
    ) -> Self {
        let longest =
            tracks.iter().map(|track| track.last_step - track.first_step).max().unwrap_or(0);
        Self { name, road, traffic, tracks, drives, longest }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn id(&self, drive: &Drive) -> String {
        format!("{}-v{}", self.name, self.tracks[drive.driver].vehicle.id)
    }

    /// The index and the steps of each track in a drive's scenario, the driver's own included.
    pub(super) fn cast(&self, drive: &Drive) -> impl Iterator<Item = (usize, RangeInclusive<i64>)> {
        let near_m = NEAR_M.max(NEAR_S * drive.desired_speed_mps);
        let earliest = drive.first_step.saturating_sub(self.longest);
        let from = self.tracks.partition_point(|track| track.first_step < earliest);
        let to = self.tracks.partition_point(|track| track.first_step < drive.last_step);
        (from..to).filter_map(move |index| {
            let (track, driver) = (&self.tracks[index], &self.tracks[drive.driver]);
            let steps =
                track.first_step.max(drive.first_step)..=track.last_step.min(drive.last_step);
            let is_near = |step| (track.s_m(step) - driver.s_m(step)).abs() < near_m;
            (steps.start() < steps.end() && steps.clone().step_by(10).any(is_near))
                .then_some((index, steps))
        })
    }

    /// Just what one drive needs. It gives the same scenario.
    pub(super) fn excerpt(&self, drive: &Drive) -> Self {
        let cast: Vec<usize> = self.cast(drive).map(|(index, _)| index).collect();
        let driver = cast.partition_point(|&index| index < drive.driver);
        let tracks = cast.iter().map(|&index| self.tracks[index].clone()).collect();
        Self::new(
            self.name.clone(),
            self.road.clone(),
            self.traffic,
            tracks,
            vec![Drive { driver, ..*drive }],
        )
    }

    pub(super) fn scenario(&self, drive: &Drive) -> Scenario {
        let (road, driver) = (&self.road, &self.tracks[drive.driver]);
        let human = |step| {
            let state = driver.at(step, road);
            HumanState {
                time_s: seconds(step - drive.first_step),
                pose: state.pose(road),
                s_m: state.s_m,
                d_m: state.d_m,
                speed_mps: state.speed_mps,
                accel_mps2: state.accel_mps2,
                lateral_accel_mps2: state.lateral_accel_mps2,
                yaw_rate_radps: state.yaw_rate_radps(),
            }
        };
        let actor = |(index, steps): (usize, RangeInclusive<i64>)| {
            let track = &self.tracks[index];
            let states = steps.map(|step| {
                let (state, time_s) = (track.at(step, road), seconds(step - drive.first_step));
                RecordedState {
                    time_s,
                    pose: state.pose(road),
                    speed_mps: state.speed_mps,
                    occupancy: None,
                }
            });
            let Vehicle { ref id, class, length_m, width_m } = track.vehicle;
            Actor {
                length_m,
                width_m,
                ..Actor::new(id, class.kind(), Motion::Replayed(states.collect()))
            }
        };
        let states: Vec<HumanState> = (drive.first_step..=drive.last_step).map(human).collect();
        let HumanState { pose, speed_mps, yaw_rate_radps, .. } = states[0];
        let ego =
            EgoStart { pose, speed_mps, yaw_rate_radps: Some(yaw_rate_radps), slip_angle_rad: 0.0 };
        let duration_s = seconds(drive.last_step - drive.first_step);
        let mut scenario =
            Scenario::new(&self.id(drive), drive.manoeuvre.family(), duration_s, road.clone(), ego);
        scenario.task.desired_speed_mps = drive.desired_speed_mps;
        scenario.task.target_lane = drive.target_lane;
        scenario.actors =
            self.cast(drive).filter(|(index, _)| *index != drive.driver).map(actor).collect();
        scenario.vehicle = Some(sized_as(&driver.vehicle));
        scenario.parameters = PARAMETERS
            .map(String::from)
            .into_iter()
            .zip([speed_mps, driver.vehicle.length_m])
            .collect();
        scenario.traffic = self.traffic;
        scenario.recorded = Some(RecordedDrive { split: drive.split, states });
        scenario
    }
}

/// The names in a recorded scenario's `parameters`.
pub const PARAMETERS: [&str; 2] = ["ego_speed_mps", "ego_length_m"];

/// A recording gives only a size, so this is the default car scaled to it: with the same balance,
/// and the same tyres and power for each kilogram.
fn sized_as(vehicle: &Vehicle) -> VehicleParams {
    let mut params = VehicleParams::default();
    let longer = vehicle.length_m / params.length_m;
    let heavier = longer * vehicle.width_m / params.width_m;
    (params.length_m, params.width_m) = (vehicle.length_m, vehicle.width_m);
    params.front_axle_m *= longer;
    params.rear_axle_m *= longer;
    params.mass_kg *= heavier;
    params.yaw_inertia_kgm2 *= heavier * longer * longer;
    params.front_stiffness_n_per_rad *= heavier;
    params.rear_stiffness_n_per_rad *= heavier;
    params.max_power_w *= heavier;
    params
}
