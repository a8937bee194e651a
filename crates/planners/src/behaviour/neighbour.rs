//! Something that stands or moves near the ego, and whether it is in the way of a path.

use lanebench_core::{EgoState, Lane, Observation, greater, lesser};

use super::limits::SIDE_MARGIN_M;
use crate::prediction::{STANDING_MPS, Track};
use crate::situation::Nearby;

/// A vehicle that has stood for less than this may be queuing, and about to move on.
const QUEUING_S: f64 = 3.0;
/// Steering round something nearer than this takes a tight turn.
const TIGHT_TURN_M: f64 = 12.0;
/// Something that is not reached within this time is compared with the path at this time.
const MEETING_HORIZON_S: f64 = 10.0;

/// Another road user, an obstacle, or the end of a lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    /// From the ego's centre to its centre, along the road.
    pub offset_m: f64,
    /// From the ego's front to its rear; negative unless it is wholly ahead.
    pub ahead_m: f64,
    /// From its front to the ego's rear; negative unless it is wholly behind.
    pub behind_m: f64,
    /// From the ego's side to its side; negative if it is in line with the ego.
    beside_m: f64,
    pub length_m: f64,
    pub width_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    /// The speed at which that acceleration is expected to end.
    end_speed_mps: f64,
    /// If it stands, it may be queuing.
    pub moved_lately: bool,
    /// The strip of road that it covers or is moving into, as offsets from the reference line.
    right_m: f64,
    left_m: f64,
    /// The lane whose course it follows.
    lane: Option<usize>,
}

impl Neighbour {
    #[inline]
    pub(super) fn of_track(observation: &Observation<'_>, track: &Track) -> Self {
        let (other, motion) = (&track.vehicle, track.motion());
        let offset_m = other.s_m - observation.ego.s_m;
        let touching_m = other.half_span_s_m + 0.5 * observation.vehicle.length_m;
        Self {
            offset_m,
            ahead_m: offset_m - touching_m,
            behind_m: -offset_m - touching_m,
            beside_m: (other.d_m - observation.ego.d_m).abs()
                - other.half_span_d_m
                - 0.5 * observation.vehicle.width_m,
            length_m: 2.0 * other.half_span_s_m,
            width_m: 2.0 * other.half_span_d_m,
            speed_mps: motion.speed_mps,
            accel_mps2: motion.accel_mps2,
            end_speed_mps: motion.end_speed_mps,
            moved_lately: track.stood_s < QUEUING_S,
            right_m: other.d_m + lesser(motion.shift_m, 0.0) - other.half_span_d_m,
            left_m: other.d_m + greater(motion.shift_m, 0.0) + other.half_span_d_m,
            lane: other.lane,
        }
    }

    /// The closed road beyond `end_m`, as an obstacle as wide as the lane.
    pub(super) fn of_lane_end(observation: &Observation<'_>, lane: &Lane, end_m: f64) -> Self {
        const LENGTH_M: f64 = 10.0;
        let (right_m, left_m) = lane.edges_m(end_m);
        let ahead_m = end_m - observation.ego.s_m - 0.5 * observation.vehicle.length_m;
        let offset_m = end_m + 0.5 * LENGTH_M - observation.ego.s_m;
        Self {
            offset_m,
            ahead_m,
            behind_m: -ahead_m - LENGTH_M - observation.vehicle.length_m,
            beside_m: 0.0,
            length_m: LENGTH_M,
            width_m: left_m - right_m,
            speed_mps: 0.0,
            accel_mps2: 0.0,
            end_speed_mps: 0.0,
            moved_lately: false,
            right_m: right_m + SIDE_MARGIN_M,
            left_m: left_m - SIDE_MARGIN_M,
            lane: None,
        }
    }

    /// Whether it makes no way along the road, or comes towards the ego.
    pub fn is_stopped(&self) -> bool {
        self.speed_mps < STANDING_MPS
    }

    /// Whether it is stopped, and is no part of a queue.
    pub fn is_obstacle(&self) -> bool {
        self.is_stopped() && !self.moved_lately
    }

    /// Its braking as a positive number, if that is expected to go on to a stop.
    pub fn brake_mps2(&self) -> f64 {
        if self.end_speed_mps <= 0.0 { self.slowing_mps2() } else { 0.0 }
    }

    /// Its braking as a positive number, whatever speed that leads to.
    fn slowing_mps2(&self) -> f64 {
        if self.speed_mps > 0.0 { greater(-self.accel_mps2, 0.0) } else { 0.0 }
    }

    /// How much faster it is expected to be after `time_s`.
    pub fn speed_change_mps(&self, time_s: f64) -> f64 {
        let whole_mps = self.end_speed_mps - self.speed_mps;
        lesser(self.accel_mps2.abs() * time_s, whole_mps.abs()).copysign(whole_mps)
    }

    /// The lowest speed that it is expected to have.
    pub fn slowest_mps(&self) -> f64 {
        greater(lesser(self.speed_mps, self.end_speed_mps), 0.0)
    }

    /// Whether it is beside the ego, or nearly, and moving into its side.
    pub fn is_crowding(&self, observation: &Observation<'_>) -> bool {
        const NEAR_M: f64 = 1.5;
        greater(self.ahead_m, self.behind_m) < NEAR_M
            && self.beside_m > -SIDE_MARGIN_M
            && !self.is_stopped()
            && self.covers(observation, observation.ego.d_m, 0.0)
    }

