//! The ego's dynamics: a nonlinear single-track model with actuators, load transfer and body roll.

use std::hint::cold_path;

use fearless_simd::{Level, dispatch, prelude::*};
use lanebench_core::geometry::sin_cos_small;
use lanebench_core::{
    EgoStart, Footprint, GRAVITY_MPS2, Point, Pose, VehicleParams, greater, lesser,
};

use crate::tyre::{Axles, Forces, Pair};

/// Road cars are built to run wide at the limit rather than spin.
const FRONT_SIDE_GRIP_SHARE: f64 = 0.95;
/// For the same reason, the front axle drives and brakes more than its share of the load.
const FRONT_FORCE_BIAS: f64 = 1.2;
const ROLL_DAMPING_RATIO: f64 = 0.5;

/// Speeds and accelerations are in the body's frame, at the centre of gravity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VehicleState {
    pub pose: Pose,
    /// The unit vector of `pose`'s heading.
    pub forward: Point,
    pub speed_mps: f64,
    pub lateral_speed_mps: f64,
    pub yaw_rate_radps: f64,
    pub steer_rad: f64,
    /// What drive or brakes deliver after their lag, before friction has its say.
    pub actuator_accel_mps2: f64,
    pub accel_mps2: f64,
    pub lateral_accel_mps2: f64,
    pub roll_rad: f64,
    pub roll_rate_radps: f64,
}

/// The acceleration demand is net of drag, and is turned into force with the nominal mass.
#[derive(Clone, Debug)]
pub struct Vehicle {
    pub state: VehicleState,
    params: VehicleParams,
    /// That of the road under it.
    pub friction: f64,
    step_s: f64,
    mass_kg: f64,
    per_mass: f64,
    per_inertia: f64,
    static_front_share: f64,
    transfer_per_mps2: f64,
    steer_blend: f64,
    drive_blend: f64,
    brake_blend: f64,
}

impl Vehicle {
    /// A vehicle at rest at the origin, which `step` advances by `step_s`.
    pub fn new(params: &VehicleParams, load_kg: f64, friction: f64, step_s: f64) -> Self {
        let mass_kg = params.mass_kg + load_kg;
        let blend = |lag_s: f64| 1.0 - (-step_s / lag_s.max(1e-9)).exp();
        Self {
            state: VehicleState { forward: Point::new(1.0, 0.0), ..VehicleState::default() },
            params: *params,
            friction,
            step_s,
            mass_kg,
            per_mass: 1.0 / mass_kg,
            per_inertia: params.mass_kg / (params.yaw_inertia_kgm2 * mass_kg),
            static_front_share: params.rear_axle_m / params.wheelbase_m(),
            transfer_per_mps2: params.centre_height_m / (params.wheelbase_m() * GRAVITY_MPS2),
            steer_blend: blend(params.steer_lag_s),
            drive_blend: blend(params.drive_lag_s),
            brake_blend: blend(params.brake_lag_s),
        }
    }

    /// Puts it at the start, turning steadily on `curvature_per_m` unless the start gives a yaw rate.
    pub fn start(&mut self, start: &EgoStart, curvature_per_m: f64) {
        let params = &self.params;
        let speed_squared = start.speed_mps * start.speed_mps;
        let (curvature_per_m, slip_rad, heading_rad) = match start.yaw_rate_radps {
            Some(rate) => {
                (rate / start.speed_mps.max(1.0), start.slip_angle_rad, start.pose.heading_rad)
            }
            None => {
                let rear_slip = self.mass_kg * (1.0 - self.static_front_share) * speed_squared
                    / params.rear_stiffness_n_per_rad;
                let slip_rad = curvature_per_m * (params.rear_axle_m - rear_slip);
                (curvature_per_m, slip_rad, start.pose.heading_rad - slip_rad)
            }
        };
        let understeer = params.understeer_rad_per_mps2() * self.mass_kg / params.mass_kg;
        let steer_rad = curvature_per_m * (params.wheelbase_m() + understeer * speed_squared);
        let lateral_accel_mps2 = curvature_per_m * speed_squared;
        self.state = VehicleState {
            pose: Pose { heading_rad, ..start.pose },
            forward: Point::unit(heading_rad),
            speed_mps: start.speed_mps * slip_rad.cos(),
            lateral_speed_mps: start.speed_mps * slip_rad.sin(),
            yaw_rate_radps: curvature_per_m * start.speed_mps,
            steer_rad: steer_rad.clamp(-params.max_steer_rad, params.max_steer_rad),
            lateral_accel_mps2,
            roll_rad: params.roll_gain_rad_per_mps2 * lateral_accel_mps2,
            ..VehicleState::default()
        };
    }

    pub fn params(&self) -> &VehicleParams {
        &self.params
    }

