//! The life of a lane change: begun, reshaped, finished, given up, or forced by an emergency.

mod cycle;
mod escape;
mod obey;
mod stand_in;
mod state;

pub(crate) use self::stand_in::StandIn;
pub(super) use self::state::Manoeuvre;
