//! From a family, its ranges, a seed and an index to a scenario, and from there to an id and back.

mod company;
mod conditions;
mod family;
mod id;
mod parameter;
mod road;
mod sequence;
mod stage;
mod traffic;
mod two_lane_track;
mod vehicle;

pub(crate) use conditions::{HIGHWAY, MANY_LANES, TEST_TRACK, TWO_LANES, VARIED, WINDING};
pub use family::Family;
pub(crate) use family::{family, parameter_struct};
pub(crate) use id::parse_id;
pub use id::scenario_from_id;
pub use parameter::Parameter;
pub(crate) use sequence::Sequence;
pub(crate) use stage::{Setting, Stage};
pub(crate) use traffic::Flow;
pub(crate) use two_lane_track::{SLIPPERY_TRACK, TWO_LANE_TRACK, WIDE_TRACK};
pub(crate) use vehicle::{EGO_WIDTH_M, Vehicle};