    #[inline]
    pub fn footprint(&self) -> Footprint {
        Footprint {
            centre: self.state.pose.position,
            forward: self.state.forward,
            half_length_m: 0.5 * self.params.length_m,
            half_width_m: 0.5 * self.params.width_m,
        }
    }

    /// One step under these demands.
    pub fn step(&mut self, steer_rad: f64, accel_mps2: f64) {
        let sweep = &mut [Footprint::default()];
        dispatch!(Level::new(), simd => self.drive(simd, steer_rad, accel_mps2, sweep));
    }

    /// A step for each of `sweep`, which takes the footprint at its end.
    #[inline(always)]
    pub(crate) fn drive<S: Simd>(
        &mut self,
        simd: S,
        steer_rad: f64,
        accel_mps2: f64,
        sweep: &mut [Footprint],
    ) {
        for footprint in sweep {
            let before = self.state;
            self.move_actuators(steer_rad, accel_mps2);
            self.accelerate(simd, 0.5 * (before.steer_rad + self.state.steer_rad));
            self.travel(&before);
            self.roll();
            *footprint = self.footprint();
        }
    }

    #[inline(always)]
    fn move_actuators(&mut self, steer_rad: f64, accel_mps2: f64) {
        let (params, state) = (&self.params, &mut self.state);
        let steer_rad = within(steer_rad, params.max_steer_rad);
        let turn_rad = (steer_rad - state.steer_rad) * self.steer_blend;
        state.steer_rad += within(turn_rad, params.max_steer_rate_radps * self.step_s);

        let accel_mps2 = if accel_mps2 > 0.0 {
            lesser(accel_mps2, params.accel_limit_mps2(state.speed_mps))
        } else {
            greater(accel_mps2, -params.max_brake_mps2)
        };
        let braking = accel_mps2 < 0.0 || state.actuator_accel_mps2 < 0.0;
        let blend = if braking { self.brake_blend } else { self.drive_blend };
        state.actuator_accel_mps2 += (accel_mps2 - state.actuator_accel_mps2) * blend;
    }

    /// The axles as they meet the road, given the cosines and sines of their wheels' angles.
    #[inline(always)]
    fn axles<S: Simd>(&self, simd: S, cos: Pair<S>, sin: Pair<S>) -> Axles<S> {
        let (params, state) = (&self.params, &self.state);
        let front_share = self.static_front_share - self.transfer_per_mps2 * state.accel_mps2;
        let front_share = lesser(greater(front_share, 0.05), 0.95);
        let grip_n = pair(simd, front_share, 1.0 - front_share)
            * (self.friction * self.mass_kg * GRAVITY_MPS2);

        let mut demand_n = params.mass_kg * state.actuator_accel_mps2;
        if -demand_n * self.step_s > self.mass_kg * state.speed_mps && demand_n < 0.0 {
            cold_path();
            // Brakes stop a vehicle; they do not reverse it.
            demand_n = within(-self.mass_kg * state.speed_mps / self.step_s, -demand_n);
        }
        let front_n = within(demand_n * lesser(front_share * FRONT_FORCE_BIAS, 1.0), grip_n[0]);
        let arms_m = pair(simd, params.front_axle_m, -params.rear_axle_m);
        let swing_mps = arms_m * state.yaw_rate_radps + state.lateral_speed_mps;
        let (front_stiffness, rear_stiffness) =
            (params.front_stiffness_n_per_rad, params.rear_stiffness_n_per_rad);
        Axles {
            stiffness_n_per_rad: pair(simd, front_stiffness, rear_stiffness),
            grip_n,
            side_grip_share: pair(simd, FRONT_SIDE_GRIP_SHARE, 1.0),
            rolling_mps: cos * state.speed_mps + sin * swing_mps,
            sliding_mps: cos * swing_mps - sin * state.speed_mps,
            demand_n: pair(simd, front_n, within(demand_n - front_n, grip_n[1])),
        }
    }

