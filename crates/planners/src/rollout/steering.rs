//! The lateral motion of a rollout: feedback that takes the ego to a line, within the limits of the
//! tyres and the steering. Unlike a fixed curve, it can always be driven, whatever the speed does.

use crate::cost::steering_per_m_s;
use crate::outlook::{Body, Station};
use crate::vector::*;

/// Slower than this, the path has the shape that it would have at this speed.
pub(super) const SLOWEST_MPS: f32 = 2.5;
/// The sine of the steepest angle to the road.
const STEEPEST: f32 = 0.55;
/// Nor is a long body steeper than rises this much in its shortest lane change.
const STEEPEST_RISE_M: f32 = 5.0;
/// The fastest that the lateral acceleration can be built up.
const MAX_JERK_MPS3: f32 = 22.0;
/// The share of the steering's rate that a plan uses. The tracker needs the rest to make up its lag.
const PLANNED_RATE: f32 = 0.68;
/// The shares of the steering's rate, and of the grip, that are counted on to end a movement.
const STEERING_SHARE: f32 = 0.65;
const EASING_GRIP_SHARE: f32 = 0.6;
/// The feedback's time constant is this over the root of the lateral acceleration, within limits.
const TIME_SCALE: f32 = 0.48;
const QUICKEST_S: f32 = 0.2;
/// The approach to the line is this many times slower than the feedback on direction.
const APPROACH: f32 = 2.2;
const OVERSHOOT_M: f32 = 0.4;

/// Where the ego is across the road, and how it is turning.
#[derive(Clone, Copy)]
pub(super) struct Lateral<S: Simd> {
    pub d_m: Vector<S>,
    /// The sine of the body's angle to the road.
    pub heading: Vector<S>,
    pub curvature_per_m: Vector<S>,
    /// The sine of the path's angle to the road.
    pub course: Vector<S>,
}

/// What the feedback is to do through one step.
pub(super) struct Aim<S: Simd> {
    pub d_m: Vector<S>,
    /// The rate at which the line itself moves across the road, for each metre along it.
    pub slope: Vector<S>,
    pub accel_mps2: Vector<S>,
    /// The most that the tyres may be asked for sideways, the road's bend included.
    pub grip_mps2: Vector<S>,
}

pub(super) struct Steered<S: Simd> {
    /// The mean curvature through the step, less the road's.
    pub own_per_m: Vector<S>,
    /// The share of the usual acceleration that the turn allows.
    pub may_accelerate: Vector<S>,
}

impl<S: Simd> Lateral<S> {
    /// The curvature of the road's line through the ego.
    #[inline(always)]
    pub fn road_per_m(&self, road: &Station<Vector<S>>) -> Vector<S> {
        road.curvature_per_m / (1.0 - road.curvature_per_m * self.d_m).max(0.25)
    }

    /// Whether every candidate runs along its line.
    #[inline(always)]
    pub fn has_settled(&self, aim: &Aim<S>) -> bool {
        const OFFSET_M: f32 = 0.1;
        const HEADING: f32 = 0.005;
        ((aim.d_m - self.d_m).abs().simd_lt(OFFSET_M) & self.heading.abs().simd_lt(HEADING))
            .all_true()
    }