    /// Whether it will run into the ego from behind within `soon_s`, unless it starts to brake.
    pub fn is_chasing(&self, ego: &EgoState, soon_s: f64) -> bool {
        /// For how long it is expected to keep accelerating.
        const SURGE_S: f64 = 2.0;
        let closing_mps = self.speed_mps - ego.speed_mps;
        let surge_s = SURGE_S.min(soon_s);
        let gain_m = closing_mps * soon_s + self.accel_mps2 * surge_s * (soon_s - 0.5 * surge_s);
        closing_mps > 1.0
            && self.accel_mps2 > -0.3
            && ego.accel_mps2 > -1.0
            && gain_m > self.behind_m
    }

    /// Whether the ego, centred on `d_m` beside it, would come within `margin_m` of it.
    pub fn covers(&self, observation: &Observation<'_>, d_m: f64, margin_m: f64) -> bool {
        let reach_m = 0.5 * observation.vehicle.width_m + margin_m;
        d_m + reach_m > self.right_m && d_m - reach_m < self.left_m
    }

    /// How far its edge on one side (1 for the left, -1 for the right) lies beyond `d_m`.
    pub fn edge_beyond_m(&self, d_m: f64, side: f64) -> f64 {
        if side > 0.0 { self.left_m - d_m } else { d_m - self.right_m }
    }

    /// Whether it is in the way of a vehicle in the middle of `lane`.
    #[inline]
    pub fn is_in(&self, observation: &Observation<'_>, lane: usize) -> bool {
        let centre_m = observation.road.lanes[lane].centre_m(observation.ego.s_m + self.offset_m);
        self.covers(observation, centre_m, SIDE_MARGIN_M)
    }

    /// What a method is told of it.
    pub fn nearby(&self) -> Nearby {
        let Self { offset_m, speed_mps, length_m, width_m, .. } = *self;
        Nearby { offset_m, speed_mps, brake_mps2: self.brake_mps2(), length_m, width_m }
    }

    /// Whether the ego, keeping `speed_mps` along `path`, would come within `margin_m` of it
    /// while drawing level with it from behind.
    pub fn blocks(
        &self,
        observation: &Observation<'_>,
        path: &impl Fn(f64) -> f64,
        speed_mps: f64,
        margin_m: f64,
    ) -> bool {
        let front_m = observation.ego.s_m + 0.5 * observation.vehicle.length_m;
        let course = self.lane.filter(|_| !self.is_stopped()).map(|i| &observation.road.lanes[i]);
        let own_s_m = observation.ego.s_m + self.offset_m;
        let nearby = self.nearby();
        let horizon_m = greater(self.ahead_m + self.length_m, speed_mps * MEETING_HORIZON_S);
        let rear_m = nearby.distance_to_near_m(self.ahead_m, speed_mps);
        // In a tight turn the body points less far round than the path, and its front runs wide.
        let tight = self.is_stopped() && self.ahead_m < TIGHT_TURN_M && self.ahead_m > 0.0;
        if tight && self.covers(observation, front_d_m(observation, path, rear_m), margin_m) {
            return true;
        }
        let is_met_after = |distance_m: f64| {
            let s_m = front_m + lesser(distance_m, horizon_m);
            let centre_line_m =
                course.map_or(0.0, |lane| lane.centre_m(s_m) - lane.centre_m(own_s_m));
            self.covers(observation, path(s_m) - centre_line_m, margin_m)
        };
        // Beyond the horizon, its nose would be compared with the same place as its rear.
        is_met_after(rear_m)
            || rear_m < horizon_m
                && is_met_after(nearby.distance_to_close_m(self.ahead_m + self.length_m, speed_mps))
    }

    /// The steady braking that keeps the ego `spare_m` behind it.
    pub fn braking_needed_mps2(&self, speed_mps: f64, spare_m: f64) -> f64 {
        // Within the spare distance, what is left of the gap still serves.
        let room_m = (self.ahead_m - spare_m).max(0.5 * self.ahead_m).max(0.05);
        // Speeds count from the one that it slows to.
        let slowest_mps = self.slowest_mps();
        let speed_mps = (speed_mps - slowest_mps).max(0.0);
        let its_speed_mps = self.speed_mps.max(0.0) - slowest_mps;
        let closing_mps = (speed_mps - its_speed_mps).max(0.0);
        let brake_mps2 = self.slowing_mps2();
        let stops_first =
            brake_mps2 > 0.0 && 2.0 * room_m * brake_mps2 > closing_mps * its_speed_mps;
        if stops_first {
            speed_mps * speed_mps / (2.0 * room_m + its_speed_mps * its_speed_mps / brake_mps2)
        } else {
            brake_mps2 + closing_mps * closing_mps / (2.0 * room_m)
        }
    }
}

/// Where the middle of the ego's front is, across the road, after `distance_m` along `path`.
fn front_d_m(observation: &Observation<'_>, path: &impl Fn(f64) -> f64, distance_m: f64) -> f64 {
    let vehicle = observation.vehicle;
    let centre_m = observation.ego.s_m + distance_m;
    // The body points the way that the path did at the rear axle.
    let axle_m = centre_m - vehicle.rear_axle_m;
    let slope = path(axle_m + 0.5) - path(axle_m - 0.5);
    path(centre_m) + 0.5 * vehicle.length_m * slope / (1.0 + slope * slope).sqrt()
}
