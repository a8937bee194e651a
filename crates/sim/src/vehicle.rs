//! The ego's dynamics: a nonlinear single-track model with actuators, load transfer and body roll.

use lanebench_core::geometry::sin_cos_small;
use lanebench_core::{
    EgoStart, Footprint, GRAVITY_MPS2, Point, Pose, VehicleParams, greater, lesser,
};

use crate::tyre::Axle;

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
    #[inline]
    pub fn step(&mut self, steer_rad: f64, accel_mps2: f64) {
        let before = self.state;
        self.move_actuators(steer_rad, accel_mps2);
        self.accelerate(0.5 * (before.steer_rad + self.state.steer_rad));
        self.travel(&before);
        self.roll();
    }

    #[inline]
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

    /// The front and rear axles as they meet the road; `wheel` is the front wheels' direction.
    #[inline]
    fn axles(&self, wheel: Point) -> (Axle, Axle) {
        let (params, state) = (&self.params, &self.state);
        let front_share = self.static_front_share - self.transfer_per_mps2 * state.accel_mps2;
        let front_share = lesser(greater(front_share, 0.05), 0.95);
        let grip_n = self.friction * self.mass_kg * GRAVITY_MPS2;
        let (front_grip_n, rear_grip_n) = (grip_n * front_share, grip_n * (1.0 - front_share));

        let mut demand_n = params.mass_kg * state.actuator_accel_mps2;
        if demand_n < 0.0 {
            // Brakes stop a vehicle; they do not reverse it.
            demand_n = within(-self.mass_kg * state.speed_mps / self.step_s, -demand_n);
        }
        let front_n = within(demand_n * (front_share * FRONT_FORCE_BIAS).min(1.0), front_grip_n);
        let swing = |arm_m: f64| state.lateral_speed_mps + arm_m * state.yaw_rate_radps;
        let front_velocity =
            Point::new(state.speed_mps, swing(params.front_axle_m)).resolved(wheel);
        let front = Axle {
            stiffness_n_per_rad: params.front_stiffness_n_per_rad,
            grip_n: front_grip_n,
            side_grip_share: FRONT_SIDE_GRIP_SHARE,
            rolling_mps: front_velocity.x_m,
            sliding_mps: front_velocity.y_m,
            demand_n: front_n,
        };
        let rear = Axle {
            stiffness_n_per_rad: params.rear_stiffness_n_per_rad,
            grip_n: rear_grip_n,
            side_grip_share: 1.0,
            rolling_mps: state.speed_mps,
            sliding_mps: swing(-params.rear_axle_m),
            demand_n: within(demand_n - front_n, rear_grip_n),
        };
        (front, rear)
    }

    /// Advances the velocities. The side forces are those that the sliding speeds will have part
    /// way through the step: halfway at speed (second order), at its end near standstill (stable).
    #[inline]
    fn accelerate(&mut self, steer_rad: f64) {
        let (sin, cos) = sin_cos_small(steer_rad);
        let (front, rear) = self.axles(Point::new(cos, sin));
        let (front_force, rear_force) = (front.force(), rear.force());
        let (front_damping, rear_damping) =
            (front_force.damping_ns_per_m, rear_force.damping_ns_per_m);
        let (front_m, rear_m) = (self.params.front_axle_m, self.params.rear_axle_m);
        let (per_mass, per_inertia, step_s) = (self.per_mass, self.per_inertia, self.step_s);
        let state = &mut self.state;

        let stiffness = (front_damping + rear_damping) * per_mass * step_s;
        let ahead_s = step_s * (0.5 + stiffness * (1.0 / 12.0)).min(1.0);
        // How much a newton sideways at one axle speeds up the sliding of each.
        let at_front = ahead_s * (per_mass + front_m * front_m * per_inertia);
        let at_rear = ahead_s * (per_mass + rear_m * rear_m * per_inertia);
        let across = ahead_s * (per_mass - front_m * rear_m * per_inertia);
        let drift_mps = ahead_s * state.speed_mps * state.yaw_rate_radps;
        let push_n = front_force.along_n * sin;
        let forward_gain_mps =
            ahead_s * (front_force.along_n * cos + rear_force.along_n) * per_mass;
        let front_free =
            front.sliding_mps + cos * (at_front * push_n - drift_mps) - sin * forward_gain_mps;
        let rear_free = rear.sliding_mps + across * push_n - drift_mps;

        let front_own =
            1.0 + front_damping * (cos * cos * at_front + sin * sin * ahead_s * per_mass);
        let rear_own = 1.0 + rear_damping * at_rear;
        let (front_by_rear, rear_by_front) =
            (cos * across * rear_damping, cos * across * front_damping);
        let per_determinant = 1.0 / (front_own * rear_own - front_by_rear * rear_by_front);
        let front_sliding = (front_free * rear_own - front_by_rear * rear_free) * per_determinant;
        let rear_sliding = (rear_free * front_own - rear_by_front * front_free) * per_determinant;
        let front_side_n = within(-front_damping * front_sliding, front.grip_n);
        let rear_side_n = within(-rear_damping * rear_sliding, rear.grip_n);

        let front_n = Point::new(front_force.along_n, front_side_n).rotated(Point::new(cos, sin));
        state.accel_mps2 = (front_n.x_m + rear_force.along_n) * per_mass;
        state.lateral_accel_mps2 = (front_n.y_m + rear_side_n) * per_mass;
        let yaw_gain_radps = step_s * (front_m * front_n.y_m - rear_m * rear_side_n) * per_inertia;
        let turn_rad = step_s * (state.yaw_rate_radps + 0.5 * yaw_gain_radps);
        let (speed_mps, lateral_mps) = (state.speed_mps, state.lateral_speed_mps);
        state.speed_mps += step_s * state.accel_mps2 + turn_rad * lateral_mps;
        state.lateral_speed_mps += step_s * state.lateral_accel_mps2 - turn_rad * speed_mps;
        state.yaw_rate_radps += yaw_gain_radps;
        if state.speed_mps.abs() + state.lateral_speed_mps.abs() < 1e-6 {
            // Left to decay, these would become subnormal numbers, which are very slow.
            (state.speed_mps, state.lateral_speed_mps, state.yaw_rate_radps) = (0.0, 0.0, 0.0);
        }
    }

    #[inline]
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

    #[inline]
    pub(crate) fn roll(&mut self) {
        let (params, state) = (&self.params, &mut self.state);
        let frequency = params.roll_frequency_radps;
        let lean_rad = params.roll_gain_rad_per_mps2 * state.lateral_accel_mps2 - state.roll_rad;
        let damping = 2.0 * ROLL_DAMPING_RATIO * state.roll_rate_radps;
        state.roll_rate_radps += self.step_s * frequency * (frequency * lean_rad - damping);
        state.roll_rad += self.step_s * state.roll_rate_radps;
    }
}

/// `value` held to ±`limit`; NaN gives the lower limit instead of spreading.
#[inline]
fn within(value: f64, limit: f64) -> f64 {
    lesser(greater(value, -limit), limit)
}
