//! One predicted road user, or the end of a lane, at each moment of the grid.

use lanebench_core::{ActorKind, Observation};

use super::grid::{MAX_POINTS, Step};
use super::road_ahead::RoadAhead;
use crate::prediction::Track;

/// Which sudden move to be ready for, and how much room it is due.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Role {
    #[default]
    Vehicle,
    Motorcycle,
    /// On foot or on a bicycle.
    Person,
    /// It stands, and may open a door, pull out or hide someone.
    Parked,
    /// It stands, and is too small for any of that.
    Debris,
    /// It must not be crossed, but needs no room.
    LaneEnd,
}

/// `s_m` counts from the ego's centre now.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moment {
    pub s_m: f32,
    pub speed_mps: f32,
    pub accel_mps2: f32,
    /// The middle of the strip that it may cover, and half its width.
    pub d_m: f32,
    pub half_width_m: f32,
    /// The strip that it may cover from now on, as if its lane ran straight from the ego.
    pub way_right_m: f32,
    pub way_left_m: f32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Forecast {
    pub moments: [Moment; MAX_POINTS],
    pub role: Role,
    pub half_length_m: f32,
    /// The right and left edges of all the road that it covers at some time.
    pub sweep_m: (f32, f32),
    /// The speed by which to judge its lane.
    pub lasting_mps: f32,
    /// Whether it has just changed its speed by much, as in a queue that stops and starts.
    pub is_unsettled: bool,
    pub is_standing: bool,
    /// Whether it has stood for so long that it is not expected to move on.
    pub is_parked: bool,
    /// The table's `grip_sum` at its last place.
    pub grip_sum: f32,
}

impl Forecast {
    pub fn follow(
        &mut self,
        observation: &Observation<'_>,
        road: &RoadAhead,
        track: &Track,
        steps: &[Step],
    ) {
        /// Nobody can hide behind something shorter.
        const SHORTEST_SCREEN_M: f64 = 2.5;
        /// A speed that differs from the usual one by this share is not settled.
        const UNSETTLED: f64 = 0.25;
        const PATIENCE_S: f64 = 5.0;
        /// Half of a body that is long enough to overhang a bend.
        const LONG_HALF_M: f64 = 3.0;
        let (other, motion, ego_m) = (&track.vehicle, track.motion(), observation.ego.s_m);
        let times_s = std::iter::once(0.0).chain(steps.iter().map(|step| step.end_s));
        let moments = &mut self.moments[..=steps.len()];
        let now = motion.at(other, 0.0);
        for (moment, time_s) in moments.iter_mut().zip(times_s) {
            let mut state = now;
            // Most keep their offset, which halves the work.
            if motion.shift_m == 0.0 {
                (state.s_m, state.speed_mps, state.accel_mps2) = motion.along(other, time_s.into());
            } else {
                state = motion.at(other, time_s.into());
            }
            *moment = Moment {
                s_m: (state.s_m - ego_m) as f32,
                speed_mps: state.speed_mps as f32,
                accel_mps2: state.accel_mps2 as f32,
                d_m: (0.5 * (state.right_m + state.left_m)) as f32,
                half_width_m: (0.5 * (state.left_m - state.right_m)) as f32,
                way_right_m: state.right_m as f32,
                way_left_m: state.left_m as f32,
            };
        }
        if motion.shift_m != 0.0 {
            let last = moments[steps.len()];
            for moment in moments.iter_mut() {
                moment.way_right_m = moment.way_right_m.min(last.way_right_m);
                moment.way_left_m = moment.way_left_m.max(last.way_left_m);
            }
        }
        self.sweep_m = (moments[0].way_right_m, moments[0].way_left_m);
        if road.lanes_vary {
            let number = observation.road.any_lane_at(other.s_m, other.d_m);
            let lane = observation.road.lane(number);
            let start_m = lane.centre_m(other.s_m);
            let straightening_m = (lane.centre_m(ego_m) - start_m) as f32;
            for moment in moments.iter_mut() {
                if motion.lane.is_some() {
                    moment.d_m += (lane.centre_m(ego_m + f64::from(moment.s_m)) - start_m) as f32;
                }
                moment.way_right_m += straightening_m;
                moment.way_left_m += straightening_m;
                self.sweep_m = moment.widened(self.sweep_m);
            }
        }
        if !road.is_uniform() && other.half_span_s_m > LONG_HALF_M {
            // In a bend its ends stick out from the middle of its lane.
            let area_m2 = 0.5 * (other.half_span_s_m as f32).powi(2);
            for moment in moments.iter_mut() {
                let out_m = -area_m2 * road.at(0, moment.s_m).curvature_per_m;
                moment.d_m += 0.5 * out_m;
                moment.half_width_m += 0.5 * out_m.abs();
                moment.way_right_m += out_m.min(0.0);
                moment.way_left_m += out_m.max(0.0);
                self.sweep_m = moment.widened(self.sweep_m);
            }
        }
        let last = moments[steps.len()];
        self.is_standing = track.is_standing();
        self.is_parked = self.is_standing && track.stood_s > PATIENCE_S;
        self.role = match other.kind {
            ActorKind::Pedestrian | ActorKind::Cyclist => Role::Person,
            _ if self.is_standing && other.length_m < SHORTEST_SCREEN_M => Role::Debris,
            _ if self.is_standing => Role::Parked,
            ActorKind::Motorcycle => Role::Motorcycle,
            _ => Role::Vehicle,
        };
        self.half_length_m = other.half_span_s_m as f32;
        let change_mps = (motion.end_speed_mps - track.usual_mps).abs();
        self.is_unsettled = !self.is_parked
            && (self.is_standing || change_mps > UNSETTLED * track.usual_mps.abs() + 1.0);
        self.lasting_mps = if self.is_unsettled || self.is_standing {
            last.speed_mps
        } else {
            track.usual_mps as f32
        };
        self.grip_sum = road.at(0, last.s_m).grip_sum;
    }

