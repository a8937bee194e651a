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

use std::sync::LazyLock;

use lanebench_core::TrackerDef;
pub use mpc::Mpc;

/// The built-in trackers, the default first.
pub fn trackers() -> &'static [TrackerDef] {
    static TRACKERS: LazyLock<Vec<TrackerDef>> = LazyLock::new(|| {
        vec![mpc::tracker(), state_feedback::tracker(), sliding_mode::tracker(), ideal::tracker()]
    });
    &TRACKERS
}
