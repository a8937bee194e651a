//! The ego between the world frame and the road frame.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{EgoState, Point, Pose, Reference, Road};

use crate::vehicle::Vehicle;

/// Below this speed, velocity and acceleration say less about the path than the steering does.
const KINEMATIC_MPS: f64 = 2.0;

/// Metres driven at offset `d_m` for each metre of s.
#[inline]
pub(crate) fn stretch(curvature_per_m: f64, d_m: f64) -> f64 {
    (1.0 - curvature_per_m * d_m).max(0.1)
}

/// Half the length and half the width of road under a rectangle that points along `direction`.
#[inline]
pub(crate) fn half_spans(half_length_m: f64, half_width_m: f64, direction: Point) -> (f64, f64) {
    let (cos, sin) = (direction.x_m.abs(), direction.y_m.abs());
    (half_length_m * cos + half_width_m * sin, half_length_m * sin + half_width_m * cos)
}

/// The vehicle's state in the road frame, and the unit vector of its relative heading.
#[inline(always)]
pub(crate) fn locate(vehicle: &Vehicle, road: &Road, hint_s_m: f64) -> (EgoState, Point) {
    let (state, params) = (&vehicle.state, vehicle.params());
    let (place, station) = road.line.project_near(state.pose.position, hint_s_m);
    let facing = state.forward.resolved(station.tangent);
    let stretch = stretch(station.curvature_per_m, place.d_m);
    let body_velocity = Point::new(state.speed_mps, state.lateral_speed_mps);
    let velocity = body_velocity.rotated(facing);

    let (course, curvature_per_m) = if state.speed_mps > KINEMATIC_MPS {
        let per_speed = 1.0 / body_velocity.length();
        let turning = body_velocity.cross(Point::new(state.accel_mps2, state.lateral_accel_mps2));
        (velocity * per_speed, turning * per_speed * per_speed * per_speed)
    } else {
        let rear_curvature = state.steer_rad.tan() / params.wheelbase_m();
        let course = Point::new(1.0, params.rear_axle_m * rear_curvature);
        let per_length = 1.0 / course.length();
        (course.rotated(facing) * per_length, rear_curvature * per_length)
    };
    let secant = 1.0 / course.x_m.max(0.2);
    let tangent = course.y_m * secant;

    let mut ego = EgoState::default();
    ego.pose = state.pose;
    ego.speed_mps = state.speed_mps;
    ego.lateral_speed_mps = state.lateral_speed_mps;
    ego.yaw_rate_radps = state.yaw_rate_radps;
    ego.steer_rad = state.steer_rad;
    ego.accel_mps2 = state.accel_mps2;
    ego.lateral_accel_mps2 = state.lateral_accel_mps2;
    ego.s_m = place.s_m;
    ego.d_m = place.d_m;
    ego.s_dot_mps = velocity.x_m / stretch;
    ego.d_dot_mps = velocity.y_m;
    ego.relative_heading_rad = wrap_angle(state.pose.heading_rad - station.heading_rad);
    ego.path_slope = stretch * tangent;
    ego.path_bend_per_m = stretch
        * (secant * secant * (curvature_per_m * stretch * secant - station.curvature_per_m)
            - station.curvature_per_m * tangent * tangent);
    ego.lane = road.lane_at(place.s_m, place.d_m);
    (ego, facing)
}

/// Moves the vehicle along the reference for `step_s` from `s_m`, with no regard to physics, so
/// that it arrives `plan_age_s` after the plan was made. Returns its new s.
pub(crate) fn glide(
    vehicle: &mut Vehicle,
    road: &Road,
    reference: &Reference,
    s_m: f64,
    plan_age_s: f64,
    step_s: f64,
) -> f64 {
    let midway = reference.speed_at(plan_age_s - 0.5 * step_s);
    let from = reference.path_at(s_m);
    let driven_per_s =
        Point::new(stretch(road.curvature_per_m(s_m), from.d_m), from.slope).length();
    let s_m = s_m + midway.speed_mps * step_s / driven_per_s;

    let (path, station) = (reference.path_at(s_m), road.line.at(s_m));
    let stretch = stretch(station.curvature_per_m, path.d_m);
    let course = Point::new(stretch, path.slope);
    let turning = stretch * path.bend_per_m
        + station.curvature_per_m * (stretch * stretch + 2.0 * path.slope * path.slope);
    let curvature_per_m = turning / course.length().powi(3);
    let speed_mps = reference.speed_at(plan_age_s).speed_mps;
    let heading_rad = station.heading_rad + path.slope.atan2(stretch);

    let params = *vehicle.params();
    let state = &mut vehicle.state;
    state.pose =
        Pose { position: station.position + station.tangent.left() * path.d_m, heading_rad };
    state.forward = Point::unit(heading_rad);
    state.speed_mps = speed_mps;
    state.lateral_speed_mps = 0.0;
    state.yaw_rate_radps = curvature_per_m * speed_mps;
    state.accel_mps2 = midway.accel_mps2;
    state.lateral_accel_mps2 = state.yaw_rate_radps * speed_mps;
    state.steer_rad = (curvature_per_m * params.wheelbase_m()).atan()
        + params.understeer_rad_per_mps2() * state.lateral_accel_mps2;
    vehicle.roll();
    s_m
}
