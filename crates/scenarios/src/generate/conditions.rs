//! The parameters that every family has: road, load and sensors.

use lanebench_core::Interval;

use super::{Parameter, parameter_struct};

parameter_struct!(Conditions {
    /// The number of lanes.
    lanes = 2.0..=5.0 within 2.0..=8.0, whole;
    /// The width of each lane.
    lane_width_m = 3.25..=3.75 within 3.0..=5.0;
    /// Where the ego's lane and the side lane lie, from rightmost (0) to leftmost (1).
    lane_place = 0.0..=1.0 within 0.0..=1.0;
    /// Whether the side lane is to the ego's left (1) or right (0).
    to_left = 0.0..=1.0 within 0.0..=1.0, whole;
    /// The share of the grip that the road's bends take; positive bends left first.
    bend = -0.2..=0.2 within -0.6..=0.6, usually(0.0);
    /// The road's friction coefficient.
    friction = 0.2..=1.0 within 0.05..=1.5, usually(0.9);
    /// Mass on top of the ego's own.
    load_kg = 0.0..=500.0 within 0.0..=5000.0, usually(0.0);
    /// The sensors' position noise; speed noise is the same number in m/s.
    noise_m = 0.0..=0.3 within 0.0..=3.0, usually(0.0);
    /// The age of what the sensors report.
    delay_s = 0.0..=0.3 within 0.0..=2.0, usually(0.0);
    /// What the main other vehicle is: a car (0), a truck (1) or a motorcycle (2).
    other_kind = 0.0..=2.0 within 0.0..=2.0, whole, usually(0.0);
    /// Reactive vehicles in each lane that the family leaves empty.
    background = 0.0..=3.0 within 0.0..=20.0, whole;
});

/// Any road, weather and sensor.
pub(crate) const VARIED: &[Parameter] = Conditions::PARAMETERS;

/// The middle one of three straight, dry, empty lanes, with perfect sensors.
pub(crate) const TEST_TRACK: &[Parameter] =
    &fixed_at([3.0, 3.5, 0.5, 1.0, 0.0, 0.9, 0.0, 0.0, 0.0, 0.0, 0.0]);

const fn fixed_at(values: [f64; VARIED.len()]) -> [Parameter; VARIED.len()] {
    let mut parameters = [VARIED[0]; VARIED.len()];
    let mut index = 0;
    while index < VARIED.len() {
        parameters[index] = VARIED[index];
        parameters[index].range = Interval::new(values[index], values[index]);
        index += 1;
    }
    parameters
}
