//! The MPC and the other trackers. It does no I/O, and knows nothing of the simulator.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

mod chassis;
mod cruise;
mod ideal;
mod mpc;
mod path;
mod pedals;
pub mod qp;
mod sliding_mode;
mod state_feedback;

use lanebench_core::TrackerDef;

/// The built-in trackers, the default first.
pub fn trackers() -> &'static [TrackerDef] {
    &[mpc::TRACKER, state_feedback::TRACKER, sliding_mode::TRACKER, ideal::TRACKER]
}
