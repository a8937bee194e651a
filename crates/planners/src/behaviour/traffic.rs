//! What stands or moves around the ego, and whether it is in the way of a path.

use lanebench_core::{FAR_M, Lane, Observation, OtherVehicle, Road};

use crate::situation::Nearby;

/// Slower than this may be the noise on something that stands.
pub(crate) const STOPPED_MPS: f64 = 1.0;
/// The room kept beside the ego's body.
pub(crate) const SIDE_MARGIN_M: f64 = 0.3;
/// Sideways speed below this is taken for noise or wander.
const DRIFT_MPS: f64 = 0.3;
/// How far ahead a sideways movement is projected.
const DRIFT_HORIZON_S: f64 = 2.5;
/// Gentler braking than this is not expected to last.
const LASTING_BRAKE_MPS2: f64 = 0.5;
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
    pub length_m: f64,
    pub width_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    /// The strip of road that it covers or is moving into, as offsets from the reference line.
    right_m: f64,
    left_m: f64,
    /// The lane whose course it follows.
    lane: Option<usize>,
}

impl Neighbour {
    fn of_vehicle(observation: &Observation<'_>, other: &OtherVehicle) -> Self {
        let offset_m = other.s_m - observation.ego.s_m;
        let touching_m = other.half_span_s_m + 0.5 * observation.vehicle.length_m;
        let bound_for_m = bound_for_m(observation.road, other);
        Self {
            offset_m,
            ahead_m: offset_m - touching_m,
            behind_m: -offset_m - touching_m,
            length_m: 2.0 * other.half_span_s_m,
            width_m: 2.0 * other.half_span_d_m,
            speed_mps: other.s_dot_mps,
            accel_mps2: other.accel_mps2,
            right_m: other.d_m.min(bound_for_m) - other.half_span_d_m,
            left_m: other.d_m.max(bound_for_m) + other.half_span_d_m,
            lane: other.lane,
        }
    }

    /// The closed road beyond `end_m`, as an obstacle as wide as the lane.
    fn of_lane_end(observation: &Observation<'_>, lane: &Lane, end_m: f64) -> Self {
        const LENGTH_M: f64 = 10.0;
        let (right_m, left_m) = lane.edges_m(end_m);
        let ahead_m = end_m - observation.ego.s_m - 0.5 * observation.vehicle.length_m;
        let offset_m = end_m + 0.5 * LENGTH_M - observation.ego.s_m;
        Self {
            offset_m,
            ahead_m,
            behind_m: -ahead_m - LENGTH_M - observation.vehicle.length_m,
            length_m: LENGTH_M,
            width_m: left_m - right_m,
            speed_mps: 0.0,
            accel_mps2: 0.0,
            right_m: right_m + SIDE_MARGIN_M,
            left_m: left_m - SIDE_MARGIN_M,
            lane: None,
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.speed_mps < STOPPED_MPS
    }

    /// Its braking as a positive number, if that is firm enough to last.
    pub fn brake_mps2(&self) -> f64 {
        let lasting = self.accel_mps2 < -LASTING_BRAKE_MPS2 && self.speed_mps > 0.0;
        if lasting { -self.accel_mps2 } else { 0.0 }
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
        let horizon_m = (self.ahead_m + self.length_m).max(speed_mps * MEETING_HORIZON_S);
        let rear_m = nearby.distance_to_near_m(self.ahead_m, speed_mps);
        let nose_m = nearby.distance_to_close_m(self.ahead_m + self.length_m, speed_mps);
        [rear_m, nose_m].into_iter().any(|distance_m| {
            let s_m = front_m + distance_m.min(horizon_m);
            let course_m = course.map_or(0.0, |lane| lane.centre_m(s_m) - lane.centre_m(own_s_m));
            self.covers(observation, path(s_m) - course_m, margin_m)
        })
    }

    /// The steady braking that keeps the ego `spare_m` behind it.
    pub fn braking_needed_mps2(&self, speed_mps: f64, spare_m: f64) -> f64 {
        // Within the spare distance, what is left of the gap still serves.
        let room_m = (self.ahead_m - spare_m).max(0.5 * self.ahead_m).max(0.05);
        let its_speed_mps = self.speed_mps.max(0.0);
        let closing_mps = (speed_mps - its_speed_mps).max(0.0);
        let brake_mps2 = self.brake_mps2();
        let stops_first =
            brake_mps2 > 0.0 && 2.0 * room_m * brake_mps2 > closing_mps * its_speed_mps;
        if stops_first {
            speed_mps * speed_mps / (2.0 * room_m + its_speed_mps * its_speed_mps / brake_mps2)
        } else {
            brake_mps2 + closing_mps * closing_mps / (2.0 * room_m)
        }
    }
}

/// Where a vehicle's sideways movement takes it: no further than the next lane's centre.
fn bound_for_m(road: &Road, other: &OtherVehicle) -> f64 {
    let drift_mps = other.d_dot_mps.abs() - DRIFT_MPS;
    if drift_mps <= 0.0 {
        return other.d_m;
    }
    let side = other.d_dot_mps.signum();
    let to_next_centre_m = (road.lanes.iter())
        .map(|lane| side * (lane.centre_m(other.s_m) - other.d_m))
        .filter(|distance_m| *distance_m > 0.0)
        .fold(FAR_M, f64::min);
    other.d_m + side * to_next_centre_m.min(drift_mps * DRIFT_HORIZON_S)
}

/// Everything that the ego must not hit. Updating it reuses its memory.
#[derive(Debug, Default)]
pub(crate) struct Traffic {
    neighbours: Vec<Neighbour>,
    /// Each lane that ends before the map does, with where it becomes too narrow to drive in.
    lane_ends: Option<Vec<(usize, f64)>>,
}

impl Traffic {
    pub fn update(&mut self, observation: &Observation<'_>) {
        self.neighbours.clear();
        let vehicles = observation.others.iter();
        self.neighbours.extend(vehicles.map(|other| Neighbour::of_vehicle(observation, other)));
        for &(lane, end_m) in self.lane_ends.get_or_insert_with(|| lane_ends(observation)).iter() {
            if end_m > observation.ego.s_m {
                let lane = &observation.road.lanes[lane];
                self.neighbours.push(Neighbour::of_lane_end(observation, lane, end_m));
            }
        }
    }

