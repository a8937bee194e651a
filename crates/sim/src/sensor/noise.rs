//! Noise and lost tracks. Each draw depends on the scenario, the time and the actor alone, so
//! every planner meets it.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{OtherVehicle, Point, Scenario, Sensor, seed};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::frame::half_spans;

/// Noise never shrinks a body below this share of its size.
const LEAST_SIZE_SHARE: f64 = 0.5;

pub(super) fn is_noisy(sensor: &Sensor) -> bool {
    sensor.position_noise_m > 0.0
        || sensor.speed_noise_mps > 0.0
        || sensor.accel_noise_mps2 > 0.0
        || blurs_shapes(sensor)
}

fn blurs_shapes(sensor: &Sensor) -> bool {
    sensor.heading_noise_rad > 0.0 || sensor.size_noise_m > 0.0
}

/// `other.id` must still be the actor's index. Its place in the world is left to the caller.
pub(super) fn add_noise(other: &mut OtherVehicle, scenario: &Scenario, step: u32) {
    let occasion = u64::from(step) << 32 | u64::from(other.id);
    let mut rng = Pcg64Mcg::seed_from_u64(scenario.noise_seed ^ occasion);
    let mut draw = |deviation: f64| deviation * rng.sample::<f64, _>(StandardNormal);
    let sensor = &scenario.sensor;
    other.s_m += draw(sensor.position_noise_m);
    other.d_m += draw(0.5 * sensor.position_noise_m);
    other.s_dot_mps += draw(sensor.speed_noise_mps);
    other.d_dot_mps += draw(0.5 * sensor.speed_noise_mps);
    if sensor.accel_noise_mps2 == 0.0 && !blurs_shapes(sensor) {
        return;
    }
    other.accel_mps2 += draw(sensor.accel_noise_mps2);
    if blurs_shapes(sensor) {
        let turn_rad = draw(sensor.heading_noise_rad);
        other.pose.heading_rad += turn_rad;
        other.relative_heading_rad = wrap_angle(other.relative_heading_rad + turn_rad);
        for (size_m, share) in [(&mut other.length_m, 1.0), (&mut other.width_m, 0.5)] {
            *size_m = (*size_m + draw(share * sensor.size_noise_m)).max(LEAST_SIZE_SHARE * *size_m);
        }
        let facing = Point::unit(other.relative_heading_rad);
        (other.half_span_s_m, other.half_span_d_m) =
            half_spans(0.5 * other.length_m, 0.5 * other.width_m, facing);
    }
}

/// Each track's time is cut into spells, which begin at different moments for each, and every
/// spell is lost by chance.
pub(super) fn is_lost(scenario: &Scenario, actor: usize, time_s: f64) -> bool {
    let share = |bits: u64| (bits >> 11) as f64 / (1u64 << 53) as f64;
    let track = seed::derive(scenario.noise_seed.wrapping_add(actor as u64), "track");
    let spell = (time_s / scenario.sensor.dropout_s + share(track)) as u64;
    share(seed::derive(track.wrapping_add(spell), "spell")) < scenario.sensor.dropout
}
