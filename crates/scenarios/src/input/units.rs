//! Numbers written with a unit, such as "60 km/h".

use std::f64::consts::PI;

use lanebench_core::{GRAVITY_MPS2, names};

/// The SI unit, another spelling or unit, and how many of the first make how many of the second.
/// A ratio of two exact numbers makes "36 km/h" exactly 10.
const UNITS: &[(&str, &str, f64, f64)] = &[
    ("m/s", "mps", 1.0, 1.0),
    ("m/s", "km/h", 1000.0, 3600.0),
    ("m/s", "kph", 1000.0, 3600.0),
    ("m/s", "kmh", 1000.0, 3600.0),
    ("m/s", "km/hr", 1000.0, 3600.0),
    ("m/s", "mph", 44_704.0, 100_000.0),
    ("m/s", "mi/h", 44_704.0, 100_000.0),
    ("m/s", "ft/s", 3048.0, 10_000.0),
    ("m", "km", 1000.0, 1.0),
    ("m", "cm", 1.0, 100.0),
    ("m", "mm", 1.0, 1000.0),
    ("m", "ft", 3048.0, 10_000.0),
    ("m", "mi", 1_609_344.0, 1000.0),
    ("s", "sec", 1.0, 1.0),
    ("s", "ms", 1.0, 1000.0),
    ("s", "min", 60.0, 1.0),
    ("s", "h", 3600.0, 1.0),
    ("m/s2", "mps2", 1.0, 1.0),
    ("m/s2", "g", GRAVITY_MPS2, 1.0),
    ("kg", "t", 1000.0, 1.0),
    ("kg", "lb", 45_359_237.0, 100_000_000.0),
    ("rad", "deg", PI, 180.0),
    ("rad", "°", PI, 180.0),
    ("rad/s", "deg/s", PI, 180.0),
    ("rad/s", "°/s", PI, 180.0),
    ("n/rad", "kn/rad", 1000.0, 1.0),
    ("n/rad", "n/deg", 180.0, PI),
    ("w", "kw", 1000.0, 1.0),
    ("", "%", 1.0, 100.0),
];

fn plain(unit: &str) -> String {
    let unit = unit.to_lowercase().replace('²', "2").replace('³', "3");
    unit.chars().filter(|c| !c.is_whitespace() && *c != '^').collect()
}

/// The value of `text` in `si_unit`, which is empty for a pure number.
pub fn parse(text: &str, si_unit: &str) -> Result<f64, String> {
    let text = text.trim().replace('−', "-");
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.eE".contains(c);
    let (digits, unit) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    if unit.starts_with(',') {
        return Err("write the number with a decimal point and no comma".to_owned());
    }
    let number: f64 = digits.parse().map_err(|_| "it is not a number".to_owned())?;
    let (unit, si) = (plain(unit), plain(si_unit));
    if unit.is_empty() {
        return Ok(number);
    }
    let others = UNITS.iter().filter(|row| row.0 == si).map(|row| (row.1, row.2, row.3));
    let known: Vec<_> = [(si.as_str(), 1.0, 1.0)].into_iter().chain(others).collect();
    match names::position("unit", &unit, known.iter().map(|row| row.0)) {
        Ok(index) => Ok(number * known[index].1 / known[index].2),
        Err(_) if si.is_empty() => Err("it takes no unit".to_owned()),
        Err(unknown) => Err(unknown.0),
    }
}
