//! The MPC and the other trackers. It does no I/O, and knows nothing of the simulator.
//!
//! This crate is internal and may change in any release: depend on `lanebench` instead.

use lanebench_core::TrackerDef;

/// The built-in trackers, the default first.
pub fn trackers() -> &'static [TrackerDef] {
    &[]
}
