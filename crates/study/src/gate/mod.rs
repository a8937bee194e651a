//! The regression gate: did a new run get worse than a base run?

mod comparison;
mod findings;
mod pairing;
mod results;
mod settings;

pub use comparison::{Change, Comparison, Count, EntrantComparison, Flip, Shift, compare};
pub use findings::{Check, Finding};
pub use results::{Ending, EntrantResults, Mark, RunResults, TERM_NAMES};
pub use settings::{GateSettings, Pin};
