//! The thresholds and physical limits that all parts of the behaviour layer share.

use lanebench_core::{GRAVITY_MPS2, Observation, VehicleParams};

use crate::outlook::shortest_change_m;
use crate::shape::QUINTIC_PEAK;

/// Paths are planned and checked for at least this speed, so that they exist at standstill.
pub(crate) const CREEP_MPS: f64 = 4.0;
/// Slower than this, the ego has all but stopped.
pub(crate) const STOPPED_MPS: f64 = 1.0;
/// The room kept beside the ego's body.
pub(crate) const SIDE_MARGIN_M: f64 = 0.3;

/// A lane change is taken to be this wide where the lanes are not at hand.
pub(crate) const USUAL_SHIFT_M: f64 = 3.5;

/// The sharpest lane change that the steering's lock and the body's length allow.
pub(crate) fn sharpest_change_per_m(vehicle: &VehicleParams) -> f64 {
    let fitting_per_m = QUINTIC_PEAK * USUAL_SHIFT_M / shortest_change_m(vehicle).powi(2);
    fitting_per_m.min(vehicle.max_steer_rad / vehicle.wheelbase_m())
}

/// The acceleration that the tyres can give in any direction.
pub(crate) fn grip_mps2(observation: &Observation<'_>) -> f64 {
    observation.road.friction * GRAVITY_MPS2
}

/// The least grip on the stretch that a lane change would take.
#[inline]
pub(crate) fn turning_grip_mps2(observation: &Observation<'_>) -> f64 {
    const TURNING_S: f64 = 4.0;
    let Observation { road, ego, .. } = *observation;
    let stretch_m = ego.s_m..ego.s_m + TURNING_S * ego.speed_mps.max(CREEP_MPS);
    let zones = road.frictions.iter().filter(|zone| stretch_m.contains(&zone.start_m));
    GRAVITY_MPS2 * zones.fold(road.friction, |least, zone| least.min(zone.value))
}

/// The hardest braking that leaves the tyres enough for the present turn.
pub(crate) fn braking_limit_mps2(observation: &Observation<'_>) -> f64 {
    let grip_mps2 = 0.97 * grip_mps2(observation);
    let lateral_mps2 = (1.2 * observation.ego.lateral_accel_mps2.abs()).min(0.9 * grip_mps2);
    let left_mps2 = (grip_mps2 * grip_mps2 - lateral_mps2 * lateral_mps2).sqrt();
    left_mps2.min(observation.vehicle.max_brake_mps2)
}
