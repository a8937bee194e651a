//! All that a planner is told.

use crate::{ActorKind, Pose, Road, Task, VehicleParams};

/// The ego's own state, free of noise. Positions are of the footprint's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct EgoState {
    /// In the world frame.
    pub pose: Pose,
    /// Forwards along the body; never negative unless the vehicle has spun.
    pub speed_mps: f64,
    /// To the left of the body.
    pub lateral_speed_mps: f64,
    /// Positive in a left turn.
    pub yaw_rate_radps: f64,
    /// The angle of the road wheels.
    pub steer_rad: f64,
    /// Forwards along the body, as an accelerometer reads it.
    pub accel_mps2: f64,
    /// To the left of the body, as an accelerometer reads it.
    pub lateral_accel_mps2: f64,
    /// Along the road.
    pub s_m: f64,
    /// To the left of the road's reference line.
    pub d_m: f64,
    /// The rate of `s_m`.
    pub s_dot_mps: f64,
    /// The rate of `d_m`.
    pub d_dot_mps: f64,
    /// The body's heading less the road's.
    pub relative_heading_rad: f64,
    /// The slope dd/ds of the path being driven; defined at standstill too.
    pub path_slope: f64,
    /// The second derivative d²d/ds² of the path being driven; defined at standstill too.
    pub path_bend_per_m: f64,
    /// The one of the road's `lanes` that holds the centre, or else the nearest; never an oncoming one.
    pub lane: usize,
}

/// Another road user or an obstacle, as the sensors report it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OtherVehicle {
    /// The same throughout an episode.
    pub id: u32,
    /// What it is.
    pub kind: ActorKind,
    /// Its footprint's centre in the world frame.
    pub pose: Pose,
    /// Bumper to bumper.
    pub length_m: f64,
    /// Side to side.
    pub width_m: f64,
    /// Along the road.
    pub s_m: f64,
    /// To the left of the road's reference line.
    pub d_m: f64,
    /// The rate of `s_m`; negative for oncoming traffic.
    pub s_dot_mps: f64,
    /// The rate of `d_m`.
    pub d_dot_mps: f64,
    /// The rate of `s_dot_mps`.
    pub accel_mps2: f64,
    /// Its heading less the road's.
    pub relative_heading_rad: f64,
    /// Half the length of road that its footprint covers, turned as it is.
    pub half_span_s_m: f64,
    /// Half the width of road that its footprint covers, turned as it is.
    pub half_span_d_m: f64,
    /// The lane that holds its centre; `None` beside the road or in an oncoming lane.
    pub lane: Option<usize>,
}

/// The present, as the ego knows it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Observation<'a> {
    /// Since the start of the episode.
    pub time_s: f64,
    /// The same throughout an episode, but that `friction` and `speed_limit_mps` follow the ego.
    pub road: &'a Road,
    /// The same throughout an episode, unless a lane change is commanded part way through.
    pub task: &'a Task,
    /// The ego's nominal parameters; the same throughout an episode.
    pub vehicle: &'a VehicleParams,
    /// The ego now.
    pub ego: EgoState,
    /// Everything within sensor range, in order of `s_m`.
    pub others: &'a [OtherVehicle],
}

impl<'a> Observation<'a> {
    #[doc(hidden)]
    pub fn new(
        time_s: f64,
        road: &'a Road,
        task: &'a Task,
        vehicle: &'a VehicleParams,
        ego: EgoState,
        others: &'a [OtherVehicle],
    ) -> Self {
        Self { time_s, road, task, vehicle, ego, others }
    }

    /// The task's desired speed, held to the speed limit.
    #[inline]
    pub fn cruise_speed_mps(&self) -> f64 {
        self.task.cruise_speed_mps(self.road)
    }

    /// The nearest road user ahead that has any part in `lane`, or will within `within_s` at its
    /// present lateral speed. So it sees a cut-in long before the vehicle's `lane` changes.
    pub fn ahead(&self, lane: usize, within_s: f64) -> Option<&'a OtherVehicle> {
        self.nearest_in(lane, within_s, true)
    }

    /// The same as [`Self::ahead`] among those whose centre is not ahead of the ego's.
    pub fn behind(&self, lane: usize, within_s: f64) -> Option<&'a OtherVehicle> {
        self.nearest_in(lane, within_s, false)
    }

    /// From bumper to bumper along the road: negative alongside, and infinite for `None`.
    pub fn gap_m(&self, other: Option<&OtherVehicle>) -> f64 {
        other.map_or(f64::INFINITY, |other| {
            (other.s_m - self.ego.s_m).abs() - 0.5 * (other.length_m + self.vehicle.length_m)
        })
    }

    fn nearest_in(&self, lane: usize, within_s: f64, is_ahead: bool) -> Option<&'a OtherVehicle> {
        let lane = self.road.all_lanes().nth(lane)?;
        let reaches_lane = |other: &&OtherVehicle| {
            let (right_m, left_m) = lane.edges_m(other.s_m);
            let drift_m = other.d_dot_mps * within_s;
            other.d_m + drift_m.max(0.0) + other.half_span_d_m > right_m
                && other.d_m + drift_m.min(0.0) - other.half_span_d_m < left_m
        };
        let on_that_side =
            self.others.iter().filter(|other| (other.s_m > self.ego.s_m) == is_ahead);
        on_that_side
            .filter(reaches_lane)
            .min_by(|a, b| self.gap_m(Some(a)).total_cmp(&self.gap_m(Some(b))))
    }
}
