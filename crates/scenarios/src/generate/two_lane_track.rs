//! The conditions of the `manoeuvres` families: the test track, with two lanes.

use lanebench_core::Interval;

use super::conditions::TEST_TRACK;
use super::parameter::Parameter;

/// Places among the conditions.
const LANES: usize = 0;
const LANE_WIDTH: usize = 1;
const LANE_PLACE: usize = 2;
const FRICTION: usize = 5;

const DRY: Interval = Interval::new(0.9, 0.9);

/// The ego is in the right one of two straight, dry, empty lanes, with perfect sensors.
pub(crate) const TWO_LANE_TRACK: &[Parameter] = &track(3.5, DRY);
/// The same with the 4 m lanes of Huang's and Yang's papers.
pub(crate) const WIDE_TRACK: &[Parameter] = &track(4.0, DRY);
/// Lanes of 3.5 m, from snow to dry.
pub(crate) const SLIPPERY_TRACK: &[Parameter] = &track(3.5, Interval::new(0.3, 1.0));

const fn track(width_m: f64, friction: Interval) -> [Parameter; TEST_TRACK.len()] {
    let mut parameters = [TEST_TRACK[0]; TEST_TRACK.len()];
    parameters.copy_from_slice(TEST_TRACK);
    parameters[LANES].range = Interval::new(2.0, 2.0);
    parameters[LANE_WIDTH].range = Interval::new(width_m, width_m);
    parameters[LANE_PLACE].range = Interval::new(0.0, 0.0);
    parameters[FRICTION].range = friction;
    parameters
}
