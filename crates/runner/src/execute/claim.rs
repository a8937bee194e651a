//! Threads take turns at scenarios that are too large to drive side by side.

use std::sync::{Condvar, Mutex, PoisonError};

use lanebench_core::OtherVehicle;
use lanebench_scenarios::{ScenarioRef, memory};
use lanebench_sim::Rates;

/// Of the usable memory. The rest is for the program, the scenarios at hand and the rows.
const EPISODES_SHARE: f64 = 0.4;
/// Most of it is the copies of the world that the search for a way through keeps.
const BYTES_PER_ACTOR: usize = 48 << 10;
/// For the search's open branches, which it limits in a crowd.
const BRANCH_BYTES_PER_ACTOR: usize = 512 << 10;
const MOST_BRANCH_BYTES: usize = 100 << 20;
/// Less than this is not worth a lock.
const NEGLIGIBLE_BYTES: usize = 2 << 20;

static CLAIMED_BYTES: Mutex<usize> = Mutex::new(0);
static RELEASED: Condvar = Condvar::new();

/// Memory that is set aside until this is dropped. A thread must hold only one.
#[must_use]
pub struct MemoryClaim(usize);

impl MemoryClaim {
    /// Waits until there is room to drive a scenario and to hold `extra_bytes`, or until no other
    /// claim is left.
    pub fn for_episodes(scenario: &ScenarioRef, rates: Rates, extra_bytes: usize) -> Self {
        let bytes = extra_bytes + episode_bytes(scenario, rates);
        if bytes < NEGLIGIBLE_BYTES {
            return Self(0);
        }
        let room = (EPISODES_SHARE * memory::usable_bytes() as f64) as usize;
        let claimed = CLAIMED_BYTES.lock().unwrap_or_else(PoisonError::into_inner);
        let claimed =
            RELEASED.wait_while(claimed, |claimed| *claimed > 0 && *claimed + bytes > room);
        *claimed.unwrap_or_else(PoisonError::into_inner) += bytes;
        Self(bytes)
    }
}

impl Drop for MemoryClaim {
    fn drop(&mut self) {
        if self.0 > 0 {
            *CLAIMED_BYTES.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
            RELEASED.notify_all();
        }
    }
}

fn episode_bytes(scenario: &ScenarioRef, rates: Rates) -> usize {
    let size = scenario.size();
    let delayed_views = (size.sensor_delay_s * f64::from(rates.planner_hz)) as usize;
    let branch_bytes = (size.actors * BRANCH_BYTES_PER_ACTOR).min(MOST_BRANCH_BYTES);
    // A study that changes the friction drives a copy.
    2 * size.bytes
        + branch_bytes
        + size.actors * (BYTES_PER_ACTOR + delayed_views * size_of::<OtherVehicle>())
}
