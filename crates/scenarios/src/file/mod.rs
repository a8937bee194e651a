//! Scenario files.

mod lanes;
mod read;
mod road;
mod sensor;
mod vehicles;
mod write;
mod write_road;

use std::ops::RangeInclusive;

use lanebench_core::Interval;
pub use read::{parse_scenario, read_scenario};
pub use write::scenario_to_toml;

use crate::input::{InputError, Table, Value};

const SPEEDS_MPS: RangeInclusive<f64> = 0.0..=100.0;
const TIMES_S: RangeInclusive<f64> = 0.0..=3600.0;
const PLACES_M: RangeInclusive<f64> = -500_000.0..=500_000.0;
const OFFSETS_M: RangeInclusive<f64> = -10.0..=10.0;

/// The list under `key`, which may have `most` items.
fn limited_list<'a>(table: &Table<'a>, key: &str, most: usize) -> Result<&'a [Value], InputError> {
    let values = table.list(key);
    match values.get(most) {
        Some(excess) => {
            Err(excess.error(format!("there are more {key} than the limit of {most}")).over_limit())
        }
        None => Ok(values),
    }
}

/// `[least, greatest]`, or one value for both.
pub(crate) fn read_interval(
    value: &Value,
    read: impl Fn(&Value) -> Result<f64, InputError>,
) -> Result<Interval, InputError> {
    let key = value.key();
    let interval = match value.list() {
        [only] => Interval::new(read(only)?, read(only)?),
        [min, max] => Interval::new(read(min)?, read(max)?),
        _ => return Err(value.error(format!("`{key}` must be one value, or [least, greatest]"))),
    };
    if interval.min > interval.max {
        return Err(value.error(format!("`{key}` must give its least value first")));
    }
    Ok(interval)
}
