//! One parameter's range, laid over the numbers from 0 to 1.

use lanebench_core::Scale;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Axis {
    pub min: f64,
    pub max: f64,
    pub scale: Scale,
}

impl Axis {
    /// Every whole number has an equal stretch, the two at the ends included.
    pub fn value_at(&self, place: f64) -> f64 {
        let Self { min, max, scale } = *self;
        let value = match scale {
            Scale::Log => min * (max / min).powf(place),
            Scale::Integer => min + (place * (max - min + 1.0)).floor(),
            _ => min + place * (max - min),
        };
        value.clamp(min, max)
    }

    /// A value outside the range is placed at its nearer end.
    pub fn place_of(&self, value: f64) -> f64 {
        let Self { min, max, scale } = *self;
        let value = value.clamp(min, max);
        match scale {
            _ if min == max => 0.5,
            Scale::Log => (value / min).ln() / (max / min).ln(),
            Scale::Integer => (value - min + 0.5) / (max - min + 1.0),
            _ => (value - min) / (max - min),
        }
    }
}

/// `value` with only so many significant decimal digits.
pub(crate) fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_and_values_correspond() {
        let cases = [
            (Scale::Linear, 2.0, 6.0, 0.25, 3.0),
            (Scale::Log, 0.1, 1000.0, 0.5, 10.0),
            (Scale::Integer, 2.0, 5.0, 0.125, 2.0),
            (Scale::Integer, 2.0, 5.0, 0.875, 5.0),
        ];
        for (scale, min, max, place, value) in cases {
            let axis = Axis { min, max, scale };
            assert!((axis.value_at(place) - value).abs() < 1e-9, "{axis:?}");
            assert!((axis.place_of(value) - place).abs() < 1e-9, "{axis:?}");
            assert_eq!((axis.value_at(0.0), to_digits(axis.value_at(1.0), 9)), (min, max));
        }
    }
}
