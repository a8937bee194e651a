//! What trackers believe about the vehicle: a linear single-track model, and a circle of grip.

use lanebench_core::geometry::tan_small;
use lanebench_core::{EgoState, GRAVITY_MPS2, TrackerInput, VehicleParams};

/// Below this speed the ratios of measured speeds are noise, and the tyres hardly slip.
const ROLLING_MPS: f64 = 1.5;

/// The rate of the forward speed. In a tight turn an accelerometer also reads a part of the turning.
/// Speed that is lost by sliding is left out, as making it up would take grip from the steering.
#[inline]
pub fn speed_rate_mps2(ego: &EgoState) -> f64 {
    ego.accel_mps2 + (ego.lateral_speed_mps * ego.yaw_rate_radps).max(0.0)
}

/// The lateral motion for each metre driven, which stays defined at standstill.
#[derive(Clone, Copy, Debug)]
pub struct Turning {
    /// The tangent of the road wheels' angle; with it, the linear model rolls true at full lock.
    pub steer: f64,
    /// Lateral over forward speed.
    pub drift: f64,
    /// Yaw rate over forward speed.
    pub yaw_per_m: f64,
}

impl Turning {
    #[inline(always)]
    pub fn measure(ego: &EgoState, vehicle: &VehicleParams) -> Self {
        let steer = tan_small(ego.steer_rad);
        if ego.speed_mps < ROLLING_MPS {
            let yaw_per_m = steer / vehicle.wheelbase_m();
            return Self { steer, drift: vehicle.rear_axle_m * yaw_per_m, yaw_per_m };
        }
        let per_speed = ego.speed_mps.recip();
        let drift = ego.lateral_speed_mps * per_speed;
        Self { steer, drift, yaw_per_m: ego.yaw_rate_radps * per_speed }
    }

    /// The front and rear slip angles, positive where they push to the left.
    pub fn slips_rad(&self, vehicle: &VehicleParams) -> [f64; 2] {
        [
            self.steer - self.drift - vehicle.front_axle_m * self.yaw_per_m,
            vehicle.rear_axle_m * self.yaw_per_m - self.drift,
        ]
    }
}

/// The front and rear slip angles that each m/s² of steady cornering takes from linear tyres.
pub fn slips_rad_per_mps2(vehicle: &VehicleParams) -> [f64; 2] {
    let mass_per_m = vehicle.mass_kg / vehicle.wheelbase_m();
    [
        mass_per_m * vehicle.rear_axle_m / vehicle.front_stiffness_n_per_rad,
        mass_per_m * vehicle.front_axle_m / vehicle.rear_stiffness_n_per_rad,
    ]
}

/// The steady steering angle for a unit of curvature. Oversteer is left to feedback, as this
/// would otherwise change sign at the critical speed.
pub fn steer_per_curvature_m(vehicle: &VehicleParams, speed_mps: f64) -> f64 {
    vehicle.wheelbase_m() + vehicle.understeer_rad_per_mps2().max(0.0) * speed_mps * speed_mps
}

/// The steady angle from the body to its direction of travel, for a unit of curvature.
pub fn drift_per_curvature_m(vehicle: &VehicleParams, speed_mps: f64) -> f64 {
    vehicle.rear_axle_m - slips_rad_per_mps2(vehicle)[1] * speed_mps * speed_mps
}

/// The yaw per metre that keeps the vehicle's centre on a curve. It lags the centre's curvature;
/// a tracker that ignored the lag would oscillate on plans made from its own motion.
#[derive(Default)]
pub struct TrailingYaw(Option<f64>);

impl TrailingYaw {
    pub fn follow(&mut self, curvature_per_m: f64, driven_m: f64, trail_m: f64) -> f64 {
        let yaw_per_m = self.0.get_or_insert(curvature_per_m);
        *yaw_per_m += (curvature_per_m - *yaw_per_m) * lag_share(driven_m, trail_m.max(1e-3));
        *yaw_per_m
    }
}

/// The share of a gap that a first-order lag closes in one step, of time or of distance.
pub fn lag_share(step: f64, lag: f64) -> f64 {
    1.0 - (-step / lag).exp()
}

/// The acceleration that the road's friction allows in any one direction.
#[derive(Clone, Copy, Debug)]
pub struct Grip {
    pub total_mps2: f64,
}

impl Grip {
    /// Neither direction claims more than this share against the other.
    const LARGEST_CLAIM: f64 = 0.8;

    pub fn new(friction: f64) -> Self {
        Self { total_mps2: friction * GRAVITY_MPS2 }
    }

    /// The tightest curve that a tracker with no prediction should ask for.
    pub fn safe_curvature_per_m(&self, ego: &EgoState) -> f64 {
        0.85 * self.beside(ego.accel_mps2) / ego.speed_mps.powi(2)
    }

    /// What is left at right angles to `used_mps2`.
    pub fn beside(&self, used_mps2: f64) -> f64 {
        let claim_mps2 = used_mps2.abs().min(Self::LARGEST_CLAIM * self.total_mps2);
        (self.total_mps2.powi(2) - claim_mps2.powi(2)).sqrt()
    }
}

/// `value` held within ±`limit`. Unlike `clamp`, it cannot panic.
#[inline]
pub fn within(value: f64, limit: f64) -> f64 {
    if value.abs() > limit { limit.copysign(value) } else { value }
}

/// A steering angle held to where the front tyres saturate, and to the lock.
pub fn steer_within_grip(steer_rad: f64, input: &TrackerInput<'_>, vehicle: &VehicleParams) -> f64 {
    /// Real tyres need about this multiple of the linear slip angle to come near their peak.
    const PEAK_SLIP: f64 = 1.3;
    let turning = Turning::measure(input.ego, vehicle);
    let rolling_rad = (turning.steer - turning.slips_rad(vehicle)[0]).atan();
    let grip_mps2 = Grip::new(input.road.friction).total_mps2;
    // At low speed the tyres hardly slip, and this bound would only slow the steering.
    let slow_rad = (2.0 / input.ego.speed_mps.max(1.0)).powi(3);
    let slip_rad = PEAK_SLIP * slips_rad_per_mps2(vehicle)[0] * grip_mps2 + slow_rad;
    within(rolling_rad + within(steer_rad - rolling_rad, slip_rad), vehicle.max_steer_rad)
}
