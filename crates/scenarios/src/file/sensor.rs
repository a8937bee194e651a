//! The `[sensor]` table.

use std::ops::RangeInclusive;

use lanebench_core::Sensor;

use crate::input::{InputError, Value};

/// A key, its unit, its range and its place in a sensor.
type Field = (&'static str, &'static str, RangeInclusive<f64>, fn(&mut Sensor) -> &mut f64);

pub(super) const SENSOR_FIELDS: [Field; 10] = [
    ("range", "m", 1.0..=10_000.0, |sensor| &mut sensor.range_m),
    ("position_noise", "m", 0.0..=10.0, |sensor| &mut sensor.position_noise_m),
    ("speed_noise", "m/s", 0.0..=10.0, |sensor| &mut sensor.speed_noise_mps),
    ("accel_noise", "m/s²", 0.0..=10.0, |sensor| &mut sensor.accel_noise_mps2),
    ("heading_noise", "rad", 0.0..=0.5, |sensor| &mut sensor.heading_noise_rad),
    ("size_noise", "m", 0.0..=5.0, |sensor| &mut sensor.size_noise_m),
    ("delay", "s", 0.0..=5.0, |sensor| &mut sensor.delay_s),
    ("dropout", "", 0.0..=1.0, |sensor| &mut sensor.dropout),
    ("dropout_duration", "s", 0.01..=60.0, |sensor| &mut sensor.dropout_s),
    ("friction_error", "", -0.9..=9.0, |sensor| &mut sensor.friction_error),
];

/// The sensor, and the seed of its noise.
pub(super) fn read_sensor(value: &Value) -> Result<(Sensor, u64), InputError> {
    let keys = SENSOR_FIELDS.map(|field| field.0);
    let table = value.table(&[&keys[..], &["occlusion", "seed"]].concat())?;
    let occlusion = table.optional("occlusion", Value::boolean)?.unwrap_or(false);
    let mut sensor = Sensor { occlusion, ..Sensor::default() };
    for (key, unit, range, place) in SENSOR_FIELDS {
        if let Some(number) = table.number(key, unit, range)? {
            *place(&mut sensor) = number;
        }
    }
    Ok((sensor, table.optional("seed", |seed| seed.integer(0..=u64::MAX))?.unwrap_or(0)))
}