    /// The lanes that end before the map does, each with the last place at which it can be driven.
    pub fn lane_ends(&self) -> &[(usize, f64)] {
        self.lane_ends.as_deref().unwrap_or_default()
    }

    pub fn all(&self) -> impl Iterator<Item = &Neighbour> {
        self.neighbours.iter()
    }

    /// Those whose centre is ahead of the ego's.
    pub fn ahead(&self) -> impl Iterator<Item = &Neighbour> {
        self.all().filter(|neighbour| neighbour.offset_m > 0.0)
    }

    /// The nearest ahead in a lane.
    pub fn leader(&self, observation: &Observation<'_>, lane: usize) -> Option<&Neighbour> {
        let in_lane = self.ahead().filter(|neighbour| neighbour.is_in(observation, lane));
        in_lane.min_by(|a, b| a.ahead_m.total_cmp(&b.ahead_m))
    }

    /// The nearest behind in a lane.
    pub fn follower(&self, observation: &Observation<'_>, lane: usize) -> Option<&Neighbour> {
        let in_lane = self.all().filter(|n| n.offset_m <= 0.0 && n.is_in(observation, lane));
        in_lane.min_by(|a, b| a.behind_m.total_cmp(&b.behind_m))
    }
}

fn lane_ends(observation: &Observation<'_>) -> Vec<(usize, f64)> {
    /// Mapped lanes stop raggedly at the edge of the map.
    const MAP_EDGE_M: f64 = 10.0;
    const LONGEST_TAPER_M: usize = 300;
    let road = observation.road;
    let usable_end_m = |lane: &Lane| {
        let wide_enough = |s_m: &f64| lane.width_m(*s_m) > observation.vehicle.width_m + 0.6;
        let mut places = (0..LONGEST_TAPER_M).map(|back_m| lane.end_m - back_m as f64);
        places.find(wide_enough).unwrap_or(lane.end_m)
    };
    (road.lanes.iter().enumerate())
        .filter(|(_, lane)| lane.end_m < road.end_m.min(FAR_M) - MAP_EDGE_M)
        .map(|(index, lane)| (index, usable_end_m(lane)))
        .collect()
}
