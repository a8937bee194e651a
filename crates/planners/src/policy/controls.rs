//! Two numbers from −1 to 1, as pedals and a steering wheel.

use lanebench_core::{GRAVITY_MPS2, Observation, Trajectory};

/// The angle of the road wheels at full steering: that of a steady turn at 1 g, or else the lock.
/// Were it the lock at every speed, all that is of use on a motorway would lie within ±0.02.
#[inline]
pub(super) fn full_steer_rad(observation: &Observation<'_>) -> f64 {
    let (vehicle, speed_mps) = (observation.vehicle, observation.ego.speed_mps);
    let rad_per_mps2 = vehicle.wheelbase_m() / (speed_mps * speed_mps)
        + vehicle.understeer_rad_per_mps2().max(0.0);
    (GRAVITY_MPS2 * rad_per_mps2).min(vehicle.max_steer_rad)
}

#[inline]
pub(super) fn drive(
    observation: &Observation<'_>,
    [accel, steer]: [f64; 2],
    trajectory: &mut Trajectory,
) {
    let vehicle = observation.vehicle;
    let full_mps2 = if accel < 0.0 { vehicle.max_brake_mps2 } else { vehicle.max_accel_mps2 };
    trajectory.set_controls(steer * full_steer_rad(observation), accel * full_mps2);
}