    /// The closed road beyond `end_m`, as an obstacle as wide as the lane.
    pub fn close(
        &mut self,
        observation: &Observation<'_>,
        road: &RoadAhead,
        lane: usize,
        end_m: f64,
    ) {
        const HALF_LENGTH_M: f32 = 2.0;
        let (ego_m, lane) = (observation.ego.s_m, &observation.road.lanes[lane]);
        let (right_m, left_m) = lane.edges_m(end_m);
        let (half_width_m, here_m) =
            ((0.5 * (left_m - right_m)) as f32, lane.centre_m(ego_m) as f32);
        let moment = Moment {
            s_m: (end_m - ego_m) as f32 + HALF_LENGTH_M,
            d_m: lane.centre_m(end_m) as f32,
            half_width_m,
            way_right_m: here_m - half_width_m + 0.3,
            way_left_m: here_m + half_width_m - 0.3,
            ..Moment::default()
        };
        *self = Self {
            moments: [moment; MAX_POINTS],
            role: Role::LaneEnd,
            half_length_m: HALF_LENGTH_M,
            sweep_m: (right_m as f32, left_m as f32),
            is_standing: true,
            is_parked: true,
            grip_sum: road.at(0, moment.s_m).grip_sum,
            ..Self::default()
        };
    }
}

impl Moment {
    /// The right and left edges of a strip, moved out to hold this moment's too.
    fn widened(&self, (right_m, left_m): (f32, f32)) -> (f32, f32) {
        (right_m.min(self.d_m - self.half_width_m), left_m.max(self.d_m + self.half_width_m))
    }

    /// Whether a body that reaches `reach_m` either side of `d_m` would be in its way.
    #[inline]
    pub fn is_in_line(&self, d_m: f32, reach_m: f32) -> bool {
        d_m + reach_m > self.way_right_m && d_m - reach_m < self.way_left_m
    }
}
