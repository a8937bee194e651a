//! Vehicle files: a preset, and the values that differ from it.

use std::ops::RangeInclusive;
use std::path::Path;

use lanebench_core::{VehicleParams, names, vehicle_presets};

use super::{InputError, Value, read_toml};

/// Key, unit, allowed values and place.
type Field = (&'static str, &'static str, RangeInclusive<f64>, fn(&mut VehicleParams) -> &mut f64);

const FIELDS: [Field; 20] = [
    ("length", "m", 1.0..=30.0, |v| &mut v.length_m),
    ("width", "m", 0.5..=4.0, |v| &mut v.width_m),
    ("mass", "kg", 100.0..=60_000.0, |v| &mut v.mass_kg),
    ("yaw_inertia", "kg m²", 20.0..=2e6, |v| &mut v.yaw_inertia_kgm2),
    ("front_axle", "m", 0.3..=10.0, |v| &mut v.front_axle_m),
    ("rear_axle", "m", 0.3..=10.0, |v| &mut v.rear_axle_m),
    ("centre_height", "m", 0.0..=3.0, |v| &mut v.centre_height_m),
    ("front_stiffness", "N/rad", 5e3..=5e6, |v| &mut v.front_stiffness_n_per_rad),
    ("rear_stiffness", "N/rad", 5e3..=5e6, |v| &mut v.rear_stiffness_n_per_rad),
    ("max_steer", "rad", 0.05..=1.3, |v| &mut v.max_steer_rad),
    ("max_steer_rate", "rad/s", 0.02..=20.0, |v| &mut v.max_steer_rate_radps),
    ("steer_lag", "s", 0.0..=2.0, |v| &mut v.steer_lag_s),
    ("steering_ratio", "", 1.0..=50.0, |v| &mut v.steering_ratio),
    ("max_accel", "m/s²", 0.1..=15.0, |v| &mut v.max_accel_mps2),
    ("max_power", "W", 1e3..=2e6, |v| &mut v.max_power_w),
    ("max_brake", "m/s²", 0.5..=20.0, |v| &mut v.max_brake_mps2),
    ("drive_lag", "s", 0.0..=3.0, |v| &mut v.drive_lag_s),
    ("brake_lag", "s", 0.0..=3.0, |v| &mut v.brake_lag_s),
    ("roll_gain", "rad/(m/s²)", 0.0..=0.1, |v| &mut v.roll_gain_rad_per_mps2),
    ("roll_frequency", "rad/s", 1.0..=50.0, |v| &mut v.roll_frequency_radps),
];

/// A built-in vehicle by name, or else the one in a file.
pub fn read_vehicle(name_or_path: impl AsRef<Path>) -> Result<VehicleParams, InputError> {
    let path = name_or_path.as_ref();
    match names::position("vehicle", &path.to_string_lossy(), preset_names()) {
        Ok(index) => Ok(vehicle_presets()[index].2),
        Err(_) if super::is_meant_as_file(path) => from_table(&read_toml(path)?),
        Err(unknown) => Err(InputError::without_file(unknown)),
    }
}

/// A vehicle given inside another file: a preset's name, a vehicle file's path, or a table.
pub fn vehicle_from_value(value: &Value) -> Result<VehicleParams, InputError> {
    if value.is_table() {
        return from_table(value);
    }
    let path = value.path()?;
    preset(value).or_else(|unknown| {
        if path.extension().is_some() { from_table(&read_toml(path)?) } else { Err(unknown) }
    })
}

/// Every key of a vehicle file with this vehicle's value for it.
pub fn vehicle_values(mut vehicle: VehicleParams) -> Vec<(&'static str, f64)> {
    FIELDS.iter().map(|(key, _, _, place)| (*key, *place(&mut vehicle))).collect()
}

fn preset_names() -> impl Iterator<Item = &'static str> {
    vehicle_presets().iter().map(|preset| preset.0)
}

fn preset(name: &Value) -> Result<VehicleParams, InputError> {
    Ok(vehicle_presets()[name.choice("vehicle", preset_names())?].2)
}

fn from_table(value: &Value) -> Result<VehicleParams, InputError> {
    let keys: Vec<&str> = ["base"].into_iter().chain(FIELDS.map(|field| field.0)).collect();
    let table = value.table(&keys)?;
    if value.entries()?.is_empty() {
        return Err(value.error("the vehicle is empty; give a `base`, or values such as `mass`"));
    }
    let mut vehicle = table.optional("base", preset)?.unwrap_or_default();
    for (key, unit, range, place) in FIELDS {
        if let Some(number) = table.number(key, unit, range)? {
            *place(&mut vehicle) = number;
        }
    }
    if vehicle.wheelbase_m() > vehicle.length_m {
        let culprit = ["length", "front_axle", "rear_axle"].iter().find_map(|key| table.get(key));
        return Err(culprit.unwrap_or(value).error(format!(
            "`front_axle` and `rear_axle` add up to {} m, more than the `length` of {} m",
            vehicle.wheelbase_m(),
            vehicle.length_m
        )));
    }
    Ok(vehicle)
}
