//! The digest that tells whether two runs met the same scenario. Runs and baselines store it.
//!
//! Its upper half is that of version 1, so that it still pairs with a stored digest of that
//! version. Its lower half covers the whole scenario.

mod content;
#[cfg(test)]
mod tests;
mod version_1;

use lanebench_core::Scenario;

pub const DIGEST_VERSION: u32 = 2;
const VERSION_1_BITS: u64 = u64::MAX << 32;
/// Numbers count to the nearest of this, so that another machine's rounding does not move a digest.
const RESOLUTION: f64 = 1e-4;

pub(crate) fn digest(scenario: &Scenario) -> u64 {
    version_1::digest(scenario) & VERSION_1_BITS | content::hash(scenario) & !VERSION_1_BITS
}

/// Whether two digests agree in all that the older of their versions covers.
pub fn digests_match(first: u64, second: u64, older_version: u32) -> bool {
    let shared_bits = if older_version < 2 { VERSION_1_BITS } else { u64::MAX };
    (first ^ second) & shared_bits == 0
}

fn rounded(number: f64) -> i64 {
    (number / RESOLUTION).round() as i64
}
