//! The expected motion of one road user, if the ego does not disturb it: a steady acceleration
//! up to an end speed, and a steady movement across the road up to an end offset.

use lanebench_core::{ActorKind, GRAVITY_MPS2, Observation, OtherVehicle, greater, lesser};

use super::noise::{Channel, Noise};
use super::params::PredictionParams;
use super::{STANDING_MPS, Track};

/// The lateral acceleration of now is expected to go on for this long.
const TREND_S: f64 = 0.7;
/// A lateral movement cannot be halted sooner than this.
const COMMITTED_S: f64 = 0.6;
/// Someone who crosses the road is expected to go on for this long.
const CROSSING_S: f64 = 10.0;
const WALKING_MPS: f64 = 1.5;
/// A lane change may overshoot the lane's centre by this much.
const SETTLING_M: f64 = 0.9;
/// Turned further than this from the road, a vehicle follows no lane.
const ACROSS_THE_ROAD_RAD: f64 = 0.3;
/// The ego must not count on those behind it to brake for longer than this.
const FOLLOWER_BRAKES_S: f64 = 1.0;
/// One behind in another lane that queues below this speed may move off at any time, at this rate.
const CRAWL_MPS: f64 = 3.0;
const MOVING_OFF_MPS2: f64 = 1.0;
/// A driver is expected to brake for its leader once that takes this much.
const NOTICED_BRAKE_MPS2: f64 = 1.5;

/// Where a road user is expected to be at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PredictedState {
    /// Its centre, along the road.
    pub s_m: f64,
    /// Its centre, to the left of the road's reference line.
    pub d_m: f64,
    /// The rate of `s_m`.
    pub speed_mps: f64,
    /// The rate of `speed_mps`.
    pub accel_mps2: f64,
    /// The right edge of the road that it may cover. One that moves across the road may halt on
    /// the way, so this strip is wider than it is.
    pub right_m: f64,
    /// The left edge of that strip.
    pub left_m: f64,
}

impl PredictedState {
    #[inline]
    pub(super) fn shift(&mut self, by_m: f64) {
        self.d_m += by_m;
        self.right_m += by_m;
        self.left_m += by_m;
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// Rates of s. The acceleration lasts for `accel_s`, and leads to the end speed.
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub accel_s: f64,
    pub end_speed_mps: f64,
    /// It moves `shift_m` to the left, at `drift_mps`, which is positive.
    pub shift_m: f64,
    pub drift_mps: f64,
    /// After `committed_s` it may halt on the way, for `pause_s`.
    pub committed_s: f64,
    pub pause_s: f64,
    /// An offset that it may go back to at any time.
    pub home_m: Option<f64>,
    pub is_crossing: bool,
    /// The lane of either direction whose course it follows, if that course varies.
    pub lane: Option<usize>,
}

impl Motion {
    /// Its s, and the two rates of that.
    #[inline]
    pub(crate) fn along(&self, now: &OtherVehicle, time_s: f64) -> (f64, f64, f64) {
        let accel_s = lesser(time_s, self.accel_s);
        let speed_mps = self.speed_mps + self.accel_mps2 * accel_s;
        let moved_m = speed_mps * time_s - 0.5 * self.accel_mps2 * accel_s * accel_s;
        (now.s_m + moved_m, speed_mps, if time_s < self.accel_s { self.accel_mps2 } else { 0.0 })
    }

    /// As if its lane ran straight along the road.
    #[inline]
    pub fn at(&self, now: &OtherVehicle, time_s: f64) -> PredictedState {
        let (s_m, speed_mps, accel_mps2) = self.along(now, time_s);
        let shifted_m = |time_s: f64| {
            now.d_m + lesser(self.drift_mps * time_s, self.shift_m.abs()).copysign(self.shift_m)
        };
        let d_m = shifted_m(time_s);
        let halted_m = shifted_m(greater(lesser(time_s, self.committed_s), time_s - self.pause_s));
        let halted_m = self.home_m.unwrap_or(halted_m);
        PredictedState {
            s_m,
            d_m,
            speed_mps,
            accel_mps2,
            right_m: lesser(d_m, halted_m) - now.half_span_d_m,
            left_m: greater(d_m, halted_m) + now.half_span_d_m,
        }
    }
}

pub(super) struct Predictor<'a> {
    pub observation: &'a Observation<'a>,
    pub params: &'a PredictionParams,
    pub noise: &'a mut Noise,
    pub lanes_vary: bool,
}