    /// Turns the steering for a step of `duration_s`, in which the road's curvature goes from the
    /// first of `road_per_m` to the second.
    #[inline(always)]
    pub fn steer(
        &mut self,
        body: &Body,
        aim: &Aim<S>,
        (speed_mps, road_per_m): (Vector<S>, [Vector<S>; 2]),
        duration_s: f32,
    ) -> Steered<S> {
        let pace_mps = speed_mps.max(SLOWEST_MPS);
        let per_pace = 1.0 / pace_mps;
        let per_square = per_pace.squared();
        let lever_m = lever_m(body, speed_mps);
        let course = self.heading + lever_m * road_per_m[0] - aim.slope;
        let error_m = aim.d_m - self.d_m;
        // However gentle the policy, it does not coast on past its line.
        let room_m = error_m.abs().when((error_m * course).simd_gt(0.0)) + OVERSHOOT_M;
        let stopping_mps2 = ((course * speed_mps).squared() * 0.6 / room_m).min(aim.grip_mps2);
        let allowed_mps2 = aim.accel_mps2.max(stopping_mps2);
        let accel_mps2 = allowed_mps2.min(pace_mps.squared() * body.turn_per_m);
        let time_s = (TIME_SCALE / allowed_mps2.sqrt()).max(QUICKEST_S.max(duration_s));
        let jerk_mps3 =
            (pace_mps.squared() * (STEERING_SHARE * body.steering_per_m_s)).min(MAX_JERK_MPS3);

        // The fastest lateral speed that can still be taken off again before the line.
        let easing_mps2 =
            (accel_mps2.min(aim.accel_mps2) * 0.75).min(aim.grip_mps2 * EASING_GRIP_SHARE);
        let knee_mps = easing_mps2 * (easing_mps2 / jerk_mps3).max(time_s * APPROACH);
        let approach_mps =
            (easing_mps2 * error_m.abs() * 2.0 + knee_mps.squared()).sqrt() - knee_mps;
        // A long nose must not point far past the line.
        let steepest = (error_m.abs() * (1.0 / (1.5 * body.half_length_m - 0.9).max(1.0)))
            .min(STEEPEST.min(STEEPEST_RISE_M / body.shortest_change_m));
        let wanted_mps = approach_mps.min(pace_mps * steepest).copysign(error_m);
        // Likewise the sharpest turn that can be unwound again before that speed is reached.
        let short_mps = wanted_mps - course * pace_mps;
        let wanted_mps2 =
            (short_mps / time_s).within(accel_mps2.min((jerk_mps3 * short_mps.abs() * 1.5).sqrt()));

        let own_per_m = self.curvature_per_m - road_per_m[0];
        let share = duration_s / (time_s * 0.35 + duration_s);
        // For the centre to follow the road, the steering has to meet a bend where the rear axle does.
        let lag_per_m =
            (lever_m * per_pace * (1.0 / duration_s)).min(4.0) * (road_per_m[1] - road_per_m[0]);
        let wanted_per_m =
            road_per_m[1] + own_per_m + (wanted_mps2 * per_square - lag_per_m - own_per_m) * share;
        let sharpest_per_m = (aim.grip_mps2 * per_square).min(body.lock_per_m);
        let quickest_per_m = (per_square * MAX_JERK_MPS3)
            .min(steering_per_m_s(body, speed_mps) * 0.9)
            .min(PLANNED_RATE * body.steering_per_m_s)
            * duration_s;
        self.curvature_per_m +=
            (wanted_per_m.within(sharpest_per_m) - self.curvature_per_m).within(quickest_per_m);
        let next_per_m = self.curvature_per_m - road_per_m[1];

        // Gaining speed in a tight turn, or at a steep angle, would carry the ego past its line.
        let faster_mps = speed_mps + 1.0;
        let turning = next_per_m.abs() * faster_mps.squared() / (aim.accel_mps2 + 0.5);
        let sliding_mps = course.abs() * faster_mps - approach_mps - 0.3;
        Steered {
            own_per_m: next_per_m
                + (own_per_m - next_per_m) * if duration_s < 0.22 { 0.5 } else { 0.2 },
            may_accelerate: (2.0 - turning)
                .min(1.0 - sliding_mps * 2.0)
                .max(1.2 - speed_mps)
                .unit(),
        }
    }

    /// Drives `distance_m` along a path that curves `own_per_m` more than the road, and returns the mean of `course`.
    #[inline(always)]
    pub fn drive(
        &mut self,
        body: &Body,
        (speed_mps, road_per_m): (Vector<S>, Vector<S>),
        own_per_m: Vector<S>,
        distance_m: Vector<S>,
    ) -> Vector<S> {
        let lever_m = lever_m(body, speed_mps);
        let turn = own_per_m * distance_m * (1.0 - self.heading.squared() * 0.5);
        let most = splat(speed_mps.simd, 0.95);
        let mean = (self.heading + turn * 0.5 + lever_m * (own_per_m + road_per_m)).within(most);
        self.d_m += mean * distance_m;
        self.heading = (self.heading + turn).within(most);
        self.course = (self.heading + lever_m * self.curvature_per_m).within(most);
        mean
    }
}

/// [`Body::lever_m`] for each candidate.
#[inline(always)]
fn lever_m<S: Simd>(body: &Body, speed_mps: Vector<S>) -> Vector<S> {
    (body.rear_axle_m - speed_mps.squared() * body.slip_s2_per_m).positive()
}