    /// Advances the velocities. The side forces are those that the sliding speeds will have part
    /// way through the step: halfway at speed (second order), at its end near standstill (stable).
    #[inline(always)]
    fn accelerate<S: Simd>(&mut self, simd: S, steer_rad: f64) {
        let (sin, cos) = sin_cos_small(steer_rad);
        let (sines, cosines) = (pair(simd, 1.0, 0.0) * sin, pair(simd, cos, 1.0));
        let axles = self.axles(simd, cosines, sines);
        let Forces { along_n, damping_ns_per_m: damping } = axles.forces();
        let (front_m, rear_m) = (self.params.front_axle_m, self.params.rear_axle_m);
        let (per_mass, per_inertia, step_s) = (self.per_mass, self.per_inertia, self.step_s);
        let state = &mut self.state;

        // How much a newton sideways accelerates each axle's sliding: at the front, and at itself.
        let arms_m = pair(simd, front_m, -rear_m);
        let by_front = arms_m * (front_m * per_inertia) + per_mass;
        let by_own = cosines * cosines * (arms_m * arms_m * per_inertia + per_mass)
            + sines * sines * per_mass;
        // How the sliding speeds would change with no side forces.
        let (push_n, along_n) = (along_n[0] * sin, along_n[0] * cos + along_n[1]);
        let drift_mps2 = state.speed_mps * state.yaw_rate_radps;
        let free_mps2 = cosines * (by_front * push_n - drift_mps2) - sines * (per_mass * along_n);

        // Two equations for the two sliding speeds; `reverse` gives the other axle's value. Each
        // step waits for the last, so what is known latest comes last in each product.
        let delay_s = (damping + damping.reverse()) * (per_mass * step_s * step_s * (1.0 / 12.0));
        let ahead_s = (delay_s + 0.5 * step_s).min(step_s);
        let free_mps = axles.sliding_mps + free_mps2 * ahead_s;
        let own = by_own * damping * ahead_s + 1.0;
        let other = damping.reverse() * (cos * by_front[1]) * ahead_s;
        let determinant = own * own.reverse() - other * other.reverse();
        let side_n =
            (other * free_mps.reverse() - free_mps * own.reverse()) * damping / determinant;
        let [front_side_n, rear_side_n] = side_n.max(-axles.grip_n).min(axles.grip_n).to_array();

        let front_lateral_n = push_n + cos * front_side_n;
        state.accel_mps2 = per_mass * along_n - per_mass * sin * front_side_n;
        state.lateral_accel_mps2 = (front_lateral_n + rear_side_n) * per_mass;
        let yaw_gain_radps = step_s * per_inertia * front_m * front_lateral_n
            - step_s * per_inertia * rear_m * rear_side_n;
        let yaw_rate_radps = state.yaw_rate_radps + 0.5 * yaw_gain_radps;
        let (speed_mps, lateral_mps) = (state.speed_mps, state.lateral_speed_mps);
        state.speed_mps =
            speed_mps + step_s * state.accel_mps2 + step_s * lateral_mps * yaw_rate_radps;
        state.lateral_speed_mps =
            lateral_mps + step_s * state.lateral_accel_mps2 - step_s * speed_mps * yaw_rate_radps;
        state.yaw_rate_radps += yaw_gain_radps;
        if state.speed_mps.abs() + state.lateral_speed_mps.abs() < 1e-6 {
            cold_path();
            // Left to decay, these would become subnormal numbers, which are very slow.
            (state.speed_mps, state.lateral_speed_mps, state.yaw_rate_radps) = (0.0, 0.0, 0.0);
        }
    }

    #[inline(always)]
    fn travel(&mut self, before: &VehicleState) {
        let state = &mut self.state;
        let turn_rad = 0.5 * self.step_s * (before.yaw_rate_radps + state.yaw_rate_radps);
        state.pose.heading_rad += turn_rad;
        state.forward = Point::unit(turn_rad).rotated(before.forward);
        let velocity =
            |at: &VehicleState| Point::new(at.speed_mps, at.lateral_speed_mps).rotated(at.forward);
        let moved = (velocity(before) + velocity(state)) * (0.5 * self.step_s);
        state.pose.position = state.pose.position + moved;
    }

    #[inline(always)]
    pub(crate) fn roll(&mut self) {
        let (params, state) = (&self.params, &mut self.state);
        let frequency = params.roll_frequency_radps;
        let lean_rad = params.roll_gain_rad_per_mps2 * state.lateral_accel_mps2 - state.roll_rad;
        let damping = 2.0 * ROLL_DAMPING_RATIO * state.roll_rate_radps;
        state.roll_rate_radps += self.step_s * frequency * (frequency * lean_rad - damping);
        state.roll_rad += self.step_s * state.roll_rate_radps;
    }
}

#[inline(always)]
fn pair<S: Simd>(simd: S, front: f64, rear: f64) -> Pair<S> {
    Pair::load_array(simd, [front, rear])
}

/// `value` held to ±`limit`; NaN gives the lower limit instead of spreading.
#[inline]
fn within(value: f64, limit: f64) -> f64 {
    lesser(greater(value, -limit), limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let drive = |level: Level| {
            let mut vehicle = Vehicle::new(&VehicleParams::default(), 100.0, 0.6, 0.01);
            vehicle.state.speed_mps = 25.0;
            // A gentle bend, a skid, a stop and a start.
            [(0.003, 0.5), (-0.1, -4.0), (0.0, -9.0), (0.3, 2.0)].map(|(steer_rad, accel_mps2)| {
                let sweep = &mut [Footprint::default(); 400];
                dispatch!(level, simd => vehicle.drive(simd, steer_rad, accel_mps2, sweep));
                vehicle.state
            })
        };
        assert_eq!(drive(Level::baseline()), drive(Level::new()));
    }
}
