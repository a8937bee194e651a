//! The parameters that every family has: road, load, sensors and drivers.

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

parameter_struct!(Realism {
    /// Whether road users hide each other from the sensors (1) or not (0).
    occlusion = 1.0..=1.0 within 0.0..=1.0, whole;
    /// The share of the time for which each track is lost, in spells of 0.2 s.
    dropout = 0.0..=0.12 within 0.0..=1.0, usually(0.0);
    /// The share by which the estimate of friction is too high.
    friction_error = -0.2..=0.2 within -0.9..=2.0;
    /// The drivers' mean reaction time; each one's is within a third of it.
    reaction_s = 0.4..=1.0 within 0.0..=3.0;
    /// The share of drivers who yield or are assertive, half each.
    tempers = 0.3..=0.8 within 0.0..=1.0;
});

const LANES: usize = 0;
const BEND: usize = 4;
const FRICTION: usize = 5;
const NOISE: usize = 7;

type WithRealism = [Parameter; VARIED.len() + Realism::PARAMETERS.len()];

/// As [`VARIED`], with sensors that are never exact and drivers who differ.
pub(crate) const HIGHWAY: &[Parameter] = &highway(&[(LANES, 2.0, 4.0)]);
/// Two lanes: a street, or a road with one each way.
pub(crate) const TWO_LANES: &[Parameter] = &highway(&[(LANES, 2.0, 2.0)]);
pub(crate) const MANY_LANES: &[Parameter] = &highway(&[(LANES, 3.0, 5.0)]);
pub(crate) const WINDING: &[Parameter] =
    &highway(&[(LANES, 2.0, 3.0), (BEND, 0.15, 0.35), (FRICTION, 0.6, 1.0)]);

/// Takes places among the conditions, each with its new range.
const fn highway(ranges: &[(usize, f64, f64)]) -> WithRealism {
    let mut parameters: WithRealism = [VARIED[0]; _];
    let (varied, realism) = parameters.split_at_mut(VARIED.len());
    varied.copy_from_slice(VARIED);
    realism.copy_from_slice(Realism::PARAMETERS);
    parameters[FRICTION].range.min = 0.3;
    parameters[NOISE].range = Interval::new(0.02, 0.25);
    let mut index = 0;
    while index < ranges.len() {
        let (place, min, max) = ranges[index];
        parameters[place].range = Interval::new(min, max);
        index += 1;
    }
    parameters
}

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