impl Predictor<'_> {
    /// `ahead` are the tracks further along the road, nearest first, with their motions.
    #[inline(always)]
    pub fn motion(&mut self, track: &Track, ahead: &[Track]) -> Motion {
        let mut motion = self.longitudinal(track);
        self.add_lateral(track, &mut motion);
        if track.vehicle.s_m > self.observation.ego.s_m && motion.shift_m == 0.0 {
            self.brake_for_leader(&track.vehicle, ahead, &mut motion);
        }
        motion
    }

    #[inline(always)]
    fn longitudinal(&self, track: &Track) -> Motion {
        let (other, params) = (&track.vehicle, self.params);
        let is_slow = other.s_dot_mps.abs() < STANDING_MPS;
        let doubt_mps2 = self.noise.deviation(Channel::Accel) * if is_slow { 2.5 } else { 0.7 };
        let roughness = self.noise.roughness;
        let told_mps2 = other.accel_mps2 + roughness * (0.7 * track.recent_mps2 - other.accel_mps2);
        let accel_mps2 = greater(told_mps2.abs() - doubt_mps2, 0.0);
        // The doubt is taken off small accelerations only.
        let accel_mps2 = lesser(2.0 * accel_mps2, told_mps2.abs()).copysign(told_mps2);
        let is_behind = other.s_m < self.observation.ego.s_m;
        let is_in_line = (other.d_m - self.observation.ego.d_m).abs() < other.half_span_d_m + 0.3;
        let (speed_mps, accel_mps2) = if is_behind
            && !is_in_line
            && track.stood_s.is_finite()
            && (-STANDING_MPS..CRAWL_MPS).contains(&other.s_dot_mps)
        {
            (greater(other.s_dot_mps, 0.0), greater(accel_mps2, MOVING_OFF_MPS2))
        } else if is_slow && (accel_mps2.abs() < 0.3 || accel_mps2 * other.s_dot_mps <= 0.0) {
            return Motion::default();
        } else {
            (other.s_dot_mps, accel_mps2)
        };
        // One that follows the ego sees it, and will not speed up into it for long.
        let mut accel_s =
            if is_behind && is_in_line { 0.5 * FOLLOWER_BRAKES_S } else { params.accel_s };
        let mut motion = Motion { speed_mps, accel_mps2, ..Motion::default() };
        if accel_mps2 * speed_mps < 0.0 {
            // A driver who has braked this hard before, and gone on, is likely to do so again.
            let habit_mps2 =
                lesser(1.1 * track.habitual_brake_mps2, 2.0 * params.lasting_brake_mps2);
            let lasting_mps2 = greater(params.lasting_brake_mps2 + 2.0 * doubt_mps2, habit_mps2);
            let mut stops_in_s = -speed_mps / accel_mps2;
            if is_behind {
                accel_s = FOLLOWER_BRAKES_S;
            } else if speed_mps > 0.0 && accel_mps2 < -lasting_mps2 {
                stops_in_s = greater(stops_in_s - params.delay_s, 0.0);
                (motion.speed_mps, accel_s) = (-accel_mps2 * stops_in_s, stops_in_s);
            }
            if stops_in_s <= accel_s {
                return Motion { accel_s: stops_in_s, ..motion };
            }
        }
        Motion { accel_s, end_speed_mps: speed_mps + accel_mps2 * accel_s, ..motion }
    }

    #[inline(always)]
    fn add_lateral(&mut self, track: &Track, motion: &mut Motion) {
        let (road, other, params) = (self.observation.road, &track.vehicle, self.params);
        let turned_rad = other.relative_heading_rad.abs();
        let is_turned = lesser(turned_rad, std::f64::consts::PI - turned_rad) > ACROSS_THE_ROAD_RAD;
        let follows_no_lane = matches!(other.kind, ActorKind::Pedestrian | ActorKind::Obstacle)
            || other.d_dot_mps.abs() > other.s_dot_mps.abs()
            || is_turned && (other.kind == ActorKind::Cyclist || other.s_dot_mps < 0.0);
        let roughness = self.noise.roughness;
        let mut drift_mps =
            other.d_dot_mps + roughness * (track.recent_drift_mps - other.d_dot_mps);
        if self.lanes_vary && !follows_no_lane && motion.speed_mps != 0.0 {
            let lane = road.any_lane_at(other.s_m, other.d_m);
            drift_mps -= road.lane(lane).centre_slope(other.s_m) * other.s_dot_mps;
            motion.lane = Some(lane);
        }
        let is_slow = motion.speed_mps == 0.0;
        if !is_slow {
            self.noise.learn_wander(drift_mps);
        }
        // One that is still gathering lateral speed will go further, and one that is losing it less far.
        let (side, size_mps) = (drift_mps.signum(), drift_mps.abs());
        let trend_mps = TREND_S * (1.0 - roughness) * side * track.lateral_accel_mps2;
        let trend_mps = lesser(greater(trend_mps, -0.7 * size_mps), size_mps);
        let deviation_mps = self.noise.deviation(Channel::LateralSpeed);
        let wander_mps = params.wander_mps
            + greater(if is_slow { 3.0 } else { 1.8 } * deviation_mps, 1.5 * self.noise.wander_mps);
        let sure_mps = size_mps + trend_mps - wander_mps;
        motion.pause_s = params.pause_s;
        if sure_mps > 0.0 {
            motion.drift_mps = size_mps + greater(trend_mps, 0.0);
            (motion.is_crossing, motion.committed_s) = (follows_no_lane, COMMITTED_S);
            let lasting_s = if follows_no_lane {
                CROSSING_S
            } else if other.s_m + other.half_span_s_m
                < self.observation.ego.s_m - 0.5 * self.observation.vehicle.length_m
            {
                // It has the ego in front of it, and is not expected to drive into it.
                0.5 * params.drift_s
            } else {
                params.drift_s
            };
            let mut shift_m = sure_mps * lasting_s;
            if !follows_no_lane {
                // Just past a lane's centre and easing off, it is settling there.
                let passed_m = if trend_mps < 0.0 { SETTLING_M } else { 0.0 };
                shift_m =
                    (road.all_lanes().map(|lane| side * (lane.centre_m(other.s_m) - other.d_m)))
                        .filter(|distance_m| *distance_m > -passed_m)
                        .fold(shift_m, lesser);
            }
            motion.shift_m = side * greater(shift_m, 0.0);
        } else if follows_no_lane && is_turned && track.stood_s < params.pause_s {
            self.add_walking_on(other, motion);
        }
        if motion.speed_mps < -CRAWL_MPS {
            self.add_way_back(other, motion);
        }
    }

    /// Someone who has halted on the road may go on the way that they face, or may not.
    fn add_walking_on(&self, other: &OtherVehicle, motion: &mut Motion) {
        if other.kind.is_vulnerable()
            && self.observation.road.off_road_by_m(other.s_m, other.d_m) == 0.0
        {
            motion.shift_m = (WALKING_MPS * CROSSING_S).copysign(other.relative_heading_rad);
            (motion.drift_mps, motion.pause_s) = (WALKING_MPS, CROSSING_S);
        }
    }

    /// An oncoming vehicle that has left its own side will want it back, and nobody knows when. One
    /// that has no side of its own is not expected to halt a swerve.
    fn add_way_back(&self, other: &OtherVehicle, motion: &mut Motion) {
        let Some(own) = self.observation.road.oncoming_lanes.first() else {
            motion.pause_s = 0.0;
            return;
        };
        let back_m = own.centre_m(other.s_m) - other.d_m;
        let leaves = own.outside_by_m(other.s_m, other.d_m + motion.shift_m) > 0.0;
        if leaves
            && self
                .observation
                .road
                .lanes
                .iter()
                .any(|lane| lane.outside_by_m(other.s_m, other.d_m + motion.shift_m) == 0.0)
        {
            motion.home_m = Some(other.d_m + back_m);
        }
    }

    #[inline(always)]
    fn brake_for_leader(&self, own: &OtherVehicle, ahead: &[Track], motion: &mut Motion) {
        let leads = |leader: &&Track| {
            let (other, reach_m) =
                (&leader.vehicle, leader.vehicle.half_span_d_m + own.half_span_d_m);
            leader.motion.speed_mps >= 0.0
                && (other.d_m - own.d_m).abs() < reach_m
                && (other.d_m + leader.motion.shift_m - own.d_m).abs() < reach_m
        };
        let Some(Track { vehicle: leader, motion: its, .. }) = ahead.iter().find(leads) else {
            return;
        };
        let closing_mps = motion.speed_mps - its.end_speed_mps;
        if closing_mps <= 0.0 {
            return;
        }
        let gap_m = leader.s_m - own.s_m - leader.half_span_s_m - own.half_span_s_m;
        let gained_m = 0.5 * (its.speed_mps - its.end_speed_mps) * its.accel_s;
        let needed_mps2 = closing_mps * closing_mps / (2.0 * greater(gap_m + gained_m - 2.0, 0.5));
        if needed_mps2 > greater(NOTICED_BRAKE_MPS2, -motion.accel_mps2) {
            let brake_mps2 =
                lesser(needed_mps2, 0.7 * self.observation.road.friction * GRAVITY_MPS2);
            motion.accel_mps2 = lesser(-brake_mps2, motion.accel_mps2);
            motion.end_speed_mps = lesser(its.end_speed_mps, motion.end_speed_mps);
            motion.accel_s = (motion.end_speed_mps - motion.speed_mps) / motion.accel_mps2;
        }
    }
}
